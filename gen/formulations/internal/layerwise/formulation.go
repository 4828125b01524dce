// Package layerwise designs the logical layer with the fewest router ports, and
// then the optical layer with the fewest wavelengths on its busiest fiber.
package layerwise

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/internal/fullmesh"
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

// maxNodes is set by the bound, which finds the distances between all nodes hundreds of times.
const maxNodes = 250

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
		Reads:    []string{},
		Complete: fullmesh.Complete,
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
	MethodVersion: 2,
	Plan:          plan,
}

func check(s *scenarios.Scenario) scenarios.Problems {
	gbps := func(d scenarios.Demand) float64 { return d.Gbps }
	symmetric := lists.Where(s.Demands, func(d scenarios.Demand) bool { return !d.Directed })
	return slices.Concat(refuse.Nodes(s, maxNodes), refuse.Traffic(s, lists.Sum(s.Demands, gbps)+lists.Sum(symmetric, gbps)))
}
