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
	links, failures, ipArcs []string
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
	l := labels{links: algebra.LinkLabels(links), failures: algebra.LinkLabels(failures), ipArcs: p.ip.LabelArcs(p.NodeLabels)}
	l.ipEdges = edges(p, p.ip, l.links, l.ipArcs)
	for _, e := range l.ipEdges {
		l.unitFlows = append(l.unitFlows, algebra.Commodity{Label: e.Label, Supply: map[string]float64{e.A: 1, e.B: -1}})
	}
	l.fiberData = newFiberData(p, edges(p, p.Graph, l.failures, p.ArcLabels))
	for f, failure := range p.failures.List {
		l.failureData = append(l.failureData, failureData{l.failures[f], p.isGroup(f), lists.At(l.fiberData.Fibers, failure.Fibers)})
	}
	return l
}

func edges(p *problem, layer *topology.Graph, edgeLabels, arcLabels []string) []edge {
	all := make([]edge, len(layer.Edges))
	for e, ends := range layer.Edges {
		forth := topology.Forward(e)
		all[e] = edge{edgeLabels[e], p.NodeLabels[ends[0]], p.NodeLabels[ends[1]], []string{arcLabels[forth], arcLabels[topology.Reverse(forth)]}}
	}
	return all
}

func newFiberData(p *problem, fibers []edge) fiberData {
	data := fiberData{Nodes: p.Junctions(p.NodeLabels, p.ArcLabels), Fibers: fibers, Arcs: p.ArcLabels, Costs: arcCosts(p, anyArc)}
	for fiber, e := range fibers {
		if p.mayShare(fiber) {
			data.Bridges, data.BridgeArcs = append(data.Bridges, e), append(data.BridgeArcs, e.Arcs...)
		} else {
			data.Unshared, data.UnsharedArcs = append(data.Unshared, e), append(data.UnsharedArcs, e.Arcs...)
		}
	}
	return data
}

func anyArc(int) bool { return true }

// arcCosts returns the fiber arcs that are kept, each with its cost.
func arcCosts(p *problem, keep func(arc int) bool) []algebra.Weighted {
	kept := lists.Where(lists.UpTo(len(p.ArcLabels)), keep)
	return lists.Map(kept, func(arc int) algebra.Weighted {
		return algebra.Weighted{Index: p.ArcLabels[arc], Weight: p.arcCost(arc)}
	})
}
