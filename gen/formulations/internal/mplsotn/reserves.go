package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// reserve is a spare lightpath, or the protection lightpath of a working or spare one.
type reserve struct {
	*lightpath
	role design.Role
	// avoided holds the failures that its path must avoid, and calledBy the critical ones that put it to use.
	avoided  bitset.Set
	calledBy []int
	lsps     []int
}

func (x *reserve) path() *topology.Path {
	if x.role == design.Spare {
		return &x.Route
	}
	return &x.Backup
}

// reserves is the spare and protection lightpaths of a solution, with what they take of each fiber.
type reserves struct {
	*problem
	solution
	used *usage
	list []*reserve
	// outages holds, by LSP, the failures that switch it to its protection LSP.
	outages []bitset.Set
	// critical lists the failures that can put both kinds to use in a shared pool.
	critical []int
	// inUse counts, by fiber and critical failure, the reserves that it puts to use.
	inUse [][]int
	// cost is the price of the reserved wavelengths. shortage counts the wavelengths
	// that fibers lack, and those that their pools lack in each failure.
	cost     float64
	shortage int
}

// newReserves works on a copy of a solution, whose spare layer is one of this task.
func newReserves(t *task, s solution) *reserves {
	r := &reserves{problem: t.problem, solution: s.clone(), outages: make([]bitset.Set, len(t.lsps))}
	critical := t.failures.Set()
	if t.pooled {
		for _, k := range t.members {
			r.outages[k] = t.exclusionsOf(s.Working, k, tunedRules).failures
			critical.Include(r.outages[k])
		}
	}
	r.critical = slices.Collect(critical.All())
	for i, lsps := range r.Spare.lspsOn() {
		x := &reserve{lightpath: &r.Spare.Lightpaths[i], role: design.Spare, avoided: t.avoidedBy(lsps), lsps: lsps}
		x.calledBy = lists.Where(r.critical, func(f int) bool { return len(r.switched(x, f)) > 0 })
		r.list = append(r.list, x)
		if t.backsSpare {
			r.list = append(r.list, &reserve{lightpath: x.lightpath, role: design.Protection})
		}
	}
	for i := 0; t.backsWorking && i < len(r.Working.Lightpaths); i++ {
		r.list = append(r.list, r.protectionOf(&r.Working.Lightpaths[i]))
	}
	r.used, r.inUse = t.usageOf(s), lists.Grid[int](len(t.Edges), len(t.failures.List))
	for _, x := range r.list {
		for _, e := range x.path().Edges() {
			r.call(e, x, 1)
		}
	}
	for e := range t.Edges {
		r.charge(e, 1)
	}
	return r
}

func (r *reserves) protectionOf(working *lightpath) *reserve {
	threats := r.failures.Threats(*working)
	return &reserve{lightpath: working, role: design.Protection, avoided: threats, calledBy: lists.Where(r.critical, threats.Has)}
}

// call counts a reserve as in use on a fiber, or no longer with a sign of -1.
func (r *reserves) call(e int, x *reserve, sign int) {
	for _, f := range x.calledBy {
		r.inUse[e][f] += sign
	}
}

// charge adds a fiber to the cost and the shortage, or takes it off with a sign of -1.
func (r *reserves) charge(e, sign int) {
	r.cost += float64(r.price[e] * float64(sign*r.used.reserved(e)))
	r.shortage += sign * r.shortageOn(e)
}

func (r *reserves) shortageOn(e int) int {
	short, reserved := int(max(0, -r.used.left(e))), r.used.reserved(e)
	for _, f := range r.critical {
		short += max(0, r.inUse[e][f]-reserved)
	}
	return short
}

// floor is the cost if each lightpath had the fibers to itself, and a pool were shared in full.
func (r *reserves) floor() float64 {
	prices := map[design.Role]float64{}
	for _, x := range r.list {
		prices[x.role] += r.finder.Cheapest(x.Ends, x.avoided, survive.Single).Price
	}
	if r.pooled {
		return max(prices[design.Spare], prices[design.Protection])
	}
	return prices[design.Spare] + prices[design.Protection]
}

// switched returns the LSPs on a spare lightpath that one of these failures switches to it.
func (r *reserves) switched(x *reserve, failures ...int) []int {
	return lists.Where(x.lsps, func(k int) bool { return slices.ContainsFunc(failures, r.outages[k].Has) })
}

// rivals lists each spare and protection lightpath that one failure puts to use together.
func (r *reserves) rivals() (pairs [][2]*reserve) {
	for _, x := range r.list {
		for _, y := range r.list {
			if y.role == design.Protection && len(r.switched(x, y.calledBy...)) > 0 {
				pairs = append(pairs, [2]*reserve{x, y})
			}
		}
	}
	return pairs
}

// contenders returns the LSPs that break the paper's rule: in a failure that switches
// them, their spare lightpath meets a protection lightpath on a fiber.
func (r *reserves) contenders() (lsps []int) {
	for _, pair := range r.rivals() {
		spare, protection := pair[0], pair[1]
		if slices.ContainsFunc(spare.Route.Edges(), r.failures.Hitting(protection.Backup).Has) {
			lsps = append(lsps, r.switched(spare, protection.calledBy...)...)
		}
	}
	return lists.Distinct(lsps)
}

// surplus returns few LSPs without which each pool would hold what a failure puts to use.
// The pool may shrink as they leave, so the margin multiplies what it lacks.
func (r *reserves) surplus(margin int) (lsps []int) {
	for e := range r.Edges {
		for _, f := range lists.Where(r.critical, func(f int) bool { return r.inUse[e][f] > r.used.reserved(e) }) {
			called := lists.Where(r.list, func(x *reserve) bool { return len(r.switched(x, f)) > 0 && slices.Contains(x.Route.Edges(), e) })
			groups := lists.Ascending(lists.Map(called, func(x *reserve) []int { return r.switched(x, f) }), r.gbpsOf)
			lacking := r.inUse[e][f] - r.used.reserved(e)
			lsps = append(lsps, slices.Concat(groups[:min(margin*lacking, len(groups))]...)...)
		}
	}
	return lists.Distinct(lsps)
}
