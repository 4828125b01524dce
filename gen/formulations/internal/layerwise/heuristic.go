package layerwise

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// The heuristic for the logical layer is the grooming engine's search, which adds, drops and moves
// lightpaths and reroutes the traffic. Its objective here is the number of ports, one for each lightpath.
// This file states three restrictions of that problem, whose solutions are all solutions of it:
//
//   - Two-way: symmetric traffic on pairs of opposite lightpaths. It is half as large, and nearly as good.
//   - Along routes, if the fewest lightpaths do not fit the fibers: each pair of routers has one fixed fiber
//     route, so that the search can keep to the wavelengths.
//   - Hop by hop, as a last resort: each lightpath spans one fiber. Any design can be cut into such, with no more wavelengths.

// twoWay returns nil if the traffic is not symmetric.
func (p logicalProblem) twoWay() *grooming.Problem {
	for _, d := range p.Demands {
		back, exists := p.demandOf[pair{d.To, d.From}]
		if !exists || p.Demands[back].Size != d.Size {
			return nil
		}
	}
	demands := lists.Where(p.Demands, func(d grooming.Demand) bool { return d.From < d.To })
	forward := lists.Where(p.Links, func(l grooming.Link) bool { return l.From < l.To })
	links := lists.Map(forward, func(l grooming.Link) grooming.Link { return grooming.Link{From: l.From, To: l.To, Cost: 2 * l.Cost} })
	return &grooming.Problem{Nodes: p.Nodes, Links: links, Demands: demands, Sharing: grooming.Split}
}

// bothWays turns the paths of two-way demands into a solution of the logical problem.
func (p logicalProblem) bothWays(twoWay [][]grooming.Path) *grooming.Solution {
	traffic := make([][]grooming.Path, len(p.Demands))
	for _, path := range slices.Concat(twoWay...) {
		back := slices.Clone(path.Nodes)
		slices.Reverse(back)
		for _, nodes := range [][]int{path.Nodes, back} {
			demand := p.demandOf[pair{nodes[0], nodes[len(nodes)-1]}]
			traffic[demand] = append(traffic[demand], grooming.Path{Nodes: nodes, Share: path.Share})
		}
	}
	return p.SolutionAlong(traffic)
}

// along returns the restriction to the routes of a solution, with the route of each link: that of
// its first lightpath, or else one of fewest fibers.
func (p *problem) along(s solution) (*grooming.Problem, []topology.Path) {
	routes := make([]topology.Path, len(p.logical.Links))
	for link, ends := range p.logical.Links {
		routes[link], _ = p.fewest[ends.From].PathTo(ends.To)
	}
	for lightpath, link := range slices.Backward(linkOfEach(s.logical)) { // so that the first is written last
		routes[link] = s.fiberRoutes[lightpath]
	}
	restricted := *p.logical.Problem
	restricted.Limits = grooming.FiberLimits(routes, p.wavelengthsOn)
	return &restricted, routes
}

// hopByHop treats the fibers of each link as one, so that parallel ones pool their wavelengths.
func (p *problem) hopByHop() *grooming.Problem {
	wavelengths := map[pair]float64{}
	for arc := range p.ArcLabels {
		wavelengths[pair{p.Tail(arc), p.Head(arc)}] += p.wavelengthsOn(arc)
	}
	links := lists.Where(p.logical.Links, func(l grooming.Link) bool { return wavelengths[pair{l.From, l.To}] > 0 })
	ownFiber := lists.Map(lists.UpTo(len(links)), func(link int) []int { return []int{link} })
	limits := grooming.FiberLimits(ownFiber, func(link int) float64 { return wavelengths[pair{links[link].From, links[link].To}] })
	return &grooming.Problem{Nodes: p.Nodes, Links: links, Demands: p.logical.Demands, Directed: true, Sharing: grooming.Split, Limits: limits}
}
