package topology

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// KShortest returns up to k loopless paths, shortest first.
func (g *Graph) KShortest(from, to, k int, weight Weight) []Path {
	if k < 1 {
		return nil
	}
	var found []Path
	for path := range g.ShortestFirst(from, to, weight) {
		found = append(found, path)
		if len(found) == k {
			break
		}
	}
	return found
}

// ShortestFirst yields all loopless paths, shortest first (Yen, 1971).
func (g *Graph) ShortestFirst(from, to int, weight Weight) iter.Seq[Path] {
	return func(yield func(Path) bool) {
		var found, candidates []Path
		if first, exists := g.Shortest(from, to, weight); exists {
			candidates = []Path{first}
		}
		for len(candidates) > 0 {
			shortest := slices.MinFunc(candidates, func(a, b Path) int { return cmp.Compare(a.Length(weight), b.Length(weight)) })
			if !yield(shortest) {
				return
			}
			found = append(found, shortest)
			candidates = slices.DeleteFunc(candidates, shortest.Equal)
			for _, path := range g.deviations(found, to, weight) {
				if !slices.ContainsFunc(candidates, path.Equal) {
					candidates = append(candidates, path)
				}
			}
		}
	}
}

// deviations returns, for each node of the latest path found, the shortest new path that follows it up to that node.
func (g *Graph) deviations(found []Path, to int, weight Weight) []Path {
	var paths []Path
	latest, closed := found[len(found)-1], make([]bool, 2*len(g.Edges))
	for i, arc := range latest {
		for _, path := range found {
			if len(path) > i && path[:i].Equal(latest[:i]) {
				closed[path[i]] = true
			}
		}
		if rest, exists := g.Shortest(g.Tail(arc), to, without(closed, weight)); exists {
			paths = append(paths, slices.Concat(latest[:i], rest))
		}
		for _, out := range g.Out[g.Tail(arc)] {
			closed[out], closed[Reverse(out)] = true, true
		}
	}
	return paths
}

func without(closed []bool, weight Weight) Weight {
	return func(arc int) float64 {
		if closed[arc] {
			return math.Inf(1)
		}
		return weight(arc)
	}
}

// DisjointPair returns the two edge-disjoint paths of least total weight, the
// shorter first, and whether there are any (Suurballe, 1974).
func (g *Graph) DisjointPair(from, to int, weight Weight) ([2]Path, bool) {
	tree := g.ShortestTree(from, weight)
	first, ok := tree.PathTo(to)
	if !ok {
		return [2]Path{}, false
	}
	used := make([]bool, 2*len(g.Edges))
	for _, arc := range first {
		used[arc] = true
	}
	second, ok := g.Shortest(from, to, without(used, func(arc int) float64 {
		if used[Reverse(arc)] {
			return 0
		}
		if length := weight(arc); !math.IsInf(length, 1) {
			return max(0, length+tree.Distance[g.Tail(arc)]-tree.Distance[g.Head(arc)])
		}
		return math.Inf(1)
	}))
	if !ok {
		return [2]Path{}, false
	}
	for _, arc := range second {
		used[arc], used[Reverse(arc)] = !used[Reverse(arc)], false
	}
	unused := make([]bool, len(used))
	for arc := range used {
		unused[arc] = !used[arc]
	}
	var pair [2]Path
	for i := range pair {
		pair[i], _ = g.Shortest(from, to, without(unused, weight))
		for _, arc := range pair[i] {
			unused[arc] = true
		}
	}
	return pair, true
}

// SimplePaths lists every loopless path that is no longer than a length, depth first. It gives up, and reports
// that the list is not whole, past so many paths or steps. Dead ends can far outnumber paths, so steps have a limit too.
func (g *Graph) SimplePaths(from, to int, weight Weight, longest float64, limit *PathLimit) (paths []Path, whole bool) {
	toTarget := g.ShortestTree(to, func(arc int) float64 { return weight(Reverse(arc)) }).Distance
	visited := make([]bool, g.Nodes)
	var extend func(path Path, node int, length float64)
	extend = func(path Path, node int, length float64) {
		limit.Steps--
		if node == to {
			paths = append(paths, slices.Clone(path))
			limit.Paths--
			return
		}
		visited[node] = true
		for _, arc := range g.Out[node] {
			next, total := g.Head(arc), length+weight(arc)
			least := total + toTarget[next]
			if !visited[next] && !math.IsInf(least, 1) && !tolerance.Less(longest, least) && !limit.exceeded() {
				extend(append(path, arc), next, total)
			}
		}
		visited[node] = false
	}
	extend(nil, from, 0)
	return paths, !limit.exceeded()
}

// PathLimit is how many more paths may be listed, and steps taken. Several listings may share one.
type PathLimit struct{ Paths, Steps int }

func (l *PathLimit) exceeded() bool { return l.Paths < 0 || l.Steps < 0 }
