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
	if reasons := p.obstacles(); len(reasons) > 0 {
		p.Infeasible(reasons...)
		return p.Outcome(), nil
	}
	start, err := p.search(nil, startShare, 1)
	if err == nil {
		err = p.solve(start)
	}
	if !p.HasDesign() && start != nil && !p.edited {
		p.Note("The models gave no design, so this one is the heuristic's.")
		p.Offer(start)
	}
	if !p.HasDesign() && !p.ClaimsInfeasible() && p.Limited {
		p.Note("No design was found within the wavelength limits, and there is no proof that none exists.")
	}
	return p.Outcome(), err
}

// solve goes on from the heuristic's solution, which may be nil.
func (p *planner) solve(start *solution) error {
	switch {
	case p.Run.Paper() && p.Run.HasSolver:
		return (&paperPlanner{planner: p, heuristic: start}).solve()
	case p.inTwoPhases() && p.Run.HasSolver && !p.sites.Empty():
		p.Note(twoPhaseNote)
		return p.solveTwoPhases(start)
	default:
		return p.solveTuned(newTunedModel(p.problem, nodeSet{}, p.sites), start)
	}
}

// solveTuned solves the whole problem, or phase 2.
func (p *planner) solveTuned(m *tunedModel, start *solution) error {
	if !p.Run.Shortcuts() {
		return p.solveSingle(m, start)
	}
	if m.admits(start) {
		p.Offer(start)
	}
	return p.solveByBranches(m)
}

func (p *planner) inTwoPhases() bool { return p.Scenario.Params.Text(methodKey) == twoPhase }

// best returns the answer so far, or nil.
func (p *planner) best() *solution {
	best, _ := p.Answer()
	return best
}

// offer takes a solution that may be nil.
func (p *planner) offer(s *solution) {
	if s.cost() < p.Value() {
		p.Offer(s)
	}
}

// heuristicEffort scales every search. Tests lower it to make the solver do the work.
var heuristicEffort = 1.0

// search runs the heuristic on some sets of core routers or, given none, on those of its own choice.
func (p *planner) search(sets []nodeSet, share, effort float64) (*solution, error) {
	random := p.Run.Random(p.NextStream())
	return gen.Timed(p.Run, p.Name("heuristic"), share, func(ctx context.Context) *solution {
		return heuristic{p.problem, ctx, random, effort * heuristicEffort}.search(sets)
	})
}

// tighten gives a model the cuts of the linear relaxation, and returns that bound on the lightpaths' cost.
func (p *planner) tighten(m *tunedModel, share float64) (float64, error) {
	const rounds = 160
	goal, random := grooming.Goal{Enough: math.Inf(1), Rounds: rounds}, p.Run.Random(p.NextStream())
	if !m.allowsIdle {
		goal.Enough, goal.Transits = p.Value()-p.coreCost(m.chosen), m.transits(m.chosen)
	}
	bound, err := gen.Timed(p.Run, p.Name("cuts"), share, func(ctx context.Context) grooming.Bound {
		return m.layer().LinearBound(ctx, random, goal)
	})
	m.cuts = bound.Cuts
	return bound.Value, err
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
func (p *planner) solveSingle(m *tunedModel, start *solution) error {
	m.unsplit, m.allowsIdle = true, true
	if m.variables() > maxVariables {
		p.Note(tooLargeNote, maxVariables)
		return nil
	}
	if p.Limited {
		m.listRoutes()
	}
	if _, err := p.tighten(m, boundShare); err != nil {
		return err
	}
	point, err := p.Solve(m.stage("design", start))
	if found := m.read(point); found != nil {
		p.Adopt(found)
	}
	switch {
	case err != nil || m.isPhase2():
	case m.lacksRoutes:
		p.Note(lackingRoutesNote)
	case point.Status == record.Infeasible:
		return p.explainInfeasible(m)
	default:
		p.takeProof(point)
	}
	return err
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
func (p *planner) explainInfeasible(m *tunedModel) error {
	const maxSeconds = 20
	var limits []gen.Limit
	for fiber, label := range p.FiberLabels {
		if !math.IsInf(p.Wavelengths(fiber), 1) {
			limits = append(limits, p.WavelengthLimit(gen.Name("wavelengths", label), fiber))
		}
	}
	stage := m.stage("design", nil)
	stage.MaxSeconds = maxSeconds
	overruns, err := p.Run.Overruns(stage, limits)
	reasons := []string{"The fibers have too few wavelengths for any design."}
	if p.edited {
		reasons = []string{"The edited model has no solution."}
	}
	for _, overrun := range overruns {
		reasons = append(reasons, "To carry the demands, "+overrun+".")
	}
	p.Infeasible(reasons...)
	return err
}

// solveTwoPhases places the cheapest core routers, and then the cheapest lightpaths for those.
func (p *planner) solveTwoPhases(start *solution) error {
	m := newTunedModel(p.problem, nodeSet{}, p.sites)
	m.unsplit = true
	if m.variables() > maxVariables {
		p.Note(tooLargeNote, maxVariables)
		return nil
	}
	stage := m.stage("routers", start)
	stage.Template, stage.Share, stage.Tracked = "hop/routers.tmpl", 0.5, false
	point, err := p.Solve(stage)
	cores := m.readCores(point)
	switch {
	case err != nil || !point.Found() || !p.serves(cores):
		return err
	case p.edited:
	case start != nil && p.coreCost(start.Cores) <= p.coreCost(cores):
		cores = start.Cores
	default: // phase 2 uses every router, so free ones must be needed
		cores = p.withoutNeedless(cores, members(cores))
	}
	return p.solveTuned(newTunedModel(p.problem, cores, nodeSet{}), start)
}
