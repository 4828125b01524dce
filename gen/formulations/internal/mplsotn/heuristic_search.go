package mplsotn

// This search looks for cheap lightpaths and LSP paths that keep all rules on fibers and failures.
// It designs a "layer": the working lightpaths with their LSPs, or the spare ones with their protection
// LSPs. A task (task.go) says which LSPs the layer carries, and within which limits.
//
// It is simulated annealing over ruin and recreate moves (Schrimpf et al., 2000): a move takes some LSPs
// out of a layer (heuristic_ruin.go) and inserts them again (heuristic_insert.go). The search may have
// both layers. After a move in the working one it then drops the protection LSPs that are no longer needed,
// and inserts again those that no longer protect. It leaves the size of shared pools to heuristic_pools.go.
//
// The objective is a smoothed cost, plus a rising price for each LSP that is left out. The true cost
// changes only when a whole lightpath comes or goes, which says little about most moves. So a part
// of each lightpath's price is paid in proportion to its load, and it may be overloaded at a penalty.
// The smoothing fades as the search cools. It ends cold, after the moves or the time that its effort
// allows, and returns the cheapest state without overloads.

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// smoothing says what part of its price a lightpath adds to the objective.
type smoothing struct {
	// linear is the part that is paid in proportion to the load.
	linear float64
	// A load above 1, up to maxLoad, pays overloadFee and overloadRate for each unit too much.
	overloadFee, overloadRate, maxLoad float64
}

var noSmoothing = smoothing{maxLoad: fullLoad}

func (s smoothing) factor(load float64) float64 {
	fixed := 1.0
	if load > fullLoad {
		fixed += s.overloadFee + float64(s.overloadRate*(load-1))
	}
	return float64((1-s.linear)*fixed) + float64(s.linear*load)
}

// The schedule was tuned on SNDlib networks. Temperatures are in prices of a typical lightpath.
var (
	temperatures, linearShares  = anneal.Ramp{0.075, 0.035}, anneal.Ramp{0.9, 0.045}
	overloadFees, overloadRates = anneal.Ramp{0.2, 0.38}, anneal.Ramp{2.6, 9}
)

const (
	// Lightpaths are loaded up to highestLoad, until the search has cooled to overloadsEnd.
	highestLoad, overloadsEnd = 1.5, 0.85
	// In a search of both layers, spareChance is that of a move in the spare one, which is spareHeat times as hot for its price.
	spareChance, spareHeat = 0.45, 1.4
	// maxProtectionHops is the most spare hops that a working LSP reckons with when it chooses its path. Each move draws a number.
	maxProtectionHops = 3.8
	// A sweep is one move for each LSP, but at most maxSweepMoves.
	maxSweepMoves = 500
	// While up to fewLeftOut LSPs are left out, the search makes graceMoves even if its time is up.
	fewLeftOut, graceMoves = 20, 2000
	// An LSP that is left out costs leftOutPrice lightpaths, and impatience more with each move.
	leftOutPrice, impatience = 20, 0.0003
)

// search is one chain of annealing.
type search struct {
	*problem
	random *rand.Rand
	// first is the one layer, or the working one. In that case spare is the other, and else nil.
	first, spare *mover
	layers       []*mover
	// scale is the typical price of a lightpath, and never 0.
	scale float64
	// leftOut lists the LSPs that lack a path, and waited counts by LSP the moves for which it has.
	leftOut []int
	waited  []float64
}

func newSearch(random *rand.Rand, layers ...*layerState) *search {
	first := layers[0]
	distance := lists.Sum(first.members, func(k int) float64 { return first.distance[first.lsps[k].from][first.lsps[k].to] })
	scale := cmp.Or(first.prices.least(distance/float64(max(1, len(first.members)))), first.dearestFiber, 1)
	s := &search{problem: first.problem, random: random, scale: scale, waited: make([]float64, len(first.lsps))}
	for _, l := range layers {
		s.layers = append(s.layers, &mover{layerState: l, random: random, tieBreak: tolerance.Objective * scale, labels: make([]label, l.Nodes)})
	}
	s.first = s.layers[0]
	return s
}

