package mapping

import (
	"math/big"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// planner is one run of the method: the published models of paper.go, or the tuned method of tuned.go.
type planner struct {
	*problem
	*method.State[*solution]
	// promised is the need that the scenario states. The largest fraction may be 0.
	promised need
	checker  *checker
	known    findings
	searches uint64
	// ceiling is a fraction that no layout exceeds. Only max-bandwidth has one.
	ceiling *big.Rat
	// minimised is the latest need for which the cost was minimised.
	minimised need
	// editedOptimum is the optimum of an edited model, whose objective need not be the cost.
	editedOptimum *solution
	// err is the first error of a stage or search. Later ones are skipped, as if they had found nothing.
	err error
}

func plan(run *gen.Run) (gen.Outcome, error) {
	p := newPlanner(run)
	switch {
	case run.Paper() && run.HasSolver:
		solvePaper(p)
	case p.maySkipStages() && len(obstacles(p.problem, p.promised)) > 0:
		p.Infeasible(noLayout)
	default:
		p.solveTuned()
	}
	if p.err == nil && p.ClaimsInfeasible() {
		explainInfeasible(p)
	}
	outcome := p.Outcome()
	if outcome.Status == record.Unknown && !run.HasSolver {
		outcome.Notes = append(outcome.Notes,
			"The heuristic found no layout that keeps the guarantee; a solver would find one or prove that there is none.")
	}
	return outcome, p.err
}

func newPlanner(run *gen.Run) *planner {
	problem := newProblem(run.Scenario)
	p := &planner{problem: problem, State: method.New(run, problem.toDesign), promised: nothing,
		checker: newChecker(problem, &budget{}), known: findings{Cuts: singleRouterCuts(problem.ip)}}
	switch p.guarantee {
	case bandwidth:
		p.promised = need{run.Scenario.Params.Fraction("survivable_fraction")}
	case connectivity:
		p.promised = moreThan(nothing.fraction)
	case maxBandwidth:
		p.ceiling = problem.narrowest.ceiling
		for _, note := range unprotectable(problem) {
			p.Note("%s", note)
			p.ceiling = nothing.fraction
		}
	}
	return p
}

func (p *planner) maySkipStages() bool { return p.Run.Shortcuts() || !p.Run.HasSolver }

func (p *planner) stopped() bool { return p.err != nil || p.Run.Expired() }

func (p *planner) solveStage(stage gen.Stage) (answer gen.Solution) {
	if p.err == nil {
		answer, p.err = p.Solve(stage)
	}
	return answer
}

// best returns the answer so far, or nil.
func (p *planner) best() *solution {
	s, _ := p.Answer()
	return s
}

// offer passes a solution to the state, and reports whether it became the answer. Under
// edited templates the latest does, as the edited objective need not be the cost.
func (p *planner) offer(s *solution) bool {
	if p.Run.EditedTemplates {
		return p.Adopt(p.withFraction(s))
	}
	return p.Offer(p.withFraction(s))
}

// withFraction returns a solution with the largest fraction that can be shown, where the
// guarantee does not name one.
func (p *planner) withFraction(s *solution) *solution {
	if p.guarantee == connectivity || p.guarantee == maxBandwidth {
		return p.checker.raised(s)
	}
	return s
}
