package mplsotn

import (
	"fmt"
	"slices"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// patience is how many unprotectable answers the tuned method tries once feedback has
// gone beyond proof, before the heuristic mends one.
const patience = 2

// stages takes the paper's four steps, and goes back to the first where a later one fails.
type stages struct {
	*planner
	// solves is false if the searches work alone. Only a solver's models keep the paper's rules.
	solves bool
	rules  rules
	// known is a design to start from, or nil.
	known *solution
	// working is the task of step I with the feedback so far.
	working *task
	// doubts say which stages of the latest attempt are not proven.
	doubts []string
	// workingOpen and spareOpen mean that more time might improve that layer or its bound.
	workingOpen, spareOpen bool
	// rushed means that the time was up, or the run interrupted, before the spare layer had its share of it.
	rushed bool
	// noWorkingLayer means that the solver proved step I infeasible before any restriction.
	noWorkingLayer bool
}

func newStages(m *planner, known *solution) *stages {
	s := &stages{planner: m, known: known, solves: m.Run.HasSolver, working: workingTask(m.problem)}
	if s.solves && m.Run.Paper() {
		s.rules = paperRules
	}
	return s
}

func (s *stages) paper() bool { return s.rules == paperRules }

// solve returns the design of the stages, or nil. In an anytime run the working layer
// gets the time that protection leaves over.
func (s *stages) solve() *solution {
	best := s.attempt()
	for best != nil && s.Run.Anytime() && !s.paper() && s.survives() && s.workingOpen && !s.spareOpen && !s.Expired() {
		doubts := s.doubts
		s.known = best
		found := s.attempt()
		if found != nil && (!s.spareOpen || !s.cheaper(best, found)) {
			best = found
		} else {
			s.doubts = doubts
		}
	}
	if !s.prefersKnown(best) {
		return best
	}
	s.doubt("this is an earlier design, as the last one of the stages had the cost %.10g", s.cost(best))
	return s.known
}

// cheaper reports whether there is a first solution, and no second one that costs as little.
func (s *stages) cheaper(a, b *solution) bool {
	return a != nil && (b == nil || tolerance.Less(s.cost(a), s.cost(b)))
}

// prefersKnown reports whether an earlier design should replace the unproven one of the stages.
// The sequential approach is defined by its working packet layer, so it gives up a cheaper
// one only if no time was left to protect it well.
func (s *stages) prefersKnown(staged *solution) bool {
	if staged == nil || len(s.doubts) == 0 || !s.optionalStages() || !s.cheaper(s.known, staged) {
		return false
	}
	return s.pricesRoutes() || s.rushed || s.working.cheaper(s.known.Working, staged.Working) == s.known.Working
}

// attempt settles the working layer and protects it, and narrows the first step
// whenever the second fails. It returns nil if that leads to no design.
func (s *stages) attempt() *solution {
	var working *layer
	for round := range maxRounds {
		s.doubts, s.workingOpen, s.spareOpen = nil, false, false
		working = s.settleWorking(working)
		if working == nil {
			return nil
		}
		found, conflict := s.protect(working)
		if conflict == nil {
			return found
		}
		// Feedback is worth its time while the stages may still be proven.
		narrowed := feedback{s.working, working}.avoid(conflict)
		stuck := s.Expired() || !narrowed
		if s.optionalStages() && (stuck || !s.solves || s.workingOpen || round >= patience) {
			s.doubts = []string{fmt.Sprintf("the working layer of cost %.10g could not be protected, so the heuristic changed it", working.stageCost(s.problem))}
			found = s.mend(solution{working, conflict.spare}, workingFirst(s.problem))
		}
		if found != nil || stuck {
			return found
		}
	}
	return nil
}

func (s *stages) doubt(format string, args ...any) {
	s.doubts = append(s.doubts, fmt.Sprintf(format, args...))
}

// judge records a doubt unless the task's bound proves the layer.
func (s *stages) judge(t *task, l *layer) {
	subject, cost := "the "+string(t.role)+" layer", l.stageCost(s.problem)
	switch {
	case s.WithinGap(cost, t.bound):
	case s.Run.EditedTemplates || t.bound == 0:
		s.doubt("%s has no bound", subject)
	case t.restricted || len(slices.Concat(t.forbidden...)) > 0:
		s.doubt("%s costs %.10g, and its bound is %.6g; cheaper ones that were tried could not be protected", subject, cost, t.bound)
	default:
		s.doubt("%s costs %.10g, and its bound is %.6g", subject, cost, t.bound)
	}
}

// conclude says what the stages have proven of their design.
func (s *stages) conclude(staged *solution) {
	switch {
	case s.Closed():
		return
	case !s.solves:
	case len(s.doubts) > 0:
		for _, doubt := range s.doubts {
			s.Note("Not proven: %s.", doubt)
		}
	case s.oneStage():
		s.Prove(record.Global)
	default:
		s.Prove(record.Stagewise)
	}
	if s.oneStage() || s.Run.EditedTemplates {
		return
	}
	if s.cheaper(s.known, staged) {
		s.Note("On the way, the heuristic had a design of cost %.10g, which an early stage improved at the expense of later ones.", s.cost(s.known))
	}
	pointer := "--set approach=joint minimises the total cost, and is often cheaper."
	if s.paper() {
		pointer = "--model tuned " + pointer
	}
	s.Note("This approach settles one stage after another. %s", pointer)
}
