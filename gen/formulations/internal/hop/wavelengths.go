package hop

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// fitted moves lightpaths to longer routes until a solution fits the fibers, or returns nil.
// Those that find no route come first in the next attempt.
func (p *problem) fitted(s *solution) *solution {
	const attempts = 4
	if s == nil || p.Holds(s.Lightpaths) {
		return s
	}
	order := s.Lightpaths
	for range attempts {
		routed, failed := p.fitInOrder(order)
		if len(failed) == 0 {
			return p.withLightpaths(s, routed)
		}
		order = append(failed, routed...)
	}
	return nil
}

// fitInOrder gives each lightpath in turn the shortest route within reach that still has wavelengths.
func (p *problem) fitInOrder(order []topology.Path) (routed, failed []topology.Path) {
	used, full := make([]float64, len(p.Edges)), bitset.New(len(p.Edges))
	km := p.Usable(p.Km).Avoiding(full)
	for _, lightpath := range order {
		link := p.links[p.linkOfLightpath(lightpath)]
		route, found := link.shortest, true
		if slices.ContainsFunc(route.Edges(), full.Has) {
			route, found = p.Shortest(link.From, link.To, km)
		}
		if !found || route.Length(p.Km) > p.reach {
			failed = append(failed, lightpath)
			continue
		}
		for _, fiber := range route.Edges() {
			used[fiber]++
			if used[fiber] == p.Wavelengths(fiber) {
				full.Add(fiber)
			}
		}
		routed = append(routed, route)
	}
	return routed, failed
}

// listFiberRoutes gives a model the wavelength limits, as a choice among each link's shortest routes
// within reach. A route that can never be full makes the longer ones needless.
func (m *tunedModel) listFiberRoutes() {
	// The budget is shared among the links.
	const routeBudget, minRoutes, maxRoutes = 12_000, 4, 256
	most := min(max(routeBudget/max(1, len(m.usable)), minRoutes), maxRoutes)
	canFill := func(fiber int) bool { return !math.IsInf(m.Wavelengths(fiber), 1) }
	m.fiberRoutes = make([][]topology.Path, len(m.links))
	for _, link := range m.usable {
		for route := range m.ShortestFirst(m.links[link].From, m.links[link].To, m.Usable(m.Km)) {
			if route.Length(m.Km) > m.reach {
				break
			}
			if len(m.fiberRoutes[link]) == most {
				m.lacksFiberRoutes = true
				break
			}
			m.fiberRoutes[link] = append(m.fiberRoutes[link], route)
			if !slices.ContainsFunc(route.Edges(), canFill) {
				break
			}
		}
	}
}
