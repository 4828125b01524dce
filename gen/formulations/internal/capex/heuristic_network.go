package capex

// The network that the heuristic changes: the open channels and the demands' routes in one state,
// working or during a failure. A channel joins ports at two routers' sites, by one lightpath or an
// overlay's two. This file decides nothing. It keeps the loads, ports and wavelengths up to date,
// and logs each change so that a search can take it back.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// channel is one of a link's channels. During a search it may carry more than its rate.
type channel struct {
	link
	id channelID
	// rate is a place in the catalogue, from the slowest. It is none, and fibers nil, while the channel is closed.
	rate    int
	fibers  *fiberRoute
	gbps    float64
	demands []int
}

// change holds what was replaced: a channel's rate and fibers, or else a demand's route.
type change struct {
	channel *channel
	rate    int
	fibers  *fiberRoute
	demand  int
	route   route
}

// network holds the channels and routes during a failure, or with noFailure. Each thread has its own.
type network struct {
	*problem
	failure failure
	// siteOf holds the site of each router. Like a route, it is replaced and never changed. The log leaves it out.
	siteOf   []int
	routes   []route
	unrouted []int

	// channels holds each link's, open or closed. open lists the open ones, and openAt those at each site.
	channels [][]*channel
	open     []*channel
	openAt   [][]*channel
	// used is what the open channels take, and changed marks the sites that need to be priced again.
	used    equipment
	changed []bool
	// lit counts each fiber's lightpaths, if wavelengths are limited.
	lit []float64
	log []change
}

// newNetwork returns a network with no channels.
func newNetwork(p *problem) *network {
	return &network{
		problem:  p,
		routes:   make([]route, len(p.demands)),
		unrouted: lists.UpTo(len(p.demands)),
		channels: make([][]*channel, len(p.links)),
		openAt:   make([][]*channel, len(p.sites)),
		used:     p.newEquipment(),
		changed:  make([]bool, len(p.sites)),
		lit:      make([]float64, len(p.Edges)),
	}
}

// channel returns one by its id. It is made, closed, when it is first asked for.
func (n *network) channel(id channelID) *channel {
	link := id.link()
	for index := len(n.channels[link]); index <= id.index(); index++ {
		n.channels[link] = append(n.channels[link], &channel{link: n.links[link], id: channelOf(link, index), rate: none})
	}
	return n.channels[link][id.index()]
}

// setRoute moves a demand to a route, or takes it off the network if that is nil.
func (n *network) setRoute(d int, to route) {
	from, gbps := n.routes[d], n.demands[d].gbps
	n.log = append(n.log, change{demand: d, route: from})
	n.routes[d] = to
	for _, id := range from {
		c := n.channel(id)
		c.demands = lists.Without(c.demands, d)
		n.addLoad(c, -gbps)
	}
	for _, id := range to {
		c := n.channel(id)
		c.demands = append(c.demands, d)
		n.addLoad(c, gbps)
	}
	if from == nil {
		n.unrouted = lists.Without(n.unrouted, d)
	}
	if to == nil {
		n.unrouted = append(n.unrouted, d)
	}
}

func (n *network) addLoad(c *channel, gbps float64) {
	c.gbps += gbps
	if len(c.demands) == 0 {
		c.gbps = 0 // so that rounding does not build up
	}
	for _, v := range c.ends {
		n.used.Gbps[v] += gbps
		n.changed[v] = true
	}
}

// setChannel gives a channel a rate and fibers, or closes it with none and nil.
func (n *network) setChannel(c *channel, rate int, fibers *fiberRoute) {
	n.log = append(n.log, change{channel: c, rate: c.rate, fibers: c.fibers})
	n.light(c.fibers, -1)
	n.light(fibers, 1)
	update := func(open []*channel) []*channel {
		switch {
		case c.rate == none && rate != none:
			return append(open, c)
		case c.rate != none && rate == none:
			return lists.Without(open, c)
		default:
			return open
		}
	}
	n.open = update(n.open)
	for _, v := range c.ends {
		n.openAt[v] = update(n.openAt[v])
		n.used.at(v).add(c.rate, -1)
		n.used.at(v).add(rate, 1)
		n.changed[v] = true
	}
	c.rate, c.fibers = rate, fibers
}

func (n *network) light(fibers *fiberRoute, count float64) {
	if fibers == nil || !n.limited {
		return
	}
	for _, path := range fibers.Paths {
		for _, arc := range path {
			n.lit[topology.Edge(arc)] += count
		}
	}
}

// undo takes back the changes since the log had that length. Doing so logs further ones, which are dropped with them.
func (n *network) undo(length int) {
	for _, old := range slices.Backward(n.log[length:]) {
		if old.channel != nil {
			n.setChannel(old.channel, old.rate, old.fibers)
		} else {
			n.setRoute(old.demand, old.route)
		}
	}
	n.log = n.log[:length]
}

