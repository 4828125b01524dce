package hop

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// nodeSet holds up to maxNodes nodes.
type nodeSet = bitset.Small

const maxNodes = bitset.SmallSize

// connects reports whether each source reaches its targets over these routers within its hop limit.
func connects(g topology.Neighbours, sources []source, routers nodeSet) bool {
	return !slices.ContainsFunc(sources, func(s source) bool { return !s.unreached(g, routers).Empty() })
}

// unreached returns the targets that a source cannot reach over these routers within its hop limit.
func (s source) unreached(g topology.Neighbours, routers nodeSet) nodeSet {
	return s.targets.Minus(g.Near(bitset.Only(s.from), routers, s.maxHops).Within(s.maxHops))
}

// subgraph is the part of the expanded graph that some routers may use.
type subgraph struct {
	*problem
	topology.Neighbours
	routers nodeSet
	// usable lists its links.
	usable []int
	// numberOf counts the routers from 0, as the grooming engine does, and nodeOf is the reverse.
	numberOf, nodeOf []int
}

// withCores returns the links among the edge routers and these core routers.
func (p *problem) withCores(cores nodeSet) *subgraph {
	routers := cores.Union(p.edgeRouters)
	joinsRouters := func(link int) bool { return routers.Has(p.links[link].From) && routers.Has(p.links[link].To) }
	return newSubgraph(p, routers, lists.Places(len(p.links), joinsRouters))
}

func newSubgraph(p *problem, routers nodeSet, links []int) *subgraph {
	g := &subgraph{problem: p, Neighbours: make(topology.Neighbours, p.Nodes), routers: routers, usable: links,
		numberOf: make([]int, p.Nodes), nodeOf: routers.Members()}
	for _, link := range links {
		g.Join(p.links[link].From, p.links[link].To)
	}
	for number, node := range g.nodeOf {
		g.numberOf[node] = number
	}
	return g
}

// groomingProblem returns the choice of lightpaths and routes for the grooming engine. Its nodes are the
// routers and its links the usable ones, in order. It takes each lightpath to be on its shortest route.
func (g *subgraph) groomingProblem() *grooming.Problem {
	logical := &grooming.Problem{Nodes: len(g.nodeOf), Sharing: grooming.Pooled}
	logical.Demands = lists.Map(g.lsps, func(l lsp) lsp {
		return lsp{From: g.numberOf[l.From], To: g.numberOf[l.To], Size: l.Size, MaxHops: l.MaxHops}
	})
	logical.Links = lists.Map(lists.At(g.links, g.usable), func(l link) grooming.Link {
		return grooming.Link{From: g.numberOf[l.From], To: g.numberOf[l.To], Cost: l.Cost}
	})
	return logical
}

// limitedProblem is the groomingProblem within the fibers' wavelengths.
func (g *subgraph) limitedProblem() *grooming.Problem {
	logical := g.groomingProblem()
	fibers := lists.Map(g.usable, func(link int) []int { return g.links[link].shortest.Edges() })
	logical.Limits = grooming.FiberLimits(fibers, g.Wavelengths)
	return logical
}

// transits returns core routers by their numbers in the grooming problem.
func (g *subgraph) transits(cores nodeSet) []int { return lists.At(g.numberOf, cores.Members()) }

// toGrooming returns a solution, which may be nil, as one of the grooming problem. It must need no other routers.
func (g *subgraph) toGrooming(logical *grooming.Problem, s *solution) *grooming.Solution {
	if s == nil {
		return nil
	}
	return logical.SolutionAlong(lists.Map(s.Routes, func(route []int) []grooming.Path {
		return []grooming.Path{{Nodes: lists.At(g.numberOf, route), Share: 1}}
	}))
}

// fromGrooming returns the solution with the grooming engine's routes, or nil if there are none or its lightpaths do not fit the fibers.
func (g *subgraph) fromGrooming(logical *grooming.Problem, groomed *grooming.Solution) *solution {
	if groomed == nil {
		return nil
	}
	routes := lists.Map(logical.Paths(groomed), func(paths []grooming.Path) []int { return lists.At(g.nodeOf, paths[0].Nodes) })
	return g.fitted(g.newSolution(routes, g.needed(routes), nodeSet{}))
}
