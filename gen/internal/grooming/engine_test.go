package grooming_test

import (
	"context"
	"math"
	"strconv"
	"testing"
	"time"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/solve/solver"
	"github.com/lambdaplan/lambdaplan/solve/solver/solvertest"
)

// liveJournal solves each stage with a real solver, and gives the searches no time.
type liveJournal struct {
	t      *testing.T
	solver solver.Solver
}

func (j liveJournal) Solve(stage gen.Stage) (gen.Solution, error) {
	model, err := gen.Templates{}.Render(j.t.Context(), stage)
	if err != nil {
		return gen.Solution{}, err
	}
	result, err := j.solver.Solve(j.t.Context(), solver.Request{Model: model, TimeLimit: time.Minute})
	if err != nil || result.Values == nil {
		return gen.Solution{Status: result.Status}, err
	}
	values, err := model.Check(result.Values)
	if err != nil {
		return gen.Solution{}, err
	}
	return gen.Solution{Status: result.Status, Point: model.Point(values), Objective: model.Objective(values), Bound: result.Bound}, nil
}

func (j liveJournal) Remember(_ string, _ float64, compute func(context.Context) ([]byte, error)) ([]byte, error) {
	ended, cancel := context.WithCancel(j.t.Context())
	cancel()
	return compute(ended)
}

func (liveJournal) Expired() bool    { return false }
func (liveJournal) Improved(float64) {}

// startedEngine has the solution that routing each demand once gives.
func startedEngine(t *testing.T, p *grooming.Problem) *grooming.Engine {
	run := &gen.Run{Journal: liveJournal{t, solvertest.Require(t, "auto")}, HasSolver: true}
	e := &grooming.Engine{Problem: p, Steps: method.NewSteps(run)}
	t.Cleanup(func() {
		if e.Failed() {
			t.Error("a step of the engine has failed")
		}
	})
	e.Improved = func(s *grooming.Solution) { checkSolution(t, p, s) }
	for node := range p.Nodes {
		e.NodeLabels = append(e.NodeLabels, "n"+strconv.Itoa(node))
	}
	e.Start(1)
	return e
}

func TestSolverBoundsAreValid(t *testing.T) {
	cases, exact := plantest.Cases(45, 900), 0
	for seed := range cases {
		p := randomProblem(plantest.Random(seed), sharings[seed%3], 5, 5)
		e := startedEngine(t, p)
		e.RelaxationStep().Take(1)
		least := min(leastCost(p), e.Best.Cost)
		if e.Bound > least+1e-5 {
			t.Errorf("seed %d: the bound %v is above the cost %v", seed, e.Bound, least)
		}
		if math.Abs(e.Bound-least) < 1e-5 {
			exact++
		}
	}
	if exact < cases/4 {
		t.Errorf("the bound is the least cost in only %d of %d cases", exact, cases)
	}
}

func TestNeighbourhoodsImproveAFirstSolution(t *testing.T) {
	for _, sharing := range sharings {
		improved := 0
		for seed := range plantest.Cases(3, 40) {
			e := startedEngine(t, randomProblem(plantest.Random(seed), sharing, 6, 12))
			first := e.Best.Cost
			e.NeighbourhoodStep().Take(1)
			if e.Best.Cost < first {
				improved++
			}
		}
		if improved == 0 {
			t.Errorf("sharing %d: no neighbourhood had a better solution", sharing)
		}
	}
}
