// Package method holds what every formulation's method does alike: it keeps the
// best design and the best bound, tests the gap, and turns them into an outcome.
package method

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/results/verify"
)

// State is what a method knows so far. S is the formulation's own form of a design,
// its solution. Only solutions whose designs pass the verifier are kept, so each of
// them disproves any bound that it beats and any claim that there is none.
type State[S any] struct {
	*Steps
	toDesign func(S) *design.Design
	// NoDesign, if set, says in the problem's words what it means if a relaxation has no solution.
	NoDesign string

	// answer is the solution to return, and best the best one seen. They differ
	// where the method has adopted the result of its stages.
	answer, best *candidate[S]
	// rejected is the latest design that failed verification.
	rejected *design.Design

	// bounds holds every bound claimed, so that a disproved one leaves the next best.
	bounds     []float64
	infeasible []string
	proof      record.Proof
	notes      []string
}

// candidate is a solution with its verified design.
type candidate[S any] struct {
	solution S
	design   *design.Design
	adopted  bool
}

// New returns the state at the start of a run.
func New[S any](run *gen.Run, toDesign func(S) *design.Design) *State[S] {
	return &State[S]{Steps: NewSteps(run), toDesign: toDesign}
}

// Note adds a sentence to the outcome, unless it is there already.
func (s *State[S]) Note(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if !slices.Contains(s.notes, note) {
		s.notes = append(s.notes, note)
	}
}

// Offer makes a solution the answer if it is verified and better than the answer
// so far, and reports whether it did. Under edited templates an offered solution is
// only a start: it is never returned, as it may break the edits.
func (s *State[S]) Offer(solution S) bool {
	d := s.toDesign(solution)
	if s.answer != nil && (s.answer.adopted && !s.Run.Shortcuts() || !s.better(d, s.answer.design)) {
		s.remember(solution, d)
		return false
	}
	return s.keep(&candidate[S]{solution: solution, design: d})
}

// Adopt makes a solution from the stages the answer even if a better one is known,
// and reports whether it is verified. It is for runs whose result is defined by
// their stages: the paper's models, staged approaches, and runs without Shortcuts.
func (s *State[S]) Adopt(solution S) bool {
	return s.keep(&candidate[S]{solution: solution, design: s.toDesign(solution), adopted: true})
}

func (s *State[S]) keep(c *candidate[S]) bool {
	if s.Failed() || !s.verified(c.design) {
		return false
	}
	if s.best == nil || s.better(c.design, s.best.design) {
		s.best = c
	}
	s.answer, s.proof = c, ""
	s.Run.Improved(s.firstGoal(c.design))
	return true
}

// remember keeps a solution that is not the answer, if it could disprove a claim.
func (s *State[S]) remember(solution S, d *design.Design) {
	if s.better(d, s.best.design) && s.verified(d) {
		s.best = &candidate[S]{solution: solution, design: d}
	}
}

func (s *State[S]) verified(d *design.Design) bool {
	headed := *d
	headed.Formulation, headed.Objective = s.Run.Scenario.Formulation, s.Run.Goals
	began := time.Now()
	violations := verify.Design(s.Run.Scenario, &headed)
	if s.Run.Verified != nil {
		s.Run.Verified(time.Since(began))
	}
	if len(violations) == 0 {
		return true
	}
	if s.rejected == nil {
		s.Note("WARNING: a design failed verification and is not used: %s.", strings.TrimSuffix(violations[0], "."))
	}
	s.rejected = d
	return false
}

// better ranks two designs by the run's goals.
func (s *State[S]) better(a, b *design.Design) bool {
	for _, goal := range s.Run.Goals {
		ofA, ofB := sign(goal)*a.Metrics[goal.Metric], sign(goal)*b.Metrics[goal.Metric]
		if tolerance.Less(ofA, ofB) {
			return true
		}
		if tolerance.Less(ofB, ofA) {
			return false
		}
	}
	return false
}

// sign turns a goal's values into ones to minimise.
func sign(goal design.Goal) float64 {
	if goal.Maximize {
		return -1
	}
	return 1
}

func (s *State[S]) firstGoal(d *design.Design) float64 { return d.Metrics[s.Run.Goals[0].Metric] }

// Answer returns the solution that the run would end with, or the zero value.
func (s *State[S]) Answer() (solution S) {
	if s.answer != nil {
		solution = s.answer.solution
	}
	return solution
}
