package hop

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// tunedData is what tuned.tmpl and routers.tmpl see.
type tunedData struct {
	modelData
	// FixedCost pays for the core routers already chosen.
	FixedCost float64
	Flows     []flow
	Transits  []transit
	Cuts      []grooming.LabelledCut
	// Cutoff is the cost above which designs are of no interest, or +Inf.
	Cutoff float64
	// LeastCoreCost leaves designs with cheaper core routers to other models.
	LeastCoreCost float64
	// Unsplit makes routes whole. Without it the model is a relaxation.
	Unsplit bool
	// Optical is set where wavelength limits are modelled.
	Optical *optical
}

// flow is one demand, or several from one source. It has Layers if the hop limit binds.
type flow struct {
	commodity
	// Ends are the nodes but the source, and Share the part of the flow that ends at each.
	Ends  []algebra.Junction
	Share map[string]float64
}

// transit is a core router or a site for one, with its links.
type transit struct {
	Label  string
	Chosen bool
	Pairs  []string
}

// optical is the choice of fiber routes.
type optical struct {
	// Choices lists the routes of each link, and Fibers those over each limited fiber.
	Choices, Fibers []group
	// Detours prices each route by what it costs above the shortest.
	Detours []algebra.Weighted
	// Wavelengths is by fiber label.
	Wavelengths map[string]float64
}

// tunedModel has only the arcs that lie on short enough routes, and the cuts of the grooming engine.
type tunedModel struct {
	model
	// cuts count the links as usable lists them.
	cuts                  []grooming.Cut
	cutoff, leastCoreCost float64
	unsplit               bool
	// allowsIdle keeps designs with a core router that no LSP passes.
	allowsIdle bool
	// fiberRoutes lists those of each link, and is nil if wavelength limits are ignored.
	fiberRoutes [][]topology.Path
	// lacksFiberRoutes means that a design could need one that is not listed.
	lacksFiberRoutes bool
}

func newTunedModel(p *problem, chosen, optional nodeSet) *tunedModel {
	return &tunedModel{model: newModel(p, chosen, optional), cutoff: math.Inf(1)}
}

// flowSources gives an LSP a flow of its own if routes are whole, if it is tiny, or if it has at most
// one hop to spare: such a flow is small and says much. The others share a flow for each source.
func (m *tunedModel) flowSources() []source {
	var alone []source
	var others []int
	for k, l := range m.lsps {
		fewerHops := max(0, l.MaxHops-2)
		if m.unsplit || l.Size < tolerance.TinyShare || !m.Near(bitset.Only(l.From), m.routers, fewerHops).Within(fewerHops).Has(l.To) {
			alone = append(alone, m.newSource(k))
		} else {
			others = append(others, k)
		}
	}
	return append(alone, m.sourcesOf(others)...)
}

// arcSets returns the arcs that lie on a short enough route to a target. They have no
// positions if the hop limit rules out no loopless route.
func (m *tunedModel) arcSets(s source) []arcSet {
	nearTargets, onward := m.Near(s.targets, m.routers, s.maxHops), m.routers
	if s.targets.Size() == 1 {
		onward = onward.Minus(s.targets)
	}
	if s.maxHops >= m.routers.Size()-1 {
		return []arcSet{{onward, nearTargets.Within(s.maxHops).Without(s.from), anyPosition}}
	}
	var sets []arcSet
	tails := bitset.Only(s.from)
	for position := 1; position <= s.maxHops; position++ {
		heads := m.Around(tails).Within(nearTargets.Within(s.maxHops - position)).Without(s.from)
		sets = append(sets, arcSet{tails, heads, position})
		tails = heads.Within(onward)
	}
	return sets
}

// variables counts the flow variables without building them.
func (m *tunedModel) variables() int {
	return lists.Sum(m.flowSources(), func(s source) int { return m.countArcs(m.arcSets(s)) })
}

