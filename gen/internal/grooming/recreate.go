package grooming

// Recreating is the second half of a move of the annealing (anneal.go). The demands that the ruin
// chose have left their routes. They come back one by one, the largest first, each on the route that
// adds least to the smoothed cost: a unit cost on each link, and more where the demand does not fit
// the capacity. A demand that may split first fills the room that is left on cheap routes.

import (
	"cmp"
	"math"
	"slices"
)

// maxParts is the most routes of a demand that may split.
const maxParts = 12

type recreator struct {
	*state
	// noiseSeed is new with each move, and so is leastPart, the least room
	// for which a demand that may split takes one more route.
	noiseSeed uint64
	leastPart traffic
	// query is routing an amount of a demand, and route is a buffer for its pools.
	query  query
	amount traffic
	route  []*pool
	// These are the methods of the same names, bound once to save an allocation with each query.
	capacityCostFunc, closeIfFullFunc func(link int) float64
}

func newRecreator(s *state) *recreator {
	r := &recreator{state: s, leastPart: 1}
	r.capacityCostFunc, r.closeIfFullFunc = r.capacityCost, r.closeIfFull
	return r
}

func (r *recreator) drawLeastPart() {
	const largest = 0.01
	r.leastPart = 1 + traffic(largest*r.random.Float64()*float64(fullLightpath))
}

// routeAtAnyCost routes the chosen demands, and reports whether each has a route.
func (r *recreator) routeAtAnyCost() bool {
	for _, demand := range r.largestFirst() {
		inserted := r.insert(demand, math.Inf(1))
		if !inserted {
			return false
		}
	}
	return true
}

// recreate routes the chosen demands. It gives up, and returns false, once the
// objective can no longer stay below the threshold.
func (r *recreator) recreate(threshold float64) bool {
	chosen := r.chosen.members
	r.random.Shuffle(len(chosen), func(i, j int) { chosen[i], chosen[j] = chosen[j], chosen[i] })
	reserved := 0.0 // the least that the demands yet to come will add
	for _, demand := range r.largestFirst() {
		reserved += r.leastFlowCost(demand)
	}
	for _, demand := range chosen {
		reserved -= r.leastFlowCost(demand)
		inserted := r.insert(demand, threshold-reserved)
		if !inserted {
			return false
		}
	}
	return true
}

// largestFirst sorts the chosen demands in place, and returns them.
func (r *recreator) largestFirst() []int {
	sizes := r.sizes
	slices.SortStableFunc(r.chosen.members, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	return r.chosen.members
}

func (r *recreator) leastFlowCost(demand int) float64 {
	d := &r.Demands[demand]
	return float64(r.sizes[demand].size() * r.router.toward[d.To][d.From])
}

// insert routes a demand so that the objective stays below the threshold, if it can.
func (r *recreator) insert(demand int, threshold float64) bool {
	left := r.sizes[demand]
	for r.Sharing == Split && left > 0 && len(r.trials[demand].parts) < maxParts-1 {
		links, room := r.routeWithRoom(demand, left)
		if links == nil {
			break
		}
		r.carry(demand, links, room)
		left -= room
	}
	if left == 0 {
		return true
	}
	links := r.cheapestRoute(demand, left, threshold-r.objective())
	if links != nil {
		r.carry(demand, links, left)
	}
	return links != nil
}

// routeWithRoom returns a route with spare capacity and how much of an amount it
// holds, unless new capacity would be cheaper.
func (r *recreator) routeWithRoom(demand int, amount traffic) ([]int, traffic) {
	d := &r.Demands[demand]
	r.amount = min(amount, r.leastPart)
	newCapacity := float64(r.meanCost * (1 - r.layer.flowShare) * min(r.layer.overflowRate, 1/amount.size()))
	r.query = query{from: d.From, to: d.To, maxHops: d.MaxHops, size: 1,
		budget: r.router.toward[d.To][d.From] + newCapacity, arcs: r.layer.open, extra: r.closeIfFullFunc}
	links, _ := r.router.cheapest(&r.query)
	for _, link := range links {
		amount = min(amount, r.layer.room(link))
	}
	return links, amount
}

// closeIfFull closes the links that lack room for the present amount.
func (r *recreator) closeIfFull(link int) float64 {
	if r.layer.room(link) < r.amount {
		return math.Inf(1)
	}
	return r.noise(link)
}

// cheapestRoute returns the route that adds least to the objective, or nil if that
// is over the budget. Only its first or last link may be a new one, which is far
// quicker, unless the move is a wide one or there is no such route at all.
func (r *recreator) cheapestRoute(demand int, amount traffic, budget float64) []int {
	d := &r.Demands[demand]
	r.amount = amount
	r.query = query{from: d.From, to: d.To, maxHops: d.MaxHops, size: amount.size(),
		budget: budget, arcs: r.layer.open, extra: r.capacityCostFunc}
	backwards := !r.Directed && r.coin()
	if backwards {
		r.query.from, r.query.to = d.To, d.From
	}
	var links []int
	if !r.wide {
		links, _ = r.router.cheapest(&r.query)
	}
	if links == nil && (r.wide || math.IsInf(budget, 1)) {
		r.query.arcs = r.arcs
		links, _ = r.router.cheapest(&r.query)
	}
	if backwards {
		slices.Reverse(links)
	}
	return links
}

// capacityCost is what the present amount pays on a link beyond the unit cost.
func (r *recreator) capacityCost(link int) float64 {
	r.router.work += 3
	_, cost := r.layer.cheapestPool(link, r.amount)
	return cost + float64(r.query.size*r.noise(link))
}

// noise is a small random unit cost, new with each move, which varies the choice among equal routes.
func (r *recreator) noise(link int) float64 {
	const goldenRatio = 0x9E3779B97F4A7C15
	// mostNoise is a part of the link's cost, and the top 16 bits of the hash are a fraction of it.
	const mostNoise = 0.08
	hash := (uint64(link) ^ r.noiseSeed) * goldenRatio
	return float64(float64(hash>>48) * (mostNoise / (1 << 16)) * r.Links[link].Cost)
}

// carry puts an amount of a demand on a route.
func (r *recreator) carry(demand int, links []int, amount traffic) {
	route := r.route[:0]
	for _, link := range links {
		p := &r.layer.first[link]
		if r.Sharing == Packed {
			p, _ = r.layer.cheapestPool(link, amount)
		}
		r.layer.add(p, amount)
		route = append(route, p)
	}
	r.trials[demand].add(amount, route)
	r.account(route, amount)
	r.route = route
}
