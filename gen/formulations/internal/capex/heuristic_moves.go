package capex

// The moves of the simulated annealing, which are our own. Each starts from an open channel, a
// lightpath between two routers' sites. It changes which channels are open and at which rates, or
// takes demands off the network. It need not leave them routed, as a repair follows every move.
//
// Traffic starts and ends at metro routers, and the other routers are the backbone. So a move
// keeps a channel's metro end, and looks for a better backbone end.

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

type move func(a *annealer, c *channel)

// moves lists each move as often as it is to be drawn.
var moves = slices.Concat(
	slices.Repeat([]move{closeChannel}, 10),
	slices.Repeat([]move{slowChannel}, 11),
	slices.Repeat([]move{moveEnd}, 20),
	slices.Repeat([]move{addChannel}, 18),
	slices.Repeat([]move{regroup}, 11),
	slices.Repeat([]move{exchangeEnds}, 9),
	slices.Repeat([]move{rerouteDemands}, 6),
	slices.Repeat([]move{rebuyRoutes}, 12),
	slices.Repeat([]move{emptyRouter}, 1),
	slices.Repeat([]move{attractChannels}, 1),
	slices.Repeat([]move{moveRouter}, 2),
)

// mostRemoved limits the demands that a move takes off a channel that stays open.
const mostRemoved = 40

func closeChannel(a *annealer, c *channel) { a.close(c) }

// slowChannel gives a channel the next lower rate.
func slowChannel(a *annealer, c *channel) {
	if c.rate == 0 {
		a.close(c)
		return
	}
	a.setRate(c, c.rate-1)
	a.watch(c)
}

// moveEnd moves a backbone end of a channel to another site.
func moveEnd(a *annealer, c *channel) {
	kept, rate := keptEnd(a, c), c.rate
	a.close(c)
	openFrom(a, kept, c.other(kept), rate)
}

// addChannel opens a channel from one end of another, whose demands it offers the new way.
// Two times in three it also closes or slows a channel at either end of the new one.
func addChannel(a *annealer, c *channel) {
	kept := keptEnd(a, c)
	added := openFrom(a, kept, c.other(kept), lists.Pick(a.random, []int{c.rate, a.random.IntN(len(a.rates))}))
	if added == nil {
		return
	}
	neighbour := lists.Pick(a.random, a.openAt[lists.Pick(a.random, added.ends[:])])
	if neighbour != added && a.random.IntN(3) > 0 {
		lists.Pick(a.random, []move{closeChannel, closeChannel, slowChannel})(a, neighbour)
	}
	rerouteDemands(a, c)
}

// regroup replaces the channels of a link, or all those of a metro router, by enough of one rate.
// They go on the same link or on another, and on further ones once that is full.
func regroup(a *annealer, c *channel) {
	kept, gbps := keptEnd(a, c), 0.0
	wholeRouter := a.sites[kept].metro && a.random.IntN(2) == 0
	for _, member := range slices.Clone(a.openAt[kept]) {
		if wholeRouter || member.ends == c.ends {
			gbps += member.gbps
			a.close(member)
		}
	}
	const mostOpened = 16
	rate := max(0, a.rateFor(gbps)-a.random.IntN(3))
	last := lists.Pick(a.random, []*channel{c, nil})
	for count := 0; gbps > 0 && count < mostOpened; count++ {
		rate = min(rate, a.rateFor(gbps))
		if last != nil && a.failure == noFailure { // in a failure, the ports to spare lie scattered
			last = openOn(a, last.id.link(), rate)
		} else {
			last = nil
		}
		if last == nil {
			last = openFrom(a, kept, none, rate)
		}
		gbps -= a.rates[rate].gbps
	}
}

// exchangeEnds moves an end of a channel to another site, and an end of a channel there to the site that
// it left. Both sites keep their ports if the rates agree.
func exchangeEnds(a *annealer, c *channel) {
	kept, rate := keptEnd(a, c), c.rate
	a.close(c)
	moved := openFrom(a, kept, c.other(kept), rate)
	if moved == nil {
		return
	}
	far := moved.other(kept)
	if partner := lists.Pick(a.random, a.openAt[far]); partner != moved {
		reattach(a, partner, far, c.other(kept))
	}
}

// reattach moves the end of a channel from one site to another. The channel just closes if there is no such link.
func reattach(a *annealer, c *channel, from, to int) {
	rate := c.rate
	a.close(c)
	openBetween(a, c.other(from), to, rate)
}

func openBetween(a *annealer, near, far, rate int) {
	for _, link := range a.sites[near].links {
		if a.links[link].other(near) == far {
			openOn(a, link, rate)
		}
	}
}

// removeDemands takes up to so many of a channel's demands off the network, at random.
func removeDemands(a *annealer, c *channel, most int) {
	for range min(most, len(c.demands)) {
		a.setRoute(lists.Pick(a.random, c.demands), nil)
	}
}

// rerouteDemands has the repair look for better routes for demands of a channel.
func rerouteDemands(a *annealer, c *channel) {
	removeDemands(a, c, mostRemoved)
	a.watch(c)
}

