package brkga

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
)

// evolveTowardsZero returns the least sum of keys that it finds, and the best of each generation.
func evolveTowardsZero(ctx context.Context, threads int) (best float64, reported []float64) {
	p := Problem[float64]{
		Decode:  func(keys []float64) *float64 { return new(algebra.Total(keys)) },
		Compare: func(a, b *float64) int { return cmp.Compare(*a, *b) },
		Report:  func(sum *float64) { reported = append(reported, *sum) },
	}
	s := Settings{Genes: 20, Population: 30, Elite: 6, Mutants: 6, Generations: 60, Inheritance: 0.7, Threads: threads}
	best = *Evolve(ctx, rand.New(rand.NewPCG(1, 0)), p, s)
	return best, reported
}

// Of so many random individuals, the best would have a sum of about 5.5.
func TestEvolutionBeatsChanceAndKeepsItsBest(t *testing.T) {
	best, reported := evolveTowardsZero(t.Context(), 1)
	neverWorse := slices.IsSortedFunc(reported, func(a, b float64) int { return cmp.Compare(b, a) })
	if best > 3 || len(reported) != 61 || !neverWorse {
		t.Errorf("the best is %v, after %v", best, reported)
	}
	if onThreads, _ := evolveTowardsZero(t.Context(), 4); onThreads != best {
		t.Errorf("four threads find %v, and one %v", onThreads, best)
	}
}

func TestEvolutionWithoutTimeDecodesOne(t *testing.T) {
	ended, end := context.WithCancel(t.Context())
	end()
	if best, reported := evolveTowardsZero(ended, 2); !slices.Equal(reported, []float64{best}) {
		t.Errorf("the best is %v, after %v", best, reported)
	}
}
