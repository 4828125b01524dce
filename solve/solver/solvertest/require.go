// Package solvertest gives tests real solvers.
package solvertest

import (
	"os"
	"sync"
	"testing"

	"github.com/lambdaplan/lambdaplan/solve/solver"
)

var found sync.Map // of solver.Solver by name

// Require returns the solver of that name, or the best one for "auto". If there is
// none it skips the test, or fails it under CI=true.
func Require(t testing.TB, name string) solver.Solver {
	t.Helper()
	if known, ok := found.Load(name); ok {
		return known.(solver.Solver)
	}
	s, err := solver.Find(name, "")
	if s != nil {
		found.Store(name, s)
		return s
	}
	if os.Getenv("CI") == "true" {
		t.Fatalf("solver %s is missing: %v", name, err)
	}
	t.Skipf("solver %s is missing: %v", name, err)
	return nil
}
