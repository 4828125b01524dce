package volume

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var settings = Settings{FirstStep: 0.05, Growth: 1.2, Shrinkage: 0.7, Patience: 5, LeastWeight: 0.02, MostWeight: 0.2}

// assignment relaxes "each task is done" in the problem of giving each worker one task at least
// cost. Its linear program is integral, so the best bound is the optimum.
func assignment(costs [][]float64) Relaxation {
	count := len(costs)
	evaluate := func(prices, slope []float64) (bound float64) {
		for task, price := range prices {
			bound += price
			slope[task] = 1
		}
		for _, own := range costs {
			best := 0
			for task := range own {
				if own[task]-prices[task] < own[best]-prices[best] {
					best = task
				}
			}
			bound += own[best] - prices[best]
			slope[best]--
		}
		return bound
	}
	all := func(value float64) []float64 { return slices.Repeat([]float64{value}, count) }
	return Relaxation{Evaluate: evaluate, Start: all(0), Lower: all(0), Upper: all(math.Inf(1)), Scale: all(1)}
}

// leastCost tries every way to give the free tasks to the workers.
func leastCost(costs [][]float64, taken uint) float64 {
	if len(costs) == 0 {
		return 0
	}
	least := math.Inf(1)
	for task, cost := range costs[0] {
		if taken&(1<<task) == 0 {
			least = min(least, cost+leastCost(costs[1:], taken|1<<task))
		}
	}
	return least
}

func drawCosts(seed uint64) [][]float64 {
	const count = 7
	random := rand.New(rand.NewPCG(seed, 0))
	costs := make([][]float64, count)
	for worker := range costs {
		for task := range count {
			costs[worker] = append(costs[worker], float64(1+10*task+random.IntN(50)))
		}
	}
	return costs
}

func TestBoundNearsTheOptimumFromBelow(t *testing.T) {
	for seed := range uint64(20) {
		costs := drawCosts(seed)
		least := leastCost(costs, 0)
		bound, _ := Maximise(t.Context(), assignment(costs), settings, 1000, math.Inf(1))
		if bound > least+1e-9 || bound < 0.995*least {
			t.Errorf("seed %d: the bound is %v, and the optimum %v", seed, bound, least)
		}
	}
}

func TestMultipliersKeepTheirLimits(t *testing.T) {
	r := assignment(drawCosts(1))
	r.Upper = slices.Repeat([]float64{5}, len(r.Upper))
	bound, multipliers := Maximise(t.Context(), r, settings, 200, math.Inf(1))
	if slices.Min(multipliers) < 0 || slices.Max(multipliers) != 5 || bound != r.Evaluate(multipliers, make([]float64, len(multipliers))) {
		t.Errorf("the bound %v has the multipliers %v", bound, multipliers)
	}
}

func TestThereIsABoundWithNoTime(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	costs, want := drawCosts(1), 0.0
	for _, own := range costs {
		want += slices.Min(own)
	}
	if bound, _ := Maximise(ctx, assignment(costs), settings, 200, math.Inf(1)); bound != want {
		t.Errorf("the bound is %v, want that of the start, %v", bound, want)
	}
}

func TestBoundOfAnInfeasibleRelaxationIsFinite(t *testing.T) {
	evaluate := func(prices, slope []float64) float64 {
		slope[0] = 1
		return 3 + prices[0]
	}
	r := Relaxation{Evaluate: evaluate, Start: []float64{0}, Lower: []float64{0}, Upper: []float64{math.Inf(1)}, Scale: []float64{1}}
	if bound, _ := Maximise(t.Context(), r, settings, 5000, math.Inf(1)); bound != 3 {
		t.Errorf("the bound is %v, want that of the start", bound)
	}
}

// The true bound is 99.9 at any multipliers. A slope that is only a residue of rounding asks for a vast step.
func TestRoundingOfVastMultipliersIsNoBound(t *testing.T) {
	evaluate := func(prices, slope []float64) float64 {
		slope[0] = 1e-16
		withPrice := prices[0] + 99.9
		return withPrice - prices[0]
	}
	r := Relaxation{Evaluate: evaluate, Start: []float64{0}, Lower: []float64{0}, Upper: []float64{math.Inf(1)}, Scale: []float64{1}}
	for _, enough := range []float64{101, 110, 130, 170, 500} {
		if bound, _ := Maximise(t.Context(), r, settings, 300, enough); bound > 99.9+1e-9 {
			t.Errorf("aiming at %v, the bound is %v", enough, bound)
		}
	}
}
