// Package brkga is the biased random-key genetic algorithm of Gonçalves and Resende. An individual is a
// list of keys from 0 to 1, one for each gene, which a decoder turns into a solution. Each generation keeps
// its elite, draws some mutants at random, and breeds the rest from an elite parent and another.
package brkga

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/parallel"
)

// Settings sizes an evolution. The Elite is at least one individual, and fewer than the Population.
type Settings struct {
	Genes, Population, Elite, Mutants int
	// Generations counts those after the first.
	Generations int
	// Inheritance is the chance that a child takes a gene from its elite parent.
	Inheritance float64
	// Threads decode a generation. All its keys are drawn before, so they change only the speed.
	Threads int
}

// Problem is what an evolution minimises.
type Problem[S any] struct {
	// Decode never returns nil. It is called from several goroutines.
	Decode func(keys []float64) *S
	// Compare is negative if the first solution is the better.
	Compare func(a, b *S) int
	// Report is told the best solution of each generation.
	Report func(*S)
}

type individual[S any] struct {
	keys    []float64
	decoded *S
}

// Evolve returns the best solution. It decodes one even if the context has ended.
func Evolve[S any](ctx context.Context, random *rand.Rand, p Problem[S], s Settings) *S {
	population := mutants[S](random, s.Population, s.Genes)
	for generation := 0; ; generation++ {
		parallel.Each(s.Threads, len(population), func(i int) {
			if population[i].decoded == nil && (i == 0 || ctx.Err() == nil) {
				population[i].decoded = p.Decode(population[i].keys)
			}
		})
		population = lists.Where(population, func(i individual[S]) bool { return i.decoded != nil })
		slices.SortStableFunc(population, func(a, b individual[S]) int { return p.Compare(a.decoded, b.decoded) })
		p.Report(population[0].decoded)
		if generation >= s.Generations || ctx.Err() != nil {
			return population[0].decoded
		}
		population = breed(random, population, s)
	}
}

func breed[S any](random *rand.Rand, ranked []individual[S], s Settings) []individual[S] {
	elite, others := ranked[:s.Elite], ranked[s.Elite:]
	next := slices.Concat(elite, mutants[S](random, s.Mutants, s.Genes))
	for len(next) < s.Population {
		keys := slices.Clone(lists.Pick(random, others).keys)
		for gene, key := range lists.Pick(random, elite).keys {
			if random.Float64() < s.Inheritance {
				keys[gene] = key
			}
		}
		next = append(next, individual[S]{keys: keys})
	}
	return next
}

func mutants[S any](random *rand.Rand, count, genes int) []individual[S] {
	drawn := make([]individual[S], count)
	for i := range drawn {
		drawn[i].keys = lists.Map(lists.UpTo(genes), func(int) float64 { return random.Float64() })
	}
	return drawn
}
