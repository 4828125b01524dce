package hop

// The bound lists every set of core routers with which a design could cost less than the best one known.
// Each set that remains gets a bound of its own; all others are ruled out.
//
// The search is branch and bound over the sites. While some LSP has no route within its hop limit, it branches
// on a "separator": sites of which that LSP needs at least one. Separators without a common site need a router each,
// which bounds the cost still to come. A set that serves all LSPs is kept unless the cost of its routers, plus the
// grooming engine's linear bound on its lightpaths, reaches the cost to beat.
//
// The sets are listed in bands of rising cost, so that giving up still proves a least cost for the routers of the rest.

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// coreSet is a choice of core routers, with a bound on the designs that use exactly those.
type coreSet struct {
	Cores nodeSet `json:"cores"`
	Bound float64 `json:"bound"`
}

// listing is the result of the search. It is journaled as JSON.
type listing struct {
	// Sets has the routers of every cheaper design, or, unless Complete, of those that spend less than Unlisted on them.
	Sets     []coreSet `json:"sets"`
	Complete bool      `json:"complete"`
	Unlisted float64   `json:"unlisted"`
}

// lister is one search.
type lister struct {
	*problem
	listing
	ctx    context.Context
	random *rand.Rand
	// floor bounds the cost of any design's lightpaths, and ceiling is the cost to beat.
	floor, ceiling float64
	// The present band has the sets that cost from Unlisted to below bandEnd.
	bandEnd float64
	// work is counted as the grooming engine counts it.
	work, maxWork int
}

func (l *lister) list(ctx context.Context) listing {
	const maxBands = 32
	l.ctx = ctx
	allSites := l.coreCost(l.sites)
	beyondAll := 2*allSites + 1
	end := min(l.ceiling-l.floor, beyondAll)
	band := max(allSites/float64(l.sites.Size()), end/maxBands)
	for l.Unlisted < end {
		listed := l.Sets
		l.bandEnd = min(end, l.Unlisted+band)
		l.branch(nodeSet{}, l.sites)
		if l.givesUp() {
			l.Sets = listed
			break
		}
		l.Unlisted = l.bandEnd
	}
	l.Complete = l.Unlisted >= end
	return l.listing
}

// givesUp stays true once it is.
func (l *lister) givesUp() bool {
	// maxSets is the most that are worth a model each.
	const maxSets = 300
	return l.work > l.maxWork || len(l.Sets) > maxSets || l.ctx.Err() != nil
}

// branch lists the band's sets that have the chosen sites and any of the open ones.
func (l *lister) branch(chosen, open nodeSet) {
	l.work += 4 * (l.Nodes + len(l.sources))
	spent := l.coreCost(chosen)
	budget := l.bandEnd - spent
	if budget <= 0 || l.givesUp() {
		return
	}
	for site := range open.All() {
		if l.routerCost[site] >= budget {
			open = open.Without(site)
		}
	}
	options, separators := open, l.separators(chosen, open)
	switch {
	case l.leastCost(separators) >= budget:
		return
	case len(separators) > 0:
		options = separators[0]
	case spent >= l.Unlisted*(1-tolerance.Arithmetic): // bands overlap by rounding, so that no set falls between two
		l.consider(chosen)
	}
	for site := range options.All() {
		open = open.Without(site)
		l.branch(chosen.With(site), open)
	}
}

// separators returns two for each LSP without a route, one from each end, the smallest first.
func (l *lister) separators(chosen, open nodeSet) (separators []nodeSet) {
	routers := chosen.Union(l.edgeRouters)
	for _, s := range l.sources {
		for target := range s.unreached(l.Neighbours, routers).All() {
			first := l.firstMissing(s.from, target, s.maxHops, routers, open)
			if first.Empty() { // no open site can help
				return []nodeSet{first}
			}
			separators = append(separators, first, l.firstMissing(target, s.from, s.maxHops, routers, open))
		}
	}
	return lists.Ascending(separators, nodeSet.Size)
}

// firstMissing returns the open sites that can be the first without a router on a route within the hop limit.
func (l *lister) firstMissing(from, to, maxHops int, routers, open nodeSet) (sites nodeSet) {
	l.work += l.Nodes
	nearTarget := l.Near(bitset.Only(to), routers.Union(open), maxHops-1)
	seen, frontier := bitset.Only(from), bitset.Only(from)
	for hopsLeft := maxHops - 1; hopsLeft > 0 && !frontier.Empty(); hopsLeft-- {
		next := l.Around(frontier).Within(nearTarget.Within(hopsLeft)).Minus(seen)
		sites = sites.Union(next.Within(open))
		frontier = next.Within(routers)
		seen = seen.Union(next)
	}
	return sites
}

// leastCost adds up the cheapest router of each separator that shares no site with those counted before.
func (l *lister) leastCost(separators []nodeSet) (cost float64) {
	var counted nodeSet
	for _, separator := range separators {
		if separator.Empty() {
			return math.Inf(1)
		}
		if separator.Within(counted).Empty() {
			cost += slices.Min(lists.At(l.routerCost, separator.Members()))
			counted = counted.Union(separator)
		}
	}
	return cost
}

// consider lists a set that serves all LSPs, unless a quick bound or the linear one rules it out.
func (l *lister) consider(cores nodeSet) {
	const rounds = 40
	g, routers := l.withCores(cores), l.coreCost(cores)
	logical := g.groomingProblem()
	lightpaths := max(l.floor, logical.FlowBound())
	l.work += len(l.links) + 10*len(logical.Links) + 50*len(l.lsps)
	if routers+lightpaths < l.ceiling {
		linear := logical.LinearBound(l.ctx, l.random, grooming.Goal{Enough: l.ceiling - routers, Transits: g.transits(cores), Rounds: rounds})
		lightpaths = max(lightpaths, linear.Value)
		l.work += linear.Work
	}
	if routers+lightpaths < l.ceiling {
		l.Sets = append(l.Sets, coreSet{cores, routers + lightpaths})
	}
}
