package topology

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

func TestVicinitiesAgreeWithShortestPaths(t *testing.T) {
	const nodes, closed = 9, 8
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		neighbours, edges := make(Neighbours, nodes), make([][2]int, 6+random.IntN(8))
		for e := range edges {
			edges[e] = [2]int(random.Perm(nodes))
			neighbours.Join(edges[e][0], edges[e][1])
		}
		var allowed bitset.Small
		for node := range closed {
			allowed = allowed.With(node)
		}
		g := NewGraph(nodes, edges)
		hops := g.ShortestTree(0, Weight(Hops).Avoiding(bitset.New(len(edges), g.EdgesAt(closed)...))).Distance
		vicinity := neighbours.Near(bitset.Only(0), allowed, nodes)
		for most := range nodes {
			want := lists.Places(nodes, func(node int) bool { return hops[node] <= float64(most) })
			if got := vicinity.Within(most).Members(); !slices.Equal(got, want) {
				t.Fatalf("seed %d: within %d hops are %v, want %v", seed, most, got, want)
			}
		}
	}
}