// rebuyRoutes takes demands off a channel, and perhaps off a neighbour, and buys new routes for
// them under disturbed prices: the ruin and recreate of Schrimpf and others (2000).
func rebuyRoutes(a *annealer, c *channel) {
	removeDemands(a, c, 1+a.random.IntN(mostRemoved))
	if a.random.IntN(2) == 0 {
		neighbour := lists.Pick(a.random, a.openAt[lists.Pick(a.random, c.ends[:])])
		removeDemands(a, neighbour, 1+a.random.IntN(mostRemoved))
	}
	demands := a.lost()
	if a.random.IntN(2) == 0 {
		slices.SortFunc(demands, a.largerFirst)
	}
	a.buyRoutes(demands)
}

// emptyRouter does without the backbone router at one end of a channel.
func emptyRouter(a *annealer, c *channel) {
	if site := c.other(keptEnd(a, c)); !a.sites[site].metro {
		emptySite(a, site)
	}
}

// emptySite closes the channels of a site. Those from routers of another role move to where they are cheapest, the fastest first.
func emptySite(a *annealer, site int) {
	for _, c := range fastestFirst(a.openAt[site]) {
		kept, rate := c.other(site), c.rate
		a.close(c)
		if !a.joinsTransits(c.id.link()) {
			openCheapest(a, kept, vacanciesAt(a, kept, site), rate)
		}
	}
}

// attractChannels moves to some transit site the metro channels that are nearer to it than to their own.
// If it was idle, it is linked with a site that they leave.
func attractChannels(a *annealer, _ *channel) {
	if len(a.backbone) == 0 || a.failure != noFailure {
		return
	}
	site := lists.Pick(a.random, a.backbone)
	idle := len(a.openAt[site]) == 0
	for _, link := range a.sites[site].links {
		metro := a.links[link].other(site)
		if !a.sites[site].transit || !a.sites[metro].metro {
			continue
		}
		for _, c := range lists.Where(a.openAt[metro], func(c *channel) bool { return c.shortest.Km > a.links[link].shortest.Km }) {
			if idle {
				openBetween(a, site, c.other(metro), c.rate)
				idle = false
			}
			reattach(a, c, c.other(metro), site)
		}
	}
}

func fastestFirst(channels []*channel) []*channel {
	return lists.Descending(channels, func(c *channel) int { return c.rate })
}

// moveRouter moves all channels of a site to another site of its router, or to another backbone router of its role.
func moveRouter(a *annealer, c *channel) {
	from := lists.Pick(a.random, c.ends[:])
	to := lists.Pick(a.random, a.sitesOf[a.sites[from].router])
	if to == from && !a.sites[from].metro {
		to = lists.Pick(a.random, a.backbone)
	}
	router := a.sites[to].router
	present := a.siteOf[router]
	busyElsewhere := present != to && present != from && len(a.openAt[present]) > 0
	if a.failure != noFailure || to == from || a.sites[to].transit != a.sites[from].transit || busyElsewhere {
		return
	}
	a.siteOf = slices.Clone(a.siteOf)
	a.siteOf[router] = to
	for _, old := range slices.Clone(a.openAt[from]) {
		reattach(a, old, from, to)
	}
}

// keptEnd returns the end of a channel that a move leaves in place: a metro one, or else either.
func keptEnd(a *annealer, c *channel) int {
	if a.sites[c.ends[0]].metro != a.sites[c.ends[1]].metro {
		return c.ends[0] // the links of a metro router start at it
	}
	return lists.Pick(a.random, c.ends[:])
}

// vacanciesAt lists the channels that a site could open in place of one to another site, or to none.
// From a backbone site they lead to the backbone, and to a router of the same role as the one replaced.
func vacanciesAt(a *annealer, site, replaced int) []*channel {
	var vacancies []*channel
	for _, link := range a.sites[site].links {
		far := a.links[link].other(site)
		alike := !a.sites[far].metro && (replaced == none || a.sites[far].transit == a.sites[replaced].transit)
		if far == replaced || !alike && !a.sites[site].metro {
			continue
		}
		if c := a.vacancy(link); c != nil {
			vacancies = append(vacancies, c)
		}
	}
	return vacancies
}

// openFrom opens the cheapest of a random number of vacanciesAt, so cheap ones are likely and any is possible.
func openFrom(a *annealer, site, replaced, rate int) *channel {
	vacancies := vacanciesAt(a, site, replaced)
	if len(vacancies) == 0 {
		return nil
	}
	a.random.Shuffle(len(vacancies), func(i, j int) { vacancies[i], vacancies[j] = vacancies[j], vacancies[i] })
	return openCheapest(a, site, vacancies[:1+a.random.IntN(len(vacancies))], rate)
}

// openCheapest opens the cheapest of some vacancies at a site, or returns nil.
func openCheapest(a *annealer, site int, vacancies []*channel, rate int) *channel {
	cheapest, lowest := none, math.Inf(1)
	for _, c := range vacancies {
		if price := a.purchasePrice(c, a.rates[rate].gbps, site, nil, lowest); price < lowest {
			cheapest, lowest = c.id.link(), price
		}
	}
	if cheapest == none {
		return nil
	}
	return openOn(a, cheapest, rate)
}

// openOn opens one more channel on a link, and has the repair relieve those at its ends. It returns nil if it cannot.
func openOn(a *annealer, link, rate int) *channel {
	c := a.vacancy(link)
	opened := c != nil && a.setRate(c, rate)
	if !opened {
		return nil
	}
	a.watch(a.openAt[c.ends[0]]...)
	a.watch(a.openAt[c.ends[1]]...)
	return c
}