// searchLayer returns the best layer that it finds for a task, from a start that may be nil or break rules.
func searchLayer(ctx context.Context, random *rand.Rand, t *task, prices pricing, start *layer, e effort) result {
	interfaces := lists.Map(t.maxDegree, func(degree float64) float64 { return degree * copies(t.backed) })
	s := newSearch(random, newLayerState(t, prices, newUsage(t.option, t.room), interfaces))
	s.first.adopt(cmp.Or(start, t.emptyLayer()), t.members)
	return s.anneal(ctx, e)
}

// searchBoth is searchLayer for a working task and its protection together.
func searchBoth(ctx context.Context, random *rand.Rand, t *task, o objective, start solution, e effort) result {
	used, interfaces := newUsage(t.option, t.wavelengths), slices.Repeat([]float64{t.interfaces}, t.Nodes)
	spare := newTask(t.problem, design.Spare)
	s := newSearch(random, newLayerState(t, o.working, used, interfaces), newLayerState(spare, o.spare, used, interfaces))
	s.spare = s.layers[1]
	s.first.adopt(start.Working, t.members)
	for k := range s.lsps {
		s.spare.excluded[k].failures = s.failures.Set()
		s.exclude(k)
	}
	s.spare.adopt(start.Spare, lists.Where(t.members, s.isProtected))
	return s.anneal(ctx, e)
}

func (s *search) anneal(ctx context.Context, e effort) result {
	const movesPerCheck = 16
	members := s.first.members
	for _, m := range s.layers {
		m.smoothing.linear = linearShares.At(e.precooled)
	}
	s.forceInsertion()
	best := s.result()
	progress := e.cooling(min(len(members), maxSweepMoves)).Start(ctx)
	movesPerCopy := 1 + len(members)/50 // copying the best state takes about as long
	cooled := 0.0
	for made := 0; len(members) > 0; made++ {
		if made%movesPerCheck == 0 {
			cooled = progress(made + 1)
			s.smooth(cooled)
		}
		over := cooled == 1 && (best.Faults == 0 || best.Faults > fewLeftOut || made >= graceMoves)
		if (over || made%movesPerCopy == 0) && s.overloaded() == 0 && s.score().better(best) {
			best = s.result()
		}
		if over {
			break
		}
		s.try(s.scale * temperatures.At(cooled))
	}
	return best
}

// smooth sets the objective for a point of the cooling. Near its end, overloads must go.
func (s *search) smooth(cooled float64) {
	smoothing := smoothing{linearShares.At(cooled), overloadFees.At(cooled), overloadRates.At(cooled), highestLoad}
	if cooled > overloadsEnd {
		smoothing.maxLoad = fullLoad
	}
	for _, m := range s.layers {
		m.smoothing = smoothing
	}
	if cooled > overloadsEnd && s.overloaded() > 0 {
		s.forceInsertion()
	}
}

// forceInsertion inserts the LSPs that are left out or on an overloaded lightpath, whatever that costs.
func (s *search) forceInsertion() {
	for _, m := range s.layers {
		for _, k := range s.first.members {
			overloaded := slices.ContainsFunc(m.hops[k], func(l *lightpathState) bool { return l.load > fullLoad })
			if overloaded || len(m.hops[k]) == 0 && (m == s.first || s.isProtected(k)) {
				m.take(k)
			}
		}
		s.recreate(m, math.Inf(1))
		s.endMove()
	}
	s.leftOut = lists.Where(s.first.members, s.lacksPath)
}

