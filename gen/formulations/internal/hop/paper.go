package hop

import (
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// paperData is what the three published models see. Phase 1 has no Links, and phase 2 no Sites.
type paperData struct {
	modelData
	Demands []demand
}

// demand is one LSP. Its Crossings are those that have a row (1.5).
type demand struct {
	commodity
	From, To string
	// MaxHops is the most lightpaths on its route: the paper's H2 + 1.
	MaxHops int
	// Passes groups its variables by the router that they enter.
	Passes []group
	// Nodes has every node with its arcs, for the constrained model.
	Nodes []algebra.Junction
	// Departures and Arrivals are for the hop-indexed model: the arcs at position 1, and those into the target.
	Departures []string
	Arrivals   []arrival
	// Paths and Uses are for the enumerated model: all paths, and those over each arc.
	Paths []string
	Uses  []group
}

// arrival is the arcs that reach the target at one position.
type arrival struct {
	Position int
	Arcs     []string
}

// paperModel is the published model or one of its two phases. It has a commodity for each LSP.
type paperModel struct {
	model
	kind string
	// paths is set for the enumerated model, by LSP.
	paths [][][]int
	// linked holds the rows (1.5) by the labels of LSP and link. If it is nil, the model has all of them.
	linked map[[2]string]bool
}

// newPaperModel fails the run if the model is too large, and then returns one without demands.
func newPaperModel(p *planner, chosen, optional nodeSet) *paperModel {
	m := &paperModel{model: newModel(p.problem, chosen, optional), kind: p.Scenario.Params.Text(pathModel)}
	const nonzerosPerArc = 5
	arcs := lists.Sum(p.lsps, func(l lsp) int { return m.countArcs(m.arcSets(l)) })
	advice := "lower " + maxTransitRouters + " or " + maxLightpathKm + ", or use --model tuned"
	p.Fail(refuse.Model("the paper model", float64(nonzerosPerArc*arcs), advice))
	if m.kind == enumerated && !p.Failed() {
		p.Fail(m.enumerate())
	}
	for k := 0; k < len(p.lsps) && !p.Failed(); k++ {
		l := p.lsps[k]
		m.commodities = append(m.commodities, m.newCommodity(p.newSource(k), m.arcSets(l), m.routers.Without(l.From).Without(l.To)))
	}
	return m
}

// arcSets has no arc into an LSP's source or out of its target. Its positions are the layered graph of the paper's figure 5.
func (m *paperModel) arcSets(l lsp) []arcSet {
	tails, heads := m.routers.Without(l.To), m.routers.Without(l.From)
	if m.kind != hopIndexed {
		return []arcSet{{tails, heads, anyPosition}}
	}
	sets := lists.Map(lists.UpTo(l.MaxHops), func(hop int) arcSet { return arcSet{tails.Without(l.From), heads, hop + 1} })
	sets[0].tails = bitset.Only(l.From)
	sets[l.MaxHops-1].heads = bitset.Only(l.To)
	return sets
}

// enumerate lists every loopless path of every LSP, unless they are too many.
func (m *paperModel) enumerate() error {
	const maxPaths, maxSteps = 500_000, 50_000_000
	graph := topology.NewGraph(m.Nodes, lists.Map(lists.At(m.links, m.usable), func(l link) [2]int { return [2]int{l.From, l.To} }))
	limit := &topology.PathLimit{Paths: maxPaths, Steps: maxSteps}
	for _, l := range m.lsps {
		paths, whole := graph.SimplePaths(l.From, l.To, topology.Hops, float64(l.MaxHops), limit)
		if !whole {
			return scenarios.BadInput("the demands have too many paths within their hop limits for %s=%s, which takes up to %d; use %s=%s",
				pathModel, enumerated, maxPaths, pathModel, hopIndexed)
		}
		m.paths = append(m.paths, lists.Map(paths, graph.NodesOn))
	}
	return nil
}

func (m *paperModel) stage(name string) gen.Stage {
	data := paperData{modelData: m.data(), Demands: lists.Map(m.commodities, m.demand)}
	return gen.Stage{Name: name, Template: "hop/" + m.kind + ".tmpl", Data: data}
}

func (m *paperModel) demand(c commodity) demand {
	k := c.lsps[0]
	l := m.lsps[k]
	d := demand{commodity: c, From: m.NodeLabels[l.From], To: m.NodeLabels[l.To], MaxHops: l.MaxHops,
		Passes: m.entering(m.routers.Minus(m.optional), c.arcs)}
	// An LSP that a solver's tolerances could hide has all its rows (1.5), except in phase 1.
	if len(m.usable) == 0 || m.linked != nil && l.Size >= tolerance.TinyShare {
		d.Crossings = lists.Where(c.Crossings, func(link group) bool { return m.linked[[2]string{c.Label, link.Label}] })
	}
	switch m.kind {
	case constrained:
		d.Nodes = m.junctions(m.routers, c.arcs, c.arcs)
	case hopIndexed:
		d.Departures = indices(lists.Where(c.arcs, func(a arc) bool { return a.position == 1 }))
		for position := 1; position <= l.MaxHops; position++ {
			arriving := lists.Where(c.arcs, func(a arc) bool { return a.position == position && a.head == l.To })
			d.Arrivals = append(d.Arrivals, arrival{position, indices(arriving)})
		}
	case enumerated:
		over := map[string][]string{}
		for i, path := range m.paths[k] {
			d.Paths = append(d.Paths, pathIndex(c, i))
			for _, index := range m.indicesAlong(c, path) {
				over[index] = append(over[index], d.Paths[i])
			}
		}
		d.Uses = lists.Map(c.Arcs, func(index string) group { return group{index, over[index]} })
	}
	return d
}

func pathIndex(c commodity, path int) string { return algebra.Join(c.Label, algebra.Ordinal(path)) }

// addViolated adds the rows (1.5) that a relaxed solution violates.
func (m *paperModel) addViolated(relaxed gen.Solution) {
	for _, c := range m.commodities {
		for _, link := range c.Crossings {
			share := lists.Sum(link.Arcs, func(index string) float64 { return relaxed.Value("flow", index) })
			if share > relaxed.Value("lightpaths", link.Label)+tolerance.Feasibility {
				m.linked[[2]string{c.Label, link.Label}] = true
			}
		}
	}
}

// point returns a solution as a start for the whole model.
func (m *paperModel) point(s *solution) gen.Point {
	point := m.model.point(s)
	for k, route := range s.Routes {
		c := m.commodities[k]
		switch m.kind {
		case hopIndexed:
			for position := len(route); position <= c.maxHops; position++ {
				point.Add(1, "arrived", c.Label, strconv.Itoa(position))
			}
		case enumerated:
			taken := slices.IndexFunc(m.paths[k], func(path []int) bool { return slices.Equal(path, route) })
			point.Add(1, "path", pathIndex(c, taken))
		}
	}
	return point
}
