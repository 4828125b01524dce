package topology

import (
	"maps"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Network is a scenario's fiber graph: node i is Scenario.Nodes[i], and edge e is
// Scenario.Fibers[e] from A to B.
type Network struct {
	Labelled
	Scenario *scenarios.Scenario
	// Node and Fiber give the index of an id.
	Node, Fiber map[string]int
	// The labels are indices for templates. A fiber's is its first arc's.
	FiberLabels, DemandLabels []string
	// Limited means that some usable fiber may run out of wavelengths.
	Limited bool
}

// New indexes a resolved scenario.
func New(s *scenarios.Scenario) *Network {
	n := &Network{Scenario: s, Node: map[string]int{}, Fiber: map[string]int{}}
	var nodeIDs, demandIDs []string
	for i, node := range s.Nodes {
		n.Node[node.ID] = i
		nodeIDs = append(nodeIDs, node.ID)
	}
	for _, d := range s.Demands {
		demandIDs = append(demandIDs, d.ID)
	}
	n.DemandLabels = algebra.Labels(demandIDs)
	edges := make([][2]int, len(s.Fibers))
	for e, f := range s.Fibers {
		n.Fiber[f.ID], edges[e] = e, [2]int{n.Node[f.A], n.Node[f.B]}
		n.Limited = n.Limited || f.Wavelengths != nil && *f.Wavelengths > 0
	}
	n.Labelled = NewLabelled(algebra.Labels(nodeIDs), edges)
	for e := range edges {
		n.FiberLabels = append(n.FiberLabels, n.ArcLabels[Forward(e)])
	}
	return n
}

// NodeID returns a node's id in the scenario.
func (n *Network) NodeID(node int) string { return n.Scenario.Nodes[node].ID }

// Km is the Weight of fiber length; a fiber of unknown length counts as 0.
func (n *Network) Km(arc int) float64 {
	if km := n.Scenario.Fibers[Edge(arc)].Km; km != nil {
		return *km
	}
	return 0
}

// Route returns the fiber ids along a path.
func (n *Network) Route(path Path) []string {
	ids := make([]string, len(path))
	for i, arc := range path {
		ids[i] = n.Scenario.Fibers[Edge(arc)].ID
	}
	return ids
}

// DesignFibers returns a design's fiber layer from the wavelengths on each fiber.
func (n *Network) DesignFibers(wavelengths []int) []design.Fiber {
	fibers := make([]design.Fiber, len(n.Edges))
	for e, f := range n.Scenario.Fibers {
		fibers[e] = design.Fiber{ID: f.ID, A: f.A, B: f.B, Wavelengths: wavelengths[e]}
	}
	return fibers
}

// DesignRouters returns a router, named after its node, wherever lightpaths end,
// with a port for each end; a one-way lightpath takes one, at its start.
func DesignRouters(lightpaths []design.Lightpath) []design.Router {
	ports := map[string]map[float64]int{}
	for _, l := range lightpaths {
		for _, end := range []string{l.From, l.To} {
			if ports[end] == nil {
				ports[end] = map[float64]int{}
			}
			if end == l.From || !l.Directed {
				ports[end][l.Gbps]++
			}
		}
	}
	var routers []design.Router
	for _, id := range slices.Sorted(maps.Keys(ports)) {
		router := design.Router{ID: id, Node: id}
		for _, gbps := range slices.Sorted(maps.Keys(ports[id])) {
			router.Ports = append(router.Ports, design.Ports{Gbps: gbps, Count: ports[id][gbps]})
		}
		routers = append(routers, router)
	}
	return routers
}
