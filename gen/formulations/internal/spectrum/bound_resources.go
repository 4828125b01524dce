package spectrum

// The load bound (bound_load.go) adds up the slots that lightpaths take of each resource, and compares
// them with its capacity. The resources are the arcs, which are the directions of the fibers, and some nodes.
//
// A symmetric lightpath that stays optical through a node takes its slots on two of the node's fibers.
// If those are odd in number, one is left over in each slot, so such an odd node lets through less
// than its fibers could carry. That holds only without regenerators and one-way demands.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// resources numbers the arcs first, and then the odd nodes.
type resources struct {
	*problem
	// oddNodes lists the nodes that are resources, and ofNode holds each node's number, or none.
	oddNodes, ofNode []int
}

const none = -1

func newResources(p *problem) resources {
	r := resources{problem: p, ofNode: slices.Repeat([]int{none}, p.Nodes)}
	if p.anyOneWay || p.regenerates {
		return r
	}
	for node := range p.Nodes {
		if fibers := len(r.fibersAt(node)); fibers > 1 && fibers%2 == 1 {
			r.ofNode[node] = r.count()
			r.oddNodes = append(r.oddNodes, node)
		}
	}
	return r
}

func (r *resources) count() int { return r.arcs() + len(r.oddNodes) }

// fibersAt leaves out those that have no slots.
func (r *resources) fibersAt(node int) []int {
	return slices.DeleteFunc(topology.Path(r.Out[node]).Edges(), func(fiber int) bool { return r.limits[fiber] == 0 })
}

func (r *resources) fibersOf(resource int) []int {
	if resource < r.arcs() {
		return []int{topology.Edge(resource)}
	}
	return r.fibersAt(r.oddNodes[resource-r.arcs()])
}

// slotsOf returns a resource's capacity up to a highest slot. An arc's is what whole
// blocks can fill, and a node's counts both directions of each lightpath.
func (r *resources) slotsOf(resource, highest int) float64 {
	if resource < r.arcs() {
		slots := r.capacity(topology.Edge(resource), highest)
		return float64(slots - slots%r.step)
	}
	return float64((len(r.fibersOf(resource)) - 1) * (highest + r.guard))
}

// takenBy lists the arcs of some routes, and the odd nodes between their ends.
func (r *resources) takenBy(routes ...topology.Path) []int {
	taken := slices.Concat(routes...)
	for _, route := range routes {
		for _, arc := range route[1:] {
			if node := r.ofNode[r.Tail(arc)]; node != none {
				taken = append(taken, node)
			}
		}
	}
	return taken
}

// weight adds to each arc's price that of the node which it enters. The last node's is
// not due, but it is the same on every route to there.
func (r *resources) weight(prices []float64) topology.Weight {
	return r.Usable(func(arc int) float64 {
		if node := r.ofNode[r.Head(arc)]; node != none {
			return prices[arc] + prices[node]
		}
		return prices[arc]
	})
}

// dearFibers lists the fibers of the resources whose price is near the highest.
func (r *resources) dearFibers(prices []float64) []int {
	threshold := slices.Max(prices) / 10
	var fibers []int
	for resource, price := range prices {
		if price >= threshold {
			fibers = append(fibers, r.fibersOf(resource)...)
		}
	}
	slices.Sort(fibers)
	return slices.Compact(fibers)
}
