package grooming_test

import (
	"context"
	"math"
	"reflect"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
)

// An invalid bound would be a false proof.
func TestSearchAndBoundsAgainstEnumeration(t *testing.T) {
	cases, found, tight, raised := plantest.Cases(240, 6000), 0, 0, 0
	for seed := range cases {
		random := plantest.Random(seed)
		p := randomProblem(random, sharings[seed%3], 4+random.IntN(2), 3+random.IntN(3))
		solution := p.Search(t.Context(), random, nil, grooming.Effort{Work: p.QuickWork()})
		checkSolution(t, p, solution)
		least := leastCost(p)
		if p.Sharing == grooming.Split {
			least = min(least, solution.Cost)
		}
		linear := p.LinearBound(t.Context(), random, grooming.Goal{Enough: math.Inf(1), Rounds: 100})
		if max(linear.Value, p.FlowBound()) > least+slack || solution.Cost < least-slack {
			t.Errorf("seed %d: the least cost is %v; the search has %v, and the bounds are %v and %v", seed, least, solution.Cost, linear.Value, p.FlowBound())
		}
		knapsacks := grooming.Knapsacks{Steps: 40, MaxWork: math.MaxInt}
		knapsack := p.LinearBound(t.Context(), random, grooming.Goal{Enough: 2 * least, Rounds: 40, Knapsacks: knapsacks})
		if knapsack.Value > least+slack {
			t.Errorf("seed %d: the least cost is %v, and the knapsack bound %v", seed, least, knapsack.Value)
		}
		if knapsack.Value > linear.Value+0.01 {
			raised++
		}
		if fewest := p.FewestLightpaths(); fewest > algebra.Total(solution.Lightpaths) {
			t.Errorf("seed %d: the lightpaths %v are said to be %d at least", seed, solution.Lightpaths, fewest)
		}
		for _, cut := range linear.Cuts {
			lightpaths := 0
			for _, link := range cut.Links {
				lightpaths += solution.Lightpaths[link]
			}
			if lightpaths < cut.Needed {
				t.Errorf("seed %d: the cut %+v rules out the lightpaths %v", seed, cut, solution.Lightpaths)
			}
		}
		if solution.Cost < least+slack {
			found++
		}
		if linear.Value > 0.95*least {
			tight++
		}
	}
	if raised == 0 {
		t.Error("the knapsack bound was never above the linear one")
	}
	if found < cases*9/10 || tight < cases/3 {
		t.Errorf("of %d cases, the search solved %d, and the bound was within 5%% in %d", cases, found, tight)
	}
}

func TestSearchByWorkRepeats(t *testing.T) {
	for seed, sharing := range sharings {
		p := randomProblem(plantest.Random(seed), sharing, 10, 40)
		search := func() *grooming.Solution {
			return p.Search(t.Context(), plantest.Random(seed), nil, grooming.Effort{Work: 1_000_000, Threads: 2})
		}
		first := search()
		checkSolution(t, p, first)
		if !reflect.DeepEqual(first, search()) {
			t.Errorf("sharing %d: two searches with one seed differ", sharing)
		}
	}
}

func TestSearchWithoutTimeStillRoutesEveryDemand(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for seed, sharing := range sharings {
		p := randomProblem(plantest.Random(seed), sharing, 10, 40)
		checkSolution(t, p, p.Search(ended, plantest.Random(seed), nil, grooming.Effort{}))
		lightpathsOnly := &grooming.Solution{Lightpaths: plantest.Random(seed).Perm(len(p.Links))}
		checkSolution(t, p, p.Search(ended, plantest.Random(seed), lightpathsOnly, grooming.Effort{}))
	}
}

func TestSearchKeepsToLimits(t *testing.T) {
	for _, sharing := range sharings {
		p := &grooming.Problem{Nodes: 3, Sharing: sharing,
			Links:   []grooming.Link{{From: 0, To: 1, Cost: 1}, {From: 0, To: 2, Cost: 5}, {From: 1, To: 2, Cost: 5}},
			Demands: []grooming.Demand{{From: 0, To: 1, Size: 0.9}, {From: 0, To: 1, Size: 0.9}},
			Limits:  []grooming.Limit{{Links: []int{0}, Most: 1}}}
		solution := p.Search(t.Context(), plantest.Random(1), nil, grooming.Effort{Work: p.QuickWork()})
		if solution.Value() != 11 {
			t.Errorf("sharing %d: got %+v, want one demand around the triangle", sharing, solution)
		}
	}
}

func TestDemandWithoutARoute(t *testing.T) {
	p := &grooming.Problem{Nodes: 3, Sharing: grooming.Pooled,
		Links:   []grooming.Link{{From: 0, To: 1, Cost: 1}, {From: 1, To: 2, Cost: 1}},
		Demands: []grooming.Demand{{From: 0, To: 2, Size: 0.5, MaxHops: 1}}}
	solution := p.Search(t.Context(), plantest.Random(1), nil, grooming.Effort{Work: 1000})
	if solution != nil || !math.IsInf(p.FlowBound(), 1) {
		t.Errorf("got %+v and the bound %v", solution, p.FlowBound())
	}
}

// Three demands of 0.4 are 1.2 lightpaths of traffic, but only two fit one lightpath.
func TestWeightsCountWhatPackingWastes(t *testing.T) {
	p := &grooming.Problem{Sharing: grooming.Packed, Demands: []grooming.Demand{{Size: 0.4}, {Size: 0.4}, {Size: 0.4}}}
	if weights := p.Weights(); !reflect.DeepEqual(weights, []float64{0.5, 0.5, 0.5}) {
		t.Errorf("got the weights %v", weights)
	}
}

// A spare layer has few LSPs, so a solver's proof for it rests on this count.
func TestFewestLightpathsSpanEachGroupOfNodes(t *testing.T) {
	p := &grooming.Problem{Nodes: 9, Sharing: grooming.Packed}
	for from := range p.Nodes {
		for to := range from {
			p.Links = append(p.Links, grooming.Link{From: from, To: to})
		}
	}
	for _, ends := range [][2]int{{0, 1}, {0, 2}, {0, 3}, {4, 5}, {4, 6}, {4, 7}} {
		p.Demands = append(p.Demands, grooming.Demand{From: ends[0], To: ends[1], Size: 0.1})
	}
	if fewest := p.FewestLightpaths(); fewest != 6 {
		t.Errorf("two stars of four nodes take 6 lightpaths, not %d", fewest)
	}
}
