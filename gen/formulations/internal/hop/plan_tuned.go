package hop

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// tree is the tuned method: the designs that could beat the best one, in branches by their core routers.
type tree struct {
	*planner
	branches []*branch
	// engines holds a grooming engine for some sets of core routers.
	engines map[nodeSet]*grooming.Engine
	// whole is the one with every router that a branch may use. Its bound holds for the lightpaths of all branches.
	whole *grooming.Engine
	// allListed means that each branch is a listed set with a bound of its own, so that raising the common one gains little.
	allListed bool
}

func (p *planner) solveByBranches(m *tunedModel) {
	t := &tree{planner: p, engines: map[nodeSet]*grooming.Engine{}}
	t.whole = t.engine(m.chosen.Union(m.optional))
	t.whole.Bound = t.whole.FlowBound()
	t.divide(m)
	t.improve()
	switch {
	case m.isPhase2():
	case math.IsInf(t.bound(), 1):
		p.explainInfeasible(m)
	default:
		t.offerBound()
	}
}

// divide makes a branch for each set of core routers that could beat the best design, and one for the rest
// if there are too many to list. Without a design the model stays whole, so that it can say why there is none.
func (t *tree) divide(m *tunedModel) {
	const quickWork, longerWork = 30_000_000, 150_000_000
	if m.optional.Empty() || t.Answer() == nil {
		t.branches = []*branch{{tunedModel: m}}
		t.whole.Tighten(boundShare)
		return
	}
	listed := t.list(listing{}, quickWork)
	if !listed.Complete {
		t.whole.Tighten(boundShare) // this is slow, but lets the listing get further
		listed = t.list(listed, longerWork)
	}
	for _, set := range listed.Sets {
		t.branches = append(t.branches, &branch{tunedModel: newTunedModel(t.problem, set.Cores, nodeSet{}), bound: set.Bound})
	}
	t.allListed = listed.Complete
	if !t.allListed {
		m.leastCoreCost = listed.Unlisted
		t.branches = append(t.branches, &branch{tunedModel: m})
	}
	t.prepareLowest()
}

// list goes on with a listing.
func (t *tree) list(listed listing, work int) listing {
	l := &lister{problem: t.problem, listing: listed, random: t.Run.Random(t.NextStream()), floor: t.whole.Bound, ceiling: t.Value(), maxWork: work}
	return method.Timed(t.Steps, "core-sets", boundShare, l.list)
}

// engine returns the engine for some core routers, with the best design if that needs no others.
func (t *tree) engine(cores nodeSet) *grooming.Engine {
	g, e := t.withCores(cores), t.engines[cores]
	if e == nil {
		e = &grooming.Engine{Problem: g.limitedProblem(), Steps: t.Steps, NodeLabels: lists.At(t.NodeLabels, g.nodeOf), Stream: t.NextStream()}
		e.Improved = func(s *grooming.Solution) { t.offer(g.fromGrooming(e.Problem, s)) }
		if !t.Limited {
			e.Progress = func(cost float64) { t.Run.Improved(t.coreCost(cores) + cost) }
		}
		t.engines[cores] = e
	}
	if best := t.Answer(); best != nil && best.Cores.Minus(cores).Empty() {
		e.Offer(g.toGrooming(e.Problem, best))
	}
	return e
}

// bound holds for the designs of the branches and the best one. It is +Inf if there are none.
func (t *tree) bound() float64 {
	bound := t.Value()
	for _, b := range t.branches {
		b.raise(t.whole.Bound)
		bound = min(bound, b.bound)
	}
	return bound
}

// offerBound offers the least of the branches' bounds. If the best design beats the bound
// of its own branch, it offers that one instead, which the state then drops with a warning.
func (t *tree) offerBound() {
	bound := t.bound()
	for _, b := range t.branches {
		if b.admits(t.Answer()) && b.bound > t.Value()+tolerance.Rounding(t.Value()) {
			bound = min(b.bound, math.MaxFloat64)
		}
	}
	t.OfferBound(bound)
}

// gap is 0 once nothing is left to gain.
func (t *tree) gap() float64 {
	bound := t.bound()
	if t.Settles(bound) || math.IsInf(bound, 1) {
		return 0
	}
	return t.Value() - bound
}

// improve works on the design and the bound until they meet, the time is up or, in a
// run that ends by counts of work, the solver has done all it can.
func (t *tree) improve() {
	// Up to fewLSPs, a solver is likely to be quicker than a longer search.
	const fewLSPs, longerShare, longerEffort = 100, 0.3, 6
	switch {
	case t.gap() == 0:
	case t.Run.Anytime():
		t.Alternate(1, t.gap, t.steps()...)
	case len(t.open()) == 0 || len(t.lsps) > fewLSPs:
		t.searchBranches(longerShare, longerEffort)
		t.solveBranches(1)
	default:
		t.solveBranches(1)
	}
}

// searchBranches runs the heuristic on the sets that could still beat the best design, or on its own choice if some are not listed.
func (t *tree) searchBranches(share, effort float64) {
	unsettled := t.unsettled()
	var sets []nodeSet
	if !slices.ContainsFunc(unsettled, (*branch).isRest) {
		sets = lists.Map(unsettled, func(b *branch) nodeSet { return b.chosen })
	}
	t.offer(t.search(sets, share, effort))
}

// steps returns the ways to go on in a run that uses its whole time.
func (t *tree) steps() (steps []method.Step) {
	// smallModel is the most variables with which a solver is likely to close a branch at its first try.
	const smallModel = 2000
	if open := t.open(); len(open) > 0 {
		exact := method.Step{Weight: 0.3, Restarts: true, Take: func(share float64) bool {
			t.solveBranches(share)
			return len(t.open()) > 0
		}}
		if !slices.ContainsFunc(open, func(b *branch) bool { return b.variables() > smallModel }) {
			exact.Opening = 0.3
		}
		steps = append(steps, exact)
	}
	if t.Run.HasSolver && !t.allListed {
		steps = append(steps, t.whole.RelaxationStep())
	}
	if t.Run.HasSolver {
		steps = append(steps, t.stepNearBest((*grooming.Engine).NeighbourhoodStep))
	}
	if !t.sites.Empty() {
		const growth, maxEffort = 3, 1000
		effort := 1.0
		steps = append(steps, method.Step{Weight: 0.25, Take: func(share float64) bool {
			effort *= growth
			t.searchBranches(share, effort)
			return effort < maxEffort
		}})
	}
	return append(steps, t.stepNearBest((*grooming.Engine).SearchStep))
}

// stepNearBest is a step of the engine for whichever core routers the best design has at the time.
func (t *tree) stepNearBest(of func(*grooming.Engine) method.Step) method.Step {
	step := of(t.whole)
	step.Take = func(share float64) bool {
		e := t.whole
		if best := t.Answer(); best != nil {
			e = t.engine(best.Cores)
			e.Bound = max(e.Bound, t.bound()-t.coreCost(best.Cores))
		}
		return of(e).Take(share)
	}
	return step
}
