package mplsotn

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// tunedModel is steps I and II without their symmetries: like LSPs are one commodity,
// and a pair's lightpaths one link.
type tunedModel struct{ *groomingModel }

func newTunedModel(t *task) *groomingModel {
	m := newGroomingModel(t, tunedCommodities(t), min(t.perPair, len(t.members)))
	m.withBackups = true
	return m
}

// tunedCommodities groups the LSPs of one source, size and exclusions. A spare layer is so thinly
// loaded that its bound rests on the linking rows, which are strongest target by target.
func tunedCommodities(t *task) [][]int {
	type key struct {
		from, to, alone int
		gbps            float64
		excluded        string
	}
	return lists.GroupBy(t.members, func(k int) key {
		shared := key{from: t.lsps[k].from, gbps: t.lsps[k].gbps, excluded: fmt.Sprint(t.excluded[k])}
		if t.role == design.Spare {
			shared.to = t.lsps[k].to
		}
		if len(t.forbidden[k]) > 0 {
			shared.alone = k + 1
		}
		return shared
	})
}

func (m tunedModel) stage(name string, start *layer) gen.Stage {
	m.describe(func(k int, l link, from int) bool {
		return topology.OtherEnd(l.ends, from) != m.lsps[k].from && m.mayTake(k, l.ends)
	})
	for i, lsps := range m.commodities {
		m.addLinking(&m.data.Commodities[i], lsps[0])
	}
	m.addCuts()
	stage := gen.Stage{Name: name, Template: "mpls-otn/grooming-tuned.tmpl", Data: m.data}
	if start != nil {
		stage.Start = m.point(start)
	}
	return stage
}

// addLinking lists the links on which a commodity's own number limits it more than
// capacity does, and those whose routes it makes dearer. LSP k is one of it.
func (m tunedModel) addLinking(c *commodityData, k int) {
	fewerThanFit := m.fits(float64(c.LSPs+1) * c.Gbps)
	for _, l := range m.links {
		if !m.mayTake(k, l.ends) {
			continue
		}
		if fewerThanFit || m.small(c.Gbps) {
			c.Linked = append(c.Linked, l.linkData)
		}
		if !m.pricesRoutes() || m.avoids(k) == nil {
			continue
		}
		if price := m.finder.Cheapest(l.ends, m.avoids(k), survive.Single).Price; tolerance.Less(l.RoutePrice, price) {
			c.Surcharges = append(c.Surcharges, surcharge{l.Label, l.Arcs, price - l.RoutePrice})
		}
	}
}

// point writes a layer in the model's variables, or returns nil if it has no links for it.
func (m tunedModel) point(l *layer) gen.Point {
	point, seen := gen.Point{}, map[[2]int]int{}
	linkOf := make([]int, len(l.Lightpaths))
	for i, lightpath := range l.Lightpaths {
		links := m.linksOf[lightpath.Ends]
		if len(links) == 0 {
			return nil
		}
		linkOf[i] = links[min(seen[lightpath.Ends], len(links)-1)]
		on := m.links[linkOf[i]]
		seen[lightpath.Ends]++
		point.Add(1, "total")
		point.Add(1, "lightpaths", on.Label)
		point.Add(1, "degree", m.NodeLabels[lightpath.Ends[0]])
		point.Add(1, "degree", m.NodeLabels[lightpath.Ends[1]])
		point.Add(max(0, m.finder.Price(lightpath.Route)-on.RoutePrice), "surcharge", on.Label)
		m.AddPath(point, "route", on.Label, lightpath.Route)
		m.AddPath(point, "backup", on.Label, lightpath.Backup)
	}
	for _, lsps := range m.commodities {
		for _, k := range lsps {
			m.graph.AddPath(point, "flow", m.DemandLabels[lsps[0]], m.graph.PathAlong(m.lsps[k].from, lists.At(linkOf, l.Hops[k])))
		}
	}
	return point
}
