package method

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// Prove claims that the stages have proven the present answer. A method needs it
// only where the bound cannot say so: with several goals, stage by stage, or under
// edited templates. The claim lapses when the answer changes.
func (s *State[S]) Prove(proof record.Proof) { s.proof = proof }

// Infeasible claims that the scenario has no design, for reasons that replace any
// given before. A verified design disproves the claim.
func (s *State[S]) Infeasible(reasons ...string) { s.infeasible = reasons }

// ClaimsInfeasible reports whether the method has claimed that there is no design.
func (s *State[S]) ClaimsInfeasible() bool { return len(s.infeasible) > 0 }

// Impossible reports whether that claim stands.
func (s *State[S]) Impossible() bool { return s.ClaimsInfeasible() && !s.HasDesign() }

// ExplainInfeasible claims that there is no design, as a stage has no solution. It names the limits that are too low.
func (s *State[S]) ExplainInfeasible(reason string, stage gen.Stage, limits []gen.Limit) {
	const maxSeconds = 20
	stage.MaxSeconds = maxSeconds
	waysOut := lists.Map(s.Overruns(stage, limits), func(overrun string) string { return "In one way out, " + overrun + "." })
	s.Infeasible(append([]string{reason}, waysOut...)...)
}

// Outcome returns the claims that stand.
func (s *State[S]) Outcome() gen.Outcome {
	s.noteDisproofs()
	outcome := gen.Outcome{Status: record.Unknown, Notes: s.notes}
	if bound := s.Bound(); !math.IsInf(bound, 0) {
		outcome.Bound = &bound
	}
	switch {
	case s.HasDesign():
		outcome.Status, outcome.Design, outcome.Proof = record.Feasible, s.answer.design, s.standingProof()
		if outcome.Proof != "" {
			outcome.Status = record.Optimal
		}
	case s.rejected != nil: // the run shows it with its violations
		outcome.Status, outcome.Design = record.Feasible, s.rejected
	case len(s.infeasible) > 0:
		outcome.Status, outcome.Bound, outcome.Notes = record.Infeasible, nil, slices.Concat(s.notes, s.infeasible)
	}
	return outcome
}

// Result is what a method returns. If that has neither a design nor a claim that there is none, it gets a note.
func (s *State[S]) Result(withoutDesign string) (gen.Outcome, error) {
	outcome := s.Outcome()
	if outcome.Status == record.Unknown && withoutDesign != "" {
		outcome.Notes = append(outcome.Notes, withoutDesign)
	}
	return outcome, s.err
}

// HasDesign reports whether the run would end with a verified design.
func (s *State[S]) HasDesign() bool {
	return s.answer != nil && (s.answer.adopted || !s.Run.EditedTemplates)
}

func (s *State[S]) standingProof() record.Proof {
	switch {
	case s.Run.EditedTemplates:
		return s.proof
	case s.Closed() && len(s.Run.Goals) == 1:
		return record.Global
	case !s.Closed() && (s.proof == record.Global || slices.ContainsFunc(s.bounds, s.disproved)):
		return ""
	default:
		return s.proof
	}
}

func (s *State[S]) noteDisproofs() {
	if s.best == nil || s.Run.EditedTemplates {
		return
	}
	metric, value := s.Run.Goals[0].Metric, s.firstGoal(s.best.design)
	for _, bound := range s.bounds {
		if s.disproved(bound) {
			s.Note("WARNING: the bound %.10g was dropped, as a verified design has %s %.10g.", bound, metric, value)
		}
	}
	if len(s.infeasible) > 0 {
		s.Note("WARNING: a claim that there is no design was dropped, as a verified design has %s %.10g.", metric, value)
	}
}

// HiddenTrafficNote is for a stage whose point needs more lightpaths once its loads are added up exactly.
const HiddenTrafficNote = "Some traffic exceeds a whole number of lightpaths by less than the solver's tolerance. " +
	"It was counted exactly, so the solver's proof does not hold for this design."
