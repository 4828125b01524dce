package topology

import (
	"fmt"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// Wavelengths returns how many wavelengths a fiber has, or +Inf.
func (n *Network) Wavelengths(fiber int) float64 {
	if limit := n.Scenario.Fibers[fiber].Wavelengths; limit != nil {
		return float64(*limit)
	}
	return math.Inf(1)
}

// AllWavelengths returns those of each fiber.
func (n *Network) AllWavelengths() []float64 {
	return lists.Map(lists.UpTo(len(n.Edges)), n.Wavelengths)
}

// FiberData returns a fiber as the shared template blocks see it.
func (n *Network) FiberData(fiber int) algebra.Fiber {
	return algebra.Fiber{Label: n.FiberLabels[fiber], Arcs: n.EdgeArcs(fiber), Wavelengths: n.Wavelengths(fiber)}
}

// Usable returns a weight with the fibers that have no wavelengths closed.
func (n *Network) Usable(weight Weight) Weight {
	return func(arc int) float64 {
		if n.Wavelengths(Edge(arc)) == 0 {
			return math.Inf(1)
		}
		return weight(arc)
	}
}

// WavelengthsAt returns how many wavelengths a node's fibers have in all, or +Inf.
func (n *Network) WavelengthsAt(node int) float64 {
	total := 0.0
	for _, arc := range n.Out[node] {
		total += n.Wavelengths(Edge(arc))
	}
	return total
}

// maxNamedNodes keeps the reasons for a refusal readable.
const maxNamedNodes = 10

// LackingWavelengths returns a sentence for each node whose fibers have too few
// wavelengths for the lightpaths that must leave it, given by node. The remark, if
// any, says how those were counted: " in one direction" or " with protection".
func (n *Network) LackingWavelengths(lightpaths []int, remark string) []string {
	var reasons []string
	for node, needed := range lightpaths {
		wavelengths := n.WavelengthsAt(node)
		if float64(needed) > wavelengths && len(reasons) < maxNamedNodes {
			reasons = append(reasons, fmt.Sprintf("The traffic of %s fills %s%s, but its fibers have %s in all.",
				n.NodeID(node), phrase.Count(needed, "lightpath"), remark, phrase.Count(int(wavelengths), "wavelength")))
		}
	}
	return reasons
}

// WavelengthLimit describes a row that keeps a fiber within its wavelengths.
func (n *Network) WavelengthLimit(row string, fiber int) gen.Limit {
	return gen.Limit{Row: row, Subject: "fiber " + n.Scenario.Fibers[fiber].ID, Unit: "wavelengths"}
}

// WavelengthLimits describes such a row for each fiber that has a limit. They are named family(fiber),
// after any leading indices.
func (n *Network) WavelengthLimits(family string, leading ...string) (limits []gen.Limit) {
	for fiber, label := range n.FiberLabels {
		if !math.IsInf(n.Wavelengths(fiber), 1) {
			limits = append(limits, n.WavelengthLimit(gen.Name(family, append(slices.Clip(leading), label)...), fiber))
		}
	}
	return limits
}

// Holds reports whether the fibers have the wavelengths for a two-way lightpath on each route.
func (n *Network) Holds(routes []Path) bool {
	for fiber, used := range n.EdgeLoads(routes) {
		if float64(used) > n.Wavelengths(fiber) {
			return false
		}
	}
	return true
}
