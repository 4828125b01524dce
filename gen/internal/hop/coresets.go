package hop

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// maxCoreSets is the most sets that are worth a model each.
	maxCoreSets = 300
	// maxBranches and listingWork cap the search for them.
	maxBranches, listingWork = 400_000, 400_000_000
	// sharingRounds is the length of a sharingBound, and sharingWork caps that of the whole network.
	sharingRounds, sharingWork = 150, 300_000_000
)

// coreSet is a choice of core routers, with a bound on the designs that use exactly those.
type coreSet struct {
	Cores nodeSet
	Bound float64
}

// listing is what is known of the core routers of designs below some cost. It is journaled as JSON.
type listing struct {
	// Complete means that Sets has the routers of every such design.
	Complete bool
	Sets     []coreSet
	// Bound holds for every such design.
	Bound float64
}

// lister enumerates sets of core routers by branch and bound.
type lister struct {
	*network
	ctx context.Context
	// floor bounds the lightpaths of any design, and ceiling is the cost to beat.
	floor, ceiling float64
	sets           []coreSet
	branches, work int
}

// listCoreSets lists the core routers that a design cheaper than the ceiling could use.
func (n *network) listCoreSets(ctx context.Context, ceiling float64) listing {
	all := n.withCores(n.sites)
	l := &lister{network: n, ctx: ctx, ceiling: ceiling, floor: all.trafficBound()}
	rounds := min(sharingRounds, sharingWork/(8*len(n.lsps)*len(n.Edges)))
	if rounds > 0 {
		l.floor = max(l.floor, all.sharingBound(ctx, rounds, ceiling))
	}
	if rounds == 0 || !l.branch(nodeSet{}, n.sites) {
		return listing{Bound: l.floor}
	}
	slices.SortStableFunc(l.sets, func(a, b coreSet) int { return cmp.Compare(a.Bound, b.Bound) })
	if len(l.sets) == 0 {
		return listing{Complete: true, Bound: ceiling}
	}
	return listing{true, l.sets, l.sets[0].Bound}
}

// branch lists the sets that have the chosen sites and any of the open ones. It
// reports false if it gave up.
func (l *lister) branch(chosen, open nodeSet) bool {
	if l.branches++; l.branches > maxBranches || l.work > listingWork || len(l.sets) > maxCoreSets || l.ctx.Err() != nil {
		return false
	}
	budget := l.ceiling - l.floor - l.coreCost(chosen)
	if budget <= 0 {
		return true
	}
	for site := range open.all() {
		if l.routerCost[site] >= budget {
			open = open.without(site)
		}
	}
	options, least, served := l.separators(chosen, open)
	if served {
		l.consider(chosen)
		options = open
	} else if least >= budget {
		return true
	}
	for site := range options.all() {
		if open = open.without(site); !l.branch(chosen.with(site), open) {
			return false
		}
	}
	return true
}

// separators finds, for each LSP without a route, open sites of which one must be
// added. It returns the smallest such set, and the least cost of meeting them all.
func (l *lister) separators(chosen, open nodeSet) (smallest nodeSet, least float64, served bool) {
	routers := chosen.union(l.edgeRouters)
	var separators []nodeSet
	for _, f := range l.fans {
		for target := range f.targets.minus(l.reached(f, routers)).all() {
			separators = append(separators, l.firstMissing(f.from, target, f.maxHops, routers, open), l.firstMissing(target, f.from, f.maxHops, routers, open))
			if separators[len(separators)-1].empty() {
				return nodeSet{}, math.Inf(1), false
			}
		}
	}
	if len(separators) == 0 {
		return nodeSet{}, 0, true
	}
	slices.SortStableFunc(separators, func(a, b nodeSet) int { return a.size() - b.size() })
	var counted nodeSet
	for _, separator := range separators {
		if separator.within(counted).empty() {
			cheapest := math.Inf(1)
			for site := range separator.all() {
				cheapest = min(cheapest, l.routerCost[site])
			}
			least, counted = least+cheapest, counted.union(separator)
		}
	}
	return separators[0], least, false
}

// firstMissing returns the open sites that can be the first without a router on a
// route within the hop limit.
func (l *lister) firstMissing(from, to, maxHops int, routers, open nodeSet) (sites nodeSet) {
	var buffer [8]nodeSet
	near, usable := append(buffer[:0], nodeSet{}.with(to)), routers.union(open) // near[h] is within h hops of the target
	for frontier := near[0]; len(near) < maxHops && !frontier.empty(); {
		last := near[len(near)-1]
		frontier = l.around(frontier).within(usable).minus(last)
		near = append(near, last.union(frontier))
	}
	seen := nodeSet{}.with(from)
	for frontier, left := seen, maxHops-1; left > 0 && !frontier.empty(); left-- {
		next := l.around(frontier).within(near[min(left, len(near)-1)]).minus(seen)
		sites, frontier, seen = sites.union(next.within(open)), next.within(routers), seen.union(next)
	}
	l.work += 4 * l.Nodes
	return sites
}

// consider lists a set that serves all LSPs, unless a bound rules it out.
func (l *lister) consider(cores nodeSet) {
	g, routers := l.withCores(cores), l.coreCost(cores)
	bound := routers + max(l.floor, g.trafficBound(), g.treeBound())
	if bound < l.ceiling {
		bound = max(bound, routers+g.sharingBound(l.ctx, sharingRounds, l.ceiling-routers))
	}
	if l.work += g.work + len(l.Edges); bound < l.ceiling {
		l.sets = append(l.sets, coreSet{cores, bound})
	}
}
