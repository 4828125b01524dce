package grooming

// A search runs on each thread by itself. It repeats a cycle until its budget is spent: an annealing (anneal.go)
// and, where traffic may split and only the number of lightpaths counts, an elimination (eliminate.go).

import (
	"context"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen/internal/parallel"
)

// Effort says how long to search.
type Effort struct {
	// Work is counted in steps of a few nanoseconds, the same on every machine. With
	// 0, the search takes the time until its context's deadline, which it must have.
	Work int
	// Threads is the number of independent searches, of which the best counts; 0 means one.
	Threads int
	// Near makes the search begin half cooled, so that much of its start remains.
	Near bool
	// Enough is the cost at which to stop.
	Enough float64
	// Progress, if set, is told each better cost, from any goroutine.
	Progress func(cost float64)
}

// QuickWork returns the work of a short search: about a second's for hundreds of demands, and far less for few.
func (p *Problem) QuickWork() int {
	const second = 60_000_000
	return min(p.settlingWork(), second)
}

// settlingWork is about the work that one annealing needs to end near the best solution.
func (p *Problem) settlingWork() int {
	const workPerPair, leastSize = 2000, 10
	size := max(len(p.Demands), p.Nodes, leastSize)
	return workPerPair * size * size
}

// Search returns the best solution that it finds, or nil if a demand has no route. It
// begins with nil, or with a solution of which it routes the demands without routes. Of
// a solution without any routes it takes the lightpaths.
// Given work, the result depends only on the random numbers, unless the context ends.
func (p *Problem) Search(ctx context.Context, random *rand.Rand, start *Solution, effort Effort) *Solution {
	if len(p.Demands) == 0 {
		return p.NewSolution(nil)
	}
	n, randoms := newNetwork(p), make([]*rand.Rand, max(1, effort.Threads))
	for thread := range randoms {
		randoms[thread] = split(random)
	}
	search := func(thread int) *Solution { return n.searchInCycles(randoms[thread], start, newBudget(ctx, effort)) }
	return parallel.Best(len(randoms), search, (*Solution).Better)
}

// split returns a generator of its own, seeded from another.
func split(random *rand.Rand) *rand.Rand {
	return rand.New(rand.NewPCG(random.Uint64(), random.Uint64()))
}

const (
	// longestCycle is the most work of one annealing, in settlingWork. Past that, another annealing gains more,
	// and much sooner under light traffic.
	longestCycle = 8
	// annealingPart is the part of a cycle that annealing takes where an elimination follows.
	annealingPart = 0.2
)

func (n *network) searchInCycles(random *rand.Rand, start *Solution, budget *budget) *Solution {
	a := newAnnealer(n, start, random)
	if a == nil {
		return nil
	}
	budget.spend(a.router.work)
	level := n.trafficLevel()
	best, work := a.solution(a.best.routings), int(longestCycle*level*level*float64(n.settlingWork()))
	near := budget.Near && start != nil
	for best.Value() > budget.Enough && budget.used(0) < 1 {
		var found *Solution
		switch {
		case n.canEliminate() && near:
			found = n.eliminate(best, random, budget.phase(1, work))
		case n.canEliminate():
			annealed := a.anneal(budget.phase(annealingPart, int(annealingPart*float64(work))), hot)
			found = n.eliminate(annealed, random, budget.phase(1, work))
		case near:
			found = a.anneal(budget.phase(1, work), halfCooled)
		default:
			found = a.anneal(budget.phase(1, work), hot)
		}
		if found.Better(best) {
			best = found
		}
		near = false
		a.forgetBest()
	}
	return best
}
