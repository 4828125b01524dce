package mapping

// The repair makes a layout, the fiber routes of all IP links, keep its limits: those on
// each fiber's wavelengths, and on how much of each cut, a set of links, one failure may
// take down. A move gives one link its cheapest route, or pair of routes, while the
// others stay. The objective is the cost plus a penalty for each limit that is exceeded.
// A penalty grows for as long as its limit stays exceeded, until some link gives way: the
// breakout method of Morris (1993). Limits, loads and penalties are tables of one shape, with
// a column for each failure, a row for the wavelengths and a row for each cut (cuts.go).

import (
	"cmp"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

const (
	repairPasses = 120
	// The first pass adds firstPenalty typical fibers to a penalty, which finds cheap
	// layouts. The last adds finalPenalty times that, counted in dearest fibers.
	firstPenalty = 0.25
	finalPenalty = 2000
	// tieNoise and leastSaving are shares of a typical fiber's cost.
	tieNoise    = 1e-4
	leastSaving = 1e-3
)

// repair is a layout under repair, within the heuristic's limits.
type repair struct {
	*heuristic
	layout layout
	// load is what the layout counts towards each limit.
	load, penalty table
}

func (h *heuristic) newRepair(start layout) *repair {
	return &repair{h, slices.Clone(start), h.loadOf(start), h.padded(nil)}
}

// typicalCost returns the median of the fibers' costs, or another scale if that is 0.
func typicalCost(costs []float64) float64 {
	median := slices.Sorted(slices.Values(costs))[len(costs)/2]
	return cmp.Or(median, max(1, slices.Max(costs)))
}

// keepLimits moves the links that exceed limits until all hold, and reports whether they do.
func (r *repair) keepLimits() bool {
	raise := firstPenalty * r.typicalCost
	dearest := max(1, slices.Max(r.costs)/r.typicalCost)
	growth := math.Pow(finalPenalty*dearest, 1.0/repairPasses)
	for pass := 0; ; pass++ {
		allHold := true
		for limit, load := range r.load {
			if load > r.most[limit] {
				r.penalty[limit] += raise
				allHold = false
			}
		}
		r.budget.spent += len(r.load) / 4
		if allHold || pass == repairPasses || r.budget.exhausted() {
			return allHold
		}
		for _, link := range r.random.Perm(r.links()) {
			if r.exceedsLimit(link) {
				r.move(link, 0)
			}
		}
		raise *= growth
	}
}

// shorten makes each link as cheap as it can be within the limits, which must hold.
func (r *repair) shorten() {
	for saving := math.Inf(1); saving > leastSaving*r.typicalCost; {
		before := r.costOf(r.layout)
		for _, link := range r.random.Perm(r.links()) {
			if r.paysExtra(link) {
				r.move(link, math.Inf(1))
			}
		}
		saving = before - r.costOf(r.layout)
	}
}

// perturb moves a link that pays extra, and a third of the links at one of its ends.
// Before any penalty has grown, that puts them back on shortest routes.
func (r *repair) perturb() {
	dear := lists.Places(r.links(), r.paysExtra)
	if len(dear) == 0 {
		return
	}
	link := lists.Pick(r.random, dear)
	r.move(link, 0)
	end := r.ip.Edges[link][r.random.IntN(2)]
	for _, arc := range r.ip.Out[end] {
		if r.random.IntN(3) == 0 {
			r.move(topology.Edge(arc), 0)
		}
	}
}

// paysExtra reports whether a link costs more than its shortest route.
func (r *repair) paysExtra(link int) bool {
	return r.layout[link].length(r.arcCost) > r.shortestCosts[link]
}

// room returns how much more a limit allows, which is negative if it is exceeded.
func (r *repair) room(row, f int) float64 { return r.row(r.most, row)[f] - r.row(r.load, row)[f] }

// exceedsLimit reports whether a link has a part in exceeding one.
func (r *repair) exceedsLimit(link int) bool {
	for _, f := range r.takingDown(link, r.layout[link]) {
		if slices.ContainsFunc(r.ofLink[link], func(member membership) bool { return r.room(member.row, f) < 0 }) {
			return true
		}
	}
	overfull := func(arc int) bool { return r.room(wavelengthRow, topology.Edge(arc)) < 0 }
	return len(r.scarce) > 0 && slices.ContainsFunc(slices.Concat(r.layout[link]...), overfull)
}

// move gives a link its cheapest routes, when exceeding a limit costs a charge beside its penalty.
func (r *repair) move(link int, charge float64) {
	r.addLoad(r.load, link, r.layout[link], -1)
	fiberCosts, failureCosts := r.fiberCosts(charge), r.failureCosts(link, charge)
	objective := func(candidate fiberRoutes) float64 {
		total := candidate.length(topology.ByEdge(fiberCosts))
		for _, f := range r.takingDown(link, candidate) {
			total += failureCosts[f]
		}
		for _, fiber := range r.scarce {
			// Two routes take two wavelengths of a bridge.
			if candidate.protected() && r.excuses(fiber, link) && r.room(wavelengthRow, fiber) == 1 {
				total += charge + r.row(r.penalty, wavelengthRow)[fiber]
			}
		}
		return total
	}
	least := objective(r.layout[link])
	for _, candidate := range r.candidates(link, fiberCosts, failureCosts) {
		value := objective(candidate)
		if value < least {
			r.layout[link], least = candidate, value
		}
	}
	r.addLoad(r.load, link, r.layout[link], 1)
	r.budget.spent += len(failureCosts) * (8 + len(r.ofLink[link])/2)
}

// fiberCosts returns what one more lightpath would pay on each fiber.
func (r *repair) fiberCosts(charge float64) []float64 {
	costs := make([]float64, len(r.Edges))
	for fiber := range costs {
		// The noise breaks ties between equal routes, differently each time.
		costs[fiber] = r.usableCost(topology.Forward(fiber)) + float64(tieNoise*r.typicalCost*r.random.Float64())
	}
	for _, fiber := range r.scarce {
		if r.room(wavelengthRow, fiber) < 1 {
			costs[fiber] += charge + r.row(r.penalty, wavelengthRow)[fiber]
		}
	}
	return costs
}

// failureCosts returns what a link would pay for going down in each failure.
func (r *repair) failureCosts(link int, charge float64) []float64 {
	costs := make([]float64, len(r.failures.List))
	for _, member := range r.ofLink[link] {
		most, penalty := r.row(r.most, member.row), r.row(r.penalty, member.row)
		for f, load := range r.row(r.load, member.row) {
			if load+member.length > most[f] && !r.excuses(f, link) {
				costs[f] += charge + penalty[f]
			}
		}
	}
	return costs
}

// candidates returns the routes that could be a link's cheapest. Some may be nil.
func (r *repair) candidates(link int, fiberCosts, failureCosts []float64) []fiberRoutes {
	withFailures := slices.Clone(fiberCosts)
	for fiber, failures := range r.failures.OfFiber {
		for _, f := range failures {
			withFailures[fiber] += failureCosts[f]
		}
	}
	candidates := []fiberRoutes{r.shortest(link, topology.ByEdge(withFailures)), r.cheapestPairs[link], r.safePairs[link]}
	if r.protection && len(r.scarce) > 0 {
		candidates = append(candidates, r.pair(link, topology.ByEdge(fiberCosts)))
	}
	if r.protection && r.hasRisks() {
		candidates = append(candidates, r.pair(link, topology.ByEdge(withFailures)))
	}
	return candidates
}
