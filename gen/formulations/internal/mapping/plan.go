package mapping

import (
	"math/big"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
)

// planner is one run of the method: the published models of paper.go, or the tuned method of tuned.go.
type planner struct {
	*problem
	*method.State[*solution]
	// promised is the need that the scenario states. The largest fraction may be 0.
	promised need
	checker  *checker
	known    findings
	// ceiling is a fraction that no layout exceeds. Only max-bandwidth has one.
	ceiling *big.Rat
	// minimised is the latest need for which the cost was minimised.
	minimised need
	// editedOptimum is the optimum of an edited model, whose objective need not be the cost.
	editedOptimum *solution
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
	if !p.Failed() && p.ClaimsInfeasible() {
		explainInfeasible(p)
	}
	if run.HasSolver {
		return p.Result("")
	}
	return p.Result("The heuristic found no layout that keeps the guarantee; a solver would find one or prove that there is none.")
}

func newPlanner(run *gen.Run) *planner {
	problem := newProblem(run.Scenario)
	p := &planner{problem: problem, State: method.New(run, problem.design), promised: nothing,
		checker: newChecker(problem, &budget{}), known: findings{Cuts: singleRouterCuts(problem.ip.Graph)}}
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
