package mplsotn

import (
	"cmp"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// task is the grooming of one layer: steps I and II of the paper.
type task struct {
	*problem
	role design.Role
	// members are the LSPs to carry.
	members []int
	// excluded is by LSP. So is forbidden, which lists sets of routers of which it may not pass all.
	excluded  []exclusions
	forbidden [][][]int
	// backed means that each lightpath needs room for a protection lightpath.
	backed bool
	// maxDegree limits the lightpaths at each node, and room the wavelengths on each fiber. Either may be +Inf.
	maxDegree, room []float64
	// restricted means that the task was narrowed by more than what is proven, so
	// that its optimum and its infeasibility say nothing of the scenario.
	restricted bool
	// crowded means that room leaves out wavelengths which other routes might free.
	crowded bool
	// bound is the best lower bound known for the stage's cost, from before any restriction.
	bound float64
}

// newTask returns one of all LSPs, with all that the scenario allows.
func newTask(p *problem, role design.Role) *task {
	t := &task{problem: p, role: role, members: p.allLSPs(), backed: p.backs(role), room: slices.Clone(p.wavelengths),
		excluded: make([]exclusions, len(p.lsps)), forbidden: make([][][]int, len(p.lsps))}
	t.maxDegree = slices.Repeat([]float64{t.degreeBeside(0)}, p.Nodes)
	return t
}

// workingTask keeps back the interfaces that protection is sure to need.
func workingTask(p *problem) *task {
	t := newTask(p, design.Working)
	if p.protectsAll {
		t.maxDegree = lists.Map(p.leastAtNodes(), func(least int) float64 { return t.degreeBeside(float64(least)) })
	}
	return t
}

// spareTask protects the LSPs of a routed working layer.
func spareTask(p *problem, working *layer, under rules) *task {
	t := newTask(p, design.Spare)
	t.members = p.protected(working)
	for _, k := range t.members {
		t.excluded[k] = p.exclusionsOf(working, k, under)
	}
	for node := range t.maxDegree {
		t.maxDegree[node] = t.degreeBeside(working.degree(node) * copies(p.backsWorking))
	}
	used := p.usageOf(solution{working, p.emptyLayer()})
	if p.pooled {
		clear(used.protection) // spare lightpaths may share those wavelengths
	}
	t.room = lists.Map(lists.UpTo(len(p.Edges)), used.left)
	t.crowded = p.limited && p.backsWorking && !p.pooled
	return t
}

// copies counts a lightpath with its protection lightpath, if it is backed.
func copies(backed bool) float64 {
	if backed {
		return 2
	}
	return 1
}

// degreeBeside returns how many of the layer's lightpaths fit a router beside so many interfaces.
func (t *task) degreeBeside(taken float64) float64 {
	return math.Floor((t.interfaces - taken) / copies(t.backed))
}

// missing returns the members that a layer does not carry.
func (t *task) missing(l *layer) []int {
	return lists.Where(t.members, func(k int) bool { return len(l.Hops[k]) == 0 })
}

// complete returns a layer if it carries all members, and else nil.
func (t *task) complete(l *layer) *layer {
	if l == nil || len(t.missing(l)) > 0 {
		return nil
	}
	return l
}

// cheaper returns the first layer unless the second costs less. Either may be nil.
func (t *task) cheaper(first, second *layer) *layer {
	if first == nil || second != nil && tolerance.Less(second.stageCost(t.problem), first.stageCost(t.problem)) {
		return second
	}
	return first
}

// avoids returns the failures that the route of a lightpath must avoid if it carries
// LSP k. A backed one need avoid none, as its two routes do not fail together.
func (t *task) avoids(k int) bitset.Set {
	if t.backed {
		return nil
	}
	return t.excluded[k].failures
}

// avoidedBy returns what a lightpath must avoid if it carries all of these LSPs.
func (t *task) avoidedBy(lsps []int) bitset.Set {
	closed := t.failures.Set()
	for _, k := range lsps {
		closed.Include(t.avoids(k))
	}
	return closed
}

// mayPass reports whether LSP k may take a lightpath between two routers, whatever its route.
func (t *task) mayPass(k int, ends [2]int) bool {
	x := t.excluded[k]
	if slices.Contains(x.routers, ends[0]) || slices.Contains(x.routers, ends[1]) {
		return false
	}
	return !t.failures.Carry || !slices.ContainsFunc(t.failures.Separating(ends[0], ends[1]), x.failures.Has)
}

// mayTake reports whether it may, and some route avoids what it must.
func (t *task) mayTake(k int, ends [2]int) bool {
	return t.mayPass(k, ends) && (t.avoids(k) == nil || t.joined(ends, t.avoids(k)))
}

// forbids reports whether LSP k may not pass all of these routers.
func (t *task) forbids(k int, transit []int) bool {
	return slices.ContainsFunc(t.forbidden[k], func(set []int) bool {
		return !slices.ContainsFunc(set, func(router int) bool { return !slices.Contains(transit, router) })
	})
}

// routeFor returns the route that the heuristic gives a lightpath, or nil. Where only
// LSPs are protected, a working route that leaves a backup is preferred.
func (t *task) routeFor(ends [2]int, closed bitset.Set) *survive.FiberRoute {
	switch {
	case t.backed && t.approach == joint:
		return t.finder.Cheapest(ends, closed, survive.Paired)
	case t.backed:
		return t.finder.Cheapest(ends, closed, survive.Backed)
	case t.role == design.Working && t.protectsAll:
		return cmp.Or(t.finder.Cheapest(ends, closed, survive.Backable), t.finder.Cheapest(ends, closed, survive.Single))
	}
	return t.finder.Cheapest(ends, closed, survive.Single)
}

// completeRoute keeps as much of a lightpath's routes as avoids these failures, and finds the rest. It may return nil.
func (t *task) completeRoute(l lightpath, closed bitset.Set) *survive.FiberRoute {
	if l.Route == nil || t.failures.Hitting(l.Route).Meets(closed) {
		return t.routeFor(l.Ends, closed)
	}
	if !t.backed {
		return t.finder.Describe(lightpath{Ends: l.Ends, Route: l.Route})
	}
	threats := t.failures.Threats(l)
	threats.Include(closed)
	if l.Backup == nil || t.failures.Hitting(l.Backup).Meets(threats) {
		l.Backup, _ = t.Shortest(l.Ends[0], l.Ends[1], t.finder.Avoiding(threats))
	}
	if l.Backup == nil {
		return t.routeFor(l.Ends, closed)
	}
	return t.finder.Describe(l)
}

// completeRoutes does that for each lightpath of a layer in turn, and reports whether all fit the wavelengths.
func (t *task) completeRoutes(l *layer) bool {
	used := newUsage(t.option, t.room)
	for i, lsps := range l.lspsOn() {
		closed := t.avoidedBy(lsps)
		used.addFull(closed, t.role)
		r := t.completeRoute(l.Lightpaths[i], closed)
		if r == nil {
			return false
		}
		l.Lightpaths[i] = r.Lightpath
		used.add(t.role, r.Lightpath, 1)
	}
	return !used.exceeded()
}
