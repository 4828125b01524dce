package mplsotn

// The bound on the total cost needs no solver. It is the grooming engine's, for the working layer with each
// lightpath at the least that it adds to the total cost. Its linear bound serves at any size. Its knapsack
// bound adds that LSPs do not split, and that an LSP needs a protection LSP unless it has one hop.

import (
	"context"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/results/design"
)

const (
	// boundShare is the most of the time left that a bound may take.
	boundShare = 0.3
	// The knapsack bound takes knapsackSteps, for up to maxKnapsackWork node pairs times LSPs. Up to
	// quickKnapsackWork, it is worth its time even for the bound of one stage among several.
	knapsackSteps, maxKnapsackWork, quickKnapsackWork = 300, 20_000_000, 30_000
	// roundsForCuts end the linear bound where the knapsack bound follows.
	roundsForCuts = 60
)

// boundWhole offers a bound on the total cost.
func (m *planner) boundWhole() {
	if m.Run.EditedTemplates || len(m.lsps) == 0 {
		return
	}
	// Where only LSPs are protected, the spare layer has the same LSPs and prices as the working one.
	alike, prices := copies(m.protectsAll), totalCost(m.problem, 0)
	goal := grooming.Goal{Enough: m.Value() * (1 - m.Run.Settings.Gap) / alike}
	goal.Knapsacks = grooming.Knapsacks{Steps: knapsackSteps, MaxWork: maxKnapsackWork, MostPerLink: m.perPair}
	bound := method.Timed(m.Steps, "linear-bound", boundShare, func(ctx context.Context) grooming.Bound {
		working := groomingProblem(ctx, workingTask(m.problem), prices.working)
		if m.survives() && goal.Knapsacks.Suits(working) {
			goal.Rounds = roundsForCuts
		}
		if m.backsWorking {
			goal.Knapsacks.Spare = pricedLinks(ctx, newTask(m.problem, design.Spare), prices.spare)
		}
		return working.LinearBound(ctx, m.Run.Random(0), goal)
	})
	m.OfferBound(alike * bound.Value)
}
