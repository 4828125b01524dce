package capex

// The repair routes the demands that a move or a failure has taken off the network. They travel on
// channels: lightpaths between two routers' sites, each with a rate. A channel may be overloaded at a
// price, so the demands can go one at a time, the largest first, each on its cheapest route over the open
// channels; one that has none buys a route. Demands of overloaded channels are then rerouted, which may
// pass the overload on to channels that can shed it in turn. Capacity is bought where it is cheaper than
// the overload that is left. During a failure, a demand that is not hit is "pinned": it may change its
// channels but not its routers. The idea is that of McMurchie and Ebeling's PathFinder (1995).

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

const (
	// reliefRounds is how often the overloaded channels are gone through, before and after each of mostPurchases.
	reliefRounds, mostPurchases = 2, 6
	// A channel is left as it is once so many of its demands in a row have stayed on it.
	mostStayed = 8
)

// repair routes the unrouted demands, and then fits the channels to their loads. Overloads may remain.
func (g *groomer) repair() {
	demands := g.lost()
	slices.SortFunc(demands, g.largerFirst)
	for _, d := range demands {
		g.reroute(d)
	}
	g.relieve()
	for range mostPurchases {
		g.buyCapacity()
		if len(g.overloaded) == 0 {
			return
		}
		g.relieve()
	}
}

// watch has the next repair relieve those of some channels that are overloaded.
func (g *groomer) watch(channels ...*channel) {
	for _, c := range channels {
		if c.rate != none && g.overload(c) > 0 && !slices.Contains(g.overloaded, c) {
			g.overloaded = append(g.overloaded, c)
		}
	}
}

// relieve reroutes demands of the watched channels, and then trims the network.
func (g *groomer) relieve() {
	for range reliefRounds {
		// The list grows as the overload is passed on.
		for i := 0; i < len(g.overloaded); i++ {
			g.relieveChannel(g.overloaded[i])
		}
	}
	g.overloaded = g.overloaded[:0]
	g.trim()
}

// relieveChannel reroutes a channel's demands, in a random order, until it is no longer overloaded.
func (g *groomer) relieveChannel(c *channel) {
	isBeside := func(other *channel) bool { return other != c && other.rate != none } // the only way out for a pinned demand
	g.untried = append(g.untried[:0], c.demands...)
	untried, stayed := g.untried, 0
	for len(untried) > 0 && stayed < mostStayed && g.overload(c) > 0 {
		d := lists.Pick(g.random, untried)
		untried = lists.Without(untried, d)
		if g.pinned[d] == nil || slices.ContainsFunc(g.channels[c.id.link()], isBeside) {
			g.reroute(d)
		}
		stayed++
		if !slices.Contains(g.routes[d], c.id) {
			stayed = 0
		}
	}
}

// buyCapacity raises the rate of each overloaded channel, or opens another beside it, if that
// costs less than the overload. Beside a new channel the old ones are watched, so that it fills.
func (g *groomer) buyCapacity() {
	for _, c := range g.open {
		overload := g.overload(c)
		if overload <= 0 {
			continue
		}
		worth := g.overloadWeight * g.penalty(overload) * g.gbpsPrice(c)
		faster := g.purchasePrice(c, 0, c.ends[0], nil, worth)
		beside := g.vacancy(c.id.link())
		switch {
		case beside != nil && g.purchasePrice(beside, overload, c.ends[0], nil, worth) < min(worth, faster):
			g.setRate(beside, g.rateFor(overload))
		case faster < worth:
			g.setRate(c, g.rateFor(c.gbps))
		default:
			continue
		}
		g.watch(g.channels[c.id.link()]...)
	}
}

// removeOverloads takes demands off the channels until these hold the rest, and buys routes
// for them. It starts with those that may change their routers.
func (g *groomer) removeOverloads() {
	for _, c := range g.open {
		for g.overload(c) > 0 {
			unpinned := lists.Where(c.demands, func(d int) bool { return g.pinned[d] == nil })
			g.setRoute(slices.Concat(unpinned, c.demands)[0], nil)
		}
	}
	g.buyRoutes(g.lost())
}

// buyRoutes buys routes for some unrouted demands, in their order.
func (g *groomer) buyRoutes(demands []int) {
	g.trim()
	for _, d := range demands {
		g.buy(d)
	}
}
