package grooming

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// Path is a share of a demand with the nodes that it passes, its ends included. Unlike
// a Route, it means the same in any problem on those nodes.
type Path struct {
	Nodes []int
	Share float64
}

// Paths returns the routes of each demand as paths.
func (p *Problem) Paths(s *Solution) [][]Path {
	paths := make([][]Path, len(p.Demands))
	for demand, d := range p.Demands {
		paths[demand] = lists.Map(s.Routes[demand], func(r Route) Path { return Path{p.NodesAlong(d.From, r.Links), r.Share} })
	}
	return paths
}

// NodesAlong returns a node, and those that some links lead to from there.
func (p *Problem) NodesAlong(from int, links []int) []int {
	nodes := []int{from}
	for hop, link := range links {
		nodes = append(nodes, p.Links[link].Other(nodes[hop]))
	}
	return nodes
}

// SolutionAlong prices the paths of each demand, as NewSolution does routes. Each hop must be a link.
func (p *Problem) SolutionAlong(paths [][]Path) *Solution {
	n, routes := newNetwork(p), make([][]Route, len(paths))
	for demand := range paths {
		for _, path := range paths[demand] {
			route := Route{Share: path.Share}
			for hop, node := range path.Nodes[1:] {
				route.Links = append(route.Links, n.link(path.Nodes[hop], node))
			}
			routes[demand] = append(routes[demand], route)
		}
	}
	return p.NewSolution(routes)
}

// addPath adds a path to those of a demand, or its share to an equal one.
func addPath(known []Path, added Path) []Path {
	at := slices.IndexFunc(known, func(path Path) bool { return slices.Equal(path.Nodes, added.Nodes) })
	if at < 0 {
		return append(known, added)
	}
	known[at].Share += added.Share
	return known
}

// TotalShare adds up the shares of some paths.
func TotalShare(known []Path) float64 {
	return lists.Sum(known, func(path Path) float64 { return path.Share })
}
