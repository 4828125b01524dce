package rwa

// The router finds a request's route and wavelength of least price plus penalties. It is a depth-first branch
// and bound over routes, on all wavelengths at once. It counts an arc at its detour, which is what the arc adds to the
// price of the cheapest route to the target (its reduced cost), and so can drop a dear route at its first arcs.

import (
	"cmp"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// step is an arc with what it adds to the price of the cheapest route to a target.
type step struct{ arc, head, detour int32 }

// distances are those to one target, under the present prices.
type distances struct {
	// price is that of the cheapest route from each node.
	price []int
	// steps lists the ways on from each node, least detour first.
	steps [][]step
}

func newDistances(graph *topology.Graph, target int, prices []float64) *distances {
	tree := graph.ShortestTree(target, func(arc int) float64 { return prices[topology.Reverse(arc)] })
	d := &distances{price: make([]int, graph.Nodes), steps: make([][]step, graph.Nodes)}
	all := make([]step, 0, len(prices))
	for node, leaving := range graph.Out {
		if math.IsInf(tree.Distance[node], 1) {
			continue
		}
		d.price[node] = int(tree.Distance[node])
		first := len(all)
		for _, arc := range leaving {
			detour := prices[arc] + tree.Distance[graph.Head(arc)] - tree.Distance[node]
			if detour < closed {
				all = append(all, step{int32(arc), int32(graph.Head(arc)), int32(detour)})
			}
		}
		d.steps[node] = all[first:]
		slices.SortStableFunc(d.steps[node], func(a, b step) int { return cmp.Compare(a.detour, b.detour) })
	}
	return d
}

type router struct {
	grid      *grid
	distances *distances
	target    int
	// maxDetour and stepsLeft keep the search small.
	maxDetour, stepsLeft int
	firstWord            int

	// sums holds the penalties of the route so far, for each of its lengths.
	sums    []lanes
	route   topology.Path
	visited []bool

	best     Lightpath
	bestCost int
}

func newRouter(g *grid) *router {
	r := &router{grid: g, visited: make([]bool, g.graph.Nodes), sums: make([]lanes, g.graph.Nodes+1)}
	for i := range r.sums {
		r.sums[i] = make(lanes, g.words)
	}
	return r
}

// extend tries each way on from the end of the route so far.
func (r *router) extend(node, entry, detour int) {
	before, after := r.sums[len(r.route)], r.sums[len(r.route)+1]
	r.visited[node] = true
	for _, next := range r.distances.steps[node] {
		arc, head, total := int(next.arc), int(next.head), detour+int(next.detour)
		if total > r.maxDetour || total >= r.bestCost || r.stepsLeft <= 0 {
			break
		}
		if r.visited[head] {
			continue
		}
		r.stepsLeft--
		promising := after.setSum(before, r.grid.turn(entry, arc), r.bestCost-total)
		if !promising {
			continue
		}
		r.route = append(r.route, arc)
		if head == r.target {
			wavelength, penalty := after.least(r.bestCost-total, r.firstWord)
			r.best = Lightpath{Route: append(r.best.Route[:0], r.route...), Wavelength: wavelength}
			r.bestCost = total + penalty
		} else {
			r.extend(head, r.grid.entry[arc], total)
		}
		r.route = r.route[:len(r.route)-1]
	}
	r.visited[node] = false
}

// maxSteps ends the search for one route. Few searches reach it.
const maxSteps = 300

// find looks for a lightpath within a detour, and reports whether there is one. It is
// then in best, which the next call overwrites.
func (r *router) find(request Request, toTarget *distances, maxDetour, firstWord int) bool {
	r.distances, r.target, r.maxDetour, r.firstWord = toTarget, request.To, maxDetour, firstWord
	r.stepsLeft, r.bestCost = maxSteps+len(r.visited), closed
	r.extend(request.From, 0, 0)
	return r.bestCost < closed
}

// stepsTaken returns the size of the latest search.
func (r *router) stepsTaken() int { return maxSteps + len(r.visited) - r.stepsLeft }