// try makes a move, and keeps it by the rule of Metropolis.
func (s *search) try(temperature float64) {
	m, k := s.chooseLSP()
	if m == s.spare {
		temperature *= spareHeat * m.prices.lightpath / s.scale
	}
	for _, out := range s.leftOut {
		s.waited[out]++
	}
	// The move is kept if the objective ends below a random limit. That may rule it out early, unless LSPs may stay out.
	limit := s.objective(s.leftOut) + anneal.Threshold(s.random, temperature)
	added := m.ruin(k)
	allowed := limit - s.objective(nil)
	if len(s.leftOut) > 0 {
		allowed = math.Inf(1)
	}
	completed := s.recreate(m, allowed)
	m.closeIfEmpty(added)
	leftOut := lists.Where(s.leftOut, func(k int) bool { return !slices.Contains(m.moved, k) })
	leftOut = append(leftOut, lists.Where(m.moved, func(k int) bool { return completed && s.lacksPath(k) })...)
	if completed && s.objective(leftOut) <= limit {
		s.leftOut = leftOut
	} else {
		s.undo()
	}
	s.endMove()
}

// chooseLSP returns the layer and the LSP that a move starts from: most likely one that is left out or takes several hops.
func (s *search) chooseLSP() (*mover, int) {
	const tries = 2
	k := lists.Pick(s.random, s.first.members)
	for try := 0; try < tries && len(s.first.hops[k]) == 1; try++ {
		k = lists.Pick(s.random, s.first.members)
	}
	if len(s.leftOut) > 0 && s.first.chance(0.5) {
		k = lists.Pick(s.random, s.leftOut)
	}
	if s.isProtected(k) && s.first.chance(spareChance) {
		return s.spare, k
	}
	return s.first, k
}

// recreate inserts the LSPs that were taken out of a layer, and mends their protection.
// It gives up, and returns false, once the objective has risen by more than is allowed.
func (s *search) recreate(m *mover, allowed float64) bool {
	if s.spare == nil || m == s.spare {
		return m.reinsert(m.objective + allowed)
	}
	limit := m.objective + s.spare.objective + allowed
	if !s.protectsAll {
		m.protectionPrice = maxProtectionHops * s.random.Float64() * s.spare.prices.lightpath
	}
	// The spare layer may yet save a lightpath, so the working one may rise by that much more.
	inserted := m.reinsert(m.objective + allowed + s.spare.prices.lightpath)
	if !inserted {
		return false
	}
	for _, k := range m.moved {
		s.exclude(k)
	}
	for _, k := range m.moved {
		switch {
		case !s.isProtected(k):
			s.spare.remove(k)
		case len(s.spare.hops[k]) == 0 || !s.spare.admissible(k):
			s.spare.take(k)
		}
	}
	return s.spare.reinsert(limit - m.objective)
}

func (s *search) undo() {
	for _, m := range s.layers {
		m.undoMove()
	}
	for _, k := range s.first.moved {
		s.exclude(k)
	}
}

func (s *search) endMove() {
	for _, m := range s.layers {
		m.endMove()
	}
}

// isProtected reports whether this search must give LSP k a protection LSP.
func (s *search) isProtected(k int) bool {
	hops := len(s.first.hops[k])
	return s.spare != nil && hops > 0 && s.needsProtection(hops)
}

func (s *search) lacksPath(k int) bool {
	return len(s.first.hops[k]) == 0 || s.isProtected(k) && len(s.spare.hops[k]) == 0
}

// exclude sets the exclusions of a protection LSP from its working LSP.
func (s *search) exclude(k int) {
	if s.isProtected(k) {
		x := &s.spare.excluded[k]
		copy(x.failures, s.first.outage(k))
		*x = s.exclusionsAround(s.first.appendTransit(x.routers[:0], k), x.failures)
	}
}

func (s *search) objective(leftOut []int) float64 {
	absence := lists.Sum(leftOut, func(k int) float64 { return s.scale * (leftOutPrice + float64(impatience*s.waited[k])) })
	return absence + lists.Sum(s.layers, func(m *mover) float64 { return m.objective })
}

func (s *search) overloaded() int {
	return lists.Sum(s.layers, func(m *mover) int { return m.overloaded })
}

func (s *search) score() result {
	return result{Faults: len(s.leftOut), Cost: lists.Sum(s.layers, func(m *mover) float64 { return m.cost })}
}

func (s *search) result() result {
	r := s.score()
	r.Layers = lists.Map(s.layers, (*mover).layer)
	return r
}
