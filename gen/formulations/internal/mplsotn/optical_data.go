package mplsotn

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// opticalData is the fiber network as the templates see it.
type opticalData struct {
	// Nodes are the cross-connects, with the arcs that leave and enter them.
	Nodes []algebra.Junction
	// Arcs are the fibers in each direction; ArcPrices weighs them by the price of a wavelength link.
	Arcs      []string
	ArcPrices []algebra.Weighted
	Fibers    []fiberData
}

// fiberData has the Wavelengths that the stage may use, or +Inf.
type fiberData struct {
	algebra.Fiber
	Price float64
}

// clash is two sets of arcs that one failure takes together.
type clash struct {
	Label string
	// Node is the node that fails, if one does.
	Node          string
	First, Second []string
	// failures lists those that do so.
	failures []int
}

func newOpticalData(p *problem, room []float64) opticalData {
	data := opticalData{Nodes: p.Junctions(), Arcs: p.ArcLabels, ArcPrices: p.WeighArcs(topology.AnyArc, topology.ByEdge(p.price))}
	for e, price := range p.price {
		data.Fibers = append(data.Fibers, fiberData{p.FiberData(e), price})
		data.Fibers[e].Wavelengths = room[e]
	}
	return data
}

func nodeClashes(p *problem) []clash {
	var clashes []clash
	for node, j := range p.Junctions() {
		clashes = append(clashes, clash{j.Label, j.Label, j.In, j.In, []int{p.failures.OfNode(node)}})
	}
	return clashes
}

// fiberClashes pairs each fiber with itself, and with those that share a risk with it.
func fiberClashes(p *problem) []clash {
	var clashes []clash
	for e, label := range p.FiberLabels {
		own := lists.Where(p.failures.OfFiber[e], func(f int) bool { return f < p.failures.OfNode(0) })
		clashes = append(clashes, clash{Label: label, First: p.EdgeArcs(e), Second: p.EdgeArcs(e), failures: own})
		for other := 0; len(own) > 1 && other < len(p.Edges); other++ {
			shared := lists.Where(own, func(f int) bool { return p.failures.List[f].Down.Has(other) })
			if other != e && len(shared) > 0 {
				clashes = append(clashes, clash{Label: algebra.Join(label, "risk", algebra.Ordinal(other)),
					First: p.EdgeArcs(e), Second: p.EdgeArcs(other), failures: shared})
			}
		}
	}
	return clashes
}

func allClashes(p *problem) []clash { return append(nodeClashes(p), fiberClashes(p)...) }

// excusedClashes returns the labels of the clashes that unprotectable=carry allows between two nodes.
func excusedClashes(p *problem, ends [2]int, clashes []clash) map[string]bool {
	if !p.failures.Carry {
		return nil
	}
	labels, excused := map[string]bool{}, p.failures.Excused(ends)
	for _, c := range clashes {
		if len(lists.Where(c.failures, excused.Has)) == len(c.failures) {
			labels[c.Label] = true
		}
	}
	return labels
}

// failureLabel is a node's label, a fiber's, or "risk" and a number.
func failureLabel(p *problem, f int) string {
	switch failure := p.failures.List[f]; failure.Kind {
	case design.NodeFailure:
		return p.NodeLabels[failure.Node]
	case design.FiberFailure:
		return p.FiberLabels[f]
	default:
		return "risk.." + algebra.Ordinal(f-len(p.Edges))
	}
}

// addPools completes a point with the size of each fiber's pool.
func addPools(point gen.Point, variable string, p *problem, used *usage) {
	for e, label := range p.FiberLabels {
		point.Add(float64(used.reserved(e)), variable, label)
		if used.spare[e] > used.protection[e] {
			point.Add(1, "grown", label)
		}
	}
}
