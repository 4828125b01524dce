package capex

// The method finds a first design with the heuristic, and a first bound by Lagrangian relaxation. It
// then narrows the gap from both sides. Rounds of refinement lower the cost, the pooled model raises
// the bound, and the exact models do both where they are small enough.

import (
	"context"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Shares of the time left, for the steps that do not take turns.
const (
	evolutionShare, startShare, boundShare = 0.03, 0.06, 0.2
	solverShare, mendShare                 = 0.9, 0.1
	// closingShare goes to what has the last word. The rest is for listing and verifying the recoveries.
	closingShare = 0.97
)

// The streams of random numbers. Each search takes the next one.
const (
	evolutionStream = iota + 1
	completionStream
	firstSearchStream
)

// The work of the genetic algorithm, in the unit of evolutionSettings: before refinement, and on its own.
const startWork, fullWork = 60_000, 2_000_000

type planner struct {
	*problem
	*method.State[*solution]
	// best is the best solution so far, which may lose demands.
	best *solution
}

func plan(run *gen.Run) (gen.Outcome, error) {
	problem := newProblem(run.Scenario)
	p := &planner{problem: problem, State: method.New(run, func(s *solution) *design.Design { return toDesign(problem, s) })}
	p.NoDesign = noDesignWithin(problem)
	p.Infeasible(obstacles(problem)...)
	if !p.Impossible() {
		p.solve()
	}
	return p.Result("No design was found within " + limits(problem) + ", nor a proof that there is none.")
}

// solve picks the method.
func (p *planner) solve() {
	asked := p.Scenario.Params.Text("method")
	nonzeros, mostNonzeros := p.firstNonzeros()
	tooLarge := nonzeros > mostNonzeros
	switch {
	case asked == "brkga" && !p.Run.Shortcuts():
		p.Fail(scenarios.BadInput("the method brkga has no model to write out or edit; use --set method=exact"))
	case p.Run.Paper() && (asked == "brkga" || !p.Run.HasSolver):
		p.evolveAsPublished()
	case p.Run.Paper():
		p.solvePaper()
	case !p.Run.Shortcuts() && tooLarge:
		p.Fail(refuse.Model("the model", nonzeros, "solve with --set method=brkga"))
	case !p.Run.Shortcuts():
		p.solveTuned(newTunedModel(p.problem, p.Run), solverShare)
	case p.Run.HasSolver && (asked == "exact" && !tooLarge || asked == "auto" && nonzeros <= exactNonzeros):
		p.improve(p.exactStep())
	case p.Run.HasSolver && asked == "exact":
		p.Note("This is the heuristic's design: the exact model would have about %s nonzeros.", refuse.Millions(nonzeros))
		p.improve()
	default:
		p.improve()
	}
}

// start finds a first design: the genetic algorithm's best, after a brief refinement.
func (p *planner) start() {
	switch {
	case !p.Run.Shortcuts() || p.Failed():
		return
	case p.refinementRounds() == 0:
		p.evolve(fullWork, 0.5)
		return
	}
	p.evolve(startWork, evolutionShare)
	if p.Expired() {
		return
	}
	p.search("start", startShare, func(ctx context.Context, r *refiner) *solution {
		r.effort = briefEffort(p.problem)
		return r.round(ctx, p.best, p.best)
	})
}

// evolveAsPublished is the paper's heuristic, which has no refinement unless the scenario asks for it.
func (p *planner) evolveAsPublished() {
	p.evolve(fullWork, solverShare)
	p.raiseBound()
	if p.Scenario.Params.Has("refinement_rounds") {
		p.refine(closingShare)
	}
}

// boundSteps of the volume algorithm bring the bound to within about 0.1% of its limit.
const boundSteps = 700

func (p *planner) raiseBound() {
	const modestWork = 1_000_000_000 // limits the steps in a run that ends by counts of work
	steps, sites := boundSteps, 1+len(p.backbone)
	if !p.Run.Anytime() {
		steps = min(steps, 1+modestWork/(len(p.demands)*sites*sites))
	}
	bound := method.Timed(p.Steps, "lagrangian", boundShare, func(ctx context.Context) float64 {
		return lagrangianBound(ctx, p.problem, steps, p.Value())
	})
	p.OfferBound(bound)
}

// improve starts from a first design and bound. It then takes the exact step if there is one, the pooled model if it is small enough, and refinement.
// Against the clock they take turns. Otherwise each is taken once, and ends by itself.
func (p *planner) improve(steps ...method.Step) {
	p.start()
	p.raiseBound()
	if p.Run.HasSolver && packetNonzeros(p.problem) <= min(usefulNonzeros, pooledNonzerosPerSecond*p.seconds()) {
		steps = append(steps, method.Step{Take: p.solvePooled, Weight: 0.25, Restarts: true})
	}
	if len(steps) > 0 && p.refinementRounds() == math.MaxInt {
		p.Alternate(closingShare, p.Gap, append(steps, method.Step{Take: p.refine, Weight: 0.75})...)
		return
	}
	for _, step := range steps {
		step.Take(solverShare)
	}
	p.refine(closingShare)
}

// exactStep solves the tuned models. The solver proves most scenarios of their size in its opening turn.
func (p *planner) exactStep() method.Step {
	m := newTunedModel(p.problem, p.Run)
	return method.Step{Take: func(share float64) bool { return p.solveTuned(m, share) }, Weight: 2, Restarts: true, Opening: 0.15}
}

// seconds is the time limit, or what stands for it in a run that ends by counts of work.
func (p *planner) seconds() float64 {
	if p.Run.Anytime() {
		return p.Run.Settings.TimeLimit
	}
	return 10
}

// refinementRounds is how many rounds to make. It is math.MaxInt if they go on until the time is up.
func (p *planner) refinementRounds() int {
	switch {
	case p.Scenario.Params.Has("refinement_rounds"):
		return p.Scenario.Params.Int("refinement_rounds")
	case p.Run.Anytime():
		return math.MaxInt
	default:
		return countFor(p.problem, 400, 4)
	}
}

// refine makes rounds of refinement, and reports whether more could gain.
func (p *planner) refine(share float64) (again bool) {
	rounds, chains := p.refinementRounds(), 2 // where the design must not depend on the threads
	if rounds == 0 || p.Finished() {
		return false
	}
	if rounds == math.MaxInt {
		chains = method.Threads(p.Run)
	}
	proven := func(s *solution) bool { return s.complete() && p.WithinGap(s.Cost, p.Bound()) }
	p.search("refinement", share, func(ctx context.Context, r *refiner) *solution {
		return r.refine(ctx, p.best, rounds, chains, method.Threads(p.Run), proven)
	})
	return true
}

// search runs a part of the heuristic as a step of the run, and considers what it finds.
func (p *planner) search(name string, share float64, find func(context.Context, *refiner) *solution) {
	r := &refiner{p.problem, modestEffort(p.problem), p.Run.Random(firstSearchStream + p.NextStream()), p.Run.Anytime(), p.report}
	if r.anytime {
		r.effort = fullEffort(p.problem)
	}
	found := method.Timed(p.Steps, name, share, func(ctx context.Context) *solution { return find(ctx, r) })
	p.consider(found)
}

// report passes a design's cost to the run's progress, from any thread.
func (p *planner) report(s *solution) {
	if s.complete() {
		p.Run.Improved(s.Cost)
	}
}

// consider takes a solution, or nil, if it is the best so far. The first is taken even if
// it fails verification, as the searches need one to start from.
func (p *planner) consider(s *solution) {
	if !s.beats(p.best) {
		return
	}
	rejected := s.complete() && !p.Offer(s)
	if !rejected || p.best == nil {
		p.best = s
	}
}

// accept takes a design that came from an exact model. The status is Optimal if the solver proved it for the whole problem.
func (p *planner) accept(s *solution, status record.Status) {
	overloaded := func(ch usedChannel) bool { return !p.fits(ch.gbps) }
	switch {
	case !s.complete():
		p.Note("The solver's solution does not route every demand within the router classes.")
	case !p.Run.EditedTemplates && slices.ContainsFunc(channelsOf(p.problem, s.Routes), overloaded):
		p.Note("The solver's solution overloads a channel by less than the solver's tolerance, so it is not used.")
	case p.Run.Shortcuts() && !p.Run.Paper():
		p.consider(s)
	default:
		verified := p.Adopt(s)
		if !verified || status != record.Optimal {
			return
		}
		p.Prove(record.Global)
		if !p.Closed() && p.best.complete() { // the heuristic may have disproved the solver
			p.Offer(p.best)
		}
	}
}
