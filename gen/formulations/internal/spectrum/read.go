package spectrum

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
)

// An edited template may break the rows that the readers rely on. They then leave out
// what they cannot follow, and the verifier rejects the design.

func (m *tunedData) read(point gen.Solution) solution {
	// spansLeft and blocksLeft hold what no lightpath has taken yet.
	spansLeft, blocksLeft := map[*candidateRows][]int{}, map[*segmentRows][]int{}
	for _, rows := range m.Candidates {
		for _, label := range rows.Spans {
			spansLeft[rows] = append(spansLeft[rows], point.Int("span", rows.Label, label))
		}
	}
	for _, s := range m.Segments {
		for i, label := range s.FirstSlots {
			if point.Int("light", s.Label, label) > 0 {
				blocksLeft[s] = append(blocksLeft[s], s.firstSlots[i])
			}
		}
	}
	// Spans are in the order of their starts, so one pass follows a route.
	follow := func(c candidate, rows *candidateRows) (l lightpath, whole bool) {
		position := 0
		for i, s := range rows.spans {
			if s.from == position && spansLeft[rows][i] > 0 && len(blocksLeft[s.segment]) > 0 {
				l.Segments = append(l.Segments, segment{c.route[s.from:s.to], blocksLeft[s.segment][0]})
				spansLeft[rows][i]--
				blocksLeft[s.segment] = blocksLeft[s.segment][1:]
				position = s.to
			}
		}
		l.Mode = c.mode
		return l, position == len(c.route)
	}
	found := solution{}
	for demand, c := range m.choices {
		for i, option := range c.options {
			for range point.Int("take", m.Demands[demand].Connections[i]) {
				made := connection{Demand: demand}
				for _, candidate := range option {
					l, whole := follow(c.candidates[candidate], m.candidates[demand][candidate])
					if whole {
						made.Lightpaths = append(made.Lightpaths, l)
					}
				}
				if len(made.Lightpaths) > 0 {
					found = append(found, made)
				}
			}
		}
	}
	return found
}

func (m *paperData) read(point gen.Solution) solution {
	found := solution{}
	for _, lightpaths := range m.connections {
		made := connection{Demand: lightpaths[0].demand}
		for _, possible := range lightpaths {
			l, whole := m.follow(point, possible)
			if whole {
				made.Lightpaths = append(made.Lightpaths, l)
			}
		}
		if len(made.Lightpaths) > 0 {
			found = append(found, made)
		}
	}
	return found
}

// follow walks a lightpath from its start, and so drops any cycle that its flow has besides.
func (m *paperData) follow(point gen.Solution, possible *paperLightpath) (l lightpath, whole bool) {
	p, d := m.problem, m.problem.demands[possible.demand]
	l.Mode = slices.IndexFunc(possible.ModeLabels, func(label string) bool { return point.Int("mode", label) > 0 })
	if l.Mode < 0 {
		return l, false
	}
	mode, node := possible.Modes[l.Mode], d.from
	for range p.Nodes {
		way := slices.IndexFunc(p.Out[node], func(arc int) bool { return point.Int("route", possible.Label, p.ArcLabels[arc]) > 0 })
		if node == d.to || way < 0 {
			break
		}
		arc := p.Out[node][way]
		if node == d.from || point.Int("regenerate", mode.Label, p.NodeLabels[node]) > 0 {
			below := slices.IndexFunc(mode.Blocks, func(label string) bool { return point.Int("flow", label, p.ArcLabels[arc]) > 0 })
			l.Segments = append(l.Segments, segment{FirstSlot: below + 1})
		}
		latest := &l.Segments[len(l.Segments)-1]
		latest.Route = append(latest.Route, arc)
		node = p.Head(arc)
	}
	return l, node == d.to
}
