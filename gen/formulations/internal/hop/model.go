package hop

import (
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// model is what the paper's models and the tuned ones share: core routers, lightpaths and flows on a subgraph.
type model struct {
	*subgraph
	// chosen sites have a core router, and optional ones may get one.
	chosen, optional nodeSet
	commodities      []commodity
}

func newModel(p *problem, chosen, optional nodeSet) model {
	return model{subgraph: p.withCores(chosen.Union(optional)), chosen: chosen, optional: optional}
}

// modelData is what every template sees.
type modelData struct {
	// Sites may get a core router, at SitePrices.
	Sites      []string
	SitePrices []algebra.Weighted
	// Pairs label the Links. PairPrices is the cost of a lightpath on its shortest route.
	Pairs      []string
	PairPrices []algebra.Weighted
	Links      []linkLoad
}

type linkLoad struct {
	Label string
	// Load weights the variables of the flows that cross the link by their traffic, in lightpaths.
	Load []algebra.Weighted
}

func (m *model) data() (data modelData) {
	data.Sites = lists.At(m.NodeLabels, m.optional.Members())
	data.SitePrices = algebra.Weigh(data.Sites, m.optional.Members(), func(site int) float64 { return m.routerCost[site] })
	loads := map[string][]algebra.Weighted{}
	for _, c := range m.commodities {
		for _, a := range c.arcs {
			label := m.links[m.linkOf[a.tail][a.head]].label
			loads[label] = append(loads[label], algebra.Weighted{Index: a.index, Weight: c.size})
		}
	}
	for _, l := range lists.At(m.links, m.usable) {
		data.Pairs = append(data.Pairs, l.label)
		data.PairPrices = append(data.PairPrices, algebra.Weighted{Index: l.label, Weight: l.Cost})
		data.Links = append(data.Links, linkLoad{l.label, loads[l.label]})
	}
	return data
}

// point returns the values of core, lightpaths and flow in a solution.
func (m *model) point(s *solution) gen.Point {
	point := gen.Point{}
	for site := range s.Cores.Within(m.optional).All() {
		point.Add(1, "core", m.NodeLabels[site])
	}
	for _, route := range s.Lightpaths {
		point.Add(1, "lightpaths", m.links[m.linkOfLightpath(route)].label)
	}
	for _, c := range m.commodities {
		for _, k := range c.lsps {
			for _, index := range m.indicesAlong(c, s.Routes[k]) {
				point.Add(m.lsps[k].Size/c.size, "flow", index)
			}
		}
	}
	return point
}

// commodity is the LSPs of a source as one flow. Templates see its exported fields.
type commodity struct {
	source
	Label string
	// Arcs index all of its variables.
	Arcs []string
	// Layers has each node once for each position, labelled "node,position", with the
	// arcs that leave it at that position and those that arrive at the one before.
	Layers []algebra.Junction
	// Visits and Crossings group its variables by the site that they enter, and by link.
	Visits, Crossings []group

	arcs []arc
}

// arc is one direction of a link at a position of a route, with the index of a commodity's variable.
type arc struct {
	tail, head, position int
	index                string
}

// Positions count from 1. anyPosition stands for all, in a commodity whose arcs have none.
const anyPosition = 0

// arcSet is the arcs from some nodes to others, at one position.
type arcSet struct {
	tails, heads nodeSet
	position     int
}

// group is the variables that meet at a node or share a link.
type group struct {
	Label string
	Arcs  []string
}

// newCommodity gives a source variables on these arcs, and layers at these nodes.
func (m *model) newCommodity(s source, sets []arcSet, layered nodeSet) commodity {
	c := commodity{source: s, Label: m.DemandLabels[s.lsps[0]]}
	var previous []arc
	for _, set := range sets {
		arcs := m.arcsOf(c.Label, set)
		for _, j := range m.junctions(layered, previous, arcs) {
			if set.position > 1 && len(j.In)+len(j.Out) > 0 {
				j.Label = algebra.Join(j.Label, strconv.Itoa(set.position))
				c.Layers = append(c.Layers, j)
			}
		}
		c.arcs = append(c.arcs, arcs...)
		previous = arcs
	}
	c.Arcs, c.Visits = indices(c.arcs), m.entering(m.optional, c.arcs)
	linkOf := func(a arc) int { return m.linkOf[a.tail][a.head] }
	for _, arcs := range lists.GroupBy(lists.Ascending(c.arcs, linkOf), linkOf) {
		c.Crossings = append(c.Crossings, group{m.links[linkOf(arcs[0])].label, indices(arcs)})
	}
	return c
}

func (m *model) arcsOf(label string, set arcSet) (arcs []arc) {
	for tail := range set.tails.All() {
		for head := range m.Neighbours[tail].Within(set.heads).All() {
			arcs = append(arcs, arc{tail, head, set.position, m.arcIndex(label, tail, head, set.position)})
		}
	}
	return arcs
}

func (m *model) countArcs(sets []arcSet) (count int) {
	for _, set := range sets {
		for tail := range set.tails.All() {
			count += m.Neighbours[tail].Within(set.heads).Size()
		}
	}
	return count
}

func (m *model) arcIndex(label string, tail, head, position int) string {
	index := algebra.Join(label, m.Label(tail, head))
	if position == anyPosition {
		return index
	}
	return algebra.Join(index, strconv.Itoa(position))
}

func indices(arcs []arc) []string { return lists.Map(arcs, func(a arc) string { return a.index }) }

// indicesAlong returns the indices of a commodity's variables along a route.
func (m *model) indicesAlong(c commodity, route []int) (indices []string) {
	for hop, head := range route[1:] {
		position := hop + 1
		if c.arcs[0].position == anyPosition {
			position = anyPosition
		}
		indices = append(indices, m.arcIndex(c.Label, route[hop], head, position))
	}
	return indices
}

// junctions returns each of these nodes with those of some arcs that enter it, and those of others that leave it.
func (m *model) junctions(nodes nodeSet, in, out []arc) []algebra.Junction {
	all := lists.Map(m.NodeLabels, func(label string) algebra.Junction { return algebra.Junction{Label: label} })
	for _, a := range in {
		all[a.head].In = append(all[a.head].In, a.index)
	}
	for _, a := range out {
		all[a.tail].Out = append(all[a.tail].Out, a.index)
	}
	return lists.At(all, nodes.Members())
}

// entering groups the arcs that enter each of these nodes.
func (m *model) entering(nodes nodeSet, arcs []arc) (groups []group) {
	for _, j := range m.junctions(nodes, arcs, nil) {
		if len(j.In) > 0 {
			groups = append(groups, group{j.Label, j.In})
		}
	}
	return groups
}
