package topology

import (
	"math"
	"slices"
)

// Components returns, for each node, the first node that open arcs join it to. The
// weight must close both arcs of an edge or neither.
func (g *Graph) Components(weight Weight) []int {
	first := slices.Repeat([]int{-1}, g.Nodes)
	var waiting []int
	for start := range first {
		if first[start] >= 0 {
			continue
		}
		first[start] = start
		waiting = append(waiting, start)
		for len(waiting) > 0 {
			last := len(waiting) - 1
			node := waiting[last]
			waiting = waiting[:last]
			for _, arc := range g.Out[node] {
				next := g.Head(arc)
				if first[next] < 0 && !math.IsInf(weight(arc), 1) {
					first[next] = start
					waiting = append(waiting, next)
				}
			}
		}
	}
	return first
}

// Crossing lists the edges with one end inside a set of nodes.
func (g *Graph) Crossing(inside []bool) []int {
	var edges []int
	for edge, ends := range g.Edges {
		if inside[ends[0]] != inside[ends[1]] {
			edges = append(edges, edge)
		}
	}
	return edges
}

// IsRing reports whether the edges form one cycle.
func (g *Graph) IsRing() bool {
	components := g.Components(Hops)
	ring := components[g.Tail(0)]
	for node, arcs := range g.Out {
		if len(arcs) > 0 && (len(arcs) != 2 || components[node] != ring) {
			return false
		}
	}
	return true
}
