package mplsotn

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// The weights of a stage's own steps, beside those of the engine's, which add up to 1. The annealing
// gets little time beside the engine, unless the fibers rule out layers that the engine finds.
const modelWeight, annealingWeight, besideEngineWeight = 0.4, 0.6, 0.1

// improve lets the searches and the solver take turns on the layer and its bound.
// A run that ends by counts of work takes each search once.
func (g *groomingStage) improve() {
	annealing := method.Step{Weight: annealingWeight, Take: func(share float64) bool {
		g.takeSafe(g.searchStage(g.task, g.safe, pursuing.within(g.Run), share))
		return true
	}}
	var steps []method.Step
	withSolver := g.solves && g.Run.Anytime()
	if withSolver && (g.isCompact() || g.task.role == design.Spare && g.model.nonzeros() <= worthSolving(g.Run)) {
		steps = append(steps, g.modelStep())
	}
	if g.task.role == design.Working && g.best != nil {
		g.raiseBound()
		engine := g.newEngine(g.task, stagePricing(g.problem, engineTieWeight))
		if withSolver {
			steps = append(steps, g.engineStep(engine, engine.NeighbourhoodStep()))
		}
		steps = append(steps, g.engineStep(engine, engine.searchStep()))
		if !g.limited && !g.task.restricted && !g.protectsAll {
			annealing.Weight = besideEngineWeight
		}
	}
	steps = append(steps, annealing)
	if g.Run.Anytime() {
		g.Alternate(g.share(), g.gap, steps...)
		return
	}
	for i := 0; i < len(steps) && g.open(); i++ {
		steps[i].Take(g.share() / 2)
	}
}

// worthSolving returns the nonzeros of the largest model that a solver is likely to bound within the run's time.
func worthSolving(run *gen.Run) float64 {
	const nonzerosPerSecond = 2500
	return min(usefulNonzeros, nonzerosPerSecond*run.Settings.TimeLimit)
}

// gap returns how much cheaper the layer could be, or 0 if no step can gain more.
func (g *groomingStage) gap() float64 {
	switch {
	case !g.open():
		return 0
	case g.best == nil:
		return math.MaxFloat64
	}
	return g.best.stageCost(g.problem) - g.task.bound
}

func (g *groomingStage) modelStep() method.Step {
	return method.Step{Weight: modelWeight, Restarts: true, Take: func(share float64) bool {
		g.solveModel(share, 0)
		return g.open()
	}}
}

// engineStep starts a step of the engine's from the stage's layer, and gives a new layer its routes.
func (g *groomingStage) engineStep(e engine, step method.Step) method.Step {
	return method.Step{Weight: step.Weight, Take: func(share float64) bool {
		e.offer(g.best)
		e.Bound = g.task.bound
		before := e.Best
		step.Take(share)
		if e.Best != before {
			g.takeSafe(g.searchStage(g.task, e.layer(), mending, startShare))
		}
		return e.Gap() > 0
	}}
}

// raiseBound takes the engine's bounds. They ignore limits and forbidden paths, so they hold even if feedback has narrowed the task.
func (g *groomingStage) raiseBound() {
	e := g.newEngine(g.task, stagePricing(g.problem, 0))
	e.Knapsacks = grooming.Knapsacks{Steps: knapsackSteps, MaxWork: quickKnapsackWork, MostPerLink: g.perPair}
	if g.oneStage() {
		e.Knapsacks.MaxWork = maxKnapsackWork
	}
	e.offer(g.best)
	e.Bound = g.task.bound
	e.Tighten(boundShare * g.share())
	g.task.bound = e.Bound
}
