package mplsotn

// The ruin is the first half of a move of the annealing in heuristic_search.go, which has the objective and
// the source. It takes a few related LSPs out of a layer, so that inserting them again may find a cheaper arrangement.
// It starts from one LSP. Either it takes a few LSPs off one lightpath, if possible an overloaded
// one. Or it rewires the layer near that LSP: it empties a lightpath, opens one, or both. Last it
// takes some LSPs off lightpaths nearby, so that the others can trade places with them.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// The chances of a move's parts were tuned on SNDlib networks, and the results change little near them.
const (
	// A move rewires with rewireChance, and then empties and opens a lightpath with the next two.
	rewireChance, emptyChance, openChance = 0.75, 0.65, 0.8
	// An emptied lightpath may not open again at once, with keepClosedChance.
	keepClosedChance = 0.75
	// The opened lightpath joins the ends of the first LSP, with directChance.
	directChance = 0.5
	// A move takes up to maxPerLightpath LSPs off each of up to maxNearby lightpaths.
	maxPerLightpath, maxNearby = 3, 3
	// maxMoved keeps a move quick where a lightpath holds very many small LSPs.
	maxMoved = 100
)

func (m *mover) chance(p float64) bool { return m.random.Float64() < p }

// ruin starts from LSP k. It returns a new lightpath without LSPs, which is open only if the move has opened it.
func (m *mover) ruin(k int) (added *lightpathState) {
	added = &lightpathState{ends: m.lsps[k].ends()}
	rewires := len(m.hops[k]) == 0 || m.chance(rewireChance)
	if rewires {
		m.rewire(k, added)
	} else {
		l := m.overloadedOr(lists.Pick(m.random, m.hops[k]))
		m.takeSome(l)
		m.nearby = append(m.nearby[:0], l.ends[:]...)
	}
	for range m.random.IntN(maxNearby + 1) {
		router := lists.Pick(m.random, m.nearby)
		m.takeSome(m.lightpathAt(router))
	}
	return added
}

// rewire takes out LSP k, and may empty a lightpath at one of its ends. It may then open the added lightpath, if
// the limits allow: between the LSP's ends, or shifted from the emptied lightpath's or, without one, from those.
func (m *mover) rewire(k int, added *lightpathState) {
	ends := m.lsps[k].ends()
	m.nearby = append(m.nearby[:0], ends[:]...)
	m.take(k)
	if m.chance(emptyChance) {
		ends = m.emptyLeastLoaded(lists.Pick(m.random, ends[:])).ends
		m.nearby = append(m.nearby, ends[:]...)
	}
	if !m.chance(openChance) {
		return
	}
	if !m.chance(directChance) {
		added.ends = m.shifted(ends)
	}
	if added.ends[0] != added.ends[1] {
		m.takeGaining(added.ends)
		m.setFiberRoute(added, m.routeCarrying(added, k))
	}
	m.nearby = append(m.nearby, added.ends[:]...)
}

// shifted replaces one of two routers by a router that a lightpath joins to it, which may be the other.
func (m *mover) shifted(ends [2]int) [2]int {
	kept := lists.Pick(m.random, ends[:])
	replaced := topology.OtherEnd(ends, kept)
	onward := m.lightpathAt(replaced)
	return topology.Ordered(kept, topology.OtherEnd(onward.ends, replaced))
}

// lightpathAt returns a random lightpath at a router. If there is none, one that is not open stands in, with any other end.
func (m *mover) lightpathAt(router int) *lightpathState {
	if len(m.at[router]) == 0 {
		return &lightpathState{ends: topology.Ordered(router, m.random.IntN(m.Nodes))}
	}
	return lists.Pick(m.random, m.at[router])
}

// overloadedOr returns an overloaded lightpath if a few tries find one, and else the one given.
func (m *mover) overloadedOr(given *lightpathState) *lightpathState {
	const tries = 6
	for try := 0; try < tries && m.overloaded > 0; try++ {
		l := m.lightpathAt(m.random.IntN(m.Nodes))
		if l.load > fullLoad {
			return l
		}
	}
	return given
}

func (m *mover) takeSome(l *lightpathState) {
	for range min(len(l.lsps), 1+m.random.IntN(maxPerLightpath)) {
		m.take(lists.Pick(m.random, l.lsps))
	}
}

// emptyLeastLoaded empties the least loaded of a few lightpaths at a router, and returns it.
func (m *mover) emptyLeastLoaded(router int) *lightpathState {
	const rivals = 3
	l := m.lightpathAt(router)
	for range rivals {
		other := m.lightpathAt(router)
		if other.load < l.load {
			l = other
		}
	}
	for len(l.lsps) > 0 && len(m.moved) < maxMoved {
		m.take(l.lsps[0])
	}
	if m.chance(keepClosedChance) {
		m.barred = append(m.barred, hop{ends: l.ends}) // no new lightpath may join these ends
	}
	return l
}

// takeGaining takes out the LSPs that a lightpath between two routers would save a hop: they pass both, but not in one hop.
func (m *mover) takeGaining(ends [2]int) {
	reaches := func(l *lightpathState) bool { return slices.Contains(l.ends[:], ends[1]) }
	joins := func(l *lightpathState) bool { return l.ends == ends }
	var gaining []int
	for _, l := range m.at[ends[0]] {
		for _, k := range l.lsps {
			if slices.ContainsFunc(m.hops[k], reaches) && !slices.ContainsFunc(m.hops[k], joins) {
				gaining = append(gaining, k)
			}
		}
	}
	for _, k := range gaining[:min(len(gaining), maxMoved)] {
		m.take(k)
	}
}
