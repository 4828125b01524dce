package grooming

// The linear relaxation lets lightpaths be fractions and routes be split:
//
//	minimise   the cost of lightpaths and transit
//	capacity   load(link) <= lightpaths(link)
//	crossing   slope × share(demand, link) - offset <= lightpaths(link)
//	cut        sum of lightpaths(links) >= needed
//
// A crossing row says that a demand needs whole lightpaths on each link that it takes. Routes, their
// crossing rows and cuts are added as they are found, and dropped when they are of no more use.
//
// It is solved by the method of multipliers (Hestenes, 1969; Powell, 1969): each row
// has a price that rises with its violation, demands shift towards their cheapest
// routes, and each link takes the lightpaths at which its rows' prices add up to its
// cost. The answer is only approximate, so the bound is taken from the prices (bound_dual.go).

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

const (
	// capacityPenalty is that of a capacity row and of a cut, in costs of a lightpath.
	capacityPenalty = 0.06
	// A crossing's is crossingPenalty of that for each unit of its demand, which counts as at least leastWeight.
	crossingPenalty, leastWeight = 0.3, 0.1
)

// row is an inequality of the form "need <= lightpaths", with its multiplier.
type row struct {
	need, multiplier float64
	// penalty is how quickly the price follows the violation.
	penalty float64
}

// price is what a unit more need would cost, with so many lightpaths to meet it.
func (r *row) price(lightpaths float64) float64 {
	price := r.multiplier + float64(r.penalty*(r.need-lightpaths))
	if price < 0 {
		return 0
	}
	return price
}

// linearLink is a link with its rows.
type linearLink struct {
	lightpaths float64
	capacity   row
	crossings  []*crossing
	cuts       []*cutRow
}

// crossing is the row of a demand on a link: a link that it takes has whole lightpaths for it.
type crossing struct {
	row
	link   int
	offset float64
	// inUse marks it as part of a route.
	inUse bool
}

// cutRow is a cut with the lightpaths that it has.
type cutRow struct {
	row
	Cut
	lightpaths float64
}

// flow is a demand with its routes so far.
type flow struct {
	weight, slope, offset float64
	routes                []linearRoute
	crossings             []*crossing
}

type linearRoute struct {
	crossings []*crossing
	share     float64
}

// linear is the state of the linear relaxation.
type linear struct {
	*network
	links []linearLink
	flows []flow
	cuts  []*cutRow
	// leastScale gives the rows of links that cost nothing a penalty too.
	leastScale float64
	work       int
}

func newLinear(n *network, weights []float64) *linear {
	l := &linear{network: n, links: make([]linearLink, len(n.Links)), flows: lists.Map(weights, n.newFlow)}
	const partOfMeanCost = 0.01
	l.leastScale = lists.Sum(n.Links, func(link Link) float64 { return partOfMeanCost * link.Cost / float64(len(n.Links)) })
	if l.leastScale == 0 {
		l.leastScale = 1
	}
	for link := range l.links {
		l.links[link].capacity = row{multiplier: n.Links[link].Cost, penalty: l.penalty(link)}
	}
	return l
}

func (l *linear) penalty(link int) float64 {
	return capacityPenalty * max(l.Links[link].Cost, l.leastScale)
}

// newFlow sets the rows of a demand. If it needs n lightpaths, a whole route has n on
// each link. With fewer, a split one must leave its remainder to other links (the
// residual capacity inequality of Magnanti, Mirchandani and Vachani, 1993).
func (n *network) newFlow(weight float64) flow {
	const leastRemainder = 0.01
	needed, remainder := float64(max(1, Needed(weight))), Remainder(weight)
	switch {
	case n.Sharing != Split:
		return flow{weight: weight, slope: needed}
	case needed == 1 || remainder < leastRemainder:
		return flow{weight: weight, slope: 1}
	default:
		return flow{weight: weight, slope: weight / remainder, offset: (needed - 1) * (1 - remainder) / remainder}
	}
}

// addRoute lets a demand use a route. Its first route takes all of it.
func (l *linear) addRoute(demand int, links []int) {
	f := &l.flows[demand]
	sameLink := func(c *crossing, link int) bool { return c.link == link }
	if slices.ContainsFunc(f.routes, func(r linearRoute) bool { return slices.EqualFunc(r.crossings, links, sameLink) }) {
		return
	}
	var route linearRoute
	for _, link := range links {
		at := slices.IndexFunc(f.crossings, func(c *crossing) bool { return c.link == link })
		if at < 0 {
			at = len(f.crossings)
			penalty := crossingPenalty * l.penalty(link) * max(leastWeight, min(1, f.weight)) / f.slope
			c := &crossing{link: link, row: row{need: -f.offset, penalty: penalty}, offset: f.offset}
			f.crossings = append(f.crossings, c)
			l.links[link].crossings = append(l.links[link].crossings, c)
		}
		route.crossings = append(route.crossings, f.crossings[at])
	}
	f.routes = append(f.routes, route)
	if len(f.routes) == 1 {
		l.shift(f, &f.routes[0], 1)
	}
}

