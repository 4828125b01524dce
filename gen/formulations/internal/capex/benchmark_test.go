package capex

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
)

// benchmarkNational measures a step of the method on a national network, in both approaches.
func benchmarkNational(b *testing.B, step func(p *problem, random *rand.Rand)) {
	for _, approach := range []string{"joint", "overlay"} {
		b.Run(approach, func(b *testing.B) {
			options := load.Options{Set: []string{"approach=" + approach}, Rules: []scenarios.Rules{Formulation.Rules}}
			s, _, err := load.File("../../../../scripts/benchmarks/capex-national.yaml", options)
			if err != nil {
				b.Fatal(err)
			}
			p, random := newProblem(s), rand.New(rand.NewPCG(1, 1))
			for b.Loop() {
				step(p, random)
			}
		})
	}
}

// BenchmarkDecode decodes random keys; a joint decode covers every single failure.
func BenchmarkDecode(b *testing.B) {
	benchmarkNational(b, func(p *problem, random *rand.Rand) {
		decode(p, lists.Map(lists.UpTo(countGenes(p)), func(int) float64 { return random.Float64() }))
	})
}

// BenchmarkLagrangian computes the bound that needs no solver.
func BenchmarkLagrangian(b *testing.B) {
	benchmarkNational(b, func(p *problem, _ *rand.Rand) {
		lagrangianBound(context.Background(), p, boundSteps, math.Inf(1))
	})
}
