package survive

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// Pair is two routes between the same nodes.
type Pair = [2]topology.Path

// Protection returns the shortest route from a to b that only excused failures break
// together with a working route, and whether there is one.
func (fs *Failures) Protection(working topology.Path, a, b int, weight topology.Weight) (topology.Path, bool) {
	threats := fs.Threats(Lightpath{Ends: [2]int{a, b}, Route: working})
	return fs.network.Shortest(a, b, weight.Avoiding(fs.FibersDown(threats)))
}

// Protected pairs each of some working routes with its Protection, if it has one.
func (fs *Failures) Protected(working []topology.Path, a, b int, weight topology.Weight) (pairs []Pair) {
	for _, route := range working {
		if protection, found := fs.Protection(route, a, b, weight); found {
			pairs = append(pairs, Pair{route, protection})
		}
	}
	return pairs
}

// Safe reports whether only excused failures break both routes of a pair.
func (fs *Failures) Safe(pair Pair, a, b int) bool {
	return !slices.ContainsFunc(fs.Breaking(pair[:]...), func(f int) bool { return !fs.Excuses(f, a, b) })
}

// SafePair looks for a light Safe pair. Without risk groups it is the lightest. With
// them that is NP-hard, so it tries to protect the routes of the DisjointPair and so
// many shortest ones, and may find none where there is one.
func (fs *Failures) SafePair(a, b int, weight topology.Weight, tries int) (best Pair, found bool) {
	lightest, exists := fs.DisjointPair(a, b, weight)
	if !exists || fs.Safe(lightest, a, b) {
		return lightest, exists
	}
	least := math.Inf(1)
	for _, pair := range fs.Protected(slices.Concat(lightest[:], fs.network.KShortest(a, b, tries, weight)), a, b, weight) {
		if length := pair[0].Length(weight) + pair[1].Length(weight); length < least {
			best, found, least = pair, true, length
		}
	}
	return best, found
}

// DisjointPair returns the two routes of least total weight, the lighter first, that
// share no fiber and, if nodes fail, no node, other than those whose failure is
// excused. It takes no account of risk groups. A shared bridge is paid twice.
func (fs *Failures) DisjointPair(a, b int, weight topology.Weight) (Pair, bool) {
	if !fs.nodesFail && (!fs.Carry || len(fs.Separating(a, b)) == 0) {
		return fs.network.DisjointPair(a, b, weight)
	}
	graph, fiberArcs := fs.splitNodes(a, b)
	splitWeight := func(arc int) float64 {
		edge := topology.Edge(arc)
		switch {
		case arc != topology.Forward(edge):
			return math.Inf(1)
		case edge >= len(fiberArcs):
			return 0
		default:
			return weight(fiberArcs[edge])
		}
	}
	split, found := graph.DisjointPair(exit(a), entry(b), splitWeight)
	var pair Pair
	for i, path := range split {
		for _, edge := range path.Edges() {
			if edge < len(fiberArcs) {
				pair[i] = append(pair[i], fiberArcs[edge])
			}
		}
	}
	if !fs.nodesFail && found {
		return fs.uncrossed(pair, a, b, weight), true
	}
	return pair, found
}

func entry(node int) int { return 2 * node }
func exit(node int) int  { return 2*node + 1 }

// splitNodes returns a one-way graph whose edge-disjoint paths are the routes that
// DisjointPair wants. Each fiber arc is an edge, listed in fiberArcs, and then each
// node is one from its entry to its exit. What both routes may use is there twice.
func (fs *Failures) splitNodes(a, b int) (graph *topology.Graph, fiberArcs []int) {
	network := fs.network
	var edges [][2]int
	for arc := range 2 * len(network.Edges) {
		for range copies(fs.Excuses(topology.Edge(arc), a, b)) {
			edges = append(edges, [2]int{exit(network.Tail(arc)), entry(network.Head(arc))})
			fiberArcs = append(fiberArcs, arc)
		}
	}
	for node := range network.Nodes {
		for range copies(!fs.nodesFail || fs.Excuses(fs.OfNode(node), a, b)) {
			edges = append(edges, [2]int{entry(node), exit(node)})
		}
	}
	return topology.NewGraph(2*network.Nodes, edges), fiberArcs
}

func copies(shared bool) int {
	if shared {
		return 2
	}
	return 1
}

// uncrossed mends a pair that takes a fiber of no weight in both directions: the
// other arcs of the two still make a pair, of the same weight.
func (fs *Failures) uncrossed(pair Pair, a, b int, weight topology.Weight) Pair {
	spare := make([]int, 2*len(fs.OfFiber))
	for _, arc := range slices.Concat(pair[:]...) {
		spare[arc]++
		spare[topology.Reverse(arc)]--
	}
	left := func(arc int) float64 {
		if spare[arc] <= 0 {
			return math.Inf(1)
		}
		return weight(arc)
	}
	for i := range pair {
		pair[i], _ = fs.network.Shortest(a, b, left)
		for _, arc := range pair[i] {
			spare[arc]--
		}
	}
	return pair
}
