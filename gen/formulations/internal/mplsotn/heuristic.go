package mplsotn

// These are the heuristic's steps, as the method takes them. Each is a search that is journaled:
// of one layer or both (heuristic_search.go), or of the routes in shared pools (heuristic_pools.go).
// A first design comes from the grooming engine's working layer, a search for its spare layer, and mending.

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/parallel"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

const (
	// startShare is the most of the time left that a step towards the first design may take.
	startShare = 0.05
	// mendShare is that for mending, which ends early as a rule and spoils a design if it is cut short.
	mendShare = 0.5
)

// effort bounds an annealing.
type effort struct {
	// sweeps is the number of moves for each item. With +Inf, the search cools until its context's deadline.
	sweeps float64
	// precooled is the part of the cooling that is skipped, so that more of the start remains.
	precooled float64
}

// The efforts for a first layer, to mend one, to look for a better one, and to improve one that is good.
var (
	opening   = effort{sweeps: 20, precooled: 0.3}
	mending   = effort{sweeps: 5, precooled: 0.95}
	pursuing  = effort{sweeps: 150}
	polishing = effort{sweeps: 60, precooled: 0.6}
)

// within returns the effort of an anytime run, which takes all the time that it is given.
func (e effort) within(run *gen.Run) effort {
	if run.Anytime() {
		e.sweeps = math.Inf(1)
	}
	return e
}

// cooling is that of an annealing of so many items. One that ends by its moves hurries once half of its time is gone, so that it ends cold.
func (e effort) cooling(items int) anneal.Cooling {
	cooling := anneal.Cooling{Moves: e.sweeps * float64(items), ClockFrom: 0.5, ClockUntil: 1, Precooled: e.precooled}
	if math.IsInf(e.sweeps, 1) {
		cooling.ClockFrom = 0
	}
	return cooling
}

// result is what a search has found: one layer, or the working and the spare one. It is journaled as JSON.
type result struct {
	Layers []*layer `json:"layers"`
	// Faults counts the LSPs that are left out, or the wavelengths that are lacking. A design needs 0.
	Faults int     `json:"faults"`
	Cost   float64 `json:"cost"`
}

func (a result) better(b result) bool {
	return a.Faults < b.Faults || a.Faults == b.Faults && tolerance.Less(a.Cost, b.Cost)
}

func (a result) solution() solution { return solution{a.Layers[0], a.Layers[1]} }

// search runs a search on a share of the time left. An anytime run has a chain on each thread, and takes the best.
func (m *planner) search(name string, share float64, chain func(context.Context, *rand.Rand) result) result {
	const streamsPerSearch = 1 << 16
	threads := 1
	if m.Run.Anytime() {
		threads = method.Threads(m.Run)
	}
	firstStream := m.NextStream() * streamsPerSearch
	return method.Timed(m.Steps, name, share, func(ctx context.Context) result {
		onThread := func(thread int) result { return chain(ctx, m.Run.Random(firstStream+uint64(thread))) }
		return parallel.Best(threads, onThread, result.better)
	})
}

// searchLayer searches for a task's layer, from a start that may be nil. The layer may leave LSPs out.
func (m *planner) searchLayer(t *task, prices pricing, start *layer, e effort, share float64) *layer {
	found := m.search(string(t.role)+"-search", share, func(ctx context.Context, random *rand.Rand) result {
		return searchLayer(ctx, random, t, prices, start, e)
	})
	return found.Layers[0]
}

// searchStage is searchLayer at the prices of the task's stage.
func (m *planner) searchStage(t *task, start *layer, e effort, share float64) *layer {
	return m.searchLayer(t, stagePricing(m.problem, tieWeight), start, e, share)
}

// start makes a first design in stages and offers it. It returns nil if it finds none.
func (m *planner) start() *solution {
	t := workingTask(m.problem)
	engine := m.newEngine(t, stagePricing(m.problem, engineTieWeight))
	engine.Start(startShare)
	working, spare := m.searchStage(t, engine.layer(), mending, startShare), m.emptyLayer()
	if m.survives() && t.complete(working) != nil {
		spare = m.searchStage(spareTask(m.problem, working, tunedRules), nil, opening, startShare)
	}
	return m.mend(solution{working, spare}, workingFirst(m.problem))
}

// searchBoth searches both layers together, and mends and offers what it finds.
func (m *planner) searchBoth(start solution, o objective, e effort, share float64) *solution {
	found := m.search("joint-search", share, func(ctx context.Context, random *rand.Rand) result {
		return searchBoth(ctx, random, workingTask(m.problem), o, start, e)
	})
	return m.mend(found.solution(), o)
}

// mend makes a design of a solution that may lack LSPs or overdraw its pools, and offers it. It returns nil
// if it cannot. Each round searches longer and hotter for the LSPs that are left out, and then fits
// the pools. LSPs that a pool cannot hold take other routers, and then go direct, which needs no protection LSP.
func (m *planner) mend(s solution, o objective) *solution {
	const rounds, sweepsPerRound, heatingPerRound = 12, 10, 0.05
	if m.Failed() {
		return nil
	}
	mended := m.search("mend", mendShare, func(ctx context.Context, random *rand.Rand) result {
		t, found := workingTask(m.problem), result{Layers: []*layer{s.Working, s.Spare}}
		for round := range rounds {
			e := effort{sweeps: sweepsPerRound * float64(round), precooled: mending.precooled - float64(heatingPerRound*float64(round))}
			found = searchBoth(ctx, random, t, o, found.solution(), e)
			if found.Faults > 0 && ctx.Err() != nil && (round > 0 || found.Faults > fewLeftOut) {
				break
			}
			if found.Faults > 0 {
				continue
			}
			spare := spareTask(m.problem, found.solution().Working, tunedRules)
			found = fitPools(ctx, random, newReserves(spare, found.solution()), o.workingWeight)
			if found.Faults == 0 {
				return result{Layers: found.Layers, Cost: m.cost(new(found.solution()))}
			}
			for _, k := range newReserves(spare, found.solution()).surplus(min(2, 1+round)) {
				feedback{t, found.solution().Working}.divert(k)
			}
		}
		return found
	})
	if mended.Faults > 0 {
		return nil
	}
	m.Offer(mended.solution())
	return new(mended.solution())
}
