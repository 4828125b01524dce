package solver_test

import (
	"math"
	"testing"
	"time"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/solve/solver"
	"github.com/lambdaplan/lambdaplan/solve/solver/solvertest"
)

var everySolver = []string{"cbc", "glpk"}

func eachSolver(t *testing.T, test func(*testing.T, solver.Solver)) {
	for _, name := range everySolver {
		t.Run(name, func(t *testing.T) { test(t, solvertest.Require(t, name)) })
	}
}

func TestOptimal(t *testing.T) {
	model, err := gen.ReadLP("test", []byte("Minimize\n obj: -3 x - 2 y\nSubject To\n a: 2 x + 2 y <= 9\n b: 3 x + y <= 11\nGenerals\n x y\nEnd\n"))
	if err != nil {
		t.Fatal(err)
	}
	eachSolver(t, func(t *testing.T, s solver.Solver) {
		for _, start := range [][]float64{nil, {1, 1}, {3, 1}} {
			result, err := s.Solve(t.Context(), solver.Request{Model: model, TimeLimit: time.Minute, Start: start, StartFeasible: start != nil})
			if err != nil || result.Status != record.Optimal || math.Abs(model.Objective(result.Values)+11) > 1e-9 {
				t.Fatalf("%v %v %s", result.Status, err, result.Files[record.LogFile])
			}
		}
	})
}
