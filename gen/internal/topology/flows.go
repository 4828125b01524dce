package topology

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/parse/paths"
)

// Supply is 1 at the first of two nodes and -1 at the second, by their labels.
func (n *Network) Supply(from, to int) map[string]float64 {
	return map[string]float64{n.NodeLabels[from]: 1, n.NodeLabels[to]: -1}
}

// FiberArcs returns the labels of a fiber's two arcs.
func (n *Network) FiberArcs(fiber int) []string {
	return []string{n.ArcLabels[Forward(fiber)], n.ArcLabels[Reverse(Forward(fiber))]}
}

// AddRoute adds 1 to a point's variable(owner,arc) along a fiber route.
func (n *Network) AddRoute(point gen.Point, variable, owner string, route Path) {
	for _, arc := range route {
		point.Add(1, variable, owner, n.ArcLabels[arc])
	}
}

// FiberFlow returns the flow of a point's variable(owner,arc) over the fibers.
func (n *Network) FiberFlow(point gen.Solution, variable, owner string) Flow {
	return n.Flow(func(arc int) float64 { return point.Value(variable, owner, n.ArcLabels[arc]) })
}

// Flow is a solved flow over a graph.
type Flow struct{ *paths.Flow }

// Flow returns the flow with a value on each arc.
func (g *Graph) Flow(value func(arc int) float64) Flow {
	return Flow{paths.NewFlow(2*len(g.Edges), func(arc int) (int, int, float64) { return g.Tail(arc), g.Head(arc), value(arc) })}
}

// TakeWhole takes up to so many paths of one unit each out of the flow.
func (f Flow) TakeWhole(from, to, most int) (taken []Path) {
	for _, path := range f.Take(from, to, float64(most)) {
		taken = append(taken, slices.Repeat([]Path{path.Arcs}, int(math.Round(path.Amount)))...)
	}
	return taken
}

// TakeOne takes one such path, or returns nil.
func (f Flow) TakeOne(from, to int) Path {
	if taken := f.TakeWhole(from, to, 1); len(taken) > 0 {
		return taken[0]
	}
	return nil
}
