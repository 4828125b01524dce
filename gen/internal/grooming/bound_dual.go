package grooming

// The multipliers of the linear relaxation (bound_linear.go) are only approximate. This file scales them to a
// feasible solution of its dual, whose value is a bound however rough they were.
//
// Each link's cost is shared out: first to the cuts that contain it, then to the crossing rows of the demands
// on it, and what is left is a unit cost for its capacity. No lightpath then earns more than it costs. So
// every design costs at least the cuts' needs and the demands' cheapest routes at those prices.

import "github.com/lambdaplan/lambdaplan/gen/internal/lists"

type dual struct {
	*linear
	router *router
	// transit is paid for each unit of weight on each link.
	transit float64
	// left is the part of each link's cost that is not yet shared out, and crossingScale
	// what the multipliers of its crossing rows were multiplied by to fit.
	left, crossingScale []float64
	// crossingCost is what one demand at a time pays on each link for its crossing row.
	crossingCost []float64
	// cutPrices holds what each cut takes of its links' costs.
	cutPrices []float64
}

func newDual(l *linear, weights []float64) *dual {
	count := len(l.Links)
	return &dual{linear: l, router: newRouter(l.network), transit: l.transitPerWeight(weights),
		left: make([]float64, count), crossingScale: make([]float64, count), crossingCost: make([]float64, count)}
}

// bound returns the bound, or +Inf if a demand has no route. The cheapest routes join the relaxation.
func (d *dual) bound() float64 {
	bound := d.payCuts()
	bound -= d.payCrossings()
	d.router.setUnitCosts(func(link int) float64 { return d.left[link] + d.transit })
	for demand := range d.Demands {
		bound += d.cheapestRoute(demand)
	}
	return bound
}

// payCuts takes the cuts' multipliers from the links' costs, scaled down where they
// exceed those, and returns what the cuts earn.
func (d *dual) payCuts() (earned float64) {
	scale := make([]float64, len(d.links))
	for i, link := range d.links {
		asked := lists.Sum(link.cuts, func(c *cutRow) float64 { return c.multiplier })
		d.left[i], scale[i] = d.Links[i].Cost, 1
		if asked > d.left[i] {
			scale[i] = d.left[i] / asked
		}
	}
	d.cutPrices = d.cutPrices[:0]
	for _, c := range d.cuts {
		price := c.multiplier
		for _, link := range c.Links {
			price = min(price, c.multiplier*scale[link])
		}
		for _, link := range c.Links {
			d.left[link] -= price
		}
		earned += float64(price * c.need)
		d.cutPrices = append(d.cutPrices, price)
	}
	return earned
}

// payCrossings takes the crossings' multipliers from what is left, and returns what their offsets cost.
func (d *dual) payCrossings() (offsets float64) {
	for i, link := range d.links {
		asked := lists.Sum(link.crossings, func(c *crossing) float64 { return c.multiplier })
		offset := lists.Sum(link.crossings, func(c *crossing) float64 { return c.multiplier * c.offset })
		left := max(0, d.left[i])
		d.left[i], d.crossingScale[i] = max(0, left-asked), 1
		if asked > left {
			d.crossingScale[i] = left / asked
		}
		offsets += float64(offset * d.crossingScale[i])
	}
	return offsets
}

// cheapestRoute returns the least that a demand pays.
func (d *dual) cheapestRoute(demand int) float64 {
	f, ends := &d.flows[demand], d.Demands[demand]
	d.chargeCrossings(demand)
	transit := float64(d.TransitCost * ends.Size)
	unpaidTransit := max(0, transit-float64(d.transit*f.weight))
	q := d.anyRoute(ends)
	q.size = f.weight
	q.extra = func(link int) float64 { return d.crossingCost[link] + unpaidTransit }
	for _, route := range f.routes {
		price := 0.0
		for _, c := range route.crossings {
			price += float64(f.weight*d.router.unitCost[c.link]) + q.extra(c.link)
		}
		q.budget = min(q.budget, price)
	}
	links, price := d.router.cheapest(&q)
	d.clearCrossings(demand)
	if links != nil {
		d.addRoute(demand, links)
	}
	return price - transit
}

// chargeCrossings sets crossingCost for a demand, until clearCrossings.
func (d *dual) chargeCrossings(demand int) {
	f := &d.flows[demand]
	for _, c := range f.crossings {
		d.crossingCost[c.link] = f.slope * c.multiplier * d.crossingScale[c.link]
	}
}

func (d *dual) clearCrossings(demand int) {
	for _, c := range d.flows[demand].crossings {
		d.crossingCost[c.link] = 0
	}
}
