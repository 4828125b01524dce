package hop

// The heuristic finds a cheap design without a solver. It chooses the core routers, and leaves lightpaths
// and routes to the grooming engine. Core routers may stand at the "sites", the nodes without demands.
// A set of core routers "serves" if it gives every LSP a route within
// its hop limit. The objective is the cost of routers and lightpaths. There are two steps:
//
//  1. Random walks find promising sets that serve. A move drops a router, adds one or does both. It is judged
//     by a quick estimate of the cost, and kept by the rule of Metropolis at a constant temperature.
//  2. The best sets race (successive halving; Karnin, Koren and Somekh, 2013): each round shares
//     the same work among those that are left, and keeps the cheapest third.

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// contenders is the most sets in the first round of a race.
const contenders = 27

// heuristic is one search.
type heuristic struct {
	*problem
	ctx    context.Context
	random *rand.Rand
	// effort is the work of a round, in short searches of the engine.
	effort float64
}

// search returns a good solution, or nil if it finds none within the wavelengths. Given sets, it only races those.
func (h heuristic) search(sets []nodeSet) *solution {
	if len(sets) > 0 {
		return h.race(sets)
	}
	best := h.race(h.promisingSets())
	if best == nil { // a router at every site can groom traffic onto fewer wavelengths
		return h.race([]nodeSet{h.sites})
	}
	return best
}

// promisingSets returns the sets that the walks met, those of least estimated cost first.
func (h heuristic) promisingSets() []nodeSet {
	// maxWork caps all walks together. The temperature is a part of the estimated cost of the lightpaths.
	const walks, steps, maxWork, heat = 12, 1500, 3_000_000, 0.02
	if h.sites.Empty() {
		return []nodeSet{{}}
	}
	e := &estimator{problem: h.problem, estimates: map[nodeSet]float64{}}
	for walk := 0; walk == 0 || walk < walks && e.work < maxWork && h.ctx.Err() == nil; walk++ {
		cores := h.withoutNeedless(h.sites, h.random.Perm(h.Nodes))
		temperature := heat * (e.estimate(cores) - h.coreCost(cores))
		for step := 0; step < steps && e.work < maxWork; step++ {
			next := h.move(cores)
			if e.estimate(next) <= e.estimate(cores)+anneal.Threshold(h.random, temperature) {
				cores = next
			}
		}
	}
	return lists.Ascending(e.serving, e.estimate)
}

func (h heuristic) move(cores nodeSet) nodeSet {
	const dropChance, addChance = 0.87, 0.83
	if !cores.Empty() && h.random.Float64() < dropChance {
		cores = cores.Without(lists.Pick(h.random, cores.Members()))
	}
	if h.random.Float64() < addChance {
		cores = cores.With(lists.Pick(h.random, h.sites.Members()))
	}
	return cores
}

// estimator remembers the estimated cost of sets of core routers.
type estimator struct {
	*problem
	estimates map[nodeSet]float64
	// serving lists those that serve, and work counts the nodes, links and LSPs looked at.
	serving []nodeSet
	work    int
}

// estimate is the cost of the routers and of just the capacity that the LSPs take, or +Inf for a set that does not serve.
func (e *estimator) estimate(cores nodeSet) float64 {
	if estimate, known := e.estimates[cores]; known {
		return estimate
	}
	e.estimates[cores] = math.Inf(1)
	e.work += e.Nodes
	if e.serves(cores) {
		logical := e.withCores(cores).groomingProblem()
		e.estimates[cores] = e.coreCost(cores) + logical.FlowBound()
		e.serving = append(e.serving, cores)
		e.work += len(e.links)/4 + 2*len(logical.Links) + 4*len(e.lsps)
	}
	return e.estimates[cores]
}

// race returns the best solution for any of the first sets, or nil.
func (h heuristic) race(sets []nodeSet) *solution {
	best := map[nodeSet]*solution{}
	for size := min(len(sets), contenders); size > 0; size = (size + 1) / 3 {
		for i, cores := range sets[:size] {
			if i == 0 || h.ctx.Err() == nil {
				best[cores] = cheaper(best[cores], h.groom(cores, best[cores], 1/float64(size)))
			}
		}
		sets = lists.Ascending(sets[:size], func(cores nodeSet) float64 { return best[cores].cost() })
	}
	return best[sets[0]]
}

// groom searches with given core routers for a part of a round, from a solution with those or from nil. It first ignores
// the wavelength limits, as lightpaths may take longer routes. If some have to, it searches within the limits too.
func (h heuristic) groom(cores nodeSet, from *solution, part float64) *solution {
	g := h.withCores(cores)
	search := func(logical *grooming.Problem) *solution {
		effort := grooming.Effort{Work: 1 + int(h.effort*part*float64(logical.QuickWork()))}
		return g.fromGrooming(logical, logical.Search(h.ctx, h.random, g.toGrooming(logical, from), effort))
	}
	found := search(g.groomingProblem())
	if h.onShortestRoutes(found) {
		return found
	}
	return cheaper(found, search(g.limitedProblem()))
}
