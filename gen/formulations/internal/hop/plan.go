package hop

import (
	"context"
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// Shares of the time left.
const startShare, boundShare = 0.1, 0.15

// planner is the state of a run. After the heuristic comes the published method (plan_paper.go), the
// tuned one (plan_tuned.go) or, where the user solves or edits the models, a single model.
type planner struct {
	*problem
	*method.State[*solution]
}

func plan(run *gen.Run) (gen.Outcome, error) {
	problem := newProblem(run)
	p := &planner{problem: problem, State: method.New(run, problem.design)}
	p.Infeasible(p.obstacles()...)
	if p.Impossible() {
		return p.Result("")
	}
	start := p.search(nil, startShare, 1)
	p.solve(start)
	if !p.HasDesign() && start != nil && !p.edited {
		p.Note("The models gave no design, so this one is the heuristic's.")
		p.Offer(start)
	}
	if p.Limited {
		return p.Result("No design was found within the wavelength limits, and there is no proof that none exists.")
	}
	return p.Result("")
}

// solve goes on from the heuristic's solution, which may be nil.
func (p *planner) solve(start *solution) {
	switch {
	case p.Run.Paper() && p.Run.HasSolver:
		(&paperPlanner{planner: p, heuristic: start}).solve()
	case p.inTwoPhases() && p.Run.HasSolver && !p.sites.Empty():
		p.Note(twoPhaseNote)
		p.solveTwoPhases(start)
	default:
		p.solveTuned(newTunedModel(p.problem, nodeSet{}, p.sites), start)
	}
}

// solveTuned solves the whole problem, or phase 2.
func (p *planner) solveTuned(m *tunedModel, start *solution) {
	if !p.Run.Shortcuts() {
		p.solveSingle(m, start)
		return
	}
	if m.admits(start) {
		p.Offer(start)
	}
	p.solveByBranches(m)
}

func (p *planner) inTwoPhases() bool { return p.Scenario.Params.Text(methodKey) == twoPhase }

// offer takes a solution that may be nil.
func (p *planner) offer(s *solution) {
	if s.cost() < p.Value() {
		p.Offer(s)
	}
}

// heuristicEffort scales every search. Tests lower it to make the solver do the work.
var heuristicEffort = 1.0

// search runs the heuristic on some sets of core routers or, given none, on those of its own choice.
func (p *planner) search(sets []nodeSet, share, effort float64) *solution {
	random := p.Run.Random(p.NextStream())
	return method.Timed(p.Steps, "heuristic", share, func(ctx context.Context) *solution {
		return heuristic{p.problem, ctx, random, effort * heuristicEffort}.search(sets)
	})
}

// tighten gives a model the cuts of the linear relaxation, and returns that bound on the lightpaths' cost.
func (p *planner) tighten(m *tunedModel, share float64) float64 {
	const rounds = 160
	goal, random := grooming.Goal{Enough: math.Inf(1), Rounds: rounds}, p.Run.Random(p.NextStream())
	if !m.allowsIdle {
		goal.Enough, goal.Transits = p.Value()-p.coreCost(m.chosen), m.transits(m.chosen)
	}
	bound := method.Timed(p.Steps, "cuts", share, func(ctx context.Context) grooming.Bound {
		return m.groomingProblem().LinearBound(ctx, random, goal)
	})
	m.cuts = bound.Cuts
	return bound.Value
}

// takeProof takes what a stage proved of the whole problem.
func (p *planner) takeProof(point gen.Solution) {
	if point.Bound != nil {
		p.OfferBound(*point.Bound)
	}
	if point.Status == record.Optimal && p.HasDesign() {
		p.Prove(record.Global)
	}
}

// solveSingle takes the design from one model with whole routes. The model assumes
// nothing of the optimum, as the user may add rows to it.
func (p *planner) solveSingle(m *tunedModel, start *solution) {
	m.unsplit, m.allowsIdle = true, true
	if m.variables() > maxVariables {
		p.Note(tooLargeNote, maxVariables)
		return
	}
	if p.Limited {
		m.listFiberRoutes()
	}
	p.tighten(m, boundShare)
	point := p.Solve(m.stage("design", start))
	if found := m.read(point); found != nil {
		p.Adopt(found)
	}
	switch {
	case m.isPhase2():
	case m.lacksFiberRoutes:
		p.Note(lackingRoutesNote)
	case point.Status == record.Infeasible:
		p.explainInfeasible(m)
	default:
		p.takeProof(point)
	}
}

const (
	// maxVariables is the size past which a solver does not get beyond the first relaxation.
	maxVariables      = 500_000
	tooLargeNote      = "A model of over %d variables was left out, as it is too large to solve."
	twoPhaseNote      = "Two-phase is a heuristic: other core routers may give a cheaper design."
	lackingRoutesNote = "Some lightpaths have too many routes within reach to model them all. " +
		"Only the shortest were tried, and any bound ignores the wavelength limits."
)

// explainInfeasible claims that there is no design, as the whole model has no solution, and names the fibers at fault.
func (p *planner) explainInfeasible(m *tunedModel) {
	reason := "The fibers have too few wavelengths for any design."
	if p.edited {
		reason = "The edited model has no solution."
	}
	p.ExplainInfeasible(reason, m.stage("design", nil), p.WavelengthLimits("wavelengths"))
}

// solveTwoPhases places the cheapest core routers, and then the cheapest lightpaths for those.
func (p *planner) solveTwoPhases(start *solution) {
	m := newTunedModel(p.problem, nodeSet{}, p.sites)
	m.unsplit = true
	if m.variables() > maxVariables {
		p.Note(tooLargeNote, maxVariables)
		return
	}
	stage := m.stage("routers", start)
	stage.Template, stage.Share, stage.Tracked = "hop/routers.tmpl", 0.5, false
	point := p.Solve(stage)
	cores := m.readCores(point)
	switch {
	case !point.Found() || !p.serves(cores):
		return
	case p.edited:
	case start != nil && p.coreCost(start.Cores) <= p.coreCost(cores):
		cores = start.Cores
	default: // phase 2 uses every router, so free ones must be needed
		cores = p.withoutNeedless(cores, cores.Members())
	}
	p.solveTuned(newTunedModel(p.problem, cores, nodeSet{}), start)
}
