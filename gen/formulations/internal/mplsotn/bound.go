package mplsotn

// The total cost has two bounds that need no solver. The first is the grooming engine's linear
// relaxation of the working layer, with each lightpath at the least that it adds to the total
// cost. It serves at any size, and finds cuts for the second, the relaxation of bound_relaxation.go.

import (
	"context"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/results/design"
)

const (
	// boundShare is the most of the time left that a bound may take.
	boundShare = 0.2
	// Past maxRelaxationWork, the linear bound stands alone. Up to quickRelaxationWork,
	// the relaxation is worth its time even for the bound of one stage among several.
	maxRelaxationWork, quickRelaxationWork = 2e7, 3e4
	// roundsForCuts end the linear relaxation where the second follows.
	roundsForCuts = 60
)

// relaxationWork is that of one step of the relaxation, which looks at every LSP on every node pair.
func (m *planner) relaxationWork() float64 { return float64(len(m.pairs) * len(m.lsps)) }

// boundWhole offers both bounds.
func (m *planner) boundWhole() {
	if m.Run.EditedTemplates || len(m.lsps) == 0 {
		return
	}
	// Where only LSPs are protected, the spare layer has the same LSPs and prices as the working one.
	alike, prices := copies(m.protectsAll), totalCost(m.problem, 0)
	goal := grooming.Goal{Enough: m.Value() * (1 - m.Run.Settings.Gap) / alike}
	if m.survives() && m.relaxationWork() <= maxRelaxationWork {
		goal.Rounds = roundsForCuts
	}
	working := func(ctx context.Context) *grooming.Problem {
		t := workingTask(m.problem)
		return groomingProblem(t, prices.working, pricedLinks(ctx, t, prices.working))
	}
	linear := method.Timed(m.Steps, "linear-bound", boundShare, func(ctx context.Context) grooming.Bound {
		return working(ctx).LinearBound(ctx, m.Run.Random(0), goal)
	})
	m.OfferBound(alike * linear.Value)
	if m.Closed() {
		return
	}
	m.OfferBound(alike * m.unsplitBound(goal.Enough, func(ctx context.Context) *relaxation {
		r := newRelaxation(m.problem, working(ctx), linear.Cuts)
		if m.backsWorking {
			r.addLayer(pricedLinks(ctx, newTask(m.problem, design.Spare), prices.spare), nil)
		}
		return r
	}))
}

// unsplitBound maximises a relaxation, unless it is too large, and stops at a bound that is enough.
func (m *planner) unsplitBound(enough float64, relax func(context.Context) *relaxation) float64 {
	if m.relaxationWork() > maxRelaxationWork || m.Expired() {
		return 0
	}
	return method.Timed(m.Steps, "unsplit-bound", boundShare, func(ctx context.Context) float64 { return max(0, relax(ctx).maximise(ctx, enough)) })
}
