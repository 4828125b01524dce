package capex

// Routing one demand over channels, by Dijkstra's algorithm. There are two ways to price a channel.
//
// To reroute a demand, the search takes only open channels, at their present rates. Each charges a
// little for any traffic, which keeps routes short, and much for an overload: traffic beyond its rate.
//
// To buy a route, the search overloads nothing. It may raise the rates of channels and open new
// ones, and each is priced at what that adds to the objective (heuristic_objective.go).

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// groomer puts demands on the channels of a network.
type groomer struct {
	*network
	random    *rand.Rand
	objective objective
	// perKm prices lightpaths, and bias scales the price of a new channel on a link.
	perKm float64
	bias  func(link int) float64
	// overloadWeight prices a Gbps of overload, and lengthWeight a Gbps of any traffic, in units of gbpsPrice.
	overloadWeight, lengthWeight float64
	// pinned holds, for each demand that must keep its routers during a failure, its working route.
	pinned []route
	// overloaded lists the channels that the next repair is to relieve.
	overloaded []*channel

	// siteCosts caches the objective. The rest is scratch space.
	siteCosts []float64
	labels    []label
	reached   []int
	found     route
	choices   []*channel
	untried   []int
	ports     portLevels
}

// label is the cheapest known way to a site: its price and its last channel.
type label struct {
	price float64
	last  *channel
}

var unreached = label{price: math.Inf(1)}

// tariff prices a demand's step from a site over a channel. For a price above the limit it may return +Inf.
type tariff func(tail int, c *channel, limit float64) float64

// cheapestRoute returns a demand's cheapest route over the channels that leave each site, and its price.
// The route is nil if none is cheaper than the given price of arrival, and only good until the next call.
func (g *groomer) cheapestRoute(d int, leaving func(site int) []*channel, price tariff, arrival float64) (route, float64) {
	dem := &g.demands[d]
	source := g.siteOf[dem.from]
	// A site that the demand cannot enter has a price of 0, which no way there beats.
	for _, v := range g.backbone {
		g.labels[v] = label{}
		if g.sites[v].transit || dem.to == none {
			g.labels[v] = unreached
		}
	}
	if dem.to != none {
		target := g.siteOf[dem.to]
		g.labels[target] = unreached
		defer func() { g.labels[target] = label{} }()
	}
	g.reached = append(g.reached[:0], source)
	for settled := 0; settled < len(g.reached); settled++ {
		tail := g.settleNearest(g.reached[settled:])
		here := g.labels[tail].price
		if g.arrives(dem, tail) {
			return g.routeTo(tail), here
		}
		for _, c := range leaving(tail) {
			head := c.other(tail)
			if g.labels[head].price <= here || !g.allows(d, arc{c.id.link(), tail, head}) {
				continue
			}
			limit := min(g.labels[head].price, arrival)
			there := here + price(tail, c, limit-here)
			if there >= limit {
				continue
			}
			if g.labels[head] == unreached {
				g.reached = append(g.reached, head)
			}
			g.labels[head] = label{there, c}
			if !g.sites[head].transit {
				arrival = there
			}
		}
	}
	return nil, arrival
}

// settleNearest moves the site of least price to the front of a list, and returns it.
func (g *groomer) settleNearest(sites []int) int {
	for i, v := range sites {
		if g.labels[v].price < g.labels[sites[0]].price {
			sites[0], sites[i] = v, sites[0]
		}
	}
	return sites[0]
}

func (g *groomer) routeTo(site int) route {
	g.found = g.found[:0]
	for c := g.labels[site].last; c != nil; c = g.labels[site].last {
		g.found = append(g.found, c.id)
		site = c.other(site)
	}
	slices.Reverse(g.found)
	return g.found
}

// allows reports whether a demand may take an arc. A pinned one keeps to the links of its working route.
func (g *groomer) allows(d int, a arc) bool {
	onLink := func(c channelID) bool { return c.link() == a.link }
	return (g.pinned[d] == nil || slices.ContainsFunc(g.pinned[d], onLink)) && g.mayTake(&g.demands[d], a)
}

func (g *groomer) openChannels(site int) []*channel { return g.openAt[site] }

// gbpsPrice is what a Gbps would cost on an open channel if that were full, and of the fastest rate.
func (g *groomer) gbpsPrice(c *channel) float64 {
	fastest := &g.rates[g.fastest]
	ports := float64(float64(2*g.lightpathsPerChannel) * fastest.cost)
	return (float64(g.perKm*c.fibers.Km) + ports + g.tieBreak()) / fastest.gbps
}

// tieBreak is a price so small that it only breaks ties.
func (g *groomer) tieBreak() float64 { return float64(tolerance.Arithmetic * g.dearest) }

// penalty weighs an overload, in Gbps. It starts with a step, so that the last overloads
// go, and grows faster than the overload, so that a large one spreads to other channels.
func (g *groomer) penalty(overload float64) float64 {
	const doublingDemands = 15 // an overload of so many mean demands weighs twice as much for each Gbps
	if overload <= 0 {
		return 0
	}
	return g.meanGbps + overload + overload*overload/(doublingDemands*g.meanGbps)
}

