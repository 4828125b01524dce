package mplsotn

// Insertion is the second half of a move of the annealing (heuristic_search.go). It puts the
// LSPs that the move took out back into a layer, as a rule the largest first, each on the path that adds
// least to the objective. A path runs over open lightpaths, and its first and last hop may be
// new ones. It is found by the algorithm of Bellman and Ford, which prices each hop by itself.
// If the path as a whole then breaks a rule, one of its hops is barred and the search repeats.

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// mover takes LSPs out of a layer and inserts them again.
type mover struct {
	*layerState
	random *rand.Rand
	// moved lists the LSPs that the present move has taken out, and nearby the routers at which it has worked.
	moved, nearby []int
	// protectionPrice is what a working LSP of size 1 is taken to pay for needing a protection LSP.
	protectionPrice float64
	// tieBreak is far below any price. It makes fewer hops win among paths of one price.
	tieBreak float64
	// barred lists hops that paths may not take.
	barred []hop
	// labels is by router, and queue lists the routers whose labels have improved.
	labels []label
	queue  []int
	path   []*lightpathState
}

// hop is a lightpath, or with nil any new one between its ends.
type hop struct {
	ends      [2]int
	lightpath *lightpathState
}

// label is the price of the cheapest known path to a router, with its last hop.
type label struct {
	price float64
	last  hop
}

// take takes an LSP out, if the layer carries it, and notes it for insertion. One that is out already is noted once.
func (m *mover) take(k int) {
	if len(m.hops[k]) > 0 || !slices.Contains(m.moved, k) {
		m.moved = append(m.moved, k)
		m.remove(k)
	}
}

func (m *mover) undoMove() { m.undo(0) }

// endMove makes the changes of a move final.
func (m *mover) endMove() {
	m.log, m.moved, m.barred = m.log[:0], m.moved[:0], m.barred[:0]
}

// reinsert inserts the moved LSPs. It gives up, and returns false, once the objective
// must end above a limit. Only under the limit +Inf may LSPs be left out.
func (m *mover) reinsert(limit float64) bool {
	const shuffleChance = 0.2
	slices.SortStableFunc(m.moved, func(a, b int) int { return cmp.Compare(m.lsps[b].size, m.lsps[a].size) })
	if m.chance(shuffleChance) {
		m.random.Shuffle(len(m.moved), func(i, j int) { m.moved[i], m.moved[j] = m.moved[j], m.moved[i] })
	}
	leastOf := func(k int) float64 { return m.leastToTarget(&m.lsps[k], m.lsps[k].from) }
	limit -= lists.Sum(m.moved, leastOf) // kept back for the LSPs that are still to come
	for _, k := range m.moved {
		limit += leastOf(k)
		m.insert(k, limit-m.objective)
		if len(m.hops[k]) == 0 && !math.IsInf(limit, 1) {
			return false
		}
	}
	return true
}

// leastToTarget is the least that an LSP adds to the objective between a router and its target.
func (m *mover) leastToTarget(l *lsp, router int) float64 {
	return float64(m.smoothing.linear * l.size * m.prices.least(m.distance[l.to][router]))
}

// insert adds LSP k on a path below a budget that keeps the rules, or leaves it out. Its last try is a direct hop.
func (m *mover) insert(k int, budget float64) {
	const maxTries = 12
	barredForAll := len(m.barred)
	for try := 1; try <= maxTries; try++ {
		m.findPaths(k, budget, try < maxTries)
		if m.labels[m.lsps[k].to].price >= budget {
			break
		}
		faulty := m.add(k, m.pathOf(m.lsps[k]))
		if faulty == nil {
			break
		}
		l := lists.Pick(m.random, faulty)
		if l.route == nil { // a new lightpath
			m.barred = append(m.barred, hop{ends: l.ends})
		} else {
			m.barred = append(m.barred, hop{l.ends, l})
		}
	}
	m.barred = m.barred[:barredForAll]
}

