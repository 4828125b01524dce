package load_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
	"github.com/lambdaplan/lambdaplan/scenarios/random"
)

func draw(t *testing.T, recipe string, seed uint64) *scenarios.Scenario {
	t.Helper()
	s, _, err := load.File(load.NewPrefix+recipe, load.Options{Seed: seed})
	if err != nil {
		t.Fatalf("%s, seed %d: %v", recipe, seed, err)
	}
	return s
}

func TestRecipesHaveThePapersSizes(t *testing.T) {
	for recipe, want := range map[string]struct {
		nodes, fibers, routers, demands int
		gbps                            float64
	}{
		"layerwise":                    {5, 0, 0, 10, 210},
		"mapping,topology=ring":        {12, 12, 0, 0, 0},
		"mapping,topology=three-cycle": {12, 14, 0, 0, 0},
		"mapping,topology=nsfnet":      {14, 21, 0, 0, 0},
		"hop":                          {25, 50, 0, 66, math.NaN()},
		"hop,nodes=50":                 {50, 100, 0, 105, math.NaN()},
		"mpls-otn,lsp_gbps=7.5":        {12, 24, 0, 126, 126 * 7.5},
		"capex":                        {21, 35, 49, 80, 160},
		"capex,year=3":                 {21, 35, 49, 80, 160 * 1.45 * 1.45},
	} {
		for seed := range uint64(10) {
			got := load.Summarize(draw(t, recipe, seed))
			if got.Nodes != want.nodes || got.Fibers != want.fibers || got.Routers != want.routers || got.Demands != want.demands ||
				math.Abs(got.TotalGbps-want.gbps) > 0.005*want.gbps {
				t.Errorf("%s, seed %d: got %+v", recipe, seed, got)
			}
			if got.Fibers > 0 && (got.Parts != 1 || !got.Biconnected && got.Formulation != "hop") {
				t.Errorf("%s, seed %d: the network is too thinly connected", recipe, seed)
			}
		}
	}
	pairs := map[string]bool{}
	for _, lsp := range draw(t, "mpls-otn", 1).Demands {
		pairs[lsp.From+" "+lsp.To] = true
	}
	if len(pairs) != 56 {
		t.Errorf("the LSPs join %d pairs, want 56", len(pairs))
	}
}

// Published studies name a recipe and a seed, so these must never change.
func TestSeedsGiveTheSameScenarioEverywhere(t *testing.T) {
	for recipe, want := range map[string]string{"layerwise": "b4abe928962d", "mapping": "93b631bdad0a", "hop": "2ee0145bb28c", "mpls-otn": "db9958287f2c", "capex": "14756c71c502"} {
		s := draw(t, recipe, 7)
		if got := s.Hash()[:12]; got != want {
			t.Errorf("%s: hash %s, want %s", recipe, got, want)
		}
		if draw(t, s.Name, 0).Hash() != s.Hash() || draw(t, recipe, 8).Hash() == s.Hash() {
			t.Errorf("%s: the name must draw it again, and another seed must not", s.Name)
		}
	}
}

func TestGrowthKeepsTheNetworkAndThePairs(t *testing.T) {
	first, later := draw(t, "capex,network_seed=4", 1), draw(t, "capex,network_seed=4,year=2", 1)
	for i, demand := range first.Demands {
		if grown := later.Demands[i]; grown.From != demand.From || grown.To != demand.To || math.Abs(grown.Gbps/demand.Gbps-1.45) > 0.02 {
			t.Errorf("%+v grew to %+v", demand, grown)
		}
	}
	other := draw(t, "capex,network_seed=4", 2)
	if demandsOf(other) == demandsOf(first) {
		t.Error("another seed drew the same demands")
	}
	if other.Demands = first.Demands; other.Hash() != first.Hash() {
		t.Error("the same network_seed drew another network")
	}
}

func TestEverySizeDrawsOrIsRefused(t *testing.T) {
	for _, recipe := range []string{"layerwise", "mapping", "mapping,topology=three-cycle", "hop,side_km=800", "mpls-otn", "capex"} {
		for nodes := range 12 {
			s, _, err := load.File(fmt.Sprintf("new:%s,nodes=%d", recipe, nodes), load.Options{})
			if err == nil && len(s.Nodes) != nodes || err != nil && (nodes >= 6 || !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), "nodes must be from")) {
				t.Errorf("%s with %d nodes: %v", recipe, nodes, err)
			}
		}
	}
}

func TestDrawnIPTopologiesSurviveTheLossOfAnyNode(t *testing.T) {
	for seed := range uint64(100) {
		nodes := draw(t, fmt.Sprintf("layerwise,nodes=%d", 3+seed%10), 1).Nodes
		links, err := random.IPLinks(nodes, seed)
		if err != nil {
			t.Fatal(err)
		}
		for i, lost := range nodes {
			rest := &scenarios.Scenario{Nodes: slices.Delete(slices.Clone(nodes), i, i+1)}
			for _, link := range links {
				if link.A != lost.ID && link.B != lost.ID {
					rest.Fibers = append(rest.Fibers, scenarios.Fiber{A: link.A, B: link.B})
				}
			}
			if load.Summarize(rest).Parts != 1 {
				t.Fatalf("seed %d: the loss of %s splits %v", seed, lost.ID, links)
			}
		}
	}
}
