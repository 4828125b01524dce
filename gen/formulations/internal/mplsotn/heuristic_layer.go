package mplsotn

// A layerState is a layer of lightpaths and LSPs while the annealing of heuristic_search.go
// changes it. There are three changes: an LSP enters a lightpath, an LSP leaves one, and a
// lightpath gets another fiber route, where no route means that it is closed. Each is logged,
// so that a rejected move can be undone, and each updates the cost and the search's objective.
// The state keeps every rule of its task, except that LSPs may be left out and lightpaths overloaded.

import (
	"cmp"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// fullLoad is the most that a lightpath of a design carries. It stays within problem.fits despite rounding.
const fullLoad = 1 + tolerance.Arithmetic/2

type lightpathState struct {
	ends  [2]int
	route *survive.FiberRoute
	// price is that of the lightpath on its route, and load the sum of its LSPs' sizes.
	price, load float64
	lsps        []int
}

type layerState struct {
	*task
	prices    pricing
	smoothing smoothing
	// used and freeInterfaces are shared with the other layer, if the search has two.
	used           *usage
	freeInterfaces []float64
	// at lists the open lightpaths of each router, and hops those of each LSP.
	at, hops [][]*lightpathState
	// cost is at the prices, and objective is the smoothed cost, up to a constant.
	cost, objective float64
	overloaded      int
	// log holds the changes that would undo those of the present move.
	log []change
	// scratch is the result of toAvoid and outage, until the next call.
	scratch bitset.Set
}

func newLayerState(t *task, prices pricing, used *usage, freeInterfaces []float64) *layerState {
	return &layerState{task: t, prices: prices, smoothing: noSmoothing, used: used, freeInterfaces: freeInterfaces,
		at: make([][]*lightpathState, t.Nodes), hops: make([][]*lightpathState, len(t.lsps)), scratch: t.failures.Set()}
}

type changeKind int

const (
	enter changeKind = iota
	leave
	reroute
)

// change concerns the last hop of an LSP, or the route of a lightpath.
type change struct {
	kind      changeKind
	lightpath *lightpathState
	lsp       int
	route     *survive.FiberRoute
}

func (s *layerState) do(c change) { s.log = append(s.log, s.apply(c)) }

// undo takes back all but the first so many changes of the log.
func (s *layerState) undo(kept int) {
	for _, c := range slices.Backward(s.log[kept:]) {
		s.apply(c)
	}
	s.log = s.log[:kept]
}

// apply makes a change, and returns the one that undoes it.
func (s *layerState) apply(c change) change {
	l, k := c.lightpath, c.lsp
	s.charge(l, -1)
	switch c.kind {
	case enter:
		s.chargeTransit(k, 1)
		s.hops[k] = append(s.hops[k], l)
		l.lsps, l.load = append(l.lsps, k), l.load+s.lsps[k].size
		c.kind = leave
	case leave:
		s.hops[k] = s.hops[k][:len(s.hops[k])-1]
		s.chargeTransit(k, -1)
		l.lsps, l.load = lists.Without(l.lsps, k), l.load-s.lsps[k].size
		c.kind = enter
	case reroute:
		s.occupy(l, -1)
		l.route, c.route = c.route, l.route
		s.occupy(l, 1)
	}
	s.charge(l, 1)
	return c
}

// charge adds a lightpath to the totals, or takes it off with a sign of -1.
func (s *layerState) charge(l *lightpathState, sign float64) {
	if l.route == nil {
		return
	}
	s.cost += float64(sign * l.price)
	s.objective += float64(sign * l.price * s.smoothing.factor(l.load))
	if l.load > fullLoad {
		s.overloaded += int(sign)
	}
}

// chargeTransit does so for the router that LSP k has reached, unless that is its source.
func (s *layerState) chargeTransit(k int, sign float64) {
	if len(s.hops[k]) > 0 {
		transit := float64(sign * s.prices.transitGbps * s.lsps[k].gbps)
		s.cost += transit
		s.objective += transit
	}
}

// occupy gives a lightpath its interfaces and wavelengths, or frees them with a sign of -1.
func (s *layerState) occupy(l *lightpathState, sign int) {
	if l.route == nil {
		return
	}
	l.price = s.prices.of(l.route)
	for _, end := range l.ends {
		s.freeInterfaces[end] -= float64(float64(sign) * copies(s.backed))
		if sign > 0 {
			s.at[end] = append(s.at[end], l)
		} else {
			s.at[end] = lists.Without(s.at[end], l)
		}
	}
	if s.limited {
		s.used.add(s.role, l.route.Lightpath, sign)
	}
}

func (s *layerState) setFiberRoute(l *lightpathState, r *survive.FiberRoute) {
	if r != l.route {
		s.do(change{kind: reroute, lightpath: l, route: r})
	}
}

// mayOpen reports whether the limits on interfaces and on a pair's lightpaths allow one more.
func (s *layerState) mayOpen(ends [2]int) bool {
	parallel := 0
	for _, l := range s.at[ends[0]] {
		if l.ends == ends {
			parallel++
		}
	}
	return parallel < s.perPair && min(s.freeInterfaces[ends[0]], s.freeInterfaces[ends[1]]) >= copies(s.backed)
}

// toAvoid returns what a new route of a lightpath must avoid: full fibers, and the exclusions of its LSPs.
func (s *layerState) toAvoid(l *lightpathState) bitset.Set {
	clear(s.scratch)
	if s.limited {
		s.used.addFull(s.scratch, s.role)
	}
	if s.limited && l.route != nil {
		s.scratch.Exclude(l.route.Breaks) // it has a wavelength there already
	}
	for _, k := range l.lsps {
		s.scratch.Include(s.avoids(k))
	}
	return s.scratch
}

// routeCarrying returns the route that a lightpath, open or not, would have with LSP k on it, or nil if there is none.
func (s *layerState) routeCarrying(l *lightpathState, k int) *survive.FiberRoute {
	r, failures := l.route, s.excluded[k].failures
	if r == nil && s.mayOpen(l.ends) || r != nil && !s.backed && r.Outage.Meets(failures) {
		avoided := s.toAvoid(l)
		avoided.Include(s.avoids(k))
		r = s.routeFor(l.ends, avoided)
	}
	if r == nil || r.Outage.Meets(failures) {
		return nil
	}
	return r
}

// add puts LSP k on these lightpaths, which open or change their routes as that requires.
// If that breaks a rule, it changes nothing, and returns the hops at fault.
func (s *layerState) add(k int, hops []*lightpathState) (faulty []*lightpathState) {
	logged := len(s.log)
	for i, l := range hops {
		r := s.routeCarrying(l, k)
		if r == nil || l.load+s.lsps[k].size > s.smoothing.maxLoad {
			s.undo(logged)
			return hops[i : i+1]
		}
		s.setFiberRoute(l, r)
		s.do(change{kind: enter, lightpath: l, lsp: k})
	}
	if !s.admissible(k) || s.limited && s.used.exceeded() {
		s.undo(logged)
		return hops
	}
	return nil
}

// remove takes LSP k off its lightpaths. They close if that empties them, and may else take cheaper routes.
func (s *layerState) remove(k int) {
	for _, l := range slices.Backward(s.hops[k]) {
		s.do(change{kind: leave, lightpath: l, lsp: k})
		switch {
		case len(l.lsps) == 0:
			s.setFiberRoute(l, nil)
		case s.avoids(k) != nil && l.route.Price > s.distance[l.ends[0]][l.ends[1]]:
			s.setFiberRoute(l, cmp.Or(s.routeFor(l.ends, s.toAvoid(l)), l.route))
		}
	}
}

// appendTransit appends the routers between the ends of LSP k, which the layer carries.
func (s *layerState) appendTransit(routers []int, k int) []int {
	at := s.lsps[k].from
	for _, l := range s.hops[k][:len(s.hops[k])-1] {
		at = topology.OtherEnd(l.ends, at)
		routers = append(routers, at)
	}
	return routers
}

// outage returns the failures that take LSP k down and are not excused.
func (s *layerState) outage(k int) bitset.Set {
	clear(s.scratch)
	for _, l := range s.hops[k] {
		s.scratch.Include(l.route.Outage)
	}
	s.scratch.Exclude(s.lsps[k].excused)
	return s.scratch
}

// admissible reports whether the path of LSP k keeps its exclusions and, in the
// working layer, leaves a way for its protection LSP.
func (s *layerState) admissible(k int) bool {
	transit, x := s.appendTransit(make([]int, 0, 8), k), &s.excluded[k]
	if s.forbids(k, transit) || slices.ContainsFunc(transit, func(router int) bool { return slices.Contains(x.routers, router) }) {
		return false
	}
	if s.role == design.Spare {
		return !s.outage(k).Meets(x.failures)
	}
	return !s.needsProtection(len(s.hops[k])) || s.leavesWay(k, s.outage(k))
}

// adopt takes over as many of these LSPs of a layer as keep the rules. It keeps the layer's
// routes only where the cheapest may not do: under wavelength limits, or if they must leave ways.
func (s *layerState) adopt(from *layer, lsps []int) {
	adopted := make([]*lightpathState, len(from.Lightpaths))
	for i, given := range from.Lightpaths {
		adopted[i] = &lightpathState{ends: given.Ends}
		if (s.limited || s.protectsAll) && s.mayOpen(given.Ends) {
			s.setFiberRoute(adopted[i], s.completeRoute(given, s.toAvoid(adopted[i])))
		}
	}
	for _, k := range lists.Where(lsps, func(k int) bool { return len(from.Hops[k]) > 0 }) {
		s.add(k, lists.At(adopted, from.Hops[k]))
	}
	for _, l := range adopted {
		s.closeIfEmpty(l)
	}
}

func (s *layerState) closeIfEmpty(l *lightpathState) {
	if len(l.lsps) == 0 {
		s.setFiberRoute(l, nil)
	}
}

// layer returns the state as it stands.
func (s *layerState) layer() *layer {
	l, index := s.emptyLayer(), map[*lightpathState]int{}
	for k, hops := range s.hops {
		for _, hop := range hops {
			if _, known := index[hop]; !known {
				index[hop] = len(l.Lightpaths)
				l.Lightpaths = append(l.Lightpaths, hop.route.Lightpath)
			}
			l.Hops[k] = append(l.Hops[k], index[hop])
		}
	}
	return l
}