// vacancy returns a closed channel that a link may open. It is nil if the link has all that it
// may have, if the failure severs it, or if one of its routers stands at another site.
func (n *network) vacancy(link int) *channel {
	ends := n.links[link].ends
	if !n.isOccupied(ends[0]) || !n.isOccupied(ends[1]) || n.failure.severs(n.problem, link) {
		return nil
	}
	for index := range n.maxChannels {
		c := n.channel(channelOf(link, index))
		if c.rate == none {
			return c
		}
	}
	return nil
}

func (n *network) isOccupied(site int) bool { return n.siteOf[n.sites[site].router] == site }

// freeFibers returns the shortest fibers that have wavelengths for one more channel of a link, or nil.
// Where wavelengths are no limit, the shortest stand for whatever detour a failure calls for.
func (n *network) freeFibers(e *link) *fiberRoute {
	if !n.limited {
		return e.shortest
	}
	unusable := func(fiber int) bool {
		needed := 1
		if slices.Contains(e.bridges, fiber) {
			needed = n.lightpathsPerChannel
		}
		return n.failure == fiberFailure(fiber) || n.lit[fiber]+float64(needed) > n.wavelengths[fiber]
	}
	if e.shortest.takes(unusable) {
		return n.findFibers(e, lists.Where(n.allFibers(), unusable)...)
	}
	return e.shortest
}

// setRate gives a channel a rate, and opens it if it is closed. It reports whether there were wavelengths for that.
func (n *network) setRate(c *channel, rate int) bool {
	fibers := c.fibers
	if fibers == nil {
		fibers = n.freeFibers(&c.link)
	}
	if fibers != nil && rate != c.rate {
		n.setChannel(c, rate, fibers)
	}
	return fibers != nil
}

// close closes a channel, and takes its demands off the network.
func (n *network) close(c *channel) {
	for _, d := range slices.Backward(c.demands) {
		n.setRoute(d, nil)
	}
	n.setChannel(c, none, nil)
}

// trim closes the empty channels, and gives the others no higher a rate than they need.
func (n *network) trim() {
	for _, c := range slices.Backward(n.open) {
		switch {
		case len(c.demands) == 0:
			n.close(c)
		case c.rate > 0 && c.gbps <= n.rates[c.rate-1].holds:
			n.setRate(c, n.rateFor(c.gbps))
		}
	}
}

// overload is what an open channel carries beyond its rate. It is negative if there is room.
func (n *network) overload(c *channel) float64 { return c.gbps - n.rates[c.rate].holds }

// lost lists the demands that have no route, and are not excused from the failure.
func (n *network) lost() []int {
	return lists.Where(n.unrouted, func(d int) bool { return !n.failure.excuses(&n.demands[d]) })
}

// save returns the present state.
func (n *network) save() routing {
	state := routing{Sites: n.siteOf, Routes: slices.Clone(n.routes)}
	if n.limited {
		state.Fibers = make(map[channelID]*fiberRoute, len(n.open))
		for _, c := range n.open {
			state.Fibers[c.id] = c.fibers
		}
	}
	return state
}

// restore goes to a saved state. A channel whose fibers are cut, or not given, takes free ones.
// If there are none, or the failure severs its link, its demands are left unrouted.
func (n *network) restore(state routing) {
	n.siteOf = state.Sites
	for d, r := range state.Routes {
		if !slices.Equal(n.routes[d], r) {
			n.setRoute(d, r)
		}
	}
	for _, c := range slices.Backward(n.open) {
		if len(c.demands) == 0 || n.failure.cuts(c.fibers) {
			n.setChannel(c, none, nil)
		}
	}
	for _, r := range n.routes {
		for _, id := range r {
			n.fit(n.channel(id), state.Fibers[id])
		}
	}
	n.trim()
	n.log = n.log[:0]
}

// fit gives a channel the rate that its load needs, and these fibers if it can.
func (n *network) fit(c *channel, fibers *fiberRoute) {
	rate := n.rateFor(c.gbps)
	switch {
	case n.failure.severs(n.problem, c.id.link()):
		n.close(c)
	case fibers != nil && fibers != c.fibers && !n.failure.cuts(fibers):
		n.setChannel(c, rate, fibers)
	default:
		opened := n.setRate(c, rate)
		if !opened {
			n.close(c)
		}
	}
}

// solution returns the working network with just the equipment that it uses, which is all that an overlay needs.
func (n *network) solution() *solution {
	s := &solution{routing: n.save(), Equipment: equipmentOf(n.problem, n.routes), Lost: len(n.unrouted)}
	s.price(n.problem)
	return s
}
