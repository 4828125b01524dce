package mapping

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// tunedData is the data of tuned.tmpl.
type tunedData struct {
	fiberData
	Links []linkData
	// Paired holds the links whose two routes the model chooses, as one unit of flow.
	Paired       []algebra.Commodity
	PairedLabels []string
	Groups       []failureData
	Limits       []limitData
	Cuts         []cutData
}

type linkData struct {
	algebra.Commodity
	// Costs holds the arcs that an unprotected route may take, and Nodes the nodes with those arcs.
	Costs []algebra.Weighted
	Nodes []algebra.Junction
	// Paired means that the model chooses the two routes of a Protectable link.
	Protectable, Paired bool
	ProtectCost         float64
	// Risks are the groups that could take the link down.
	Risks []riskData
}

type riskData struct {
	Label string
	// Bundles are the arcs of each of the group's fibers, of which a route takes at most one.
	Bundles [][]string
}

type limitData struct {
	Label string
	// Routes and Pairs index the variables that take a wavelength of the fiber.
	Routes, Pairs []string
	Wavelengths   float64
}

// cutData is one cut in one failure.
type cutData struct {
	Label string
	// Routes, for a fiber, or Downs, for a risk group, index the variables that take
	// a link of the cut down, each with the link's length.
	Routes, Downs []algebra.Weighted
	Most          int
}

// largestUsefulModel is the size past which a solver would add nothing to the heuristic. Tests lower it.
var largestUsefulModel = 6_000_000

// choice says which arcs the model lets an unprotected IP link take, and whether it may be protected.
type choice struct {
	mayTake     func(arc int) bool
	protectable bool
}

func (p *problem) anyChoice(link int) choice {
	return choice{topology.AnyArc, p.cheapestPairs[link] != nil}
}

// modelLink is an IP link in the model.
type modelLink struct {
	choice
	// paired means that it matters which two routes it takes if protected.
	paired bool
	// routeIndices holds, by fiber, the indices of its route variables, of which it has so many.
	routeIndices [][]string
	variables    int
}

// tunedModel is the tuned model for a need, some choices and the cuts known so far.
type tunedModel struct {
	*problem
	run     *gen.Run
	need    need
	cuts    []cut
	ipLinks []modelLink
	// leastCostLeftOut bounds the cost of the layouts of interest that the choices rule out.
	leastCostLeftOut float64
}

func newTunedModel(p *planner, n need, choose func(link int) choice) tunedModel {
	m := tunedModel{problem: p.problem, run: p.Run, need: n, leastCostLeftOut: math.Inf(1)}
	m.cuts = lists.Where(p.known.Cuts, func(c cut) bool { return !c.Assumed })
	for link, pair := range p.cheapestPairs {
		l := modelLink{choice: choose(link), routeIndices: make([][]string, len(p.Edges))}
		l.paired = l.protectable && (len(p.scarce) > 0 || len(p.takingDown(link, pair)) > 0 || p.Run.EditedTemplates)
		for arc, label := range p.ArcLabels {
			if fiber := topology.Edge(arc); l.mayTake(arc) {
				l.routeIndices[fiber] = append(l.routeIndices[fiber], algebra.Join(p.labels.links[link], label))
				l.variables++
			}
		}
		m.ipLinks = append(m.ipLinks, l)
	}
	return m
}

// liable reports whether a failure could take a link down.
func (m tunedModel) liable(link, f int) bool {
	l := &m.ipLinks[link]
	mayTake := func(fiber int) bool { return len(l.routeIndices[fiber]) > 0 }
	return !m.excuses(f, link) && (l.paired && m.isGroup(f) || slices.ContainsFunc(m.failures.List[f].Fibers, mayTake))
}

// nonzeros estimates the model's size.
func (m tunedModel) nonzeros() int {
	total := 0
	for _, l := range m.ipLinks {
		total += 3 * l.variables
		if l.paired {
			total += 20 * len(m.failures.List)
		}
	}
	for _, c := range m.cuts {
		total += lists.Sum(c.Links, func(link int) int { return m.ipLinks[link].variables })
	}
	return total
}

// tooLarge reports whether the run should do without the model.
func (m tunedModel) tooLarge() bool { return m.run.Shortcuts() && m.nonzeros() > largestUsefulModel }

