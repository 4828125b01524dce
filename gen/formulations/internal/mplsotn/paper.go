package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// newPaperModel returns the published model of steps I and II: every LSP and every lightpath on its own.
func newPaperModel(t *task) *groomingModel {
	most := min(t.perPair, len(t.members)+1) // (11) may bar one
	m := newGroomingModel(t, slices.Collect(slices.Chunk(t.members, 1)), most)
	m.paper, m.allRouted = true, t.pricesRoutes()
	for _, ends := range t.pairs {
		m.singles[ends] = most
	}
	return m
}

// paperStage takes no start, as the paper has none.
func paperStage(m *groomingModel, name string) gen.Stage {
	m.describe(func(k int, l link, _ int) bool {
		ownCopy := l.ends == m.lsps[k].ends() && l.copy+1 == m.excluded[k].copy
		return !ownCopy && m.mayPass(k, l.ends)
	})
	for i := range m.data.Commodities {
		if c := &m.data.Commodities[i]; m.small(c.Gbps) {
			c.Linked = m.data.Links
		}
	}
	return gen.Stage{Name: name, Template: "mpls-otn/grooming-paper.tmpl", Data: m.data}
}

// surelyAdmits reports whether the model is sure to admit a layer of the heuristic's. The paper's
// (11) takes one of a pair's lightpaths from a spare layer, which the heuristic does not know.
func (m *groomingModel) surelyAdmits(l *layer) bool {
	pairs := lists.GroupBy(l.Lightpaths, func(each lightpath) [2]int { return each.Ends })
	onePerPair := len(pairs) == len(l.Lightpaths) && m.perPair > 1
	return onePerPair || !m.paper || !m.protectsAll || m.role == design.Working
}
