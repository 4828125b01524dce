package topology

import (
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// Labelled is a graph with the indices that templates use for its nodes and arcs.
type Labelled struct {
	*Graph
	NodeLabels, ArcLabels []string
}

// NewLabelled names each arc by its ends, as "Paris,Lyon", and numbers parallel ones from the second on, as "Paris,Lyon,2".
func NewLabelled(nodeLabels []string, edges [][2]int) Labelled {
	g := Labelled{Graph: NewGraph(len(nodeLabels), edges), NodeLabels: nodeLabels}
	seen := map[string]int{}
	for arc := range 2 * len(edges) {
		label := g.Label(g.Tail(arc), g.Head(arc))
		seen[label]++
		if seen[label] > 1 {
			label = algebra.Join(label, strconv.Itoa(seen[label]))
		}
		g.ArcLabels = append(g.ArcLabels, label)
	}
	return g
}

// Label is the index of some nodes in order, such as a pair.
func (g Labelled) Label(nodes ...int) string { return algebra.Join(lists.At(g.NodeLabels, nodes)...) }

// EdgeArcs returns the labels of an edge's two arcs.
func (g Labelled) EdgeArcs(edge int) []string {
	return []string{g.ArcLabels[Forward(edge)], g.ArcLabels[Reverse(Forward(edge))]}
}

// Arcs lists the arcs that are kept.
func (g Labelled) Arcs(keep func(arc int) bool) []int {
	return lists.Places(len(g.ArcLabels), keep)
}

// AnyArc keeps every arc.
func AnyArc(int) bool { return true }

// WeighArcs returns the labels of the arcs that are kept, each with its weight.
func (g Labelled) WeighArcs(keep func(arc int) bool, weight Weight) []algebra.Weighted {
	arcs := g.Arcs(keep)
	return algebra.Weigh(lists.At(g.ArcLabels, arcs), arcs, weight)
}

// Junctions returns each node with its arcs, as conservation rows need them.
func (g Labelled) Junctions() []algebra.Junction { return g.junctions(AnyArc) }

// JunctionsOver is Junctions with only the arcs that are kept, and the nodes that have any.
func (g Labelled) JunctionsOver(keep func(arc int) bool) []algebra.Junction {
	return lists.Where(g.junctions(keep), func(j algebra.Junction) bool { return len(j.Out)+len(j.In) > 0 })
}

func (g Labelled) junctions(keep func(arc int) bool) []algebra.Junction {
	junctions := make([]algebra.Junction, g.Nodes)
	for node, arcs := range g.Out {
		j := &junctions[node]
		j.Label = g.NodeLabels[node]
		for _, arc := range arcs {
			if keep(arc) {
				j.Out = append(j.Out, g.ArcLabels[arc])
			}
			if keep(Reverse(arc)) {
				j.In = append(j.In, g.ArcLabels[Reverse(arc)])
			}
		}
	}
	return junctions
}

// Supply is 1 at the first of two nodes and -1 at the second, by their labels.
func (g Labelled) Supply(from, to int) map[string]float64 {
	return map[string]float64{g.NodeLabels[from]: 1, g.NodeLabels[to]: -1}
}

// AddPath adds 1 to a point's variable(owner,arc) along a path.
func (g Labelled) AddPath(point gen.Point, variable, owner string, path Path) {
	for _, arc := range path {
		point.Add(1, variable, owner, g.ArcLabels[arc])
	}
}

// FlowOf returns the flow of a point's variable(owner,arc).
func (g Labelled) FlowOf(point gen.Solution, variable, owner string) Flow {
	return g.Flow(func(arc int) float64 { return point.Value(variable, owner, g.ArcLabels[arc]) })
}
