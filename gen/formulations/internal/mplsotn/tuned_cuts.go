package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

const (
	// Cut-sets of two routers are listed up to this many nodes.
	maxNodesForPairCuts = 20
	// A remainder this near to nothing or to a full lightpath would cut off too little to be worth a row.
	leastRemainder = 1e-3
)

func (m tunedModel) addCuts() {
	m.addPackings()
	m.addRemainders()
	for a := range m.Nodes {
		m.addCutSet(a)
		for b := a + 1; b < m.Nodes && m.Nodes > 3 && m.Nodes <= maxNodesForPairCuts; b++ {
			m.addCutSet(a, b)
		}
	}
	m.data.FewestLightpaths = m.fewestLightpaths(m.members)
}

// addPackings keeps the rules that weigh some size more than volume and the rules before do.
func (m tunedModel) addPackings() {
	heaviest := lists.Map(m.data.Commodities, func(c commodityData) float64 { return c.Gbps / m.capacity })
	for n := 1; n <= grooming.CoarseParts; n++ {
		rule, useful := packing{Most: n}, false
		for i, c := range m.data.Commodities {
			parts := float64(grooming.Parts(c.Gbps/m.capacity, n))
			if parts == 0 {
				continue
			}
			rule.Parts = append(rule.Parts, algebra.Weighted{Index: c.Label, Weight: parts})
			useful = useful || tolerance.Less(heaviest[i], parts/float64(n))
			heaviest[i] = max(heaviest[i], parts/float64(n))
		}
		if useful {
			m.data.Packings = append(m.data.Packings, rule)
		}
	}
}

// addRemainders rounds each pair's own traffic: commodity by commodity, and in all.
func (m tunedModel) addRemainders() {
	commodityOf := make([]int, len(m.lsps))
	for i, lsps := range m.commodities {
		for _, k := range lsps {
			commodityOf[k] = i
		}
	}
	sizeable := lists.Where(m.members, func(k int) bool { return !m.small(m.lsps[k].gbps) })
	for _, lsps := range m.byPair(sizeable) {
		pair := m.remainderOf(m.lsps[lsps[0]].ends())
		var sizes []algebra.Weighted
		for _, alike := range lists.GroupBy(lsps, func(k int) int { return commodityOf[k] }) {
			c := m.data.Commodities[commodityOf[alike[0]]]
			m.addRemainder(pair, c.Label, []algebra.Weighted{{Index: c.Label, Weight: 1}}, float64(len(alike)), float64(c.PerLightpath))
			sizes = append(sizes, algebra.Weighted{Index: c.Label, Weight: c.Gbps})
		}
		if gbps := m.gbpsOf(lsps); !m.fits(gbps) {
			m.addRemainder(pair, "all.lsps", sizes, gbps, m.capacity)
		}
	}
}

// remainderOf returns a remainder with a pair's label, links and other arcs.
func (m tunedModel) remainderOf(ends [2]int) remainder {
	pair := remainder{Label: m.Label(ends[:]...)}
	for _, arc := range m.graph.Out[ends[1]] {
		if m.graph.Head(arc) == ends[0] {
			pair.Links = append(pair.Links, m.links[topology.Edge(arc)].Label)
		} else {
			pair.Arcs = append(pair.Arcs, m.graph.ArcLabels[topology.Reverse(arc)])
		}
	}
	return pair
}

func (m tunedModel) addRemainder(r remainder, suffix string, weights []algebra.Weighted, amount, perLightpath float64) {
	r.Label, r.Weights = algebra.Join(r.Label, suffix), weights
	r.Needed = grooming.Filled(amount / perLightpath)
	r.Remainder = amount - float64(float64(r.Needed-1)*perLightpath)
	if filled := r.Remainder / perLightpath; filled > leastRemainder && filled < 1-leastRemainder {
		m.data.Remainders = append(m.data.Remainders, r)
	}
}

func (m tunedModel) addCutSet(nodes ...int) {
	leaves := func(ends [2]int) bool { return slices.Contains(nodes, ends[0]) != slices.Contains(nodes, ends[1]) }
	leaving := lists.Where(lists.At(m.lsps, m.members), func(l lsp) bool { return leaves(l.ends()) })
	cut := cutSet{Label: m.Label(nodes...), Least: grooming.Packed.LeastLightpaths(lists.Map(leaving, func(l lsp) float64 { return l.size }))}
	for _, node := range nodes {
		for _, arc := range m.graph.Out[node] {
			if l := m.links[topology.Edge(arc)]; leaves(l.ends) {
				cut.Links = append(cut.Links, l.Label)
			}
		}
	}
	if cut.Least > 0 {
		m.data.CutSets = append(m.data.CutSets, cut)
	}
}
