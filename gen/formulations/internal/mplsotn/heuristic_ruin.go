package mplsotn

// The ruin is the first half of a move of the annealing (heuristic_search.go). It takes a few
// related LSPs out of a layer, so that inserting them again may find a cheaper arrangement.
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

// ruin starts from LSP k. It returns the lightpath that it has opened, or a closed one.
func (m *mover) ruin(k int) (opened *lightpathState) {
	opened = &lightpathState{ends: m.lsps[k].ends()}
	near := append(make([]int, 0, 6), opened.ends[:]...)
	if len(m.hops[k]) == 0 || m.chance(rewireChance) {
		near = m.rewire(k, opened, near)
	} else {
		l := m.overloadedOr(lists.Pick(m.random, m.hops[k]))
		m.takeSome(l)
		copy(near, l.ends[:])
	}
	for range m.random.IntN(maxNearby + 1) {
		m.takeSome(m.lightpathAt(lists.Pick(m.random, near)))
	}
	return opened
}

// rewire adds the ends of the lightpaths that it empties and opens to the routers nearby.
func (m *mover) rewire(k int, opened *lightpathState, near []int) []int {
	m.take(k)
	if m.chance(emptyChance) {
		emptied := m.emptyLeastLoaded(lists.Pick(m.random, near))
		near = append(near, emptied.ends[:]...)
	}
	if !m.chance(openChance) {
		return near
	}
	if !m.chance(directChance) {
		// Move one end of the last pair to a neighbour.
		last := [2]int(near[len(near)-2:])
		kept := lists.Pick(m.random, last[:])
		moved := topology.OtherEnd(last, kept)
		opened.ends = topology.Ordered(kept, topology.OtherEnd(m.lightpathAt(moved).ends, moved))
	}
	if opened.ends[0] != opened.ends[1] {
		m.takeGaining(opened.ends)
		m.setRoute(opened, m.routeCarrying(opened, k))
	}
	return append(near, opened.ends[:]...)
}

// lightpathAt returns a random lightpath at a router. If there is none, it returns a closed one to any router.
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
		if l := m.lightpathAt(m.random.IntN(m.Nodes)); l.load > fullLoad {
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
		if other := m.lightpathAt(router); other.load < l.load {
			l = other
		}
	}
	for len(l.lsps) > 0 && len(m.moved) < maxMoved {
		m.take(l.lsps[0])
	}
	if m.chance(keepClosedChance) {
		m.barred = append(m.barred, hop{ends: l.ends})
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
