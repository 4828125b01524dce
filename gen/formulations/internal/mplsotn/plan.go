package mplsotn

import (
	"cmp"
	"context"
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const (
	// usefulNonzeros is the size past which no open solver improves on the searches in useful time.
	usefulNonzeros = 1e6
	// maxRounds ends each loop of feedback.
	maxRounds = 20
)

func plan(run *gen.Run) (gen.Outcome, error) {
	if run.Paper() && run.Scenario.Params.Text(approach) == joint {
		return gen.Outcome{}, scenarios.BadInput("the paper has no model of %s=%s; solve it with --model tuned", approach, joint)
	}
	p := newProblem(run.Scenario)
	m := &planner{problem: p, State: method.New(run, p.design)}
	reasons := obstacles(p)
	switch {
	case len(reasons) > 0:
		m.Infeasible(reasons...)
	case p.approach == joint:
		m.planJoint()
	default:
		m.planStaged()
	}
	if m.Outcome().Status == record.Unknown {
		m.Note("No design was found, and none was ruled out. Raise %s%s.", p.limits(), otherRemedies(run))
	}
	return m.Outcome(), m.err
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
		m.Infeasible(proveInfeasible(m)...)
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

// planner is a run of the method on a problem. Its steps return no errors. It keeps the
// first one, and from then on acts as if the time were up, and leaves the journal alone.
type planner struct {
	*problem
	*method.State[solution]
	err error
	// streams counts the random streams that its searches have taken.
	streams uint64
}

// do takes a step, unless an earlier one has failed.
func (m *planner) do(step func() error) {
	if m.err == nil {
		m.err = step()
	}
}

func (m *planner) fail(err error) { m.err = cmp.Or(m.err, err) }

func (m *planner) expired() bool { return m.err != nil || m.Run.Expired() }

// take gives a step one turn, of a share of the time left.
func (m *planner) take(step method.Step, share float64) {
	m.do(func() error {
		_, err := step.Take(share)
		return err
	})
}

// solveWith returns the answer to a stage, which after a failure has no point.
func (m *planner) solveWith(solve func(gen.Stage) (gen.Solution, error), stage gen.Stage) (point gen.Solution) {
	m.do(func() (err error) {
		point, err = solve(stage)
		return err
	})
	return point
}

// timed is gen.Timed. After a failure, the search gets no time.
func timed[T any](m *planner, name string, share float64, search func(context.Context) T) (found T) {
	m.do(func() (err error) {
		found, err = gen.Timed(m.Run, m.Name(name), share, search)
		return err
	})
	if m.err == nil {
		return found
	}
	ended, end := context.WithCancel(context.Background())
	end()
	return search(ended)
}

// withinGap reports whether a bound proves a stage's cost within the run's gap.
func (m *planner) withinGap(cost, bound float64) bool {
	return bound >= cost || tolerance.Proves(cost, bound, m.Run.Settings.Gap)
}

// optionalStages reports whether the searches may stand in for a stage.
func (m *planner) optionalStages() bool { return !m.Run.Paper() && m.Run.Shortcuts() }

// admits decides whether to build a model of this size, given whether there is an answer without it.
func (m *planner) admits(name string, nonzeros float64, answered bool) bool {
	if m.optionalStages() && (nonzeros > gen.MaxNonzeros || answered && nonzeros > usefulNonzeros) {
		return false
	}
	m.fail(refuse.Model("the model of "+name, nonzeros, "solve it with --model tuned and the built-in templates"))
	return m.err == nil
}
