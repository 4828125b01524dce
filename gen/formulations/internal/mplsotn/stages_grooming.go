package mplsotn

import (
	"cmp"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
)

const (
	// firstLookSeconds is enough to prove an easy stage, and to bound a hard one.
	firstLookSeconds = 3
	// smallNonzeros is a size that is solved in less time than a stage of its own would save.
	smallNonzeros = 5000
	// compactNonzeros is a size at which a solver may prove a stage whatever its LSPs.
	compactNonzeros = 40_000
)

var groomingNames = map[design.Role]string{design.Working: "working-lsps", design.Spare: "protection-lsps"}

// groomingStage is step I or II for one task. It raises the task's bound.
type groomingStage struct {
	*stages
	task  *task
	model *groomingModel
	// best is the cheapest sound layer, or nil. The stage's models decide it, unless they are optional.
	best *layer
	// safe is the heuristic's cheapest layer, or nil. A working one can be protected.
	safe *layer
	// infeasible means that the model has no solution, and exhausted that it has nothing more to give.
	infeasible, exhausted bool
}

// groom takes a stage. It tries the quick ways to prove or improve a layer before the slow ones.
func (s *stages) groom(t *task, safe *layer) *groomingStage {
	g := &groomingStage{stages: s, task: t, safe: safe, model: newTunedModel(t)}
	switch {
	case s.paper():
		g.model = newPaperModel(t)
	case s.Run.EditedTemplates:
		g.model.most = t.perPair // an edit may ask for idle lightpaths
	default:
		g.best = safe
	}
	if g.solves && (g.best == nil || !g.optionalStages()) {
		g.solveModel(g.share(), 0)
		return g
	}
	if g.solves && g.open() && g.isCompact() {
		g.firstLook()
	}
	if g.open() {
		g.improve()
	}
	if g.solves && g.open() && !g.Run.Anytime() {
		g.solveModel(g.share(), 0)
	}
	if t.role == design.Working && !g.pricesRoutes() && g.breaksTies && g.best != nil && g.best == g.safe {
		g.takeSafe(g.searchStage(t, g.best, polishing, startShare))
	}
	return g
}

// open reports whether more time might improve the layer or its bound.
func (g *groomingStage) open() bool {
	return !g.infeasible && !g.exhausted && (g.best == nil || !g.WithinGap(g.best.stageCost(g.problem), g.task.bound))
}

// share returns the part of the time left that the stage may take.
func (g *groomingStage) share() float64 {
	switch {
	case !g.survives():
		return 0.97
	case g.task.role == design.Spare && !g.polishesBoth():
		return 0.9
	case g.paper():
		return 0.7 // it has the one call, and no start
	}
	return 0.55
}

// isCompact reports whether the task's model is likely to be solved soon: it is small,
// or its LSPs make few commodities.
func (g *groomingStage) isCompact() bool {
	nonzeros := g.model.nonzeros()
	return nonzeros <= compactNonzeros || nonzeros <= usefulNonzeros && 2*len(g.model.commodities) <= len(g.task.members)
}

// firstLook gives the solver a few seconds for the model with LSPs free to split, which
// leaves it only lightpaths to branch on, and if that suffices, as many for the model itself.
func (g *groomingStage) firstLook() {
	const share = 0.2
	if g.model.nonzeros() > smallNonzeros && !g.task.restricted {
		stage := g.model.stage(string(g.task.role)+"-bound", g.best)
		g.model.data.SplitLSPs = true
		stage.Share, stage.MaxSeconds, stage.StrongStart = share, firstLookSeconds, true
		point := g.solveStage(stage)
		if point.Status != record.Optimal || !g.open() {
			return
		}
	}
	g.solveModel(share, firstLookSeconds)
}

// takeSafe keeps a layer of the heuristic's if it is complete and no dearer, as its ties are broken.
func (g *groomingStage) takeSafe(l *layer) {
	g.safe = g.task.cheaper(g.task.complete(l), g.safe)
	g.best = g.task.cheaper(g.safe, g.best)
	if g.safe == l && !g.survives() {
		g.Offer(solution{l, g.emptyLayer()})
	}
}

// solveModel solves the task's model, more exactly each time that its point does not
// hold. A call that is capped at some seconds is not repeated if they run out.
func (g *groomingStage) solveModel(share, maxSeconds float64) {
	name := groomingNames[g.task.role]
	for round := 0; round < maxRounds && !g.skips(g.model.nonzeros(), g.best != nil); round++ {
		g.checkSize(name, g.model.nonzeros())
		if g.Failed() {
			return
		}
		stage := g.model.stage(name, cmp.Or(g.best, g.safe))
		stage.Share, stage.MaxSeconds, stage.StrongStart = share, maxSeconds, maxSeconds > 0
		point := g.solveStage(stage)
		if !point.Found() {
			g.infeasible = point.Status == record.Infeasible
			return
		}
		faults, solved := g.takePoint(point), point.Status == record.Optimal
		if g.Run.EditedTemplates && g.best != nil && len(faults) == 0 && solved && !g.model.narrowed {
			g.task.bound = g.best.stageCost(g.problem) // the objective may be another, so its bound cannot serve
		}
		if !g.open() {
			return
		}
		refined := g.model.refine(faults)
		g.exhausted = solved && !refined
		if !refined || maxSeconds > 0 && !solved || g.Expired() {
			return
		}
	}
}

// solveStage solves a stage of the task's model and takes its bound, unless the heuristic's layer disproves that.
func (g *groomingStage) solveStage(stage gen.Stage) gen.Solution {
	relaxes := !g.model.narrowed && !g.Run.EditedTemplates
	if relaxes && g.safe != nil && g.model.surelyAdmits(g.safe) {
		stage.Attained = new(g.safe.stageCost(g.problem))
	}
	point := g.Solve(stage)
	switch {
	case g.Run.EditedTemplates:
		g.task.bound = 0
	case relaxes && point.Bound != nil:
		g.task.bound = max(g.task.bound, *point.Bound)
	}
	return point
}

// takePoint keeps the layer of a solver's point if it is better, and returns its faults.
func (g *groomingStage) takePoint(point gen.Solution) []fault {
	edited := g.Run.EditedTemplates
	if g.best != nil && !edited && !tolerance.Less(point.Objective, g.best.stageCost(g.problem)) {
		return nil
	}
	g.model.keepsIdle = edited
	r, err := g.model.read(point)
	g.Fail(err)
	if g.optionalStages() {
		// The heuristic mends what the model relaxes, and breaks ties.
		g.takeSafe(g.searchStage(g.task, r.layer, mending, startShare))
	}
	if r.sound && (edited || g.task.cheaper(g.best, r.layer) == r.layer) {
		g.best = r.layer
	}
	return r.faults
}
