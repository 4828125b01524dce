package mplsotn

import (
	"math"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// jointModel is the whole problem, over all simple fiber routes. joint.tmpl sees its exported fields.
type jointModel struct {
	p                             *problem
	LightpathGbps, LightpathPrice float64
	// ProtectsAll gives every LSP a protection LSP, and Pooled shares the reserved wavelengths.
	ProtectsAll, Pooled bool
	// Padded lets one lightpath's price buy pools of any size, in place of the
	// lightpaths that the model leaves out because they would carry nothing.
	Padded bool
	// Copies is the number of links on each route. No pool exceeds MostReserved wavelengths.
	Copies, MostPerPair, MostReserved int

	Working, Spare jointLayer
	// Links are those of both layers.
	Links, Backups []*jointLink
	// Routes groups what belongs to each route of a backed layer. The others group what
	// joins two nodes, ends at a router, or takes a fiber. Cuts need some Least number of links.
	Routes, Pairs, Routers, Fibers []group
	Cuts                           []cutSet
	LSPs                           []jointLSP
	// Gbps weighs the LSPs by size.
	Gbps     []algebra.Weighted
	Failures []jointFailure
}

// jointLink is a link: one working or spare lightpath that a design may have, on one route.
// Or it is a backup: a route for the protection lightpaths of all links on another.
type jointLink struct {
	Label string
	Arcs  []string
	// Price is that of the lightpath, and of its wavelength links if it is a working one.
	Price float64
	// After is the link before it of the same role and route, if any.
	After string
	role  design.Role
	route *survive.FiberRoute
	// outage holds the failures that take a link down, and threats those that put a backup to use.
	outage, threats bitset.Set
	backups         []*jointLink
}

type jointLayer struct {
	Links []string
	// Junctions are the routers with the arcs of these links.
	Junctions []algebra.Junction
	// Edge i of the graph is links[i].
	graph topology.Labelled
	links []*jointLink
}

// group is the links and backups with something in common, of which there may be at Most so many.
type group struct {
	Label                   string
	Working, Spare, Backups []string
	Price, Most             float64
}

type jointLSP struct {
	Label string
	// TransitPrice is what it pays at each router that it passes.
	TransitPrice float64
	// Supply is 1 at its source and -1 at its target.
	Supply map[string]float64
	// It may take the Open arcs, of which Onward do not leave the source, and not the
	// Closed. The Direct ones are the working arcs from its source to its target.
	Open, Onward, Closed, Direct []string
	// Excused holds the labels of the failures that it need not survive.
	Excused map[string]bool
}

// jointFailure is a failure that can take a working LSP down.
type jointFailure struct {
	Label string
	// Working and Spare are the routers with the arcs that it takes down.
	Working, Spare []algebra.Junction
	// Called lists the spare links that it leaves up, and Pools what it may put to use on each fiber.
	Called []*jointLink
	Pools  []group
}

// usefulCopies bounds the lightpaths of one role on one route that some optimum needs,
// shared pools aside: any two that one could replace would be merged.
func usefulCopies(p *problem) int {
	halves := int(math.Ceil(2 * p.gbpsOf(p.allLSPs()) / p.capacity))
	return max(1, min(p.perPair, len(p.lsps), halves-1))
}

// newJointModel lists the links. It returns nil if some pair has too many simple routes, or the model too many nonzeros.
func newJointModel(p *problem, copies, maxRoutes int, maxNonzeros float64) *jointModel {
	m := &jointModel{p: p, LightpathGbps: p.capacity, LightpathPrice: p.lightpathPrice, ProtectsAll: p.protectsAll, Pooled: p.pooled,
		Padded: p.pooled && copies < p.perPair, Copies: copies, MostPerPair: p.perPair}
	nonzeros := float64(len(p.pairs) * len(p.lsps) * copies)
	for _, ends := range p.pairs {
		paths := p.KShortest(ends[0], ends[1], maxRoutes+1, p.finder.Avoiding(nil))
		if len(paths) > maxRoutes || nonzeros > maxNonzeros {
			return nil
		}
		routes := lists.Map(paths, func(path topology.Path) *survive.FiberRoute {
			return p.finder.Describe(lightpath{Ends: ends, Route: path})
		})
		for i := range routes {
			nonzeros += m.addLinks(design.Working, routes, i)
			nonzeros += m.addLinks(design.Spare, routes, i)
		}
	}
	if nonzeros > maxNonzeros {
		return nil
	}
	return m
}

// addLinks adds the links of a role on one of a pair's routes, with their backups, and estimates their nonzeros.
func (m *jointModel) addLinks(role design.Role, routes []*survive.FiberRoute, i int) float64 {
	const perFlow, perFailure, perBackup = 12, 4, 10
	p, r := m.p, routes[i]
	a, b, number := p.NodeLabels[r.Ends[0]], p.NodeLabels[r.Ends[1]], algebra.Ordinal(i)
	label := algebra.Join(string(role), a, b, number)
	link := jointLink{Price: p.lightpathPrice, role: role, route: r, outage: r.Breaks}
	if role == design.Working {
		link.Price += r.Price
	}
	if p.backs(role) {
		link.outage = p.failures.Excused(r.Ends)
		threats := p.failures.Threats(r.Lightpath)
		for j, other := range routes {
			if !other.Breaks.Meets(threats) {
				link.backups = append(link.backups, &jointLink{Label: algebra.Join(label, algebra.Ordinal(j)), role: design.Protection, route: other, threats: threats})
			}
		}
		if len(link.backups) == 0 {
			return 0
		}
	}
	var links []*jointLink
	for q := 1; q <= m.Copies; q++ {
		link.After, link.Label = link.Label, algebra.Join(label, strconv.Itoa(q))
		link.Arcs = []string{link.Label, algebra.Join(string(role), b, a, number, strconv.Itoa(q))}
		links = append(links, new(link))
	}
	m.Links, m.Backups = append(m.Links, links...), append(m.Backups, link.backups...)
	if p.backs(role) {
		m.Routes = append(m.Routes, groupOf(label, slices.Concat(links, link.backups)))
	}
	failures := link.outage.Size()
	if p.pooled && role == design.Spare {
		failures += p.Nodes
	}
	return float64(m.Copies*len(p.lsps)*(perFlow+perFailure*failures) + perBackup*len(link.backups))
}

func groupOf(label string, links []*jointLink) group {
	labels := map[design.Role][]string{}
	for _, l := range links {
		labels[l.role] = append(labels[l.role], l.Label)
	}
	return group{Label: label, Working: labels[design.Working], Spare: labels[design.Spare], Backups: labels[design.Protection]}
}

func (m *jointModel) groupWhere(label string, test func(*jointLink) bool) group {
	return groupOf(label, slices.Concat(lists.Where(m.Links, test), lists.Where(m.Backups, test)))
}

// stage writes out the rest of the model.
func (m *jointModel) stage() gen.Stage {
	p := m.p
	m.MostReserved = len(p.pairs) * min(p.perPair, len(m.Links))
	m.Working, m.Spare = m.layer(design.Working), m.layer(design.Spare)
	for _, ends := range p.pairs {
		m.Pairs = append(m.Pairs, m.groupWhere(p.Label(ends[:]...), func(l *jointLink) bool { return l.route.Ends == ends }))
	}
	for node, label := range p.NodeLabels {
		m.Routers = append(m.Routers, m.groupWhere(label, func(l *jointLink) bool { return slices.Contains(l.route.Ends[:], node) }))
		m.Routers[node].Most = p.interfaces
	}
	for e, label := range p.FiberLabels {
		m.Fibers = append(m.Fibers, m.groupWhere(label, func(l *jointLink) bool { return l.route.Breaks.Has(e) }))
		m.Fibers[e].Price, m.Fibers[e].Most = p.price[e], p.wavelengths[e]
	}
	for k := range p.lsps {
		m.addLSP(k)
	}
	for f := range p.failures.List {
		m.addFailure(f)
	}
	return gen.Stage{Name: "joint", Template: "mpls-otn/joint.tmpl", Data: m}
}

// layer describes the links of a role, and adds its cuts if it carries every LSP.
func (m *jointModel) layer(role design.Role) (l jointLayer) {
	p := m.p
	l.links = lists.Where(m.Links, func(link *jointLink) bool { return link.role == role })
	l.Links = lists.Map(l.links, func(link *jointLink) string { return link.Label })
	l.graph = linkGraph(p, l.links, func(link *jointLink) [2]int { return link.route.Ends }, func(link *jointLink) []string { return link.Arcs })
	l.Junctions = l.graph.Junctions()
	if role == design.Working || p.protectsAll {
		for node, least := range p.leastAtNodes() {
			at := lists.At(l.Links, l.graph.EdgesAt(node))
			m.Cuts = append(m.Cuts, cutSet{algebra.Join(string(role), p.NodeLabels[node]), at, least})
		}
		m.Cuts = append(m.Cuts, cutSet{string(role), l.Links, p.fewestLightpaths(p.allLSPs())})
	}
	return l
}

func (m *jointModel) addLSP(k int) {
	p, l := m.p, m.p.lsps[k]
	data := jointLSP{Label: p.DemandLabels[k], TransitPrice: p.transitPrice * l.gbps, Supply: p.Supply(l.from, l.to), Excused: map[string]bool{}}
	for f := range l.excused.All() {
		data.Excused[failureLabel(p, f)] = true
	}
	for _, link := range m.Links {
		for i, arc := range link.Arcs {
			from, to := link.route.Ends[i], link.route.Ends[1-i]
			if to == l.from || from == l.to {
				data.Closed = append(data.Closed, arc)
				continue
			}
			data.Open = append(data.Open, arc)
			if from != l.from {
				data.Onward = append(data.Onward, arc)
			} else if to == l.to && link.role == design.Working {
				data.Direct = append(data.Direct, arc)
			}
		}
	}
	m.LSPs = append(m.LSPs, data)
	m.Gbps = append(m.Gbps, algebra.Weighted{Index: data.Label, Weight: l.gbps})
}

func (m *jointModel) addFailure(f int) {
	down := func(l jointLayer) []algebra.Junction {
		return l.graph.JunctionsOver(func(arc int) bool { return l.links[topology.Edge(arc)].outage.Has(f) })
	}
	called := func(l *jointLink) bool { return l.role == design.Spare && !l.outage.Has(f) || l.threats.Has(f) }
	failure := jointFailure{Label: failureLabel(m.p, f), Working: down(m.Working), Spare: down(m.Spare)}
	if m.Pooled {
		failure.Called = lists.Where(m.Links, called)
		for e, label := range m.p.FiberLabels {
			pool := m.groupWhere(label, func(l *jointLink) bool { return l.route.Breaks.Has(e) && called(l) })
			if len(pool.Spare) > 0 && len(pool.Backups) > 0 {
				failure.Pools = append(failure.Pools, pool)
			}
		}
	}
	if len(failure.Working) > 0 {
		m.Failures = append(m.Failures, failure)
	}
}
