package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// conflict is why a working layer could not be protected.
type conflict struct {
	// lsps got no protection LSP, or none that their shared pool holds.
	lsps []int
	// spare is as much of the spare layer as was found, and task its task.
	spare *layer
	task  *task
}

// feedback narrows a working task so that what went wrong with a layer does not come back.
type feedback struct {
	*task
	working *layer
}

// forbid keeps an LSP from passing all of its present routers again. If these alone separate its
// ends, that cuts off only what cannot be protected, and holds for all LSPs with the same ends.
// Otherwise it restricts the task.
func (f feedback) forbid(k int) {
	transit := f.working.transitRouters(f.problem, k)
	if !f.routersSeparate(k, transit) {
		f.restricted = true
		f.forbidden[k] = append(f.forbidden[k], transit)
		return
	}
	for i := len(transit) - 1; i >= 0; i-- {
		if fewer := slices.Concat(transit[:i], transit[i+1:]); f.routersSeparate(k, fewer) {
			transit = fewer
		}
	}
	for other, l := range f.lsps {
		if l.ends() == f.lsps[k].ends() && !f.forbids(other, transit) {
			f.forbidden[other] = append(f.forbidden[other], transit)
		}
	}
}

// confine keeps an LSP to one hop by excluding all other routers, which always leaves a way.
// If its pair's lightpaths cannot hold it beside others so confined, it forbids the present path.
func (f feedback) confine(k int) {
	ends := f.lsps[k].ends()
	direct := lists.Where(f.members, func(other int) bool {
		return other == k || f.excluded[other].routers != nil && f.lsps[other].ends() == ends
	})
	if _, packed := pack(f.task, ends, direct, min(f.perPair, len(direct))); !packed {
		f.forbid(k)
		return
	}
	f.restricted = true
	f.excluded[k].routers = lists.Places(f.Nodes, func(router int) bool { return !slices.Contains(ends[:], router) })
}

// divert moves a multi-hop LSP off a path that could not be protected: to any other the first time, and then to one hop.
func (f feedback) divert(k int) {
	switch {
	case len(f.working.Hops[k]) <= 1:
	case len(f.forbidden[k]) == 0:
		f.forbid(k)
	default:
		f.confine(k)
	}
}

// avoid answers a conflict, and reports whether it found anything to narrow.
func (f feedback) avoid(c *conflict) (narrowed bool) {
	f.restricted = true
	for _, k := range c.lsps {
		narrowed = narrowed || len(f.working.Hops[k]) > 1
		if len(c.spare.Hops[k]) > 0 {
			f.confine(k)
			continue
		}
		// An LSP that needs no protection LSP is the surest relief; else the working layer gives way.
		interfaces := f.yieldInterfaces(c, k)
		wavelengths := f.yieldWavelengths(c, k)
		yielded := interfaces || wavelengths
		narrowed = narrowed || yielded
		if !yielded || !f.protectsAll {
			f.divert(k)
		}
	}
	return narrowed
}

// yieldInterfaces takes interfaces from the working layer where their lack blocks a
// protection LSP, and reports whether it found any.
func (f feedback) yieldInterfaces(c *conflict, k int) (yielded bool) {
	least := f.leastAtNodes()
	for _, node := range f.lsps[k].ends() {
		if degree := f.working.degree(node); c.spare.degree(node) >= c.task.maxDegree[node] && degree > float64(least[node]) {
			f.maxDegree[node] = min(f.maxDegree[node], degree-1)
			yielded = true
		}
	}
	return yielded
}

// yieldWavelengths does the same for the full fibers of the way that has fewest of them.
func (f feedback) yieldWavelengths(c *conflict, k int) (yielded bool) {
	working, spare := f.usageOf(solution{f.working, f.emptyLayer()}), f.usageOf(solution{f.emptyLayer(), c.spare})
	full := func(e int) bool { return float64(spare.reserved(e)) >= c.task.room[e] }
	open := f.finder.Avoiding(c.task.avoids(k))
	penalty := float64(f.Nodes) * (f.finder.TieBreak + f.dearestFiber)
	way, _ := f.Shortest(f.lsps[k].from, f.lsps[k].to, func(arc int) float64 {
		if full(topology.Edge(arc)) {
			return open(arc) + penalty
		}
		return open(arc)
	})
	for _, e := range way.Edges() {
		if used := working.working[e] + working.protection[e]; full(e) && used > 0 {
			f.room[e] = min(f.room[e], float64(used-1))
			yielded = true
		}
	}
	return yielded
}
