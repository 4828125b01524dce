package mapping

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/parse/paths"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// readLayout returns the layout of a stage, or nil if it has no point.
func (p *planner) readLayout(answer gen.Solution, readRoutes func(answer gen.Solution, link int) routes) layout {
	if p.err != nil || !answer.Found() {
		return nil
	}
	l := make(layout, p.links())
	for link, ipLink := range p.Scenario.IPLinks {
		l[link] = readRoutes(answer, link)
		if l[link] == nil {
			p.err = scenarios.BadInput("the solution does not route IP link %s; the template must conserve its flow", ipLink.ID)
			return nil
		}
	}
	return l
}

func (m tunedModel) readRoutes(answer gen.Solution, link int) routes {
	switch {
	case answer.Int("protect", m.labels.links[link]) == 0:
		return readFlow(m.problem, answer, "route", link, 1)
	case m.ipLinks[link].paired:
		return readFlow(m.problem, answer, "pair", link, 2)
	default:
		return m.cheapestPairs[link]
	}
}

func (m paperModel) readRoutes(answer gen.Solution, link int) routes {
	return readFlow(m.problem, answer, "route", link, max(1, answer.Int("routes", m.labels.links[link])))
}

// readFlow reads so many routes of a link from a family of variables, or returns nil. Where
// the model tells two routes apart, "backup" marks the second.
func readFlow(p *problem, answer gen.Solution, family string, link, count int) routes {
	label := p.labels.links[link]
	a, b := p.ends(link)
	backup := func(arc int) float64 { return answer.Value("backup", label, p.ArcLabels[arc]) }
	working := func(arc int) float64 { return answer.Value(family, label, p.ArcLabels[arc]) - backup(arc) }
	var r routes
	for _, value := range []func(int) float64{working, backup} {
		flow := paths.NewFlow(len(p.ArcLabels), func(arc int) (int, int, float64) { return p.Tail(arc), p.Head(arc), value(arc) })
		for _, path := range flow.Take(a, b, float64(count-len(r))) {
			// Two routes that take nothing but bridges are one path of twice the amount.
			r = append(r, slices.Repeat(routes{path.Arcs}, int(math.Round(path.Amount)))...)
		}
	}
	if len(r) != count {
		return nil
	}
	if r.protected() && r[1].Length(p.arcCost) < r[0].Length(p.arcCost) {
		slices.Reverse(r)
	}
	return r
}