// stage returns the model, started from a solution if that is one of its designs.
func (m *tunedModel) stage(name string, start *solution) gen.Stage {
	m.commodities = lists.Map(m.flowSources(), func(s source) commodity { return m.newCommodity(s, m.arcSets(s), m.routers.Without(s.from)) })
	data := tunedData{modelData: m.data(), FixedCost: m.coreCost(m.chosen), Flows: lists.Map(m.commodities, m.flow),
		Cutoff: m.cutoff, LeastCoreCost: m.leastCoreCost, Unsplit: m.unsplit}
	data.Cuts = grooming.LabelCuts(m.cuts, data.Pairs)
	if !m.allowsIdle {
		data.Transits = lists.Map(m.chosen.Union(m.optional).Members(), m.transit)
	}
	if m.fiberRoutes != nil {
		data.Optical = m.optical()
	}
	stage := gen.Stage{Name: name, Template: "hop/tuned.tmpl", Data: data, Tracked: m.unsplit && !m.ignoresLimits()}
	if m.admits(start) {
		stage.Start = m.point(start)
	}
	return stage
}

// isPhase2 reports whether the core routers are given, so that the model proves nothing of the whole problem.
func (m *tunedModel) isPhase2() bool { return m.optional != m.sites }

func (m *tunedModel) ignoresLimits() bool { return m.Limited && m.fiberRoutes == nil }

func (m *tunedModel) flow(c commodity) flow {
	f := flow{commodity: c, Ends: m.junctions(m.routers.Without(c.from), c.arcs, c.arcs), Share: map[string]float64{}}
	for _, l := range lists.At(m.lsps, c.lsps) {
		f.Share[m.NodeLabels[l.To]] += l.Size / c.size
	}
	return f
}

func (m *tunedModel) transit(node int) transit {
	pairs := lists.Map(m.Neighbours[node].Members(), func(other int) string { return m.links[m.linkOf[node][other]].label })
	return transit{Label: m.NodeLabels[node], Chosen: m.chosen.Has(node), Pairs: pairs}
}

func (m *tunedModel) optical() *optical {
	o, over := &optical{Wavelengths: map[string]float64{}}, make([][]string, len(m.Edges))
	for _, link := range m.usable {
		choice := group{Label: m.links[link].label}
		for _, route := range m.fiberRoutes[link] {
			index, km := m.fiberRouteIndex(route), route.Length(m.Km)
			choice.Arcs = append(choice.Arcs, index)
			if extraKm := km - m.links[link].shortest.Length(m.Km); extraKm > tolerance.Length*km {
				o.Detours = append(o.Detours, algebra.Weighted{Index: index, Weight: m.costPerKm * extraKm})
			}
			for _, fiber := range route.Edges() {
				over[fiber] = append(over[fiber], index)
			}
		}
		o.Choices = append(o.Choices, choice)
	}
	for fiber, label := range m.FiberLabels {
		if limit := m.Wavelengths(fiber); !math.IsInf(limit, 1) && len(over[fiber]) > 0 {
			o.Fibers = append(o.Fibers, group{label, over[fiber]})
			o.Wavelengths[label] = limit
		}
	}
	return o
}

// fiberRouteIndex is a fiber route's link and its number there, from 1. It is empty if the route is not listed.
func (m *tunedModel) fiberRouteIndex(route topology.Path) string {
	link := m.linkOfLightpath(route)
	if at := slices.IndexFunc(m.fiberRoutes[link], route.Equal); at >= 0 {
		return algebra.Join(m.links[link].label, algebra.Ordinal(at))
	}
	return ""
}

// admits reports whether there is a solution, and it is one of the model's designs.
func (m *tunedModel) admits(s *solution) bool {
	return s != nil && s.Cores.Minus(m.optional) == m.chosen && m.coreCost(s.Cores) >= m.leastCoreCost &&
		(m.fiberRoutes == nil || !slices.Contains(lists.Map(s.Lightpaths, m.fiberRouteIndex), ""))
}

func (m *tunedModel) point(s *solution) gen.Point {
	point := m.model.point(s)
	if m.fiberRoutes != nil {
		for _, route := range s.Lightpaths {
			point.Add(1, "routed", m.fiberRouteIndex(route))
		}
	}
	return point
}
