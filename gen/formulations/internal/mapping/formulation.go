// Package mapping routes a given IP topology over fibers at least cost, so that a
// guaranteed fraction of its bandwidth survives any one failure.
package mapping

import (
	"fmt"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// The guarantees.
const (
	noGuarantee  = "none"
	connectivity = "connectivity"
	bandwidth    = "bandwidth"
	maxBandwidth = "max-bandwidth"
)

// Formulation is the mapping formulation.
var Formulation = &gen.Formulation{
	Rules: scenarios.Rules{
		Name:    "mapping",
		Uses:    scenarios.Parts{IPLinks: true},
		Reads:   []string{"fibers.cost", "fibers.risks"},
		Ignores: []string{"nodes.core_router_cost"},
		Check:   checkCosts,
		Parameters: []scenarios.Parameter{
			{Name: "guarantee", Kind: scenarios.Choice, Default: scenarios.Value{Text: bandwidth},
				Choices: []string{noGuarantee, connectivity, bandwidth, maxBandwidth},
				Help:    "What the IP layer keeps when any one fiber or risk group fails."},
			{Name: "survivable_fraction", Kind: scenarios.Fraction, Default: scenarios.Value{Text: "1/3"},
				Help: "For the guarantee bandwidth: the part of its traffic that every IP link keeps."},
			{Name: "protection", Kind: scenarios.Choice, Default: scenarios.Value{Text: "none"}, Choices: []string{"none", "optional"},
				Help: "Whether an IP link may take two disjoint routes (1+1), and pay for both."},
			{Name: "commodities", Kind: scenarios.Choice, Default: scenarios.Value{Text: "link"}, Choices: []string{"link", "node"},
				Help: "For the paper model: reroute each IP link's traffic (MILP-U-BW) or each destination's (MILP-U-N)."},
			survive.Parameter,
		},
	},
	Summary: "Route a given IP topology over fibers so that part of its bandwidth survives any fiber cut",
	Source:  "A thesis on survivable IP over WDM networks with a minimum survivable bandwidth",
	Metrics: []gen.Metric{
		{Name: "cost", Label: "Cost"},
		{Name: "survivable_fraction", Label: "Survivable fraction"},
		{Name: "wavelength_links", Label: "Wavelength links"},
		{Name: "protected_links", Label: "Protected IP links"},
		{Name: "shared_ring_cost", Label: "Cost of a shared-protection ring"},
	},
	Objective: func(s *scenarios.Scenario) []design.Goal {
		if s.Params.Text("guarantee") == maxBandwidth {
			return []design.Goal{{Metric: "survivable_fraction", Maximize: true}, {Metric: "cost"}}
		}
		return []design.Goal{{Metric: "cost"}}
	},
	MethodVersion: 2,
	Plan:          plan,
}

// The dearest fiber's cost must lie in this range. Outside it, a solver's tolerances
// could pass a dearer layout off as the cheapest.
const leastCostScale, greatestCostScale = 1e-4, 1e10

func checkCosts(s *scenarios.Scenario) scenarios.Problems {
	costs := lists.Map(s.Fibers, wavelengthCost)
	most := slices.Max(append(costs, 0))
	var problems scenarios.Problems
	if most > greatestCostScale || most > 0 && most < leastCostScale {
		problems.Add(fmt.Sprintf("fibers[%d].cost", slices.Index(costs, most)), "the highest cost is %g, which solvers cannot compare reliably; "+
			"choose a unit that puts it between %g and %g", most, leastCostScale, greatestCostScale)
	}
	return problems
}
