// Package mplsotn grooms LSPs into lightpaths, routes those over fibers, and then
// protects them in the packet layer, the optical layer or both.
package mplsotn

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/traffic"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const (
	lightpathGbps        = "lightpath_gbps"
	maxLightpathsPerPair = "max_lightpaths_per_pair"
	maxInterfaces        = "max_interfaces"
	interfaceCost        = "interface_cost"
	oxcPortCost          = "oxc_port_cost"
	transponderCost      = "transponder_cost"
	survivability        = "survivability"
	approach             = "approach"
	splitDemands         = "split_demands"
	breakTies            = "break_ties"
)

// The values of approach. The first two are staged: they settle the working layer
// before they protect it.
const (
	sequential = "sequential"
	integrated = "integrated"
	joint      = "joint"
)

const (
	// The search and the models consider a lightpath between every two nodes.
	maxNodes = 250
	maxLSPs  = 50_000
)

// Formulation is the mpls-otn formulation.
var Formulation = &gen.Formulation{
	Rules: scenarios.Rules{
		Name: "mpls-otn",
		Parameters: []scenarios.Parameter{
			{Name: survivability, Kind: scenarios.Choice, Default: scenarios.Value{Text: "none"},
				Choices: []string{"none", "single-layer", "double", "spare-unprotected", "shared-pool"},
				Help:    "Which LSPs and lightpaths are protected, and whether the two layers share their reserves."},
			{Name: approach, Kind: scenarios.Choice, Choices: []string{sequential, integrated, joint}, Default: scenarios.Value{Text: sequential},
				Help: "Choose a layer's lightpaths and then their fiber routes, both at once, or working and protection together at least total cost."},
			{Name: lightpathGbps, Kind: scenarios.Number, Positive: true, Default: scenarios.Value{Text: "10"},
				Help: "Capacity of a lightpath."},
			{Name: maxLightpathsPerPair, Kind: scenarios.Integer, Positive: true, Default: scenarios.Value{Text: "2"},
				Help: "Most working lightpaths between two routers, and most spare ones."},
			{Name: maxInterfaces, Kind: scenarios.Integer,
				Help: "Most interfaces in a router. Each end of a working, spare or protection lightpath takes one."},
			{Name: interfaceCost, Kind: scenarios.Number, Default: scenarios.Value{Text: "8"},
				Help: "Price of a router interface. Transit traffic pays for its share of one."},
			{Name: oxcPortCost, Kind: scenarios.Number, Default: scenarios.Value{Text: "0.5"},
				Help: "Price of a cross-connect port. A lightpath takes two, and so does a wavelength link."},
			{Name: transponderCost, Kind: scenarios.Number, Default: scenarios.Value{Text: "1"},
				Help: "Price of a transponder. A wavelength link takes two."},
			{Name: splitDemands, Kind: scenarios.Bool, Default: scenarios.Value{Text: "false"},
				Help: "Split a demand that is larger than a lightpath into full LSPs and a remainder."},
			{Name: breakTies, Kind: scenarios.Bool, Default: scenarios.Value{Text: "true"},
				Help: "In the sequential approach, let the heuristic prefer short fiber routes among packet layers of equal cost."},
			survive.Parameter,
		},
		Uses:     scenarios.Parts{Demands: true},
		Reads:    []string{"fibers.cost", "fibers.risks"},
		Complete: func(s *scenarios.Scenario) { traffic.Split(s, s.Params.Number(lightpathGbps), maxLSPs) },
		Check:    check,
	},
	Summary: "Groom LSPs into lightpaths and protect them in either layer or both, at least cost.",
	Source: "W. Bigos, B. Cousin, S. Gosselin, M. Le Foll and H. Nakajima, Optimized design of survivable MPLS over " +
		"optical transport networks, Optical Switching and Networking 3, 2006.",
	Metrics: []gen.Metric{
		{Name: "cost", Label: "Cost"},
		{Name: "packet_cost", Label: "Packet layer cost"},
		{Name: "optical_cost", Label: "Optical layer cost"},
		{Name: "working_packet_cost", Label: "Working packet cost"},
		{Name: "transit_gbps", Label: "Transit traffic", Unit: "Gbps"},
		{Name: "lightpaths", Label: "Lightpaths"},
		{Name: "spare_lightpaths", Label: "Spare lightpaths"},
		{Name: "protection_lightpaths", Label: "Protection lightpaths"},
		{Name: "wavelength_links", Label: "Wavelength links"},
		{Name: "extra_wavelengths", Label: "Extra pool wavelengths"},
	},
	MethodVersion: 2,
	Plan:          plan,
}

func check(s *scenarios.Scenario) scenarios.Problems {
	problems := refuse.Nodes(s, maxNodes)
	capacity := s.Params.Number(lightpathGbps)
	if count := traffic.Parts(s, capacity); count > maxLSPs {
		problems.Add("params."+lightpathGbps, "the demands make %.6g LSPs of at most %v Gbps, and the limit is %d; check their unit", count, capacity, maxLSPs)
		return problems
	}
	large := lists.Places(len(s.Demands), func(i int) bool { return tolerance.Ceil(s.Demands[i].Gbps/capacity) > 1 })
	if len(large) > 0 {
		d, others := s.Demands[large[0]], ""
		if len(large) > 1 {
			others = fmt.Sprintf(" (%d demands are too large)", len(large))
		}
		problems.Add(fmt.Sprintf("demands[%d].gbps", large[0]),
			"LSP %s of %v Gbps is larger than a lightpath of %v Gbps%s; raise %s, or set %s=true to split it into several LSPs",
			d.ID, d.Gbps, capacity, others, lightpathGbps, splitDemands)
	}
	return problems
}
