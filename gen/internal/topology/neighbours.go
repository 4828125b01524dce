package topology

import "github.com/lambdaplan/lambdaplan/gen/internal/bitset"

// Neighbours is a graph of up to bitset.SmallSize nodes, as the set of each node's neighbours.
// It answers questions about hop counts far more quickly than a Graph.
type Neighbours []bitset.Small

// Join adds an edge.
func (g Neighbours) Join(a, b int) { g[a], g[b] = g[a].With(b), g[b].With(a) }

// Around returns the nodes that are one hop from any of these.
func (g Neighbours) Around(nodes bitset.Small) (next bitset.Small) {
	for node := range nodes.All() {
		next = next.Union(g[node])
	}
	return next
}

// Vicinity holds the nodes within 0, 1, 2 and more hops of some nodes.
type Vicinity []bitset.Small

// Near returns the vicinity of some nodes, over the allowed ones and up to so many hops.
func (g Neighbours) Near(nodes, allowed bitset.Small, maxHops int) Vicinity {
	const usualHops = 8
	v := append(make(Vicinity, 0, usualHops), nodes)
	for frontier := nodes; len(v) <= maxHops && !frontier.Empty(); {
		frontier = g.Around(frontier).Within(allowed).Minus(nodes)
		nodes = nodes.Union(frontier)
		v = append(v, nodes)
	}
	return v
}

// Within returns the nodes that are at most so many hops away.
func (v Vicinity) Within(hops int) bitset.Small { return v[min(hops, len(v)-1)] }
