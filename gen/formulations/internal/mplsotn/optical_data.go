package mplsotn

import (
	"strconv"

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

type fiberData struct {
	Label string
	Arcs  []string
	Price float64
	// Wavelengths is how many the stage may use, or +Inf.
	Wavelengths float64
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

func newOpticalData(o *optics, room []float64) opticalData {
	data := opticalData{Nodes: o.Junctions(o.NodeLabels, o.ArcLabels), Arcs: o.ArcLabels}
	for arc, label := range o.ArcLabels {
		data.ArcPrices = append(data.ArcPrices, algebra.Weighted{Index: label, Weight: o.price[topology.Edge(arc)]})
	}
	for e, label := range o.FiberLabels {
		data.Fibers = append(data.Fibers, fiberData{label, o.FiberArcs(e), o.price[e], room[e]})
	}
	return data
}

func nodeClashes(o *optics) []clash {
	var clashes []clash
	for node, j := range o.Junctions(o.NodeLabels, o.ArcLabels) {
		clashes = append(clashes, clash{j.Label, j.Label, j.In, j.In, []int{o.nodeFailure(node)}})
	}
	return clashes
}

// fiberClashes pairs each fiber with itself, and with those that share a risk with it.
func fiberClashes(o *optics) []clash {
	var clashes []clash
	for e, label := range o.FiberLabels {
		own := lists.Where(o.failures.OfFiber[e], func(f int) bool { return f < o.nodeFailure(0) })
		clashes = append(clashes, clash{Label: label, First: o.FiberArcs(e), Second: o.FiberArcs(e), failures: own})
		for other := 0; len(own) > 1 && other < len(o.Edges); other++ {
			shared := lists.Where(own, func(f int) bool { return o.failures.List[f].Down.Has(other) })
			if other != e && len(shared) > 0 {
				clashes = append(clashes, clash{Label: algebra.Join(label, "risk", strconv.Itoa(other+1)),
					First: o.FiberArcs(e), Second: o.FiberArcs(other), failures: shared})
			}
		}
	}
	return clashes
}

func allClashes(o *optics) []clash { return append(nodeClashes(o), fiberClashes(o)...) }

// excusedClashes returns the labels of the clashes that unprotectable=carry allows between two nodes.
func excusedClashes(o *optics, ends [2]int, clashes []clash) map[string]bool {
	if !o.failures.Carry {
		return nil
	}
	labels, excused := map[string]bool{}, o.excused(ends)
	for _, c := range clashes {
		if len(lists.Where(c.failures, excused.Has)) == len(c.failures) {
			labels[c.Label] = true
		}
	}
	return labels
}

// failureLabel is a node's label, a fiber's, or "risk" and a number.
func failureLabel(o *optics, f int) string {
	switch failure := o.failures.List[f]; failure.Kind {
	case design.NodeFailure:
		return o.NodeLabels[failure.Node]
	case design.FiberFailure:
		return o.FiberLabels[f]
	default:
		return "risk.." + strconv.Itoa(f-len(o.Edges)+1)
	}
}

// addPools completes a point with the size of each fiber's pool.
func addPools(point gen.Point, variable string, o *optics, used *usage) {
	for e, label := range o.FiberLabels {
		point.Add(float64(used.reserved(e)), variable, label)
		if used.spare[e] > used.protection[e] {
			point.Add(1, "grown", label)
		}
	}
}
