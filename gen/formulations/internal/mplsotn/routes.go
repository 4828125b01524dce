package mplsotn

import (
	"slices"
	"sync/atomic"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// route is a lightpath on given fibers, with what the searches ask about it.
type route struct {
	lightpath
	price, backupPrice float64
	// breaks holds the failures that break the Route, touches those that break it or the
	// Backup, and outage those that take the lightpath down because they break both.
	breaks, touches, outage bitset.Set
	// floor is a price below which there is no Route of its kind.
	floor float64
}

func (o *optics) newRoute(l lightpath) *route {
	r := &route{lightpath: l, price: o.pathPrice(l.Route), backupPrice: o.pathPrice(l.Backup), breaks: o.breaking(l.Route)}
	r.floor, r.touches, r.outage = r.price, r.breaks, r.breaks
	if l.Backup != nil {
		r.touches, r.outage = o.breaking(l.Backup), o.excused(l.Ends)
		r.touches.Include(r.breaks)
	}
	return r
}

// routeKind says what a route is the cheapest of.
type routeKind int

const (
	// single is the cheapest path.
	single routeKind = iota
	// backed is the cheapest path that has a backup, and backable that path alone.
	backed
	backable
	// paired is the cheapest path and backup together.
	paired
	routeKinds
)

const (
	// maxCachedRoutes keeps the cache to about a hundred megabytes.
	maxCachedRoutes = 150_000
	// treeNodes over the number of nodes is the depth of the trees. The routes of a large
	// network are so many that deeper branches would seldom be asked for twice.
	treeNodes = 300
)

// routeCache finds cheapest routes. It keeps a tree for each kind and pair: the root is
// the cheapest route, and each child the cheapest that also avoids one failure that
// its parent does not. Searches ask for many sets of failures but reach few routes.
// The answers do not depend on what is cached, and goroutines may share it.
type routeCache struct {
	*optics
	roots [routeKinds][][]atomic.Pointer[routeTree]
	size  atomic.Int64
}

type routeTree struct {
	// route is nil if there is none.
	route *route
	// avoided holds the failures on the way from the root.
	avoided bitset.Set
	// The child for failures[i] is children[i].
	failures []int
	children []atomic.Pointer[routeTree]
}

func newRouteCache(o *optics) *routeCache {
	c := &routeCache{optics: o}
	for kind := range routeKinds {
		c.roots[kind] = lists.Grid[atomic.Pointer[routeTree]](o.Nodes, o.Nodes)
	}
	return c
}

// cheapest returns the cheapest route of a kind that none of these failures touches, or nil.
func (c *routeCache) cheapest(ends [2]int, closed bitset.Set, kind routeKind) *route {
	root := &c.roots[kind][ends[0]][ends[1]]
	tree := root.Load()
	if tree == nil {
		tree = c.grow(ends, c.failureSet(), kind)
		root.Store(tree)
	}
	for depth := 0; tree.route != nil && tree.route.touches.Meets(closed); depth++ {
		if depth == treeNodes/c.Nodes {
			found, _ := c.search(ends, closed, kind)
			return found
		}
		i := slices.IndexFunc(tree.failures, closed.Has)
		child := tree.children[i].Load()
		if child == nil {
			avoided := slices.Clone(tree.avoided)
			avoided.Add(tree.failures[i])
			child = c.grow(ends, avoided, kind)
			if c.size.Add(1) <= maxCachedRoutes {
				tree.children[i].Store(child)
			}
		}
		tree = child
	}
	return tree.route
}

func (c *routeCache) grow(ends [2]int, avoided bitset.Set, kind routeKind) *routeTree {
	tree := &routeTree{avoided: avoided}
	tree.route, _ = c.search(ends, avoided, kind)
	if tree.route != nil {
		tree.failures = slices.Collect(tree.route.touches.All())
		slices.Reverse(tree.failures) // a node closes more than a fiber, so the tree stays shallow
		tree.children = make([]atomic.Pointer[routeTree], len(tree.failures))
	}
	return tree
}

// search finds a route. With none, it reports whether there is certainly none.
func (c *routeCache) search(ends [2]int, avoided bitset.Set, kind routeKind) (found *route, certain bool) {
	weight := c.avoiding(avoided)
	shortest, joined := c.Shortest(ends[0], ends[1], weight)
	switch {
	case !joined || kind != single && !c.protectable(ends):
		return nil, true
	case kind == single:
		return c.newRoute(lightpath{Ends: ends, Route: shortest}), true
	}
	found, certain = c.searchBacked(ends, weight, kind, c.pathPrice(shortest))
	if found != nil && kind == backable {
		found.Backup, found.backupPrice, found.outage = nil, 0, found.breaks
	}
	return found, certain
}

// searchBacked begins with the cheapest disjoint pair. If that shares a risk, or a shorter
// path might have a backup too, it tries a few shortest paths and then many.
func (c *routeCache) searchBacked(ends [2]int, weight topology.Weight, kind routeKind, leastPrice float64) (best *route, certain bool) {
	const fewPaths, manyPaths = 3, 100
	a, b := ends[0], ends[1]
	pair, exists := c.failures.DisjointPair(a, b, weight)
	if !exists {
		return nil, true
	}
	if c.failures.Safe(pair, a, b) && (kind == paired || !tolerance.Less(leastPrice, c.pathPrice(pair[0]))) {
		return c.newRoute(lightpath{ends, pair[0], pair[1]}), true
	}
	for _, tries := range []int{fewPaths, manyPaths} {
		paths := c.KShortest(a, b, tries, weight)
		for _, path := range slices.Concat(paths, pair[:]) {
			backup, found := c.failures.Protection(path, a, b, weight)
			if found {
				best = kind.cheaper(best, c.newRoute(lightpath{ends, path, backup}))
			}
		}
		if len(paths) < tries {
			return best, true
		}
		if best != nil {
			best.floor = min(best.price, c.pathPrice(paths[tries-1]))
			return best, true
		}
	}
	return nil, false
}

// cheaper returns the first route, unless that is nil or the second is a better one of this kind.
func (kind routeKind) cheaper(first, second *route) *route {
	switch {
	case first == nil, kind != paired && tolerance.Less(second.price, first.price):
		return second
	case kind != paired && tolerance.Less(first.price, second.price):
		return first
	case tolerance.Less(second.price+second.backupPrice, first.price+first.backupPrice):
		return second
	}
	return first
}
