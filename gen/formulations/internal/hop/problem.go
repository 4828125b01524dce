package hop

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// lsp is a demand. It may take up to MaxHops links, and its Size is in lightpaths.
type lsp = grooming.Demand

// source is the LSPs that start at one node and have one hop limit.
type source struct {
	from, maxHops int
	targets       nodeSet
	lsps          []int
	// size is their traffic, in lightpaths.
	size float64
}

// link is two nodes that a lightpath can join, the lower first. Its Cost is that of
// a lightpath on the shortest fiber route.
type link struct {
	grooming.Link
	label    string
	shortest topology.Path
}

// problem is a scenario in numbers.
type problem struct {
	*topology.Network
	// Neighbours is the paper's expanded graph, whose edges are the links. linkOf finds one by its ends.
	topology.Neighbours
	links  []link
	linkOf [][]int
	// reach has room for the rounding of a sum of lengths.
	reach                    float64
	lightpathGbps, costPerKm float64

	lsps    []lsp
	sources []source
	// Each node has an edge router or is a site for a core router.
	edgeRouters, sites nodeSet
	routerCost         []float64
	// edited means that the user has changed the templates.
	edited bool
}

func newProblem(run *gen.Run) *problem {
	s := run.Scenario
	p := &problem{Network: topology.New(s), lightpathGbps: s.Params.Number(lightpathGbps), costPerKm: s.Params.Number(lightpathCostPerKm),
		reach: s.Params.Limit(maxLightpathKm) * (1 + tolerance.Length), edited: run.EditedTemplates}
	for _, d := range s.Demands {
		p.addLSP(d)
	}
	p.sources = p.sourcesOf(lists.UpTo(len(p.lsps)))
	p.routerCost = slices.Repeat([]float64{s.Params.Number(coreRouterCost)}, p.Nodes)
	for i, node := range s.Nodes {
		if node.CoreRouterCost != nil {
			p.routerCost[i] = *node.CoreRouterCost
		}
		if !p.edgeRouters.Has(i) {
			p.sites = p.sites.With(i)
		}
	}
	// Where hops and wavelengths are free, so is stopping at an edge router on the way.
	var freeStops nodeSet
	hopLimited := slices.ContainsFunc(p.lsps, func(l lsp) bool { return l.MaxHops < p.Nodes-1 })
	if run.Shortcuts() && !run.Paper() && !hopLimited && !p.Limited {
		freeStops = p.edgeRouters
	}
	p.addLinks(freeStops)
	return p
}

func (p *problem) addLSP(d scenarios.Demand) {
	transits := p.Scenario.Params.Limit(maxTransitRouters)
	if d.MaxTransitRouters != nil {
		transits = float64(*d.MaxTransitRouters)
	}
	l := lsp{From: p.Node[d.From], To: p.Node[d.To], Size: d.Gbps / p.lightpathGbps, MaxHops: int(min(transits+1, float64(p.Nodes-1)))}
	p.lsps = append(p.lsps, l)
	p.edgeRouters = p.edgeRouters.With(l.From).With(l.To)
}

// addLinks leaves out a link that passes a free stop, as it is no better than its two shorter parts.
func (p *problem) addLinks(freeStops nodeSet) {
	p.Neighbours, p.linkOf = make(topology.Neighbours, p.Nodes), lists.Grid[int](p.Nodes, p.Nodes)
	for a := range p.Nodes {
		tree := p.ShortestTree(a, p.Usable(p.Km))
		for b := a + 1; b < p.Nodes; b++ {
			km := tree.Distance[b]
			route, connected := tree.PathTo(b)
			passesStop := slices.ContainsFunc(route, func(arc int) bool {
				before := tree.Distance[p.Head(arc)]
				return freeStops.Has(p.Head(arc)) && tolerance.Less(max(before, km-before), km)
			})
			if !connected || km > p.reach || passesStop {
				continue
			}
			p.Join(a, b)
			p.linkOf[a][b], p.linkOf[b][a] = len(p.links), len(p.links)
			p.links = append(p.links, link{Link: grooming.Link{From: a, To: b, Cost: km * p.costPerKm},
				label: p.Label(a, b), shortest: route})
		}
	}
}

// sourcesOf groups some LSPs.
func (p *problem) sourcesOf(lsps []int) []source {
	origin := func(k int) [2]int { return [2]int{p.lsps[k].From, p.lsps[k].MaxHops} }
	return lists.Map(lists.GroupBy(lsps, origin), func(group []int) source { return p.newSource(group...) })
}

func (p *problem) newSource(lsps ...int) source {
	s := source{from: p.lsps[lsps[0]].From, maxHops: p.lsps[lsps[0]].MaxHops, lsps: lsps}
	for _, k := range lsps {
		s.targets = s.targets.With(p.lsps[k].To)
		s.size += p.lsps[k].Size
	}
	return s
}

func (p *problem) coreCost(cores nodeSet) float64 {
	return algebra.Total(lists.At(p.routerCost, cores.Members()))
}

// serves reports whether these core routers give every LSP a route within its hop limit.
func (p *problem) serves(cores nodeSet) bool {
	return connects(p.Neighbours, p.sources, cores.Union(p.edgeRouters))
}

// withoutNeedless drops core routers, in the given order, where the rest still serve.
func (p *problem) withoutNeedless(cores nodeSet, order []int) nodeSet {
	for _, node := range order {
		if cores.Has(node) && p.serves(cores.Without(node)) {
			cores = cores.Without(node)
		}
	}
	return cores
}
