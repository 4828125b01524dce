package topology

import (
	"maps"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Network is a scenario's fiber graph: node i is Scenario.Nodes[i], and edge e is
// Scenario.Fibers[e] from A to B.
type Network struct {
	*Graph
	Scenario *scenarios.Scenario
	// Node and Fiber give the index of an id.
	Node, Fiber map[string]int
	// The labels are indices for templates. An arc's is "Paris,Lyon", or
	// "Paris,Lyon,2" on a second, parallel fiber; a fiber's is its first arc's.
	NodeLabels, ArcLabels, FiberLabels, DemandLabels []string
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
	n.NodeLabels, n.DemandLabels = algebra.Labels(nodeIDs), algebra.Labels(demandIDs)
	edges := make([][2]int, len(s.Fibers))
	for e, f := range s.Fibers {
		n.Fiber[f.ID], edges[e] = e, [2]int{n.Node[f.A], n.Node[f.B]}
		n.Limited = n.Limited || f.Wavelengths != nil && *f.Wavelengths > 0
	}
	n.Graph = NewGraph(len(s.Nodes), edges)
	n.ArcLabels = n.LabelArcs(n.NodeLabels)
	for e := range edges {
		n.FiberLabels = append(n.FiberLabels, n.ArcLabels[Forward(e)])
	}
	return n
}

// LabelArcs names each arc by its ends, and numbers parallel ones from the second on.
func (g *Graph) LabelArcs(nodeLabels []string) []string {
	labels, seen := make([]string, 2*len(g.Edges)), map[string]int{}
	for arc := range labels {
		label := algebra.Join(nodeLabels[g.Tail(arc)], nodeLabels[g.Head(arc)])
		seen[label]++
		if seen[label] > 1 {
			label = algebra.Join(label, strconv.Itoa(seen[label]))
		}
		labels[arc] = label
	}
	return labels
}

// Junctions returns each node with its arcs, as conservation rows need them.
func (g *Graph) Junctions(nodeLabels, arcLabels []string) []algebra.Junction {
	junctions := make([]algebra.Junction, g.Nodes)
	for node, arcs := range g.Out {
		j := &junctions[node]
		j.Label = nodeLabels[node]
		for _, arc := range arcs {
			j.Out, j.In = append(j.Out, arcLabels[arc]), append(j.In, arcLabels[Reverse(arc)])
		}
	}
	return junctions
}

// JunctionsOver is Junctions with only the arcs that are kept, and the nodes that have any.
func (g *Graph) JunctionsOver(nodeLabels, arcLabels []string, keep func(arc int) bool) []algebra.Junction {
	var junctions []algebra.Junction
	for node, arcs := range g.Out {
		j := algebra.Junction{Label: nodeLabels[node]}
		for _, arc := range arcs {
			if keep(arc) {
				j.Out = append(j.Out, arcLabels[arc])
			}
			if keep(Reverse(arc)) {
				j.In = append(j.In, arcLabels[Reverse(arc)])
			}
		}
		if len(j.Out)+len(j.In) > 0 {
			junctions = append(junctions, j)
		}
	}
	return junctions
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
