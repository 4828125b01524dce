package mplsotn

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// link is a node pair's lightpaths, or one of them.
type link struct {
	linkData
	ends [2]int
	// copy counts a pair's links from 0.
	copy   int
	routed bool
}

// groomingModel is the model of a task, in the paper's form or the tuned one. Either is a
// relaxation of the task, and is refined where a solver's point does not hold.
type groomingModel struct {
	*task
	paper bool
	// most is the number of a pair's lightpaths.
	most int
	// singles counts the lightpaths of a pair that are links of their own; one more link pools the rest.
	singles map[[2]int]int
	// routed holds the pairs whose fiber routes are modelled, unless all are.
	routed    map[[2]int]bool
	allRouted bool
	// withBackups adds protection lightpaths to the routed pairs of a backed task.
	withBackups bool
	// loose lets a protection lightpath take any route, so that only capacity counts.
	loose bool
	// keepsIdle keeps lightpaths without LSPs in the layers that are read, since an edited template may ask for them.
	keepsIdle bool
	// commodities lists the LSPs of each.
	commodities [][]int

	// The rest is of the latest stage. Edge i of the graph is links[i].
	links   []link
	linksOf map[[2]int][]int
	graph   topology.Labelled
	data    *groomingData
	// narrowed means that the stage may not admit every layer that the scenario allows.
	narrowed bool
}

func newGroomingModel(t *task, commodities [][]int, most int) *groomingModel {
	return &groomingModel{task: t, commodities: commodities, most: most, singles: map[[2]int]int{}, routed: map[[2]int]bool{}}
}

// stage writes out the model. The start may be nil.
func (m *groomingModel) stage(name string, start *layer) gen.Stage {
	if m.paper {
		return paperStage(m, name)
	}
	return tunedModel{m}.stage(name, start)
}

// refine models faulty links more exactly, and reports whether there was any way to. It routes only
// those the first time, and every pair after that: a routed link can still lose its fibers to the others.
func (m *groomingModel) refine(faults []fault) bool {
	changed, partlyRouted := false, len(m.routed) > 0 && !m.allRouted
	for _, f := range faults {
		switch {
		case !f.overfull && (!f.routed || partlyRouted):
			m.routed[f.ends], m.allRouted, changed = true, partlyRouted, true
		case f.Most > 1 && f.lightpaths > 1:
			m.singles[f.ends], changed = f.copy+f.lightpaths, true
		}
		if !f.overfull && !m.withBackups {
			m.withBackups, changed = true, true
		}
	}
	return changed
}

// nonzeros estimates the size of the model without writing it out.
func (m *groomingModel) nonzeros() float64 {
	const perRoutedFiber = 20
	perFlow := 7.0
	if m.paper {
		perFlow = 4
	}
	links := float64(lists.Sum(m.pairs, func(ends [2]int) int { return min(m.singles[ends]+1, m.most) }))
	routed := links * float64(len(m.routed)) / float64(max(1, len(m.pairs)))
	if m.allRouted {
		routed = links
	}
	avoided := lists.Sum(m.commodities, func(lsps []int) int { return m.avoids(lsps[0]).Size() })
	flows := 2 * links * float64(len(m.commodities))
	return flows*perFlow + routed*float64(2*avoided+perRoutedFiber*len(m.Edges))
}

// describe makes the data that both templates see. mayTake says whether an LSP may take a link from one of its ends.
func (m *groomingModel) describe(mayTake func(k int, l link, from int) bool) {
	m.data = &groomingData{Role: string(m.role), LightpathGbps: m.capacity, LightpathPrice: m.lightpathPrice, TransitPrice: m.transitPrice,
		Integrated: m.pricesRoutes(), Optical: newOpticalData(m.problem, m.room), Backed: m.backed && m.withBackups}
	m.links, m.linksOf, m.narrowed = nil, map[[2]int][]int{}, m.restricted
	clashes := allClashes(m.problem)
	for _, ends := range m.pairs {
		m.addLinks(ends, clashes)
	}
	m.describeLinks()
	for _, lsps := range m.commodities {
		m.describeCommodity(lsps, mayTake)
	}
	if len(m.data.Routed) > 0 {
		m.describeExclusions()
	}
	if len(m.data.Routed) > 0 && m.data.Backed && !m.loose {
		m.data.Clashes = clashes
	}
}

