package mapping

// The heuristic looks for a layout, the fiber routes of all IP links, that meets a need:
// the share of every link's traffic that must survive each failure. It knows the need
// through cuts, sets of links of which only so many may go down together. It repairs a layout
// until that keeps the known cuts (heuristic_repair.go), and then checks every failure
// (check.go). A layout that fails the check gives new cuts, and is repaired again.
//
// cheapen minimises the cost by iterated local search (Lourenço, Martin and Stützle, 2003).
// A round raises the Lagrangian bound (bound.go), and repairs the layout that the bound's
// prices suggest. Each further move puts a few links back on shortest routes, repairs
// that, and is kept unless it costs more. strengthen maximises the need that is met, by bisection.

import (
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

const (
	movesPerRound = 20
	// A round is stale if it finds no cheaper layout and closes less than this share of the gap.
	leastProgress  = 0.05
	staleRounds    = 8
	restartsToFind = 6
	// firstStep begins the ascent of a round. It halves with each stale round, to settle the last digits.
	firstStep = 0.1
	// bisectionWidth is the range of fractions below which they are tried one by one.
	bisectionWidth = 0.05
)

// findings is what searches start from and add to.
type findings struct {
	Best *solution
	Cuts []cut
	// LeastCost is a bound on the cost, and Prices are the best that are known.
	LeastCost float64
	Prices    table
}

// heuristic is one search. It has its own checker, since only its findings are journalled.
type heuristic struct {
	findings
	// limits holds the cuts under the need that it aims at.
	*limits
	checker *checker
	budget  *budget
	random  *rand.Rand
	// typicalCost is the scale of the penalties.
	typicalCost float64
	// persistence multiplies the numbers of stale rounds and of restarts.
	persistence int
	gap         float64
	// report is told of each new Best.
	report func(*solution)
}

// complete repairs a layout until it passes the check. It returns nil if that
// fails, or costs more than a limit. The penalties start at the prices, which saves passes.
func (h *heuristic) complete(r *repair, costLimit float64) *solution {
	r.penalty = h.padded(h.Prices)
	for r.keepLimits() {
		r.shorten()
		if h.costOf(r.layout) > costLimit {
			break
		}
		outages := h.checker.check(r.layout, h.need)
		passed := h.checker.solution(r.layout, outages, h.need)
		if passed != nil {
			return passed
		}
		cuts := violatedCuts(outages, h.need)
		if len(cuts) == 0 { // only an LP could decide, so the search avoids what is in doubt
			cuts = lists.Map(inDoubt(outages, h.need), (*outage).notAllDown)
		}
		h.Cuts = withCuts(h.Cuts, cuts...)
		learned := h.extend(h.Cuts)
		if !learned || h.budget.exhausted() {
			break
		}
		r.load, r.penalty = h.loadOf(r.layout), h.padded(r.penalty)
	}
	return nil
}

// aimAt sets the need.
func (h *heuristic) aimAt(n need) { h.limits = newLimits(h.problem, n, h.Cuts) }

// find looks for any solution, first near a layout, which may be nil, and then from the shortest
// routes. Attempts differ by their random numbers and the cuts learned before. Its last resort is to protect every link.
func (h *heuristic) find(near layout, attempts int) *solution {
	for attempt := 0; attempt < attempts && !h.budget.exhausted(); attempt++ {
		if near == nil || attempt == 1 {
			near = h.relax(nil).layout
		}
		found := h.complete(h.newRepair(near), math.Inf(1))
		if found != nil {
			return found
		}
	}
	if !h.fits(h.safePairs) {
		return nil
	}
	return h.checker.solution(h.safePairs, h.checker.check(h.safePairs, h.need), h.need)
}

// keep takes a solution, which may be nil, unless it is dearer. Equal costs let the search drift.
func (h *heuristic) keep(s *solution) {
	if s != nil && s.Cost <= h.Best.cost() {
		h.Best = s
		h.report(s)
	}
}

// cheapen lowers the cost and raises the bound until they meet, or until that stalls. It first
// repairs a layout that failed the check, if it is given one. It reports whether it has a proof.
func (h *heuristic) cheapen(n need, rejected layout) (final bool) {
	h.aimAt(n)
	if h.Best == nil || rejected != nil {
		h.keep(h.find(rejected, 1))
	}
	bound := 0.0
	for stale := 0; stale < h.persistence*staleRounds; {
		costBefore, boundBefore := h.Best.cost(), bound
		step := firstStep / math.Exp2(float64(stale%staleRounds))
		bound, h.Prices = h.raiseBound(h.Prices, h.enough(), step, h.budget)
		h.LeastCost = max(h.LeastCost, h.roundedUp(bound))
		if h.finished() {
			break
		}
		current := h.complete(h.newRepair(h.relax(h.Prices).layout), math.Inf(1))
		h.keep(current)
		// Going on from a dearer layout in every other stale round turns up the cuts that the
		// model would otherwise find one solve at a time.
		if current == nil || stale%2 == 1 {
			current = h.Best
		}
		h.improve(current)

		stale++
		if h.Best.cost() < costBefore || bound-boundBefore > leastProgress*(h.Best.cost()-boundBefore) {
			stale = 0
		}
	}
	return h.proven()
}

// improve makes a round's moves from a solution, which may be nil.
func (h *heuristic) improve(current *solution) {
	for move := 0; move < movesPerRound && current != nil && !h.finished(); move++ {
		r := h.newRepair(current.Layout)
		r.perturb()
		next := h.complete(r, current.Cost)
		if next != nil {
			current = next
			h.keep(next)
		}
	}
}

// enough returns a bound that would prove Best optimal, or without one that there is no layout.
func (h *heuristic) enough() float64 {
	if h.Best == nil {
		return h.beyondAnyCost()
	}
	const almost = 0.99 // a bound that is less than a whole step below is rounded up to the cost
	return h.Best.Cost - max(float64(h.gap*h.Best.Cost), float64(almost*h.costStep))
}

func (h *heuristic) proven() bool {
	return h.LeastCost >= h.beyondAnyCost() || h.Best != nil && tolerance.Proves(h.Best.Cost, h.LeastCost, h.gap)
}

func (h *heuristic) finished() bool { return h.proven() || h.budget.exhausted() }

// strengthen looks for the largest fraction up to a ceiling: by bisection while the
// ceiling is far off, then step by step. It reports whether it has reached the ceiling.
func (h *heuristic) strengthen(ceiling *big.Rat) (final bool) {
	restarts := h.persistence * restartsToFind
	if h.Best == nil {
		h.aimAt(nothing)
		h.Best = h.checker.raised(h.find(nil, restarts))
	}
	for top := decimal(ceiling); h.Best != nil && !h.budget.exhausted(); {
		if h.Best.Fraction.Cmp(ceiling) >= 0 {
			return true
		}
		reached := decimal(h.Best.Fraction)
		target, attempts := moreThan(h.Best.Fraction), restarts
		bisects := top-reached > bisectionWidth
		if bisects {
			target, attempts = need{simplest((reached+top)/2, (top-reached)/4)}, 1
		}
		h.aimAt(target)
		// A target out of reach must not use up the whole search, so it gets a third of the steps that are left.
		most := h.budget.most
		h.budget.most -= (most - h.budget.spent) * 2 / 3
		stronger := h.find(h.Best.Layout, attempts)
		h.budget.most = most
		switch {
		case stronger != nil:
			h.Best = h.checker.raised(stronger)
			h.report(h.Best)
		case bisects:
			top = decimal(target.fraction)
		default:
			return false
		}
	}
	return false
}
