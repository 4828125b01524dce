// Package layerwise designs the logical layer with the fewest router ports, and
// then the optical layer with the fewest wavelengths on its busiest fiber.
package layerwise

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const (
	lightpathGbps = "lightpath_gbps"
	approach      = "approach"

	layered         = "layered"
	portsOnly       = "ports-only"
	wavelengthsOnly = "wavelengths-only"
)

const (
	// The search keeps a number for every three nodes.
	maxNodes = 250
	// A design lists every lightpath.
	maxLightpaths = 200_000
)

// Formulation is the layerwise formulation.
var Formulation = &gen.Formulation{
	Rules: scenarios.Rules{
		Name: "layerwise",
		Parameters: []scenarios.Parameter{
			{Name: lightpathGbps, Kind: scenarios.Number, Positive: true, Default: scenarios.Value{Text: "10"},
				Help: "Capacity of a lightpath."},
			{Name: approach, Kind: scenarios.Choice, Choices: []string{layered, portsOnly, wavelengthsOnly},
				Default: scenarios.Value{Text: layered},
				Help:    "Optimise both layers in turn; keep lightpaths on routes of fewest fibers; or end them at every hop."},
		},
		Uses:     scenarios.Parts{Demands: true, DirectedDemands: true},
		Complete: addCandidateFibers,
		Check:    check,
	},
	Summary: "Fewest router ports, then fewest wavelengths on the busiest fiber.",
	Source:  "M. Hashimoto and K. Miura, Layer-Wise Topology Design for Cost Effective IP-Optical Networks, 2012.",
	Metrics: []gen.Metric{
		{Name: "ports", Label: "Router ports", Unit: "ports"},
		{Name: "max_wavelengths", Label: "Busiest fiber", Unit: "wavelengths"},
		{Name: "wavelength_links", Label: "All fibers", Unit: "wavelength links"},
		{Name: "cost", Label: "Cost", Unit: "ports"},
	},
	Objective: func(s *scenarios.Scenario) []design.Goal {
		if s.Params.Text(approach) == wavelengthsOnly {
			return []design.Goal{{Metric: "max_wavelengths"}, {Metric: "ports"}}
		}
		return []design.Goal{{Metric: "ports"}, {Metric: "max_wavelengths"}, {Metric: "wavelength_links"}}
	},
	Plan: plan,
}

// addCandidateFibers makes every node pair a fiber in a scenario that has none.
func addCandidateFibers(s *scenarios.Scenario) {
	if len(s.Fibers) > 0 || len(s.Nodes) > maxNodes {
		return
	}
	for i, a := range s.Nodes {
		for _, b := range s.Nodes[i+1:] {
			s.Fibers = append(s.Fibers, scenarios.Fiber{A: a.ID, B: b.ID})
		}
	}
}

func check(s *scenarios.Scenario) scenarios.Problems {
	var problems scenarios.Problems
	if len(s.Nodes) > maxNodes {
		problems.Add("nodes", "layerwise takes up to %d nodes, and there are %d", maxNodes, len(s.Nodes))
	}
	for i, node := range s.Nodes {
		if node.CoreRouterCost != nil {
			problems.Add(fmt.Sprintf("nodes[%d].core_router_cost", i), "layerwise places no core routers; remove core_router_cost, or use hop")
		}
	}
	for i, f := range s.Fibers {
		if len(f.Risks) > 0 {
			problems.Add(fmt.Sprintf("fibers[%d].risks", i), "layerwise designs for no failure; remove risks, or use mapping or mpls-otn")
		}
		if f.Cost != nil {
			problems.Add(fmt.Sprintf("fibers[%d].cost", i), "layerwise counts wavelengths without pricing them; remove cost, or use mapping")
		}
	}
	gbps, rate := 0.0, s.Params.Number(lightpathGbps)
	for i, d := range s.Demands {
		if gbps += d.Gbps; !d.Directed {
			gbps += d.Gbps
		}
		if d.MaxTransitRouters != nil {
			problems.Add(fmt.Sprintf("demands[%d].max_transit_routers", i), "layerwise has no hop limits; remove max_transit_routers, or use hop")
		}
	}
	if gbps/rate > maxLightpaths {
		problems.Add("params."+lightpathGbps, "%.6g Gbps of traffic fill %.0f lightpaths of %v Gbps, and the limit is %d; check the unit of the demands",
			gbps, gbps/rate, rate, maxLightpaths)
	}
	return problems
}
