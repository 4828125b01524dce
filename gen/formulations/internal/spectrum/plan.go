package spectrum

import (
	"context"
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// Shares of the time left.
const (
	boundShare  = 0.2
	searchShare = 0.4
)

// rounds is how often a run with a time limit turns from its search to its solver.
const rounds = 3

type planner struct {
	*problem
	*method.State[solution]
	first, second string
	// bounds is by metric. That of the second goal holds for the designs whose first
	// goal is no worse than the answer's.
	bounds map[string]float64
	// size is the leastSize of a design.
	size float64
}

func plan(run *gen.Run) (gen.Outcome, error) {
	problem := newProblem(run.Scenario)
	p := &planner{problem: problem, State: method.New(run, problem.design),
		first: run.Goals[0].Metric, second: run.Goals[1].Metric, bounds: map[string]float64{}}
	reasons := p.obstacles()
	if len(reasons) > 0 {
		p.Infeasible(reasons...)
		return p.Result("")
	}
	p.size = leastSize(problem)
	p.bound()
	if !p.Impossible() {
		p.improve()
	}
	if p.proven() {
		p.Prove(record.Global)
	}
	if !p.HasDesign() && !p.Impossible() && !run.EditedTemplates {
		p.Note("No design was found within the fibers' slots and the modes' reach, and no proof that there is none.")
	}
	return p.Result("")
}

// bound finds what holds without a solver.
func (p *planner) bound() {
	load := timed(p, "bound", boundShare, func(ctx context.Context) loadBound { return boundByLoad(ctx, p.problem) })
	p.raise(maxSlot, float64(load.Slots))
	p.raise(cost, p.leastCost())
	if load.Slots <= p.horizon {
		return
	}
	fibers := lists.Map(load.Bottleneck, func(fiber int) string { return p.Scenario.Fibers[fiber].ID })
	if len(fibers) == 0 {
		p.Infeasible("A lightpath needs more slots than any fiber has.")
	} else {
		p.Infeasible("However they are routed, the lightpaths need more slots than these fibers have: " + phrase.Some(fibers, mostObstacles) + ".")
	}
}

// raise takes a bound on a goal.
func (p *planner) raise(metric string, bound float64) {
	if metric == maxSlot {
		slot := math.Ceil(bound - float64(tolerance.DualBound*bound))
		bound = max(slot, float64(min(p.roundedToStep(int(slot)), p.horizon)))
	}
	p.bounds[metric] = max(p.bounds[metric], bound)
	if metric == p.first {
		p.OfferBound(bound)
	}
}

// settled reports whether a goal is proven within the run's gap.
func (p *planner) settled(metric string) bool {
	value := p.score(p.Answer()...).of(metric)
	return p.HasDesign() && !p.Run.EditedTemplates && tolerance.Proves(value, p.bounds[metric], p.Run.Settings.Gap)
}

func (p *planner) proven() bool { return p.settled(p.first) && p.settled(p.second) }

func (p *planner) done() bool { return p.Impossible() || p.proven() || p.Expired() }

func (p *planner) improve() {
	p.searchFor(searchShare, byWork)
	if p.Run.HasSolver && (p.Run.Paper() || !p.Run.Shortcuts()) {
		p.solveInFull()
		return
	}
	if p.Run.HasSolver && !p.done() {
		p.alternate()
	}
	if p.Run.Anytime() && !p.done() {
		p.searchFor(1, byClock)
	}
}

// alternate solves rounds of stages, with a search between each two.
func (p *planner) alternate() {
	stages := &tunedStages{planner: p, every: everyRoute(p.problem), solved: map[stageKey]bool{}}
	for round := 1; !p.done(); round++ {
		useful := stages.solve()
		if !p.Run.Anytime() || !useful || round == rounds || p.done() {
			return
		}
		p.searchFor(searchShare, byClock)
	}
}

// searchFor goes on from the answer so far, for up to a share of the time left.
func (p *planner) searchFor(share float64, ends ending) {
	// A value within the run's gap of its bound is as good as the bound.
	slack := 1 / (1 - p.Run.Settings.Gap)
	s := search{
		problem: p.problem, start: p.Answer(), costFirst: p.first == cost, ends: ends,
		bounds:   score{MaxSlot: int(min(p.bounds[maxSlot]*slack, float64(p.horizon))), Cost: p.bounds[cost] * slack},
		improved: func(s score) { p.Run.Improved(s.of(p.first)) },
	}
	name := p.Name("search")
	found := timed(p, name, share, func(ctx context.Context) solution {
		best := s.run(ctx, p.Run, name)
		if s.start != nil && !s.beats(best, s.start) {
			return nil // a large solution takes long to journal
		}
		return best
	})
	if found != nil {
		p.Offer(found)
	}
}
