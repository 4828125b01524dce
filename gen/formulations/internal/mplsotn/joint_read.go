package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// read turns a solver's point into a solution, with the lightpaths that carry nothing.
func (m *jointModel) read(point gen.Solution) (s solution, err error) {
	s.Working, err = m.readLayer(m.Working, point, m.p.allLSPs())
	if err == nil {
		s.Spare, err = m.readLayer(m.Spare, point, m.p.protected(s.Working))
	}
	return s, err
}

func (m *jointModel) readLayer(from jointLayer, point gen.Solution, lsps []int) (*layer, error) {
	l := &layer{lists.Map(from.links, func(link *jointLink) lightpath { return link.route.Lightpath }), make([][]int, len(m.p.lsps))}
	for _, k := range lsps {
		if err := readLSPs(m.p, from.graph, point, []int{k}, l); err != nil {
			return nil, err
		}
	}
	lspsOn, backupsTaken := l.lspsOn(), map[*jointLink]int{}
	lit := lists.Places(len(from.links), func(i int) bool { return len(lspsOn[i]) > 0 || point.Int("lightpath", from.Links[i]) > 0 })
	for _, i := range lit {
		left := lists.Where(from.links[i].backups, func(b *jointLink) bool { return point.Int("backup", b.Label) > backupsTaken[b] })
		if len(left) > 0 {
			l.Lightpaths[i].Backup = left[0].route.Route
			backupsTaken[left[0]]++
		}
	}
	return l.withoutIdle(lit...), nil
}

// point writes a solution in the model's variables, or returns nil if it has too few links for it.
func (m *jointModel) point(s solution) gen.Point {
	p, point := m.p, gen.Point{}
	working, spare := m.addLayer(point, m.Working, s.Working), m.addLayer(point, m.Spare, s.Spare)
	if len(working) < len(s.Working.Lightpaths) || len(spare) < len(s.Spare.Lightpaths) {
		return nil
	}
	for _, k := range p.protected(s.Working) {
		point.Add(1, "protected", p.DemandLabels[k])
		for f := range p.exclusionsOf(s.Working, k, tunedRules).failures.All() {
			failure := failureLabel(p, f)
			point.Add(1, "down", p.DemandLabels[k], failure)
			for _, i := range s.Spare.Hops[k] {
				point[gen.Name("called", m.Spare.Links[spare[i]], failure)] = 1
			}
		}
	}
	addPools(point, "reserved", p, p.usageOf(s))
	return point
}

// addLayer adds a layer to a point. It returns the link of each lightpath, or nil if one has none.
func (m *jointModel) addLayer(point gen.Point, to jointLayer, l *layer) (links []int) {
	for _, lightpath := range l.Lightpaths {
		link := slices.IndexFunc(to.links, func(link *jointLink) bool {
			return link.route.Route.Equal(lightpath.Route) && point[gen.Name("lightpath", link.Label)] == 0
		})
		if link < 0 {
			return nil
		}
		links = append(links, link)
		point.Add(1, "lightpath", to.Links[link])
		for _, backup := range to.links[link].backups {
			if backup.route.Route.Equal(lightpath.Backup) {
				point.Add(1, "backup", backup.Label)
			}
		}
	}
	for k, hops := range l.Hops {
		to.graph.AddPath(point, "flow", m.p.DemandLabels[k], to.graph.PathAlong(m.p.lsps[k].from, lists.At(links, hops)))
	}
	return links
}
