package hop

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// The bounds here are on the cost of lightpaths, and hold under any wavelength limits.

// trafficBound has each LSP pay for just the capacity that it takes on its cheapest route.
func (g *subgraph) trafficBound() (bound float64) {
	g.distances(func(link int) float64 { return g.price[link] }, func(l lsp, distance float64) { bound += l.traffic.fraction() * distance })
	return bound
}

// treeBound is the cheapest tree on the routers. It holds for designs that use them all.
func (g *subgraph) treeBound() (bound float64) {
	if !g.connected {
		return 0
	}
	links := slices.Clone(g.links)
	slices.SortFunc(links, func(a, b int) int { return cmp.Compare(g.price[a], g.price[b]) })
	parts := g.singletons()
	for _, link := range links {
		if parts.merge(g.Edges[link]) {
			bound += g.price[link]
		}
	}
	return bound
}

// sharingBound splits each link's price into a rent for capacity and a fee for each
// LSP that uses the link at all. No design costs less than the LSPs' cheapest routes
// at such prices: this is the Lagrangian dual of (1.4) and (1.5). Multiplicative
// updates move the shares to where they are paid, until the bound is enough.
func (g *subgraph) sharingBound(ctx context.Context, rounds int, enough float64) (bound float64) {
	count := len(g.lsps)
	rent, whole := make([]float64, len(g.Edges)), make([]float64, len(g.Edges))
	column, fees := make([]int, len(g.Edges)), slices.Repeat([]float64{1}, count*len(g.links))
	for i, link := range g.links {
		column[link], rent[link], whole[link] = i, float64(count), float64(2*count)
	}
	routes, load, scale := make([]topology.Path, count), make([]float64, len(g.Edges)), make([]float64, len(g.Edges))
	for round := 0; round < rounds && bound < enough && ctx.Err() == nil; round++ {
		for _, link := range g.links {
			scale[link], load[link] = g.price[link]/whole[link], 0
		}
		paid, rate := 0.0, 2/math.Sqrt(float64(round+4))
		for k, l := range g.lsps {
			own, size := fees[k*len(g.links):], l.traffic.fraction()
			var distance float64
			routes[k], distance = g.cheapest(l, func(link int) float64 { return scale[link] * (own[column[link]] + size*rent[link]) }, routes[k])
			paid += distance
			for _, arc := range routes[k] {
				load[arc/2] += size
			}
		}
		bound = max(bound, paid)
		// A link loaded beyond one lightpath slows all its updates alike, which keeps the shares finite.
		for k, route := range routes {
			for _, arc := range route {
				fee := &fees[k*len(g.links)+column[arc/2]]
				raise := *fee * rate / max(1, load[arc/2])
				*fee, whole[arc/2] = *fee+raise, whole[arc/2]+raise
			}
		}
		for _, link := range g.links {
			raise := rent[link] * rate * min(1, load[link])
			rent[link], whole[link] = rent[link]+raise, whole[link]+raise
		}
	}
	return bound
}

// partition gives each node the number of its part.
type partition []int

func (n *network) singletons() partition {
	parts := make(partition, n.Nodes)
	for node := range parts {
		parts[node] = node
	}
	return parts
}

// merge joins the parts of two nodes, and reports whether they were apart.
func (p partition) merge(ends [2]int) bool {
	kept, gone := p[ends[0]], p[ends[1]]
	if kept == gone {
		return false
	}
	for node, part := range p {
		if part == gone {
			p[node] = kept
		}
	}
	return true
}