func (m *groomingModel) addLinks(ends [2]int, clashes []clash) {
	kind := survive.Single
	if m.backed && !m.loose {
		kind = survive.Backed
	}
	r := m.finder.Cheapest(ends, nil, kind)
	if r == nil {
		_, certain := m.finder.Search(ends, nil, kind)
		m.narrowed = m.narrowed || !certain
		return
	}
	singles, routed := m.singles[ends], m.allRouted || m.routed[ends]
	m.narrowed = m.narrowed || routed && m.crowded
	a, b := m.NodeLabels[ends[0]], m.NodeLabels[ends[1]]
	for q := 0; q <= singles && q < m.most; q++ {
		arcs := []string{algebra.Join(a, b), algebra.Join(b, a)}
		if singles > 0 {
			number := algebra.Ordinal(q)
			arcs = []string{algebra.Join(a, b, number), algebra.Join(b, a, number)}
		}
		data := linkData{Label: arcs[0], Arcs: arcs, Supply: m.Supply(ends[0], ends[1]), Most: 1, RoutePrice: r.Floor}
		if q == singles {
			data.Most = m.most - singles
		}
		if routed {
			data.Excused = excusedClashes(m.problem, ends, clashes)
		}
		m.linksOf[ends] = append(m.linksOf[ends], len(m.links))
		m.links = append(m.links, link{data, ends, q, routed})
	}
}

func (m *groomingModel) describeLinks() {
	d := m.data
	for _, l := range m.links {
		d.Links = append(d.Links, l.linkData)
		d.LinkLabels = append(d.LinkLabels, l.Label)
		if l.routed {
			d.Routed = append(d.Routed, l.linkData)
			d.RoutedLabels = append(d.RoutedLabels, l.Label)
		}
	}
	m.graph = linkGraph(m.problem, m.links, func(l link) [2]int { return l.ends }, func(l link) []string { return l.Arcs })
	d.Junctions = m.graph.Junctions()
	for node, junction := range d.Junctions {
		links := lists.At(d.LinkLabels, m.graph.EdgesAt(node))
		d.Routers = append(d.Routers, routerData{Label: junction.Label, Links: links, In: junction.In, Most: m.maxDegree[node]})
	}
	for _, k := range m.members {
		d.Routers[m.lsps[k].to].EndingGbps += m.lsps[k].gbps
	}
}

// small reports whether an LSP might fit a number of lightpaths that a solver takes for 0.
// It then needs rows that do not depend on its size.
func (m *groomingModel) small(gbps float64) bool {
	const margin = 50
	return gbps < margin*tolerance.Integrality*m.capacity
}

// describeCommodity names a commodity after its first LSP.
func (m *groomingModel) describeCommodity(lsps []int, mayTake func(k int, l link, from int) bool) {
	k := lsps[0]
	first := m.lsps[k]
	fitting := math.Floor(m.capacity / first.gbps * (1 + tolerance.Arithmetic))
	c := commodityData{Label: m.DemandLabels[k], Gbps: first.gbps, LSPs: len(lsps), PerLightpath: int(min(float64(len(lsps)), fitting))}
	for _, l := range m.links {
		for i, arc := range l.Arcs {
			if !mayTake(k, l, l.ends[i]) {
				c.Closed = append(c.Closed, arc)
				continue
			}
			c.Open = append(c.Open, arc)
			if l.ends[i] != first.from {
				c.Onward = append(c.Onward, arc)
			}
		}
	}
	for _, routers := range m.forbidden[k] {
		d := detour{Most: len(routers) - 1}
		for _, node := range routers {
			d.Arcs = append(d.Arcs, m.data.Junctions[node].In...)
		}
		c.Detours = append(c.Detours, d)
	}
	supplies := map[string]float64{m.NodeLabels[first.from]: float64(len(lsps))}
	for _, k := range lsps {
		supplies[m.NodeLabels[m.lsps[k].to]]--
	}
	d := m.data
	d.Commodities = append(d.Commodities, c)
	d.Supplies = append(d.Supplies, algebra.Commodity{Label: c.Label, Supply: supplies})
	d.Gbps = append(d.Gbps, algebra.Weighted{Index: c.Label, Weight: c.Gbps})
}

// describeExclusions lists the nodes that some commodities must avoid, and the other such fibers.
func (m *groomingModel) describeExclusions() {
	add := func(label string, arcs []string, excludes func(k int) bool) {
		x := exclusionData{Label: label, Arcs: arcs}
		for i, lsps := range m.commodities {
			if !excludes(lsps[0]) {
				continue
			}
			size := m.data.Gbps[i]
			x.Gbps = append(x.Gbps, size)
			if m.small(size.Weight) {
				x.Small = append(x.Small, m.data.Commodities[i])
			}
		}
		if len(x.Gbps) > 0 {
			m.data.Exclusions = append(m.data.Exclusions, x)
		}
	}
	avoidsNode := func(k, node int) bool { return m.avoids(k).Has(m.failures.OfNode(node)) }
	for node, junction := range m.data.Optical.Nodes {
		add(junction.Label, junction.In, func(k int) bool { return avoidsNode(k, node) })
	}
	for e, ends := range m.Edges {
		add(m.FiberLabels[e], m.EdgeArcs(e), func(k int) bool {
			return slices.ContainsFunc(m.failures.OfFiber[e], m.avoids(k).Has) && !avoidsNode(k, ends[0]) && !avoidsNode(k, ends[1])
		})
	}
}