func (l *linear) addCuts(cuts []Cut) {
	for _, cut := range cuts {
		known := func(c *cutRow) bool { return c.Needed >= cut.Needed && slices.Equal(c.Links, cut.Links) }
		if slices.ContainsFunc(l.cuts, known) {
			continue
		}
		c := &cutRow{Cut: cut, row: row{need: float64(cut.Needed), penalty: math.Inf(1)}}
		for _, link := range cut.Links {
			c.lightpaths += l.links[link].lightpaths
			c.penalty = min(c.penalty, l.penalty(link))
			l.links[link].cuts = append(l.links[link].cuts, c)
		}
		l.cuts = append(l.cuts, c)
	}
}

func (l *linear) cutsInUse() []Cut { return lists.Map(l.cuts, func(c *cutRow) Cut { return c.Cut }) }

// sweep moves every variable once, and then the multipliers.
func (l *linear) sweep() {
	for link := range l.links {
		l.fitLightpaths(link)
	}
	for i := range l.links {
		link := &l.links[i]
		link.capacity.multiplier = link.capacity.price(link.lightpaths)
		for _, c := range link.crossings {
			c.multiplier = c.price(link.lightpaths)
		}
	}
	for _, c := range l.cuts {
		c.multiplier = c.price(c.lightpaths)
	}
	for demand := range l.flows {
		l.balance(demand)
	}
}

// fitLightpaths finds, by Newton's method, the lightpaths at which a link's prices add up to its cost.
func (l *linear) fitLightpaths(i int) {
	const newtonSteps = 2
	link := &l.links[i]
	for range newtonSteps {
		total, slope := 0.0, 0.0
		add := func(r *row, lightpaths float64) {
			if price := r.price(lightpaths); price > 0 {
				total += price
				slope += r.penalty
			}
		}
		add(&link.capacity, link.lightpaths)
		for _, c := range link.crossings {
			add(&c.row, link.lightpaths)
		}
		for _, c := range link.cuts {
			add(&c.row, c.lightpaths)
		}
		l.work += 1 + (len(link.crossings)+len(link.cuts))/2
		step := max(-link.lightpaths, (total-l.Links[i].Cost)/max(slope, link.capacity.penalty))
		if step == 0 {
			return
		}
		link.lightpaths += step
		for _, c := range link.cuts {
			c.lightpaths += step
		}
	}
}

// balance shifts a demand from its dearer routes to its cheapest, each by a step of Newton's method.
func (l *linear) balance(demand int) {
	f := &l.flows[demand]
	if len(f.routes) < 2 {
		return
	}
	cheapest, least := &f.routes[0], math.Inf(1)
	for i := range f.routes {
		if price, _ := l.routePrice(demand, &f.routes[i]); price < least {
			cheapest, least = &f.routes[i], price
		}
	}
	for i := range f.routes {
		route := &f.routes[i]
		if route == cheapest || route.share == 0 {
			continue
		}
		price, slope := l.routePrice(demand, route)
		lower, otherSlope := l.routePrice(demand, cheapest)
		if price > lower {
			share := min(route.share, (price-lower)/(slope+otherSlope))
			l.shift(f, route, -share)
			l.shift(f, cheapest, share)
		}
	}
}

// routePrice returns what a route costs a demand, and at most how quickly that rises with its share.
func (l *linear) routePrice(demand int, route *linearRoute) (price, slope float64) {
	f := &l.flows[demand]
	for _, c := range route.crossings {
		link := &l.links[c.link]
		price += float64(f.weight*link.capacity.price(link.lightpaths)) + float64(f.slope*c.price(link.lightpaths))
		slope += float64(f.weight*f.weight*link.capacity.penalty) + float64(f.slope*f.slope*c.penalty)
	}
	l.work += 2 * len(route.crossings)
	return price + float64(l.TransitCost*l.Demands[demand].Size*float64(len(route.crossings))), slope
}

func (l *linear) shift(f *flow, route *linearRoute, share float64) {
	route.share += share
	for _, c := range route.crossings {
		l.links[c.link].capacity.need += float64(f.weight * share)
		c.need += float64(f.slope * share)
	}
}

// prune forgets the routes that carry nothing and the rows that have no price.
func (l *linear) prune() {
	unneeded := func(c *crossing) bool { return !c.inUse && c.multiplier == 0 }
	for i := range l.flows {
		f := &l.flows[i]
		f.routes = slices.DeleteFunc(f.routes, func(r linearRoute) bool { return r.share == 0 })
		for _, c := range f.crossings {
			c.inUse = false
		}
		for _, route := range f.routes {
			for _, c := range route.crossings {
				c.inUse = true
			}
		}
		f.crossings = slices.DeleteFunc(f.crossings, unneeded)
	}
	slack := func(c *cutRow) bool { return c.multiplier == 0 && c.lightpaths > c.need+leastViolation }
	l.cuts = slices.DeleteFunc(l.cuts, slack)
	for i := range l.links {
		link := &l.links[i]
		link.crossings = slices.DeleteFunc(link.crossings, unneeded)
		link.cuts = slices.DeleteFunc(link.cuts, slack)
	}
}
