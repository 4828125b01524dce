package method

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// Value returns the answer's first goal. Without an answer it is the worst value
// there can be: +Inf, or -Inf for a goal to maximise.
func (s *State[S]) Value() float64 {
	if s.answer == nil {
		return s.sign() * math.Inf(1)
	}
	return s.firstGoal(s.answer.design)
}

func (s *State[S]) sign() float64 { return sign(s.Run.Goals[0]) }

// OfferBound takes a bound on the first goal that holds for the whole problem.
func (s *State[S]) OfferBound(bound float64) {
	if !math.IsInf(bound, 0) && !math.IsNaN(bound) {
		s.bounds = append(s.bounds, bound)
	}
}

// Bound returns the tightest bound that no verified design beats. Without one it is
// the weakest there can be: -Inf, or +Inf for a goal to maximise.
func (s *State[S]) Bound() float64 {
	tightest := math.Inf(-1)
	for _, bound := range s.bounds {
		if !s.disproved(bound) {
			tightest = max(tightest, s.sign()*bound)
		}
	}
	return s.sign() * tightest
}

// disproved reports whether a verified design beats a bound. Edited templates state
// another problem, of which the verifier knows nothing.
func (s *State[S]) disproved(bound float64) bool {
	if s.best == nil || s.Run.EditedTemplates {
		return false
	}
	_, _, valid := tolerance.Gap(s.sign()*s.firstGoal(s.best.design), s.sign()*bound)
	return !valid
}

// Closed reports whether the bound proves the answer's first goal within the run's gap.
func (s *State[S]) Closed() bool { return !s.Run.EditedTemplates && s.Settles(s.Bound()) }

// Settles reports whether designs no better than this bound are of no more interest:
// they would not improve on the answer by more than the run's gap.
func (s *State[S]) Settles(bound float64) bool {
	if s.answer == nil {
		return false
	}
	return s.WithinGap(s.sign()*s.Value(), s.sign()*bound)
}

// WithinGap reports whether nothing that costs at least a bound would improve on some cost by more than the run's gap.
func (s *Steps) WithinGap(cost, bound float64) bool {
	return bound >= cost || !math.IsInf(bound, 0) && tolerance.Proves(cost, bound, s.Run.Settings.Gap)
}

// Finished reports whether nothing is left to gain, or no time.
func (s *State[S]) Finished() bool { return s.Closed() || s.Expired() || s.Impossible() }

// Gap returns how much better the first goal could be, or 0 once the method has Finished.
func (s *State[S]) Gap() float64 {
	if s.Finished() {
		return 0
	}
	return s.sign() * (s.Value() - s.Bound())
}

// SolveRelaxation solves a stage whose model admits every design of the scenario, or
// an equally good one, at no worse an objective than its first goal. The stage's
// bound then holds for the whole problem, and so does its infeasibility.
func (s *State[S]) SolveRelaxation(stage gen.Stage) gen.Solution {
	if s.best != nil && !s.Run.EditedTemplates {
		stage.Attained = new(s.firstGoal(s.best.design))
	}
	solution := s.Solve(stage)
	if solution.Bound != nil {
		s.OfferBound(*solution.Bound)
	}
	if solution.Status == record.Infeasible {
		s.Infeasible(s.noSolution(stage))
	}
	return solution
}

func (s *State[S]) noSolution(stage gen.Stage) string {
	if s.Run.EditedTemplates || s.NoDesign == "" {
		return "The stage " + stage.Name + " has no solution."
	}
	return s.NoDesign
}
