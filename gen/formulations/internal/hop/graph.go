package hop

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// nodeSet holds up to maxNodes nodes.
type nodeSet = bitset.Small

const maxNodes = bitset.SmallSize

func only(node int) nodeSet { return nodeSet{}.With(node) }

func members(nodes nodeSet) []int { return slices.Collect(nodes.All()) }

// graph holds each node's neighbours.
type graph []nodeSet

func (g graph) join(a, b int) { g[a], g[b] = g[a].With(b), g[b].With(a) }

// around returns the nodes that are one link from any of these.
func (g graph) around(nodes nodeSet) (next nodeSet) {
	for node := range nodes.All() {
		next = next.Union(g[node])
	}
	return next
}

// connects reports whether each source reaches its targets over these routers within its hop limit.
func (g graph) connects(sources []source, routers nodeSet) bool {
	return !slices.ContainsFunc(sources, func(s source) bool { return !g.unreached(s, routers).Empty() })
}

// unreached returns the targets that a source cannot reach over these routers within its hop limit.
func (g graph) unreached(s source, routers nodeSet) nodeSet {
	return s.targets.Minus(g.near(only(s.from), routers, s.maxHops).within(s.maxHops))
}

// vicinity holds the nodes within 0, 1, 2 and more hops of some nodes.
type vicinity []nodeSet

// near returns the vicinity of some nodes, over these routers and up to so many hops.
func (g graph) near(nodes, routers nodeSet, maxHops int) vicinity {
	const usualHops = 8
	v := append(make(vicinity, 0, usualHops), nodes)
	for frontier := nodes; len(v) <= maxHops && !frontier.Empty(); {
		frontier = g.around(frontier).Within(routers).Minus(nodes)
		nodes = nodes.Union(frontier)
		v = append(v, nodes)
	}
	return v
}

func (v vicinity) within(hops int) nodeSet { return v[min(hops, len(v)-1)] }

// subgraph is the part of the expanded graph that some routers may use.
type subgraph struct {
	*problem
	graph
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
	g := &subgraph{problem: p, graph: make(graph, p.Nodes), routers: routers, usable: links,
		numberOf: make([]int, p.Nodes), nodeOf: members(routers)}
	for _, link := range links {
		g.join(p.links[link].From, p.links[link].To)
	}
	for number, node := range g.nodeOf {
		g.numberOf[node] = number
	}
	return g
}

// layer returns the choice of lightpaths and routes for the grooming engine. Its nodes are the
// routers and its links the usable ones, in order. It takes each lightpath to be on its shortest route.
func (g *subgraph) layer() *grooming.Problem {
	layer := &grooming.Problem{Nodes: len(g.nodeOf), Sharing: grooming.Pooled}
	layer.Demands = lists.Map(g.lsps, func(l lsp) lsp {
		return lsp{From: g.numberOf[l.From], To: g.numberOf[l.To], Size: l.Size, MaxHops: l.MaxHops}
	})
	layer.Links = lists.Map(lists.At(g.links, g.usable), func(l link) grooming.Link {
		return grooming.Link{From: g.numberOf[l.From], To: g.numberOf[l.To], Cost: l.Cost}
	})
	return layer
}

// limitedLayer is the layer within the fibers' wavelengths.
func (g *subgraph) limitedLayer() *grooming.Problem {
	layer := g.layer()
	fibers := lists.Map(g.usable, func(link int) []int { return g.links[link].shortest.Edges() })
	layer.Limits = grooming.FiberLimits(fibers, g.Wavelengths)
	return layer
}

// transits returns core routers by their numbers in the layer.
func (g *subgraph) transits(cores nodeSet) []int { return lists.At(g.numberOf, members(cores)) }

// toLayer returns a solution, which may be nil, in the layer. It must need no other routers.
func (g *subgraph) toLayer(layer *grooming.Problem, s *solution) *grooming.Solution {
	if s == nil {
		return nil
	}
	return layer.SolutionAlong(lists.Map(s.Routes, func(route []int) []grooming.Path {
		return []grooming.Path{{Nodes: lists.At(g.numberOf, route), Share: 1}}
	}))
}

// fromLayer returns the solution with a layer's routes, or nil if there are none or its lightpaths do not fit the fibers.
func (g *subgraph) fromLayer(layer *grooming.Problem, groomed *grooming.Solution) *solution {
	if groomed == nil {
		return nil
	}
	routes := lists.Map(layer.Paths(groomed), func(paths []grooming.Path) []int { return lists.At(g.nodeOf, paths[0].Nodes) })
	return g.fitted(g.newSolution(routes, g.needed(routes), nodeSet{}))
}
