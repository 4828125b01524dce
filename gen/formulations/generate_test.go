package formulations_test

import (
	"errors"
	"io"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/solve"
)

// BenchmarkGenerate is for profiling what "gen -o" does; scripts/bench compares it with other tools.
func BenchmarkGenerate(b *testing.B) {
	s := plantest.Load(b, "scripts/benchmarks/mapping-23.yaml")
	for b.Loop() {
		_, err := solve.Execute(b.Context(), solve.Job{Scenario: s, Settings: record.Settings{Model: record.Paper, External: true}})
		var waiting *solve.Waiting
		if !errors.As(err, &waiting) {
			b.Fatal(err)
		}
		if err := waiting.Model.WriteLP(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
