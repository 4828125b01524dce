package grooming

import (
	"cmp"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// unfolding turns traffic between pairs of nodes into paths. Each pair has ways across it, with room for
// at least all that is asked of it, so they can be filled greedily, one after the other.
type unfolding map[[2]int][]*way

// way is room, in lightpaths, for traffic to pass some nodes. On a detour, each hop is a pair to cross in turn.
type way struct {
	nodes    []int
	room     float64
	isDetour bool
}

func (u unfolding) add(w way) {
	if w.room > 0 {
		ends := [2]int{w.nodes[0], w.nodes[len(w.nodes)-1]}
		u[ends] = append(u[ends], &w)
	}
}

// carry adds paths to those that a demand of some size has, until their shares add
// up to the wanted one or the room ends. The new ones pass the given nodes.
func (u unfolding) carry(known []Path, size float64, wanted Path) []Path {
	start := &way{nodes: wanted.Nodes, room: math.Inf(1), isDetour: true}
	for left := wanted.Share - TotalShare(known); left > tolerance.Zero && start.room > 0; {
		w := walk{unfolding: u, uses: map[*way]float64{}}
		if w.follow(start, nil) {
			share := w.take(left*size) / size
			known = addPath(known, Path{Nodes: w.nodes, Share: share})
			left -= share
		}
	}
	return known
}

// walk is one path being unfolded, with how often it uses each way.
type walk struct {
	unfolding
	nodes []int
	uses  map[*way]float64
}

// follow extends the path along a way, within these detours. If it cannot, it clears
// away a detour that leads nowhere, so that the next walk gets further.
func (w *walk) follow(chosen *way, within []*way) bool {
	if at := slices.Index(within, chosen); at >= 0 {
		cancel(within[at:])
		return false
	}
	w.uses[chosen]++
	if !chosen.isDetour {
		w.visit(chosen.nodes)
		return true
	}
	for hop, node := range chosen.nodes[1:] {
		ways := w.unfolding[[2]int{chosen.nodes[hop], node}]
		first := slices.IndexFunc(ways, func(next *way) bool { return next.room > tolerance.Zero })
		if first < 0 {
			chosen.room = 0
			return false
		}
		if !w.follow(ways[first], append(within, chosen)) {
			return false
		}
	}
	return true
}

// visit extends the path over some nodes, and cuts out the loop where it has been at one before.
func (w *walk) visit(nodes []int) {
	for _, node := range nodes {
		if at := slices.Index(w.nodes, node); at >= 0 {
			w.nodes = w.nodes[:at]
		}
		w.nodes = append(w.nodes, node)
	}
}

// take uses the path for as much of an amount as it has room for, and returns that.
func (w *walk) take(amount float64) float64 {
	for used, times := range w.uses {
		amount = min(amount, used.room/times)
	}
	for used, times := range w.uses {
		used.room -= float64(amount * times)
	}
	return amount
}

// cancel removes a cycle of detours, which only passes load around.
func cancel(cycle []*way) {
	least := slices.MinFunc(cycle, func(a, b *way) int { return cmp.Compare(a.room, b.room) }).room
	for _, w := range cycle {
		w.room -= least
	}
}

// Unfold returns each demand's paths over all the nodes that its lightpaths pass, given those of each
// lightpath. The traffic between two nodes fills their lightpaths one after the other.
func (p *Problem) Unfold(traffic [][]Path, lightpaths [][]int) [][]Path {
	u := unfolding{}
	for _, nodes := range lightpaths {
		u.add(way{nodes: nodes, room: 1})
	}
	for _, ways := range u {
		ways[len(ways)-1].room = math.Inf(1) // the last one also takes what rounding leaves
	}
	unfolded := make([][]Path, len(traffic))
	for demand, d := range p.Demands {
		for _, path := range traffic[demand] {
			path.Share += TotalShare(unfolded[demand])
			unfolded[demand] = u.carry(unfolded[demand], d.Size, path)
		}
	}
	return unfolded
}
