// Package topology gives formulations an indexed view of the fiber network, and
// the path searches that they share. It does without gonum's graphs, whose map
// iteration would break ties differently from run to run, and which cannot tell
// parallel edges apart on a path.
package topology

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// Graph is an undirected multigraph on the nodes 0 to Nodes-1. Edge e has two
// arcs: 2e leads from its first end to its second, and 2e+1 back.
type Graph struct {
	Nodes int
	Edges [][2]int
	// Out lists the arcs that leave each node.
	Out [][]int
}

// NewGraph indexes the edges.
func NewGraph(nodes int, edges [][2]int) *Graph {
	g := &Graph{Nodes: nodes, Edges: edges, Out: make([][]int, nodes)}
	for arc := range 2 * len(edges) {
		g.Out[g.Tail(arc)] = append(g.Out[g.Tail(arc)], arc)
	}
	return g
}

// Edge returns the edge that an arc runs along.
func Edge(arc int) int { return arc / 2 }

// Forward returns the arc from an edge's first end to its second.
func Forward(edge int) int { return 2 * edge }

// Reverse returns the arc in the other direction.
func Reverse(arc int) int { return arc ^ 1 }

// Tail returns the node that an arc leaves.
func (g *Graph) Tail(arc int) int { return g.Edges[arc/2][arc%2] }

// Head returns the node that an arc enters.
func (g *Graph) Head(arc int) int { return g.Edges[arc/2][1-arc%2] }

// Path is a sequence of arcs.
type Path []int

// Edges returns the path's edges.
func (p Path) Edges() []int {
	edges := make([]int, len(p))
	for i, arc := range p {
		edges[i] = Edge(arc)
	}
	return edges
}

// Equal reports whether two paths have the same arcs.
func (p Path) Equal(other Path) bool { return slices.Equal(p, other) }

// Reversed returns the path in the other direction.
func (p Path) Reversed() Path {
	reversed := make(Path, len(p))
	for i, arc := range p {
		reversed[len(p)-1-i] = Reverse(arc)
	}
	return reversed
}

// Length returns the path's total weight.
func (p Path) Length(weight Weight) float64 {
	total := 0.0
	for _, arc := range p {
		total += weight(arc)
	}
	return total
}

// Ends returns the first and the last node of a path that is not empty.
func (g *Graph) Ends(p Path) (from, to int) { return g.Tail(p[0]), g.Head(p[len(p)-1]) }

// NodesOn returns the nodes of a path that is not empty, its ends included.
func (g *Graph) NodesOn(p Path) []int { return append([]int{g.Tail(p[0])}, lists.Map(p, g.Head)...) }

// PathAlong returns the path from a node over some edges.
func (g *Graph) PathAlong(from int, edges []int) Path {
	path := lists.Map(edges, Forward)
	for i, arc := range path {
		if g.Tail(arc) != from {
			path[i] = Reverse(arc)
		}
		from = g.Head(path[i])
	}
	return path
}

// EdgesAt lists the edges that end at a node.
func (g *Graph) EdgesAt(node int) []int { return Path(g.Out[node]).Edges() }

// OtherEnd returns the one of two nodes that is not the given one.
func OtherEnd(ends [2]int, node int) int { return ends[0] + ends[1] - node }

// Ordered returns two nodes, the lower first.
func Ordered(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// ArcLoads counts the paths on each arc.
func (g *Graph) ArcLoads(paths []Path) []int {
	loads := make([]int, 2*len(g.Edges))
	for _, path := range paths {
		for _, arc := range path {
			loads[arc]++
		}
	}
	return loads
}

// EdgeLoads counts the paths on each edge, in either direction.
func (g *Graph) EdgeLoads(paths []Path) []int {
	loads := make([]int, len(g.Edges))
	for arc, load := range g.ArcLoads(paths) {
		loads[Edge(arc)] += load
	}
	return loads
}

// Weight gives an arc's length, which is not negative; +Inf closes the arc.
type Weight func(arc int) float64

// Hops is the Weight that counts arcs.
func Hops(int) float64 { return 1 }

// ByEdge is the Weight that gives both arcs of an edge its length in a list.
func ByEdge(lengths []float64) Weight {
	return func(arc int) float64 { return lengths[Edge(arc)] }
}

// Avoiding returns the weight with a set of edges closed.
func (w Weight) Avoiding(edges bitset.Set) Weight {
	return func(arc int) float64 {
		if edges.Has(Edge(arc)) {
			return math.Inf(1)
		}
		return w(arc)
	}
}

// Tree holds the shortest paths from one node. Distance is +Inf where there is none.
type Tree struct {
	graph    *Graph
	Distance []float64
	last     []int
}

// ShortestTree runs Dijkstra's algorithm. Equal inputs give equal trees.
func (g *Graph) ShortestTree(from int, weight Weight) Tree { return g.search(from, -1, weight) }

// Distances returns the length of the shortest path between each two nodes, or +Inf.
func (g *Graph) Distances(weight Weight) [][]float64 {
	return lists.Map(lists.UpTo(g.Nodes), func(from int) []float64 { return g.ShortestTree(from, weight).Distance })
}

// NearestFirst lists the nodes by their distance from one of them.
func (g *Graph) NearestFirst(center int, weight Weight) []int {
	distance := g.ShortestTree(center, weight).Distance
	return lists.Ascending(lists.UpTo(g.Nodes), func(node int) float64 { return distance[node] })
}

// Between returns the distance between the nodes of each pair.
func (g *Graph) Between(pairs [][2]int, weight Weight) []float64 {
	from := make([][]float64, g.Nodes)
	return lists.Map(pairs, func(ends [2]int) float64 {
		if from[ends[0]] == nil {
			from[ends[0]] = g.ShortestTree(ends[0], weight).Distance
		}
		return from[ends[0]][ends[1]]
	})
}

// Shortest returns a shortest path, and whether there is one.
func (g *Graph) Shortest(from, to int, weight Weight) (Path, bool) {
	return g.search(from, to, weight).PathTo(to)
}

func (g *Graph) search(from, stopAt int, weight Weight) Tree {
	t := Tree{g, slices.Repeat([]float64{math.Inf(1)}, g.Nodes), slices.Repeat([]int{-1}, g.Nodes)}
	t.Distance[from] = 0
	// Frontiers of fiber networks are so small that scanning beats a heap.
	frontier := append(make([]int, 0, g.Nodes), from)
	for len(frontier) > 0 {
		nearest := 0
		for i, node := range frontier {
			if t.Distance[node] < t.Distance[frontier[nearest]] {
				nearest = i
			}
		}
		node := frontier[nearest]
		if node == stopAt {
			break
		}
		frontier = slices.Delete(frontier, nearest, nearest+1)
		for _, arc := range g.Out[node] {
			next := g.Head(arc)
			if t.Distance[next] <= t.Distance[node] {
				continue
			}
			if distance := t.Distance[node] + weight(arc); distance < t.Distance[next] {
				if t.last[next] < 0 {
					frontier = append(frontier, next)
				}
				t.Distance[next], t.last[next] = distance, arc
			}
		}
	}
	return t
}

// PathTo returns the tree's path to a node, and whether there is one.
func (t Tree) PathTo(node int) (Path, bool) {
	if math.IsInf(t.Distance[node], 1) {
		return nil, false
	}
	path := Path{}
	for ; t.last[node] >= 0; node = t.graph.Tail(t.last[node]) {
		path = append(path, t.last[node])
	}
	slices.Reverse(path)
	return path, true
}