func (m tunedModel) stage(name string, share float64) gen.Stage {
	data := tunedData{fiberData: m.labels.fiberData, Groups: m.labels.failureData[len(m.Edges):]}
	for link, label := range m.labels.links {
		data.Links = append(data.Links, m.linkData(link))
		if m.ipLinks[link].paired {
			data.Paired, data.PairedLabels = append(data.Paired, m.labels.unitFlows[link]), append(data.PairedLabels, label)
		}
	}
	for _, fiber := range m.scarce {
		limit := limitData{Label: m.labels.failures[fiber], Wavelengths: m.Wavelengths(fiber)}
		for _, l := range m.ipLinks {
			limit.Routes = append(limit.Routes, l.routeIndices[fiber]...)
		}
		for _, label := range data.PairedLabels {
			for _, arc := range data.Fibers[fiber].Arcs {
				limit.Pairs = append(limit.Pairs, algebra.Join(label, arc))
			}
		}
		data.Limits = append(data.Limits, limit)
	}
	for i, c := range m.cuts {
		for f, most := range c.mostDown(m.need, len(m.failures.List)) {
			row, liableLength := m.cutData(c, f)
			if liableLength > int(most) {
				row.Label, row.Most = algebra.Join(algebra.Ordinal(i), m.labels.failures[f]), int(most)
				data.Cuts = append(data.Cuts, row)
			}
		}
	}
	return gen.Stage{Name: name, Template: "mapping/tuned.tmpl", Data: data, Share: share}
}

// cutData returns the terms of a cut's row for one failure, and the length that this could take down.
func (m tunedModel) cutData(c cut, f int) (row cutData, liableLength int) {
	for i, link := range c.Links {
		if !m.liable(link, f) {
			continue
		}
		liableLength += c.Lengths[i]
		length := float64(c.Lengths[i])
		if m.isGroup(f) {
			row.Downs = append(row.Downs, algebra.Weighted{Index: algebra.Join(m.labels.links[link], m.labels.failures[f]), Weight: length})
			continue
		}
		for _, index := range m.ipLinks[link].routeIndices[f] {
			row.Routes = append(row.Routes, algebra.Weighted{Index: index, Weight: length})
		}
	}
	return row, liableLength
}

func (m tunedModel) linkData(link int) linkData {
	l := m.ipLinks[link]
	data := linkData{Commodity: m.labels.unitFlows[link], Costs: m.WeighArcs(l.mayTake, m.arcCost),
		Nodes: m.JunctionsOver(l.mayTake), Protectable: l.protectable, Paired: l.paired}
	if pair := m.cheapestPairs[link]; pair != nil {
		data.ProtectCost = pair.length(m.arcCost)
	}
	// An end without arcs still has its row, which forces protection or cannot hold.
	for _, end := range m.ip.Edges[link] {
		label := m.NodeLabels[end]
		if !slices.ContainsFunc(data.Nodes, func(j algebra.Junction) bool { return j.Label == label }) {
			data.Nodes = append(data.Nodes, algebra.Junction{Label: label})
		}
	}
	for f, failure := range m.labels.failureData {
		if failure.Group && m.liable(link, f) {
			data.Risks = append(data.Risks, riskData{failure.Label, m.bundles(l, m.failures.List[f].Fibers)})
		}
	}
	return data
}

// bundles lists a link's arcs on some fibers, by fiber.
func (m tunedModel) bundles(l modelLink, fibers []int) [][]string {
	arcs := m.Arcs(func(arc int) bool { return l.mayTake(arc) && slices.Contains(fibers, topology.Edge(arc)) })
	return lists.Map(lists.GroupBy(arcs, topology.Edge), func(arcs []int) []string { return lists.At(m.ArcLabels, arcs) })
}

// point returns a layout as a point of the model.
func (m tunedModel) point(l layout) gen.Point {
	point := gen.Point{}
	for link, r := range l {
		label := m.labels.links[link]
		setGroups := func(family string, broken fiberRoutes) {
			for _, f := range m.failures.Breaking(broken...) {
				point.Add(1, family, label, m.labels.failures[f])
			}
		}
		setGroups("down", r)
		if !r.protected() {
			m.AddPath(point, "route", label, r[0])
			continue
		}
		working, protection := r[:1], r[1:]
		point.Add(1, "protect", label)
		m.AddPath(point, "pair", label, slices.Concat(r...))
		m.AddPath(point, "backup", label, r[1])
		setGroups("hit", working)
		setGroups("backup_hit", protection)
	}
	return point
}
