package mplsotn

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const (
	// usefulNonzeros is the size past which no open solver improves on the searches in useful time.
	usefulNonzeros = 1e6
	// maxRounds ends each loop of feedback.
	maxRounds = 20
)

// planner is a run of the method on a problem.
type planner struct {
	*problem
	*method.State[solution]
}

func plan(run *gen.Run) (gen.Outcome, error) {
	if run.Paper() && run.Scenario.Params.Text(approach) == joint {
		return gen.Outcome{}, scenarios.BadInput("the paper has no model of %s=%s; solve it with --model tuned", approach, joint)
	}
	p := newProblem(run.Scenario)
	m := &planner{problem: p, State: method.New(run, p.design)}
	m.NoDesign = "No design carries and protects every LSP within " + p.limits() + "."
	m.Infeasible(obstacles(p)...)
	switch {
	case m.Impossible():
	case p.approach == joint:
		m.planJoint()
	default:
		m.planStaged()
	}
	return m.Result("No design was found, and none was ruled out. Raise " + p.limits() + otherRemedies(run) + ".")
}

// planStaged settles the working layer first, and protection after.
func (m *planner) planStaged() {
	start := m.start()
	if !m.Run.Paper() && !m.oneStage() {
		m.boundWhole()
	}
	s := newStages(m, start)
	staged := s.solve()
	if m.oneStage() {
		m.OfferBound(s.working.bound)
	}
	adopted := staged != nil && m.Adopt(*staged)
	switch {
	case adopted:
		s.conclude(staged)
	case m.HasDesign():
		m.Note("Not proven: the stages found no complete design, so this is the heuristic's.")
	case s.noWorkingLayer:
		proveInfeasible(m)
	}
	if !m.HasDesign() && !m.ClaimsInfeasible() && m.Run.HasSolver && m.survives() && m.Run.Shortcuts() {
		solveJointModel(m, 0)
		if m.HasDesign() {
			m.Note("The stages found no complete design, so this is that of %s=%s.", approach, joint)
		}
	}
}

// limits names those that the scenario sets.
func (p *problem) limits() string {
	names := maxLightpathsPerPair
	if !math.IsInf(p.interfaces, 1) {
		names += ", " + maxInterfaces
	}
	if p.limited {
		names += ", the fibers' wavelengths"
	}
	return names
}

func otherRemedies(run *gen.Run) string {
	switch {
	case run.EditedTemplates:
		return " or --time-limit, or look at the edits"
	case run.HasSolver:
		return " or --time-limit"
	}
	return ", or use a solver"
}

// optionalStages reports whether the searches may stand in for a stage.
func (m *planner) optionalStages() bool { return !m.Run.Paper() && m.Run.Shortcuts() }

// skips reports whether a model is too large to be worth building, given whether there is an answer without it.
func (m *planner) skips(nonzeros float64, answered bool) bool {
	return m.optionalStages() && (nonzeros > gen.MaxNonzeros || answered && nonzeros > usefulNonzeros)
}

// checkSize fails the run if a model that it needs is too large to build.
func (m *planner) checkSize(name string, nonzeros float64) {
	m.Fail(refuse.Model("the model of "+name, nonzeros, "solve it with --model tuned and the built-in templates"))
}
