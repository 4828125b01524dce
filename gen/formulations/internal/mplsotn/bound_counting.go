package mplsotn

// These bounds count the lightpaths that some LSPs need at least. They give the cuts of the
// models and of the relaxation, and name the routers whose traffic exceeds a limit.

import (
	"cmp"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// maxParts bounds the packing rules: finer ones add little to the rule of volume.
const maxParts = 4

// lightpathsFor rounds up an amount in lightpath-fuls. It allows for the rounding of
// the sum and for that which fits allows, so it is safe in a lower bound.
func lightpathsFor(amount float64) int { return int(math.Ceil(amount * (1 - 2*tolerance.Arithmetic))) }

// parts counts how many pieces of 1/(n+1) of a lightpath an LSP strictly exceeds.
// The LSPs of one lightpath have at most n parts, or they would exceed it together.
func (p *problem) parts(gbps float64, n int) int {
	return max(0, lightpathsFor(float64(n+1)*gbps/p.capacity)-1)
}

// leastLightpaths bounds the number of lightpaths that these LSPs fill.
func (p *problem) leastLightpaths(lsps []int) int {
	least := lightpathsFor(p.gbpsOf(lsps) / p.capacity)
	for n := 1; n <= maxParts; n++ {
		parts := lists.Sum(lsps, func(k int) int { return p.parts(p.lsps[k].gbps, n) })
		least = max(least, lightpathsFor(float64(parts)/float64(n)))
	}
	return least
}

// leastAtNodes bounds, for each node, the lightpaths that its own LSPs among these fill.
func (p *problem) leastAtNodes(lsps []int) []int {
	own := make([][]int, p.Nodes)
	for _, k := range lsps {
		for _, end := range p.lsps[k].ends() {
			own[end] = append(own[end], k)
		}
	}
	return lists.Map(own, p.leastLightpaths)
}

// fewestLightpaths bounds the size of a layer that carries these LSPs, in two ways.
// The lightpaths span each group of routers that LSPs connect. And n of them carry
// directly at most the n largest lightpath-fuls of a pair's traffic, while the rest
// takes two hops or more.
func (p *problem) fewestLightpaths(lsps []int) int {
	var pairs [][2]int
	var direct []float64
	for _, group := range p.byPair(lsps) {
		pairs = append(pairs, p.lsps[group[0]].ends())
		for gbps := p.gbpsOf(group); gbps > 0; gbps -= p.capacity {
			direct = append(direct, min(gbps, p.capacity))
		}
	}
	slices.SortFunc(direct, func(a, b float64) int { return cmp.Compare(b, a) })
	n := 0
	for load := 2 * p.gbpsOf(lsps); n < len(direct) && lightpathsFor(load/p.capacity) > n; n++ {
		load -= direct[n]
	}
	components := topology.NewGraph(p.Nodes, pairs).Components(topology.Hops)
	groups := len(slices.Compact(slices.Sorted(slices.Values(components))))
	return max(n, p.Nodes-groups)
}
