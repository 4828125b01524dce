// Package capex equips an IP/MPLS network over a wavelength-switched one at least
// cost, to survive any one failure, by joint recovery or by a doubled overlay.
package capex

import (
	"fmt"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/traffic"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Formulation is the problem of Ruiz, Pedrola, Velasco and Careglio.
var Formulation = &gen.Formulation{
	Rules: scenarios.Rules{
		Name:       "capex",
		Parameters: parameters,
		Uses:       scenarios.Parts{Demands: true, Routers: true, Lengths: true},
		Reads:      []string{},
		Complete:   func(s *scenarios.Scenario) { traffic.Split(s, fastestGbps(s.Params), maxParts) },
		Check:      check,
	},
	Summary: "Routers, ports and lightpaths of least CAPEX that survive any one failure",
	Source:  "Ruiz, Pedrola, Velasco and Careglio, Survivable IP/MPLS-over-WSON Multilayer Network Optimization",
	Metrics: []gen.Metric{
		{Name: "cost", Label: "CAPEX"},
		{Name: "port_cost", Label: "Cost of ports"},
		{Name: "router_cost", Label: "Cost of routers"},
		{Name: "lightpath_cost", Label: "Cost of lightpaths"},
		{Name: "ports", Label: "Ports"},
		{Name: "recovery_ports", Label: "Ports for recovery"},
		{Name: "mean_port_gbps", Label: "Mean port rate", Unit: "Gbps"},
		{Name: "switching_gbps", Label: "Switching capacity", Unit: "Gbps"},
	},
	MethodVersion: 2,
	Plan:          plan,
}

const (
	maxPopulation    = 10_000
	maxRoutesPerLink = 1000
	// maxSitePairs keeps the table of virtual links within memory.
	maxSitePairs = 1_000_000
	// maxParts limits the demands that splitting may make.
	maxParts = 100_000
)

var parameters = []scenarios.Parameter{
	{Name: "approach", Kind: scenarios.Choice, Choices: []string{"joint", "overlay"}, Default: scenarios.Value{Text: "joint"},
		Help: "recover across both layers, or double every channel and backbone router"},
	{Name: "method", Kind: scenarios.Choice, Choices: []string{"auto", "exact", "brkga"}, Default: scenarios.Value{Text: "auto"},
		Help: "integer programming or the genetic algorithm; auto is exact where the model is small"},
	{Name: "unprotected_cost_per_km", Kind: scenarios.Number, Default: scenarios.Value{Text: "0.1"},
		Help: "price of each of an overlay channel's two lightpaths"},
	{Name: "restorable_cost_per_km", Kind: scenarios.Number, Default: scenarios.Value{Text: "0.15"},
		Help: "price of a joint design's lightpaths"},
	{Name: "max_channels_per_link", Kind: scenarios.Integer, Positive: true, Default: scenarios.Value{Text: "4"},
		Help: "most channels between two routers"},
	{Name: "bypass_gbps", Kind: scenarios.Number,
		Help: "demands of at least this size may bypass the transit routers; none may if it is not set"},
	{Name: "split_demands", Kind: scenarios.Bool, Default: scenarios.Value{Text: "false"}, OmitDefault: true,
		Help: "split a demand that is larger than the fastest port into full parts and a remainder"},
	survive.Parameter,
	{Name: "max_virtual_link_km", Kind: scenarios.Number,
		Help: "routers farther apart than this, access fibers included, cannot be linked"},
	{Name: "routes_per_link", Kind: scenarios.Integer, Positive: true, Default: scenarios.Value{Text: "4"},
		Help: "paper model: shortest candidate routes of a link, beside its restoration routes or disjoint pair"},
	{Name: "ports", Kind: scenarios.Table, Columns: []string{"gbps", "cost"},
		Help: "port rates, each priced with its cross-connect port",
		Default: scenarios.Value{Rows: []map[string]float64{
			{"gbps": 1, "cost": 0.45}, {"gbps": 10, "cost": 1.5}, {"gbps": 40, "cost": 8.125}, {"gbps": 100, "cost": 24.625},
		}}},
	{Name: "router_classes", Kind: scenarios.Table, Columns: []string{"gbps", "ports", "cost"},
		Help: "router classes: switching capacity, most ports and price",
		Default: scenarios.Value{Rows: []map[string]float64{
			{"gbps": 160, "ports": 4, "cost": 3}, {"gbps": 320, "ports": 8, "cost": 4.5}, {"gbps": 640, "ports": 16, "cost": 6.5},
			{"gbps": 1280, "ports": 32, "cost": 22.5}, {"gbps": 2560, "ports": 64, "cost": 50.19},
		}}},
	{Name: "population", Kind: scenarios.Integer, Positive: true, Default: scenarios.Value{Text: "50"},
		Help: "BRKGA: individuals in a generation, at most the number of genes"},
	{Name: "elite_fraction", Kind: scenarios.Fraction, Positive: true, Default: scenarios.Value{Text: "0.2"},
		Help: "BRKGA: share of a generation that lives on"},
	{Name: "mutant_fraction", Kind: scenarios.Fraction, Default: scenarios.Value{Text: "0.2"},
		Help: "BRKGA: share of a generation that is drawn at random"},
	{Name: "elite_inheritance", Kind: scenarios.Fraction, Default: scenarios.Value{Text: "0.7"},
		Help: "BRKGA: chance that a child takes a gene from its elite parent"},
	{Name: "generations", Kind: scenarios.Integer,
		Help: "BRKGA: generations after the first; chosen by the scenario's size if not set"},
	{Name: "refinement_rounds", Kind: scenarios.Integer,
		Help: "rounds of local search on the best individual, 0 for none; chosen by size if not set"},
}

// fastestGbps returns the rate of the fastest port.
func fastestGbps(params scenarios.Params) float64 {
	fastest := 0.0
	for _, row := range params.Table("ports") {
		fastest = max(fastest, row["gbps"])
	}
	return fastest
}

func check(s *scenarios.Scenario) scenarios.Problems {
	problems := slices.Concat(checkCatalogue(s), refuse.Above(s, "population", maxPopulation), refuse.Above(s, "routes_per_link", maxRoutesPerLink))
	if parts := traffic.Parts(s, fastestGbps(s.Params)); s.Params.Bool("split_demands") && parts > max(maxParts, float64(len(s.Demands))) {
		problems.Add("params.split_demands", "the demands make %.6g parts that fit the fastest port, and the limit is %d; check their unit", parts, maxParts)
	}
	if s.Params.Number("elite_fraction")+s.Params.Number("mutant_fraction") >= 1 {
		problems.Add("params.elite_fraction", "elite_fraction and mutant_fraction must add up to less than 1, to leave room for children")
	}
	roles, sites, backbone := map[string]string{}, 0, 0
	for _, r := range s.Routers {
		roles[r.ID] = r.Role
		sites += len(r.At)
		if r.Role != scenarios.Metro {
			backbone += len(r.At)
		}
	}
	if sites*backbone > maxSitePairs {
		problems.Add("routers", "the routers' sites make %d pairs to link; the limit is %d", sites*backbone, maxSitePairs)
	}
	for i, d := range s.Demands {
		for _, end := range [][2]string{{"from", d.From}, {"to", d.To}} {
			if role := roles[end[1]]; role != scenarios.Metro && end[1] != scenarios.Internet {
				problems.Add(fmt.Sprintf("demands[%d].%s", i, end[0]),
					"%q has the role %s, but a demand joins two metro routers, or one and %q", end[1], role, scenarios.Internet)
			}
		}
	}
	return problems
}

func checkCatalogue(s *scenarios.Scenario) scenarios.Problems {
	problems := slices.Concat(refuse.Zeros(s, "ports", "gbps"), refuse.Zeros(s, "router_classes", "gbps"))
	seen := map[float64]bool{}
	for i, row := range s.Params.Table("ports") {
		if seen[row["gbps"]] {
			problems.Add(fmt.Sprintf("params.ports[%d].gbps", i), "ports lists the rate %v Gbps twice", row["gbps"])
		}
		seen[row["gbps"]] = true
	}
	for i, row := range s.Params.Table("router_classes") {
		if ports := row["ports"]; ports < 1 || ports != math.Trunc(ports) {
			problems.Add(fmt.Sprintf("params.router_classes[%d].ports", i), "a router class's ports must be a whole number above 0, not %v", ports)
		}
	}
	return problems
}
