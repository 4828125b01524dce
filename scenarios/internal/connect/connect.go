// Package connect answers whether and how a network hangs together.
package connect

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Parts returns the ids in each connected part of the fiber network, largest part first.
func Parts(s *scenarios.Scenario) [][]string {
	g, index := simple.NewUndirectedGraph(), map[string]simple.Node{}
	for i, node := range s.Nodes {
		index[node.ID] = simple.Node(i)
		g.AddNode(simple.Node(i))
	}
	for _, fiber := range s.Fibers {
		a, knownA := index[fiber.A]
		if b, knownB := index[fiber.B]; knownA && knownB && a != b {
			g.SetEdge(simple.Edge{F: a, T: b})
		}
	}
	var members [][]int64
	for _, component := range topo.ConnectedComponents(g) {
		var part []int64
		for _, node := range component {
			part = append(part, node.ID())
		}
		slices.Sort(part)
		members = append(members, part)
	}
	slices.SortFunc(members, func(a, b []int64) int { return cmp.Or(cmp.Compare(len(b), len(a)), cmp.Compare(a[0], b[0])) })
	parts := make([][]string, len(members))
	for i, part := range members {
		for _, node := range part {
			parts[i] = append(parts[i], s.Nodes[node].ID)
		}
	}
	return parts
}

// Biconnected reports whether a graph of three or more nodes stays connected after
// the loss of any one of them, by the low points of a depth-first search.
func Biconnected(neighbours [][]int) bool {
	order, visited, hasCut := make([]int, len(neighbours)), 0, false
	var lowPoint func(node int) int
	lowPoint = func(node int) int {
		visited++
		order[node] = visited
		low, children := visited, 0
		for _, next := range neighbours[node] {
			if order[next] > 0 {
				low = min(low, order[next])
				continue
			}
			below := lowPoint(next)
			low, children = min(low, below), children+1
			hasCut = hasCut || node != 0 && below >= order[node] || node == 0 && children > 1
		}
		return low
	}
	if len(neighbours) < 3 {
		return false
	}
	lowPoint(0)
	return visited == len(neighbours) && !hasCut
}