// reroute moves a demand to its cheapest route over the open channels. If there is none, it buys one.
func (g *groomer) reroute(d int) {
	old, gbps := g.routes[d], g.demands[d].gbps
	price := func(c *channel) float64 {
		without := g.overload(c)
		if slices.Contains(old, c.id) {
			without -= gbps
		}
		added := g.penalty(without+gbps) - g.penalty(without)
		return float64((float64(g.lengthWeight*gbps) + float64(g.overloadWeight*added)) * g.gbpsPrice(c))
	}
	// Every route to a metro router pays at least for its cheapest channel. Left out of the price, that ends the search sooner.
	target, unavoidable := none, math.Inf(1)
	if to := g.demands[d].to; to != none {
		target = g.siteOf[to]
		for _, c := range g.openAt[target] {
			unavoidable = min(unavoidable, price(c))
		}
	}
	cheapest, _ := g.cheapestRoute(d, g.openChannels, func(tail int, c *channel, _ float64) float64 {
		if c.other(tail) == target {
			return price(c) - unavoidable
		}
		return price(c)
	}, math.Inf(1))
	switch {
	case cheapest == nil:
		g.buy(d)
	case !slices.Equal(cheapest, old):
		g.setRoute(d, slices.Clone(cheapest))
		for _, id := range cheapest {
			if !slices.Contains(old, id) {
				g.watch(g.channel(id))
			}
		}
	}
}

// buy puts an unrouted demand on the route that adds least to the objective, if there is one.
func (g *groomer) buy(d int) {
	gbps := g.demands[d].gbps
	price := func(tail int, c *channel, limit float64) float64 {
		return g.purchasePrice(c, gbps, tail, g.labels[tail].last, limit)
	}
	// Most demands fit the open channels for nothing, and those are far fewer to search.
	found, total := g.cheapestRoute(d, g.openChannels, price, math.Inf(1))
	cheapest := slices.Clone(found)
	if total > tolerance.Objective*g.dearest {
		found, _ = g.cheapestRoute(d, func(site int) []*channel { return g.openOrVacant(d, site) }, price, total)
		if found != nil {
			cheapest = slices.Clone(found)
		}
	}
	logged := len(g.log)
	for _, id := range cheapest {
		c := g.channel(id)
		opened := g.setRate(c, g.rateWith(c, gbps))
		if !opened { // two new channels compete for the last wavelength of a fiber
			g.undo(logged)
			return
		}
	}
	if cheapest != nil {
		g.setRoute(d, cheapest)
	}
}

// openOrVacant lists a site's open channels, and a vacancy on each link that a demand may take from it.
func (g *groomer) openOrVacant(d, site int) []*channel {
	g.choices = append(g.choices[:0], g.openAt[site]...)
	for _, link := range g.sites[site].links {
		if !g.allows(d, arc{link, site, g.links[link].other(site)}) {
			continue
		}
		if c := g.vacancy(link); c != nil {
			g.choices = append(g.choices, c)
		}
	}
	return g.choices
}

// rateWith returns the rate that a channel has once it holds so many more Gbps.
func (g *groomer) rateWith(c *channel, gbps float64) int { return max(c.rate, g.rateFor(c.gbps+gbps)) }

// purchasePrice is a tariff: what it adds to the objective if a channel takes so many more Gbps from the
// tail site. They arrive there on the entering channel, if any, which competes for the site's equipment.
func (g *groomer) purchasePrice(c *channel, gbps float64, tail int, entering *channel, limit float64) float64 {
	head, bias, km := c.other(tail), 1.0, 0.0
	if c.rate == none {
		bias, km = g.bias(c.id.link()), c.shortest.Km
	}
	// The parts of the price are added from the quickest to find to the slowest, as most channels pass the limit early.
	price := float64(g.perKm * km)
	if !g.fits(c.gbps+gbps) || bias*price >= limit {
		return math.Inf(1)
	}
	price += max(0, g.siteCostWith(head, gbps, c)-g.siteCost(head))
	if bias*price >= limit {
		return math.Inf(1)
	}
	price += max(0, g.siteCostWith(tail, gbps, entering, c)-g.siteCostWith(tail, gbps, entering))
	if c.rate == none {
		fibers := g.freeFibers(&c.link)
		if fibers == nil {
			return math.Inf(1)
		}
		price += float64(g.perKm * (fibers.Km - km))
	}
	room := 1 - c.gbps/g.rates[g.fastest].holds // among equals, fewer and fuller channels win
	return float64(bias*price) + float64(g.tieBreak()*(1+room))
}

// siteCost is a site's part of the objective.
func (g *groomer) siteCost(site int) float64 {
	if g.changed[site] {
		g.siteCosts[site] = g.objective.siteCost(site, g.used.at(site), g.used.Gbps[site])
		g.changed[site] = false
	}
	return g.siteCosts[site]
}

// siteCostWith is siteCost if some of the site's channels took so many more Gbps. It passes over nil.
func (g *groomer) siteCostWith(site int, gbps float64, channels ...*channel) float64 {
	g.ports = append(g.ports[:0], g.used.at(site)...)
	load := g.used.Gbps[site]
	for _, c := range channels {
		if c != nil {
			g.ports.add(c.rate, -1)
			g.ports.add(g.rateWith(c, gbps), 1)
			load += gbps
		}
	}
	return g.objective.siteCost(site, g.ports, load)
}
