// Package hop places core routers and lightpaths at least cost, with a reach limit
// for each lightpath and a hop limit for each LSP.
package hop

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const (
	lightpathGbps      = "lightpath_gbps"
	maxLightpathKm     = "max_lightpath_km"
	maxTransitRouters  = "max_transit_routers"
	coreRouterCost     = "core_router_cost"
	lightpathCostPerKm = "lightpath_cost_per_km"

	methodKey = "method"
	exact     = "exact"
	twoPhase  = "two-phase"

	pathModel   = "paths"
	hopIndexed  = "hop-indexed"
	constrained = "constrained"
	enumerated  = "enumerated"

	linking          = "linking"
	generatedLinking = "generated"
	allLinking       = "all"
	noLinking        = "none"
)

// Formulation is the hop formulation.
var Formulation = &gen.Formulation{
	Rules: scenarios.Rules{
		Name: "hop",
		Parameters: []scenarios.Parameter{
			{Name: lightpathGbps, Kind: scenarios.Number, Positive: true, Default: scenarios.Value{Text: "10"},
				Help: "Capacity of a lightpath."},
			{Name: maxLightpathKm, Kind: scenarios.Number, Positive: true,
				Help: "Reach: the greatest length of a lightpath."},
			{Name: maxTransitRouters, Kind: scenarios.Integer,
				Help: "Most routers that an LSP may pass between its ends, unless its demand has its own limit."},
			{Name: coreRouterCost, Kind: scenarios.Number, Default: scenarios.Value{Text: "100"},
				Help: "Cost of a core router, unless its node has its own."},
			{Name: lightpathCostPerKm, Kind: scenarios.Number, Default: scenarios.Value{Text: "0.02"},
				Help: "Cost of a lightpath for each km of its route."},
			{Name: methodKey, Kind: scenarios.Choice, Choices: []string{exact, twoPhase}, Default: scenarios.Value{Text: exact},
				Help: "Choose routers and lightpaths together, or the routers first, which is a heuristic."},
			{Name: pathModel, Kind: scenarios.Choice, Choices: []string{hopIndexed, constrained, enumerated},
				Default: scenarios.Value{Text: hopIndexed}, Help: "How the paper model states the hop limit."},
			{Name: linking, Kind: scenarios.Choice, Choices: []string{generatedLinking, allLinking, noLinking},
				Default: scenarios.Value{Text: generatedLinking}, Help: "Which of the rows (1.5) the paper model has."},
		},
		Uses:  scenarios.Parts{Demands: true, Lengths: true},
		Reads: []string{"nodes.core_router_cost", "demands.max_transit_routers"},
		Check: check,
	},
	Summary: "Core routers and lightpaths at least cost, under reach and hop limits.",
	Source: "L. Gouveia, P. Patrício, A. F. de Sousa and R. Valadas, " +
		"MPLS over WDM Network Design with Packet Level QoS Constraints based on ILP Models.",
	Metrics: []gen.Metric{
		{Name: "cost", Label: "Cost"},
		{Name: "core_routers", Label: "Core routers"},
		{Name: "lightpaths", Label: "Lightpaths"},
		{Name: "lightpath_km", Label: "Lightpath length", Unit: "km"},
		{Name: "max_transit_routers", Label: "Longest LSP", Unit: "transit routers"},
	},
	MethodVersion: 2,
	Plan:          plan,
}

func check(s *scenarios.Scenario) scenarios.Problems {
	gbps := lists.Sum(s.Demands, func(d scenarios.Demand) float64 { return d.Gbps })
	return slices.Concat(refuse.Nodes(s, maxNodes), refuse.Traffic(s, gbps))
}
