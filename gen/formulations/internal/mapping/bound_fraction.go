package mapping

// The bound on the survivable fraction comes from borders. The border of a set of nodes
// is the IP links and the fibers that leave it. If c links must share k fibers, the cut of
// one fiber takes at least c/k of them down, and the others must carry the traffic of all c.
// Risk groups and wavelength limits make that worse. Protection avoids it, unless one failure
// breaks all of the fibers. The search looks for the border that keeps the least share up:
// among all sets in a small network, and otherwise among the balls around each node.

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

const (
	// exhaustiveNodes is the size up to which every set of nodes is tried.
	exhaustiveNodes = 14
	// mostBalls is about how many sets are tried in a larger network.
	mostBalls = 2000
)

// border is what crosses between a set of nodes and the rest.
type border struct {
	nodes, links, fibers []int
	// failures together break all of the fibers, and wavelengths is how many each takes.
	failures    []int
	wavelengths []float64
	// leastDown is how many of the links some failure must take down.
	leastDown int
	// ceiling is a fraction that no layout exceeds. It is -1 if the links do not fit the fibers.
	ceiling *big.Rat
}

// narrowestBorder returns the border of the lowest ceiling, and of those the one around the fewest nodes.
func narrowestBorder(p *problem) border {
	borders := lists.Map(nodeSets(p), func(nodes []int) border { return newBorder(p, nodes) })
	return slices.MinFunc(borders, func(a, b border) int { return cmp.Or(a.ceiling.Cmp(b.ceiling), len(a.nodes)-len(b.nodes)) })
}

// nodeSets lists the sets to try. Each has the same border as the rest, so none has over half of the nodes.
func nodeSets(p *problem) [][]int {
	sets := [][]int{nil}
	for node := range p.Nodes {
		if p.Nodes <= exhaustiveNodes {
			for _, set := range lists.Where(sets, func(set []int) bool { return len(set) < p.Nodes/2 }) {
				sets = append(sets, append(slices.Clip(set), node))
			}
			continue
		}
		ball := p.NearestFirst(node, topology.Hops)
		for size := 1; size <= min(p.Nodes/2, 1+mostBalls/p.Nodes); size++ {
			sets = append(sets, slices.Sorted(slices.Values(ball[:size])))
		}
	}
	return sets
}

func newBorder(p *problem, nodes []int) border {
	inside := make([]bool, p.Nodes)
	for _, node := range nodes {
		inside[node] = true
	}
	b := border{nodes: nodes, links: p.ip.Crossing(inside), ceiling: ratio(1, 1)}
	b.fibers = lists.Where(p.Crossing(inside), func(fiber int) bool { return p.Wavelengths(fiber) > 0 })
	b.failures, b.wavelengths = covering(p, b.fibers)
	// room is how many links fit the fibers with at most so many in each failure.
	room := func(each int) int {
		return lists.Sum(b.wavelengths, func(wavelengths float64) int { return int(min(wavelengths, float64(each))) })
	}
	liable := lists.Where(b.links, func(link int) bool {
		return !slices.ContainsFunc(b.failures, func(f int) bool { return p.excuses(f, link) })
	})
	switch links := len(b.links); {
	case room(links) < links:
		b.ceiling = ratio(-1, 1)
	case links > 0 && (!p.protection || len(b.failures) == 1):
		for room(b.leastDown) < len(liable) {
			b.leastDown++
		}
		b.ceiling = ratio(links-b.leastDown, links)
	}
	return b
}

// covering chooses few failures that together break some fibers, and returns the wavelengths that each takes.
func covering(p *problem, fibers []int) (failures []int, wavelengths []float64) {
	for left := slices.Clone(fibers); len(left) > 0; {
		broken := func(f int) []int { return lists.Where(left, p.failures.List[f].Down.Has) }
		widest := slices.MaxFunc(p.failures.OfFiber[left[0]], func(f, g int) int { return len(broken(f)) - len(broken(g)) })
		failures, wavelengths = append(failures, widest), append(wavelengths, lists.Sum(broken(widest), p.Wavelengths))
		left = slices.DeleteFunc(left, p.failures.List[widest].Down.Has)
	}
	return failures, wavelengths
}
