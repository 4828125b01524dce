package grooming

// The engine makes steps of a run from the search and the bounds, so that they are timed and journaled.
// This file has the steps that need no solver. Those that do are in engine_solver.go.

import (
	"context"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// Engine works on one problem as steps of a run, and keeps its best solution and bound.
// A method calls Start, then Tighten, and then alternates the steps for search, relaxation and neighbourhoods.
type Engine struct {
	*Problem
	*method.Steps
	NodeLabels []string
	// Stream tells the random numbers of a run's engines apart.
	Stream uint64
	// Best may be set beforehand, as a start; its demands without routes are routed.
	// It is nil as long as some demand has no route.
	Best *Solution
	// Bound holds for every solution. It may be raised from outside.
	Bound float64
	// Knapsacks, if set, lets Tighten go on to the knapsack bound.
	Knapsacks Knapsacks
	// Cuts are those that the linear relaxation needed, on the problem's own links.
	Cuts []Cut
	// Improved, if set, is called when Best has changed.
	Improved func(*Solution)
	// Progress, if set, is told each better cost during a search, from any goroutine.
	Progress func(cost float64)

	random   *rand.Rand
	searches int
	// relaxedCuts are those of the relaxation without hop limits.
	relaxedCuts []Cut
	// seeded is the objective of the relaxation's solution from which a search last began.
	seeded float64
	// freed is the number of demands in the next neighbourhood.
	freed int
}

// engineStream is the first of the run's streams of random numbers that engines draw from.
const engineStream = 1000

// newRandom returns a generator for one step, so that skipping the step in a replay changes no other.
func (e *Engine) newRandom() *rand.Rand {
	if e.random == nil {
		e.random = e.Run.Random(engineStream + e.Stream)
	}
	return split(e.random)
}

// Offer makes a solution the best if it is better. It may be nil.
func (e *Engine) Offer(s *Solution) {
	if !s.Better(e.Best) {
		return
	}
	e.Best = s
	if e.Improved != nil {
		e.Improved(s)
	}
}

// enough returns the greatest cost that the bound would prove within the run's gap. It only ends
// searches: the run's claim is made by method.State.
func (e *Engine) enough() float64 {
	return e.Bound/(1-e.Run.Settings.Gap) + tolerance.Rounding(e.Bound)
}

// Gap returns how much better a solution could be, or 0 if that is within the run's gap.
func (e *Engine) Gap() float64 {
	if e.Best.Value() <= e.enough() {
		return 0
	}
	return e.Best.Value() - e.Bound
}

// Start finds a first solution by a short search, in at most a share of the time left.
func (e *Engine) Start(share float64) {
	start := e.Best
	e.Best = nil // it may lack routes, and so seem cheaper than any solution
	e.search(share, start, Effort{Work: e.QuickWork()})
}

// SearchLonger searches for several times as long as Start. It is for runs that end by counts of work.
func (e *Engine) SearchLonger(share float64) {
	const longer = 8
	if e.Gap() > 0 {
		e.search(share, e.Best, Effort{Work: longer * e.QuickWork()})
	}
}

// Refine is a short search that stays near the best solution.
func (e *Engine) Refine(share float64) {
	if e.Best == nil || e.Gap() == 0 {
		return
	}
	e.search(share, e.Best, Effort{Work: e.QuickWork() / 4, Near: true})
}

func (e *Engine) search(share float64, start *Solution, effort Effort) {
	random := e.newRandom()
	effort.Enough, effort.Progress = e.enough(), e.Progress
	e.Offer(method.Timed(e.Steps, "grooming", share, func(ctx context.Context) *Solution { return e.Search(ctx, random, start, effort) }))
}

// Tighten raises the bound to the linear one and then any knapsack bound, in at most a share of the time left. Without hop
// limits many links may fall away, which makes that far quicker; the limits are then added only where they tell.
func (e *Engine) Tighten(share float64) {
	if e.Best == nil || e.Gap() == 0 {
		return
	}
	relaxed, random := e.withoutHopLimits(), e.newRandom()
	problems := []*Problem{relaxed}
	if len(relaxed.Links) == len(e.Links) {
		problems[0] = e.Problem
	} else if e.isSparse() {
		problems = append(problems, e.Problem)
	}
	for i, p := range problems {
		goal := Goal{Enough: e.Best.Value() * (1 - e.Run.Settings.Gap), Knapsacks: e.Knapsacks}
		if p != e.Problem {
			goal.Knapsacks.MostPerLink = 0 // the links that are left stand in for the others
		}
		bound := method.Timed(e.Steps, "linear-bound", share/float64(len(problems)), func(ctx context.Context) Bound {
			return p.LinearBound(ctx, random, goal)
		})
		e.Bound, random = max(e.Bound, bound.Value), e.newRandom()
		if i == 0 {
			e.relaxedCuts = bound.Cuts
		}
		if p == e.Problem {
			e.Cuts = bound.Cuts
		}
	}
}

// isSparse reports whether the demands are so few that hop limits add much to the bound.
func (e *Engine) isSparse() bool { return len(e.Demands) < 4*e.Nodes }

// SearchStep searches for as long as it is given, on all of the run's threads. It
// begins far from the best solution and near it in turn.
func (e *Engine) SearchStep() method.Step {
	return e.searchStep(func() bool {
		e.searches++
		return e.searches%2 == 0
	})
}

// RefineStep is a SearchStep that always begins near the best solution.
func (e *Engine) RefineStep() method.Step { return e.searchStep(func() bool { return true }) }

func (e *Engine) searchStep(near func() bool) method.Step {
	return method.Step{Weight: 0.55, Take: func(share float64) bool {
		e.search(share, e.Best, Effort{Threads: method.Threads(e.Run), Near: near()})
		return e.Best != nil
	}}
}
