package grooming

// The main search is simulated annealing over ruin and recreate moves (Schrimpf et al., 2000).
//
// Moves: drop or add up to two lightpaths (ruin.go), and route the demands nearby again,
// each where it adds least (recreate.go).
//
// Objective: the cost rises in steps with the loads and is flat almost everywhere, so the search
// minimises a smoothed form (layer.go). A part of each lightpath's cost is paid by the unit of traffic
// on its link, and a link may overflow at a penalty. The smoothing fades as the search cools
// (anneal_schedule.go). Every state is a solution, since an overflow only means one more
// lightpath, and the one of least true cost is kept.

import (
	"math"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// annealer is one chain of annealing.
type annealer struct {
	*state
	schedule  schedule
	ruiner    *ruiner
	recreator *recreator
	best      bestState
}

// bestState is the cheapest state so far.
type bestState struct {
	cost     float64
	excess   int
	routings []routing
	// outdated holds the demands whose routings have changed since, as only those need copying.
	outdated indexSet
}

// newAnnealer starts from a solution, whose demands without routes it routes, or from nil.
// It returns nil if a demand has no route at all.
func newAnnealer(n *network, from *Solution, random *rand.Rand) *annealer {
	s, schedule := newState(n, random), scheduleFor(n.Problem)
	a := &annealer{state: s, schedule: schedule, ruiner: newRuiner(s, schedule), recreator: newRecreator(s),
		best: bestState{routings: make([]routing, len(n.Demands)), outdated: newIndexSet(len(n.Demands))}}
	first := a.pricesAt(0)
	first.overflowFee = 1
	a.setPrices(first)
	if from != nil {
		a.load(from)
	}
	for demand, r := range a.routings {
		a.best.outdated.add(demand)
		if len(r.parts) == 0 {
			a.chosen.add(demand)
		}
	}
	routed := a.recreator.routeAtAnyCost()
	if !routed {
		return nil
	}
	a.layer.trim()
	a.forgetBest()
	return a
}

// The points of the schedule at which an annealing may begin. It ends at 1.
const hot, halfCooled = 0.0, 0.5

// anneal cools once, over a phase of the budget. Its last step pays for every overflow in full.
func (a *annealer) anneal(phase *phase, from float64) *Solution {
	const movesPerCheck = 16
	a.drawFlowShare()
	began, step := a.router.work, -1
	var temperature, wideChance float64
	for a.best.excess > 0 || a.best.cost > phase.Enough {
		progress := phase.progress(a.router.work - began)
		if progress >= 1 {
			break
		}
		if next := int(progress * (coolingSteps + 1)); next > step {
			step = next
			cooled := from + float64((1-from)*(float64(step)/coolingSteps))
			a.setPrices(a.pricesAt(cooled))
			temperature = a.meanCost * a.schedule.temperature.At(cooled)
			wideChance = a.affordableWideChance()
			if a.best.excess == 0 {
				phase.report(a.best.cost)
			}
		}
		for range movesPerCheck {
			a.try(temperature, wideChance)
		}
	}
	phase.spend(a.router.work - began)
	return a.solution(a.best.routings)
}

// try makes a move, and keeps it by the rule of Metropolis. The highest objective that the rule
// allows is drawn first, so that recreating can give up early.
func (a *annealer) try(temperature, wideChance float64) {
	const moveWork = 100
	before, flowCost, transit := a.objective(), a.flowCost, a.transit
	a.router.work += moveWork
	a.recreator.noiseSeed = a.random.Uint64()
	a.wide = a.random.Float64() < wideChance
	a.recreator.drawLeastPart()
	link := a.ruiner.ruin()
	threshold := before + anneal.Threshold(a.random, a.moveTemperature(temperature, link))
	a.removeChosen()
	routed := a.recreator.recreate(threshold)
	if routed {
		a.layer.trim()
		if a.objective() <= threshold {
			a.accept()
			return
		}
	}
	a.layer.revert()
	a.flowCost, a.transit = flowCost, transit
	a.chosen.clear()
}

// accept keeps the move, and the state if it is the cheapest so far.
func (a *annealer) accept() {
	best := &a.best
	for _, demand := range a.chosen.members {
		best.outdated.add(demand)
	}
	a.keep()
	cost := a.layer.lightpathCost + float64(a.TransitCost*a.transit)
	if a.layer.excess > best.excess || a.layer.excess == best.excess && !tolerance.Less(cost, best.cost) {
		return
	}
	best.cost, best.excess = cost, a.layer.excess
	for _, demand := range best.outdated.members {
		best.routings[demand].clear()
		for _, part := range a.routings[demand].parts {
			best.routings[demand].add(part.amount, part.pools)
		}
	}
	best.outdated.clear()
}

// forgetBest makes the present state the best.
func (a *annealer) forgetBest() {
	a.best.excess = math.MaxInt
	a.accept()
}
