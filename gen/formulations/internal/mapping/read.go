package mapping

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// readLayout returns the layout of a stage, or nil if it has no point.
func (p *planner) readLayout(point gen.Solution, readRoutes func(point gen.Solution, link int) fiberRoutes) layout {
	if !point.Found() {
		return nil
	}
	l := make(layout, p.links())
	for link, ipLink := range p.Scenario.IPLinks {
		l[link] = readRoutes(point, link)
		if l[link] == nil {
			p.Fail(scenarios.BadInput("the solution does not route IP link %s; the template must conserve its flow", ipLink.ID))
			return nil
		}
	}
	return l
}

func (m tunedModel) readRoutes(point gen.Solution, link int) fiberRoutes {
	switch {
	case point.Int("protect", m.labels.links[link]) == 0:
		return readFlow(m.problem, point, "route", link, 1)
	case m.ipLinks[link].paired:
		return readFlow(m.problem, point, "pair", link, 2)
	default:
		return m.cheapestPairs[link]
	}
}

func (m paperModel) readRoutes(point gen.Solution, link int) fiberRoutes {
	return readFlow(m.problem, point, "route", link, max(1, point.Int("routes", m.labels.links[link])))
}

// readFlow reads so many routes of a link from a family of variables, or returns nil. Where
// the model tells two routes apart, "backup" marks the second.
func readFlow(p *problem, point gen.Solution, family string, link, count int) fiberRoutes {
	label := p.labels.links[link]
	a, b := p.ends(link)
	backup := func(arc int) float64 { return point.Value("backup", label, p.ArcLabels[arc]) }
	working := func(arc int) float64 { return point.Value(family, label, p.ArcLabels[arc]) - backup(arc) }
	r := fiberRoutes(p.Flow(working).TakeWhole(a, b, count))
	r = append(r, p.Flow(backup).TakeWhole(a, b, count-len(r))...)
	if len(r) != count {
		return nil
	}
	if r.protected() && r[1].Length(p.arcCost) < r[0].Length(p.arcCost) {
		slices.Reverse(r)
	}
	return r
}
