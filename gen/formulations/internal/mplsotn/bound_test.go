package mplsotn_test

import (
	"fmt"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// The paper's model has no part in the bounds, so its optimum is an independent check.
func TestTheBoundWithoutASolverIsBelowThePapersOptimum(t *testing.T) {
	for seed := range plantest.Cases(3, 120) {
		random := plantest.Random(seed)
		network := plantest.Network(random, 4, random.IntN(3))
		sizes := [][]float64{{2.1, 2.9, 3.4}, {3.3, 4, 6, 7}, {0.4, 2.5, 5, 10}}[seed%3]
		plantest.AddDemands(random, network, 5+random.IntN(4), sizes...)
		s := plantest.Resolve(t, network, "mpls-otn", "approach=integrated", fmt.Sprint("max_lightpaths_per_pair=", 2+seed%2))
		alone, exact := plantest.Solve(t, s, record.Tuned, "none"), plantest.Solve(t, s, record.Paper, "auto")
		if exact.Status == record.Infeasible && !alone.Verified {
			continue
		}
		if exact.Status != record.Optimal {
			t.Fatalf("seed %d: the paper's model is %s", seed, exact.Status)
		}
		checkAgainstLeast(t, alone, exact.Metrics["cost"])
	}
}

// With one lightpath for each pair, the relaxation has no choice left, and its prices could grow without end.
func TestTheBoundHoldsWhereEveryPairIsFull(t *testing.T) {
	for seed := range plantest.Cases(30, 600) {
		random := plantest.Random(seed)
		network := plantest.Network(random, 3, 0)
		network.Fibers = append(network.Fibers, network.Fibers[:random.IntN(4)]...)
		for i, fiber := range network.Fibers {
			network.Fibers[i].Cost = new([]float64{1, 3, 9}[random.IntN(3)])
			if i < len(network.Nodes) {
				network.Demands = append(network.Demands, scenarios.Demand{From: fiber.A, To: fiber.B, Gbps: float64(6 + random.IntN(5))})
			}
		}
		s := plantest.Resolve(t, network, "mpls-otn", "approach=joint", "survivability=single-layer", "max_lightpaths_per_pair=1")
		alone, exact := plantest.Solve(t, s, record.Tuned, "none"), plantest.Solve(t, s, record.Tuned, "auto")
		if exact.Verified && (alone.Bound == nil || *alone.Bound > exact.Metrics["cost"]) {
			t.Errorf("seed %d: a design costs %v; notes: %q", seed, exact.Metrics["cost"], alone.Notes)
		}
	}
}

// LSPs of 6 Gbps need a lightpath each, and a rule that counts only those leaves the others out of the bound.
func TestTheBoundIsCloseWhereLargeLSPsWasteRoom(t *testing.T) {
	s := plantest.Load(t, benchmarkFolder+"mpls-otn-12-medium.yaml", "survivability=none", "approach=integrated")
	job := plantest.Job(t, s, record.Tuned, "none")
	job.Settings.Gap = 0.03
	run := plantest.Execute(t, job)
	if run.Gap == nil || *run.Gap > 0.04 {
		t.Errorf("the cost is %v, and the bound %v", run.Metrics["cost"], *run.Bound)
	}
}
