package capex

// The biased random-key genetic algorithm, BRKGA (Gonçalves and Resende), of section IV in Ruiz and others.
// An individual is a list of keys from 0 to 1, one for each gene. Each generation keeps its elite, draws some
// mutants at random, and breeds the rest from an elite parent and another. Individuals rank by the
// demands that their designs lose, and then by cost.
//
// The decoder (their Table III) turns keys into a design. It buys a route for each demand in the order of
// their keys, at prices that the other keys bias, and then finds a recovery for each failure.

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/parallel"
)

// evolution holds the algorithm's settings.
type evolution struct {
	*problem
	population, elite, mutants, generations int
	inheritance                             float64
}

// newEvolution takes the scenario's settings. If those leave the generations open, it
// makes about so much work, where one decode counts as demands times backbone sites.
func newEvolution(p *problem, work int) evolution {
	const mostGenerations = 60
	params := p.Scenario.Params
	e := evolution{problem: p, generations: params.Int("generations"), inheritance: params.Number("elite_inheritance")}
	e.population = max(2, min(params.Int("population"), countGenes(p)))
	if !params.Has("generations") {
		decodes := work / (len(p.demands) * max(1, len(p.backbone)))
		e.population = min(e.population, max(2, decodes))
		e.generations = min(mostGenerations, 8*len(p.demands), decodes/e.population)
	}
	share := func(name string) int { return int(math.Round(params.Number(name) * float64(e.population))) }
	e.elite = min(e.population-1, max(1, share("elite_fraction")))
	e.mutants = min(share("mutant_fraction"), e.population-e.elite)
	return e
}

type individual struct {
	keys    []float64
	decoded *solution
}

// run returns the best design. It decodes one even if the context has ended. All keys
// are drawn before a generation is decoded, so threads change only its speed.
func (e evolution) run(ctx context.Context, threads int, random *rand.Rand, improved func(*solution)) *solution {
	population := make([]individual, e.population)
	for i := range population {
		population[i].keys = randomKeys(random, countGenes(e.problem))
	}
	for generation := 0; ; generation++ {
		parallel.Each(threads, len(population), func(i int) {
			if population[i].decoded == nil && (i == 0 || ctx.Err() == nil) {
				population[i].decoded = decode(e.problem, population[i].keys)
			}
		})
		population = lists.Where(population, func(i individual) bool { return i.decoded != nil })
		slices.SortStableFunc(population, func(a, b individual) int {
			return cmp.Or(a.decoded.Lost-b.decoded.Lost, cmp.Compare(a.decoded.Cost, b.decoded.Cost))
		})
		improved(population[0].decoded)
		if generation >= e.generations || ctx.Err() != nil {
			return population[0].decoded
		}
		population = e.breed(population, random)
	}
}

func (e evolution) breed(ranked []individual, random *rand.Rand) []individual {
	elite, others := ranked[:e.elite], ranked[e.elite:]
	next := slices.Clone(elite)
	for range e.mutants {
		next = append(next, individual{keys: randomKeys(random, countGenes(e.problem))})
	}
	for len(next) < e.population {
		keys := slices.Clone(lists.Pick(random, others).keys)
		for gene, key := range lists.Pick(random, elite).keys {
			if random.Float64() < e.inheritance {
				keys[gene] = key
			}
		}
		next = append(next, individual{keys: keys})
	}
	return next
}

func randomKeys(random *rand.Rand, genes int) []float64 {
	return lists.Map(lists.UpTo(genes), func(int) float64 { return random.Float64() })
}

// countGenes counts two for each router, one for each link and demand, and three that shape the whole design.
func countGenes(p *problem) int { return 2*len(p.sitesOf) + len(p.links) + len(p.demands) + 3 }

// cutter returns a function that cuts one part after another from a list.
func cutter(list []float64) func(length int) []float64 {
	return func(length int) []float64 {
		part := list[:length]
		list = list[length:]
		return part
	}
}

// decode turns keys into a design. Equal keys give equal designs.
func decode(p *problem, keys []float64) *solution {
	// A backbone router whose key is below avoidedKey gets working channels only where nothing else will do.
	const avoidedKey, avoidance = 0.15, 100
	// Only a network of up to fewDemands leaves time to anneal each recovery, for so many steps.
	const fewDemands, fewSteps = 20, 12

	next := cutter(keys)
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
