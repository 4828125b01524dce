package mapping

// The bound on the cost is a Lagrangian relaxation. A layout, the fiber routes of
// all IP links, must keep limits: on each fiber's wavelengths, and on how much of each cut, a
// set of links, may go down with one fiber. The relaxation puts a price on each limit instead.
// Every link then takes its cheapest routes by itself, and their sum, less the price of all that
// the limits allow, is a bound at any prices. The volume algorithm looks for the best prices.

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/gen/internal/volume"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// volumeSteps is the length of one ascent.
const volumeSteps = 100

// relaxation is the cheapest layout at some prices.
type relaxation struct {
	*problem
	bound  float64
	layout layout
	// fiberCosts is by link, then by fiber, for an unprotected route.
	fiberCosts [][]float64
	// least is each link's priced cost, and protected what it would be with protection.
	least, protected []float64
}

func (l *limits) relax(prices table) relaxation {
	r := relaxation{problem: l.problem}
	prices = l.padded(prices)
	for limit, price := range prices {
		r.bound -= float64(price * l.most[limit])
	}
	// A protected link goes down with no fiber, so it pays only for its wavelengths.
	wavelengthPrices, pairCosts := l.row(prices, wavelengthRow), make([]float64, len(l.Edges))
	for fiber := range pairCosts {
		pairCosts[fiber] = l.usableCost(topology.Forward(fiber)) + wavelengthPrices[fiber]
	}
	for link, pair := range l.cheapestPairs {
		costs := slices.Clone(pairCosts)
		l.addPrices(costs, link, prices, 1)
		if pair != nil && slices.Max(wavelengthPrices) > 0 {
			pair = l.pair(link, topology.ByEdge(pairCosts))
		}
		best := l.shortest(link, topology.ByEdge(costs))
		least, protected := best.length(topology.ByEdge(costs)), pair.length(topology.ByEdge(pairCosts))
		if protected < least {
			best, least = pair, protected
		}
		r.bound += least
		r.layout, r.fiberCosts = append(r.layout, best), append(r.fiberCosts, costs)
		r.least, r.protected = append(r.least, least), append(r.protected, protected)
	}
	return r
}

// addPrices adds to each fiber's cost a share of what a link pays for going down with it.
func (l *limits) addPrices(costs []float64, link int, prices table, share float64) {
	for _, member := range l.ofLink[link] {
		weight := share * member.length
		for fiber, price := range l.row(prices, member.row)[:len(l.Edges)] {
			costs[fiber] += float64(weight * price)
		}
	}
}

// raiseBound returns better prices and their bound. It stops at a bound that is enough.
// The first step is a share of the one that would reach that.
func (l *limits) raiseBound(prices table, enough, firstStep float64, b *budget) (float64, table) {
	// Risk groups stay free, as a route's price would be no sum over its fibers. So do assumed cuts.
	highest, unlimited := l.padded(nil), slices.Repeat([]float64{math.Inf(1)}, len(l.Edges))
	copy(l.row(highest, wavelengthRow), unlimited)
	for i, c := range l.cuts {
		if !c.Assumed {
			copy(l.row(highest, firstCutRow+i), unlimited)
		}
	}
	dual := volume.Relaxation{Start: l.padded(prices), Lower: l.padded(nil), Upper: highest, Scale: slices.Repeat([]float64{1}, len(l.most))}
	dual.Evaluate = func(prices, excess []float64) float64 {
		r := l.relax(prices)
		for limit, load := range l.loadOf(r.layout) {
			excess[limit] = load - l.most[limit]
		}
		b.spent += 8*l.links()*len(l.Edges) + len(l.most)
		return r.bound
	}
	settings := volume.Settings{FirstStep: firstStep, Growth: 1.2, Shrinkage: 0.6, Patience: 5, LeastWeight: 0.05, MostWeight: 0.3}
	return volume.Maximise(b.ctx, dual, settings, volumeSteps, enough)
}

// roundedUp returns the least cost that a layout could have, given a bound.
func (p *problem) roundedUp(bound float64) float64 {
	if p.costStep == 0 {
		return bound
	}
	return max(bound, tolerance.Ceil(bound))
}

// beyondAnyCost is above the cost of every layout, so a bound that high shows that there is none.
func (p *problem) beyondAnyCost() float64 {
	return float64(2*float64(p.links())*algebra.Total(p.costs)) + 1
}

// choiceWithin keeps a link's routes, and whatever else would raise the bound by at most a
// margin. No layout that costs up to the bound plus the margin is lost.
func (r relaxation) choiceWithin(margin float64, link int, kept fiberRoutes) choice {
	a, b := r.ends(link)
	weight, most := topology.ByEdge(r.fiberCosts[link]), r.least[link]+margin
	fromA, toB := r.ShortestTree(a, weight).Distance, r.ShortestTree(b, weight).Distance
	mayTake := func(arc int) bool {
		tail, head := r.Tail(arc), r.Head(arc)
		near := head != a && tail != b && fromA[tail]+weight(arc)+toB[head] <= most
		return near || !kept.protected() && slices.Contains(kept[0], arc)
	}
	return choice{mayTake, kept.protected() || r.protected[link] <= most}
}
