package topology

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// allPaths enumerates the loopless paths between two nodes.
func allPaths(g *Graph, visited []int, to int) []Path {
	at := visited[len(visited)-1]
	if at == to {
		return []Path{{}}
	}
	var paths []Path
	for _, arc := range g.Out[at] {
		if !slices.Contains(visited, g.Head(arc)) {
			for _, rest := range allPaths(g, append(slices.Clone(visited), g.Head(arc)), to) {
				paths = append(paths, append(Path{arc}, rest...))
			}
		}
	}
	return paths
}

func TestSearchesAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		edges, lengths := make([][2]int, 4+random.IntN(8)), make([]float64, 12)
		for e := range edges {
			ends := random.Perm(6)
			edges[e], lengths[e] = [2]int{ends[0], ends[1]}, float64(random.IntN(5))
		}
		g, weight := NewGraph(6, edges), func(arc int) float64 { return lengths[arc/2] }
		paths := allPaths(g, []int{0}, 5)
		isPath := func(p Path) bool { return slices.ContainsFunc(paths, func(q Path) bool { return slices.Equal(p, q) }) }
		disjoint := func(p, q Path) bool {
			return !slices.ContainsFunc(p.Edges(), func(e int) bool { return slices.Contains(q.Edges(), e) })
		}
		var want, got []float64
		bestPair := math.Inf(1)
		for _, p := range paths {
			want = append(want, p.Length(weight))
			for _, q := range paths {
				if disjoint(p, q) {
					bestPair = min(bestPair, p.Length(weight)+q.Length(weight))
				}
			}
		}
		for _, p := range g.KShortest(0, 5, 5, weight) {
			if got = append(got, p.Length(weight)); !isPath(p) {
				t.Fatalf("seed %d: %v is no path", seed, p)
			}
		}
		if slices.Sort(want); !slices.Equal(got, want[:min(5, len(want))]) {
			t.Fatalf("seed %d: the shortest lengths are %v, want the first of %v", seed, got, want)
		}
		short := lists.Where(paths, func(p Path) bool { return p.Length(weight) <= 6 })
		listed, whole := g.SimplePaths(0, 5, weight, 6, &PathLimit{Paths: len(short), Steps: math.MaxInt})
		if !whole || !slices.EqualFunc(listed, short, Path.Equal) {
			t.Fatalf("seed %d: the short paths are %v (%v), want %v", seed, listed, whole, short)
		}
		if _, whole := g.SimplePaths(0, 5, weight, 6, &PathLimit{Paths: len(short) - 1, Steps: math.MaxInt}); whole {
			t.Fatalf("seed %d: more paths were listed than the limit allows", seed)
		}
		for _, p := range paths {
			if !g.PathAlong(0, p.Edges()).Equal(p) {
				t.Fatalf("seed %d: the edges of %v lead along another path", seed, p)
			}
		}
		pair, ok := g.DisjointPair(0, 5, weight)
		if ok == math.IsInf(bestPair, 1) || ok && (!isPath(pair[0]) || !isPath(pair[1]) ||
			!disjoint(pair[0], pair[1]) || pair[0].Length(weight)+pair[1].Length(weight) != bestPair) {
			t.Fatalf("seed %d: the pair is %v (%v), want one of length %v", seed, pair, ok, bestPair)
		}
	}
}
