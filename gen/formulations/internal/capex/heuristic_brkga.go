package capex

// The heuristic of section IV in Ruiz and others is a genetic algorithm, BRKGA (package brkga). It breeds lists
// of keys from 0 to 1, and this file says what they mean. Its objective is first the demands that a design loses,
// and then the cost.
//
// The decoder (their Table III) turns keys into a design. It buys a route for each demand in the order of
// their keys, at prices that the other keys bias, and then finds a recovery for each failure.

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen/internal/brkga"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
)

// evolutionSettings takes those of the scenario. If they leave the generations open, it
// makes about so much work, where one decode counts as demands times backbone sites.
func evolutionSettings(p *problem, work, threads int) brkga.Settings {
	const mostGenerations = 60
	params := p.Scenario.Params
	s := brkga.Settings{Genes: countGenes(p), Generations: params.Int("generations"), Inheritance: params.Number("elite_inheritance"), Threads: threads}
	s.Population = max(2, min(params.Int("population"), s.Genes))
	if !params.Has("generations") {
		decodes := work / (len(p.demands) * max(1, len(p.backbone)))
		s.Population = min(s.Population, max(2, decodes))
		s.Generations = min(mostGenerations, 8*len(p.demands), decodes/s.Population)
	}
	share := func(name string) int { return int(math.Round(params.Number(name) * float64(s.Population))) }
	s.Elite = min(s.Population-1, max(1, share("elite_fraction")))
	s.Mutants = min(share("mutant_fraction"), s.Population-s.Elite)
	return s
}

// evolve runs the genetic algorithm as a step of the run, and considers its best design.
func (p *planner) evolve(work int, share float64) {
	genetics := brkga.Problem[solution]{
		Decode:  func(keys []float64) *solution { return decode(p.problem, keys) },
		Compare: func(a, b *solution) int { return cmp.Or(a.Lost-b.Lost, cmp.Compare(a.Cost, b.Cost)) },
		Report:  p.report,
	}
	evolved := method.Timed(p.Steps, "brkga", share, func(ctx context.Context) *solution {
		return brkga.Evolve(ctx, p.Run.Random(evolutionStream), genetics, evolutionSettings(p.problem, work, method.Threads(p.Run)))
	})
	p.consider(evolved)
}

// countGenes counts two for each router, one for each link and demand, and three that shape the whole design.
func countGenes(p *problem) int { return 2*len(p.sitesOf) + len(p.links) + len(p.demands) + 3 }

// decode turns keys into a design. Equal keys give equal designs.
func decode(p *problem, keys []float64) *solution {
	// A backbone router whose key is below avoidedKey gets working channels only where nothing else will do.
	const avoidedKey, avoidance = 0.15, 100
	// Only a network of up to fewDemands leaves time to anneal each recovery, for so many steps.
	const fewDemands, fewSteps = 20, 12

	next := lists.Cutter(keys)
	siteKeys, routerKeys, linkKeys, demandKeys := next(len(p.sitesOf)), next(len(p.sitesOf)), next(len(p.links)), next(len(p.demands))
	// spread is the weight of the links' keys. The discount is for backbone channels, which later demands will share.
	spread, discount, seed := next(1)[0], next(1)[0], math.Float64bits(next(1)[0])

	var empty routing
	for router, sites := range p.sitesOf {
		empty.Sites = append(empty.Sites, sites[int(siteKeys[router]*float64(len(sites)))])
	}
	a := newAnnealer(p, empty, rand.New(rand.NewPCG(seed, 0)))
	unbiased := a.bias
	a.bias = func(link int) float64 {
		bias := 1 + float64(spread*(2*linkKeys[link]-1))
		near, far := &p.sites[p.links[link].ends[0]], &p.sites[p.links[link].ends[1]]
		if !near.metro && !far.metro {
			bias *= 1 - discount
		}
		if !far.metro && routerKeys[far.router] < avoidedKey || !near.metro && routerKeys[near.router] < avoidedKey {
			bias *= avoidance
		}
		return bias
	}
	a.buyRoutes(lists.Ascending(p.largestFirst, func(d int) float64 { return demandKeys[d] }))
	a.bias = unbiased
	switch {
	case !p.joint:
		return a.solution()
	case len(p.demands) <= fewDemands:
		return newProtector(a).protect(context.Background(), fewSteps)
	default:
		return newProtector(a).protect(context.Background(), 0)
	}
}