// pathOf reads an LSP's path from the labels. Its new lightpaths are not open yet.
func (m *mover) pathOf(l lsp) []*lightpathState {
	m.path = m.path[:0]
	for at := l.to; at != l.from; at = topology.OtherEnd(m.labels[at].last.ends, at) {
		last := m.labels[at].last
		if last.lightpath == nil {
			last.lightpath = &lightpathState{ends: last.ends}
		}
		m.path = append(m.path, last.lightpath)
	}
	slices.Reverse(m.path)
	return m.path
}

// findPaths labels the routers, as far as they could lead LSP k to its target more cheaply. Without transit it looks only from the source.
func (m *mover) findPaths(k int, budget float64, mayTransit bool) {
	l := &m.lsps[k]
	for router := range m.labels {
		m.labels[router].price = budget
	}
	for _, router := range m.excluded[k].routers {
		m.labels[router].price = math.Inf(-1) // no path improves on that
	}
	m.labels[l.from].price = 0
	m.queue = append(m.queue[:0], l.from)
	target, opening := &m.labels[l.to], (1-m.smoothing.linear)*m.prices.lightpath
	for next := 0; next < len(m.queue) && (mayTransit || next == 0); next++ {
		at := m.queue[next]
		price := m.labels[at].price
		if at == l.to || price+m.leastToTarget(l, at) >= target.price {
			continue
		}
		for _, open := range m.at[at] {
			m.tryOpen(k, open, at, price)
		}
		m.tryNew(k, at, l.to, price)
		triesNewFirstHop := at == l.from
		for to := 0; triesNewFirstHop && opening < target.price && to < m.Nodes; to++ {
			m.tryNew(k, at, to, price)
		}
	}
}

// tryOpen extends a path of some price over an open lightpath. Fuller ones win ties.
func (m *mover) tryOpen(k int, l *lightpathState, at int, price float64) {
	load, to := l.load+m.lsps[k].size, topology.OtherEnd(l.ends, at)
	if load > m.smoothing.maxLoad || price >= m.labels[to].price {
		return
	}
	price += float64(l.price*(m.smoothing.factor(load)-m.smoothing.factor(l.load))) + float64(m.tieBreak*(highestLoad-load))
	if l.route.Outage.Meets(m.excluded[k].failures) {
		// The lightpath needs another route, which is looked for only if it is chosen. Guess that this has one more fiber.
		price += float64(m.prices.route*m.dearestFiber) + m.tieBreak
	}
	m.reach(to, label{m.arriving(k, at, to, price), hop{l.ends, l}})
}

// tryNew extends it over a new lightpath. The route is looked for only if the cheapest conceivable one would do.
func (m *mover) tryNew(k, at, to int, price float64) {
	factor := m.smoothing.factor(m.lsps[k].size)
	price += m.tieBreak
	if m.arriving(k, at, to, price+float64(factor*m.prices.least(m.distance[at][to]))) >= m.labels[to].price || to == at {
		return
	}
	ends := topology.Ordered(at, to)
	if r := m.routeCarrying(&lightpathState{ends: ends}, k); r != nil {
		m.reach(to, label{m.arriving(k, at, to, price+float64(factor*m.prices.of(r))), hop{ends: ends}})
	}
}

// arriving adds to the price of a path what LSP k pays for passing the router that it has
// come to. It returns +Inf if the path can then no longer be the cheapest to the target.
func (m *mover) arriving(k, from, router int, price float64) float64 {
	l := &m.lsps[k]
	if router == l.to {
		return price
	}
	price += float64(m.prices.transitGbps*l.gbps) + m.tieBreak
	if from == l.from {
		price += float64(m.protectionPrice * l.size)
	}
	if price+m.leastToTarget(l, router) >= m.labels[l.to].price {
		return math.Inf(1)
	}
	return price
}

// reach gives a router a label if that is better, unless its hop is barred.
func (m *mover) reach(router int, l label) {
	if l.price < m.labels[router].price && !slices.Contains(m.barred, l.last) {
		m.labels[router] = l
		m.queue = append(m.queue, router)
	}
}
