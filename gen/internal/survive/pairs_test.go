package survive

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// sparseNetwork draws a tree with a few more fibers, some of them parallel, dark or of no length.
func sparseNetwork(random *rand.Rand, unprotectable string, risks bool) *topology.Network {
	s := &scenarios.Scenario{Params: scenarios.Params{Parameter.Name: {Text: unprotectable}}}
	const nodes = 6
	for node := range nodes {
		s.Nodes = append(s.Nodes, scenarios.Node{ID: fmt.Sprint(node)})
	}
	for e := range nodes + random.IntN(5) {
		a := min(e+1, nodes-1)
		if e >= nodes-1 {
			a = 1 + random.IntN(nodes-1)
		}
		fiber := scenarios.Fiber{ID: fmt.Sprint("f", e), A: fmt.Sprint(a), B: fmt.Sprint(random.IntN(a)), Km: new(float64(random.IntN(4)))}
		if random.IntN(12) == 0 {
			fiber.Wavelengths = new(0)
		}
		if risks && random.IntN(3) == 0 {
			fiber.Risks = []string{fmt.Sprint("duct", random.IntN(2))}
		}
		s.Fibers = append(s.Fibers, fiber)
	}
	return topology.New(s)
}

func TestPairsMatchEnumeration(t *testing.T) {
	shared := 0
	for seed := range uint64(1200) {
		random := rand.New(rand.NewPCG(seed, 0))
		network := sparseNetwork(random, Parameter.Choices[seed%2], seed%3 == 0)
		fs := newFailures(network, random.IntN(2) == 0)
		weight := network.Usable(network.Km)
		const a, b = 0, 5
		routes := network.KShortest(a, b, 1000, weight)
		for f, failure := range fs.List {
			breaksAll := len(routes) > 0 && failure.Node != a && failure.Node != b
			for _, route := range routes {
				breaksAll = breaksAll && math.IsInf(route.Length(weight.Avoiding(failure.Down)), 1)
			}
			if fs.List[f].Separates(a, b) != breaksAll {
				t.Fatalf("seed %d: that %v separates the ends should be %v", seed, failure.Failure, breaksAll)
			}
		}
		least := math.Inf(1)
		for _, first := range routes {
			for _, second := range routes {
				if fs.Safe(Pair{first, second}, a, b) {
					least = min(least, first.Length(weight)+second.Length(weight))
				}
			}
		}
		pair, found := fs.SafePair(a, b, weight, len(routes))
		if found == math.IsInf(least, 1) {
			t.Fatalf("seed %d: found is %v, and the lightest pair weighs %v", seed, found, least)
		}
		if found && (!fs.Safe(pair, a, b) || pair[0].Length(weight)+pair[1].Length(weight) != least) {
			t.Fatalf("seed %d: got %v, want a safe pair of weight %v", seed, pair, least)
		}
		if found && len(fs.Separating(a, b)) > 0 {
			shared++
		}
	}
	if shared < 100 {
		t.Errorf("only %d pairs share a failure", shared)
	}
}

// Each network answers several questions, so that later ones come from the cache.
func TestTheFinderMatchesEnumeration(t *testing.T) {
	const a, b = 0, 5
	detours := 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 1))
		network := sparseNetwork(random, Parameter.Choices[seed%2], seed%3 == 0)
		fs := newFailures(network, random.IntN(2) == 0)
		finder := NewFinder(fs, lists.Map(network.Scenario.Fibers, func(f scenarios.Fiber) float64 { return *f.Km }))
		all := network.KShortest(a, b, 1000, network.Usable(network.Km))
		for range 6 {
			avoided := fs.Set(random.Perm(len(fs.List))[:random.IntN(3)]...)
			open := lists.Where(all, func(route topology.Path) bool { return !fs.Hitting(route).Meets(avoided) })
			single, paired := math.Inf(1), math.Inf(1)
			for _, first := range open {
				single = min(single, finder.Price(first))
				for _, second := range lists.Where(open, func(second topology.Path) bool { return fs.Safe(Pair{first, second}, a, b) }) {
					paired = min(paired, finder.Price(first)+finder.Price(second))
				}
			}
			if got := priceOf(finder.Cheapest([2]int{a, b}, avoided, Single)); got != single {
				t.Fatalf("seed %d: the route costs %v, want %v", seed, got, single)
			}
			// With risk groups only a few routes are tried, so the pair may be dearer.
			pair := finder.Cheapest([2]int{a, b}, avoided, Paired)
			if got := priceOf(pair); got < paired || got > paired && (seed%3 != 0 || pair == nil) {
				t.Fatalf("seed %d: the pair costs %v, want %v", seed, got, paired)
			}
			if pair != nil && (!fs.Safe(Pair{pair.Route, pair.Backup}, a, b) || pair.touches.Meets(avoided)) {
				t.Fatalf("seed %d: the pair %v is not safe, or does not avoid %v", seed, pair.Lightpath, avoided)
			}
			if len(open) > 0 && single > finder.Price(all[0]) {
				detours++
			}
		}
	}
	if detours < 100 {
		t.Errorf("only %d routes had to avoid anything", detours)
	}
}

func priceOf(r *FiberRoute) float64 {
	if r == nil {
		return math.Inf(1)
	}
	return r.Price + r.BackupPrice
}
