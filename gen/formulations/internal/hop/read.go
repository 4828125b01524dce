package hop

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/parse/paths"
)

// read returns the solution at a point with a whole flow for each LSP, or nil if there is none. It ignores wavelength limits.
// Idle lightpaths and routers are dropped, unless the templates were edited: they may then be there for a reason.
func (m *model) read(point gen.Solution) *solution {
	if !point.Found() {
		return nil
	}
	routes := make([][]int, len(m.lsps))
	for k, c := range m.commodities {
		flow := paths.NewFlow(len(c.arcs), func(i int) (int, int, float64) {
			return c.arcs[i].tail, c.arcs[i].head, point.Value("flow", c.arcs[i].index)
		})
		taken := flow.Take(c.from, m.lsps[k].To, 1)
		if len(taken) == 0 {
			return nil
		}
		heads := lists.Map(taken[0].Arcs, func(i int) int { return c.arcs[i].head })
		routes[k] = append([]int{c.from}, heads...)
	}
	counts := m.needed(routes)
	if !m.edited {
		return m.newSolution(routes, counts, nodeSet{})
	}
	for _, link := range m.usable {
		counts[link] = max(counts[link], point.Int("lightpaths", m.links[link].label))
	}
	return m.newSolution(routes, counts, m.readCores(point))
}

func (m *model) readCores(point gen.Solution) nodeSet {
	cores := m.chosen
	for site := range m.optional.All() {
		if point.Int("core", m.NodeLabels[site]) > 0 {
			cores = cores.With(site)
		}
	}
	return cores
}

// read returns nil also if the lightpaths do not fit the fibers.
func (m *tunedModel) read(point gen.Solution) *solution {
	s := m.model.read(point)
	if s == nil || m.fiberRoutes == nil {
		return m.fitted(s)
	}
	var routed []topology.Path
	for _, wanted := range lists.GroupBy(s.Lightpaths, m.linkOfLightpath) {
		var installed []topology.Path
		for _, route := range m.fiberRoutes[m.linkOfLightpath(wanted[0])] {
			installed = append(installed, slices.Repeat([]topology.Path{route}, point.Int("routed", m.fiberRouteIndex(route)))...)
		}
		if len(installed) < len(wanted) {
			return nil
		}
		routed = append(routed, installed[:len(wanted)]...)
	}
	return m.withLightpaths(s, routed)
}
