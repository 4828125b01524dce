package mapping

import (
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// labels holds the indices for templates, and the data that several of them see. Only an
// arc's label has commas, and it comes last in a name, so parallel arcs cannot make two
// names equal.
type labels struct {
	links, failures []string
	// ipEdges are the IP links, and unitFlows the same as commodities of one unit.
	ipEdges     []edge
	unitFlows   []algebra.Commodity
	failureData []failureData
	fiberData   fiberData
}

// edge is a fiber or an IP link between the nodes A and B.
type edge struct {
	Label, A, B string
	// Arcs leads from A to B, then back.
	Arcs []string
}

// fiberData is the fiber layer, as both main templates see it.
type fiberData struct {
	Nodes  []algebra.Junction
	Fibers []edge
	// Arcs holds both directions of every fiber, and Costs the same with their costs.
	Arcs  []string
	Costs []algebra.Weighted
	// Bridges are the fibers that both routes of a protected link may take, and
	// Unshared the others. BridgeArcs and UnsharedArcs are their arcs.
	Bridges, Unshared        []edge
	BridgeArcs, UnsharedArcs []string
}

type failureData struct {
	Label string
	// Group is true for a risk group, and false for the cut of one fiber.
	Group  bool
	Fibers []edge
}

func newLabels(p *problem) labels {
	links := lists.Map(p.Scenario.IPLinks, func(link scenarios.IPLink) string { return link.ID })
	failures := lists.Map(p.failures.List, func(f *survive.Failure) string { return f.ID })
	l := labels{links: algebra.LinkLabels(links), failures: algebra.LinkLabels(failures)}
	l.ipEdges = edges(p.ip, l.links)
	for _, e := range l.ipEdges {
		l.unitFlows = append(l.unitFlows, algebra.Commodity{Label: e.Label, Supply: map[string]float64{e.A: 1, e.B: -1}})
	}
	l.fiberData = newFiberData(p, edges(p.Labelled, l.failures))
	for f, failure := range p.failures.List {
		l.failureData = append(l.failureData, failureData{l.failures[f], p.isGroup(f), lists.At(l.fiberData.Fibers, failure.Fibers)})
	}
	return l
}

func edges(layer topology.Labelled, labels []string) []edge {
	return lists.Map(lists.UpTo(len(layer.Edges)), func(e int) edge {
		return edge{labels[e], layer.NodeLabels[layer.Edges[e][0]], layer.NodeLabels[layer.Edges[e][1]], layer.EdgeArcs(e)}
	})
}

func newFiberData(p *problem, fibers []edge) fiberData {
	data := fiberData{Nodes: p.Junctions(), Fibers: fibers, Arcs: p.ArcLabels, Costs: p.WeighArcs(topology.AnyArc, p.arcCost)}
	for fiber, e := range fibers {
		if p.mayShare(fiber) {
			data.Bridges, data.BridgeArcs = append(data.Bridges, e), append(data.BridgeArcs, e.Arcs...)
		} else {
			data.Unshared, data.UnsharedArcs = append(data.Unshared, e), append(data.UnsharedArcs, e.Arcs...)
		}
	}
	return data
}
