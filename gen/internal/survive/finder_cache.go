package survive

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
)

const (
	// maxCachedRoutes keeps the cache to about a hundred megabytes.
	maxCachedRoutes = 150_000
	// treeNodes over the number of nodes is the depth of the trees. The routes of a large
	// network are so many that deeper branches would seldom be asked for twice.
	treeNodes = 300
)

// cache keeps a tree for each kind and node pair. The root is the cheapest fiber route, and
// each child the cheapest that also avoids one failure that its parent does not. Searches ask for
// many sets of failures but reach few routes. The answers do not depend on what is cached.
type cache struct {
	// roots is by kind and first end, and then by second end.
	roots [kinds][]rootsFrom
	size  atomic.Int64
}

// rootsFrom returns the roots of one kind and first end. They take memory only once they are asked for.
type rootsFrom func() []atomic.Pointer[routeTree]

func newRoots(nodes int) (roots [kinds][]rootsFrom) {
	for kind := range kinds {
		for range nodes {
			from := sync.OnceValue(func() []atomic.Pointer[routeTree] { return make([]atomic.Pointer[routeTree], nodes) })
			roots[kind] = append(roots[kind], from)
		}
	}
	return roots
}

type routeTree struct {
	// route is nil if there is none.
	route *FiberRoute
	// avoided holds the failures on the way from the root.
	avoided bitset.Set
	// The child for failures[i] is children[i].
	failures []int
	children []atomic.Pointer[routeTree]
}

// Cheapest returns the cheapest fiber route of a kind that none of these failures touches, or nil.
func (f *Finder) Cheapest(ends [2]int, avoided bitset.Set, kind Kind) *FiberRoute {
	root := &f.roots[kind][ends[0]]()[ends[1]]
	tree := root.Load()
	if tree == nil {
		tree = f.grow(ends, f.failures.Set(), kind)
		root.Store(tree)
	}
	for depth := 0; tree.route != nil && tree.route.touches.Meets(avoided); depth++ {
		if depth == treeNodes/f.failures.network.Nodes {
			found, _ := f.Search(ends, avoided, kind)
			return found
		}
		i := slices.IndexFunc(tree.failures, avoided.Has)
		child := tree.children[i].Load()
		if child == nil {
			further := slices.Clone(tree.avoided)
			further.Add(tree.failures[i])
			child = f.grow(ends, further, kind)
			if f.size.Add(1) <= maxCachedRoutes {
				tree.children[i].Store(child)
			}
		}
		tree = child
	}
	return tree.route
}

func (f *Finder) grow(ends [2]int, avoided bitset.Set, kind Kind) *routeTree {
	tree := &routeTree{avoided: avoided}
	tree.route, _ = f.Search(ends, avoided, kind)
	if tree.route != nil {
		tree.failures = slices.Collect(tree.route.touches.All())
		slices.Reverse(tree.failures) // a node closes more than a fiber, so the tree stays shallow
		tree.children = make([]atomic.Pointer[routeTree], len(tree.failures))
	}
	return tree
}
