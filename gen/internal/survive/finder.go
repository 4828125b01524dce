package survive

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// Lightpath joins two nodes over fibers. Backup is the route of its protection lightpath,
// if it has one: only excused failures break both. It is journaled as JSON.
type Lightpath struct {
	Ends   [2]int        `json:"ends"`
	Route  topology.Path `json:"route,omitempty"`
	Backup topology.Path `json:"backup,omitempty"`
}

// FiberRoute is a lightpath on given fibers, with what searches ask about it. It is never changed once returned.
type FiberRoute struct {
	Lightpath
	Price, BackupPrice float64
	// Breaks holds the failures that break the Route, touches those that break it or the
	// Backup, and Outage those that take the lightpath down because they break both.
	Breaks, touches, Outage bitset.Set
	// Floor is a price below which there is no Route of its kind.
	Floor float64
}

// Kind says what a fiber route is the cheapest of.
type Kind int

const (
	// Single is the cheapest route.
	Single Kind = iota
	// Backed is the cheapest route that has a backup, and Backable that route alone.
	Backed
	Backable
	// Paired is the cheapest route and backup together.
	Paired
	kinds
)

// Finder finds the cheapest fiber routes that avoid some failures. Goroutines may share it.
type Finder struct {
	failures *Failures
	// price is by fiber. TieBreak is added for each, so that fewer fibers win among routes of one price.
	price    []float64
	TieBreak float64
	cache
}

// NewFinder takes a price for each fiber.
func NewFinder(failures *Failures, price []float64) *Finder {
	nodes := failures.network.Nodes
	f := &Finder{failures: failures, price: price, TieBreak: 1, cache: cache{roots: newRoots(nodes)}}
	for _, ofFiber := range lists.Where(price, func(ofFiber float64) bool { return ofFiber > 0 }) {
		f.TieBreak = min(f.TieBreak, ofFiber*tolerance.Arithmetic/float64(nodes))
	}
	return f
}

// Avoiding weighs the fibers by their price. It closes those that some failures take down, or that have no wavelengths.
func (f *Finder) Avoiding(failures bitset.Set) topology.Weight {
	weight := f.failures.network.Usable(func(arc int) float64 { return f.price[topology.Edge(arc)] + f.TieBreak })
	return weight.Avoiding(f.failures.FibersDown(failures))
}

// Price returns that of a route.
func (f *Finder) Price(route topology.Path) float64 { return route.Length(topology.ByEdge(f.price)) }

// Describe returns what there is to know about a lightpath on the fibers that it has.
func (f *Finder) Describe(l Lightpath) *FiberRoute {
	r := &FiberRoute{Lightpath: l, Price: f.Price(l.Route), BackupPrice: f.Price(l.Backup), Breaks: f.failures.Hitting(l.Route)}
	r.Floor, r.touches, r.Outage = r.Price, r.Breaks, r.Breaks
	if l.Backup != nil {
		r.touches, r.Outage = f.failures.Hitting(l.Backup), f.failures.Excused(l.Ends)
		r.touches.Include(r.Breaks)
	}
	return r
}

// Search is Cheapest without the cache. With no route, it reports whether there is certainly none.
func (f *Finder) Search(ends [2]int, avoided bitset.Set, kind Kind) (found *FiberRoute, certain bool) {
	weight := f.Avoiding(avoided)
	shortest, joined := f.failures.network.Shortest(ends[0], ends[1], weight)
	switch {
	case !joined || kind != Single && !f.failures.Protectable(ends):
		return nil, true
	case kind == Single:
		return f.Describe(Lightpath{Ends: ends, Route: shortest}), true
	}
	found, certain = f.searchBacked(ends, weight, kind, f.Price(shortest))
	if found != nil && kind == Backable {
		found.Backup, found.BackupPrice, found.Outage = nil, 0, found.Breaks
	}
	return found, certain
}

// searchBacked begins with the cheapest disjoint pair. If that shares a risk, or a shorter
// route might have a backup too, it tries a few shortest routes and then many.
func (f *Finder) searchBacked(ends [2]int, weight topology.Weight, kind Kind, leastPrice float64) (best *FiberRoute, certain bool) {
	const fewRoutes, manyRoutes = 3, 100
	a, b := ends[0], ends[1]
	disjoint, exists := f.failures.DisjointPair(a, b, weight)
	if !exists {
		return nil, true
	}
	if f.failures.Safe(disjoint, a, b) && (kind == Paired || !tolerance.Less(leastPrice, f.Price(disjoint[0]))) {
		return f.Describe(Lightpath{ends, disjoint[0], disjoint[1]}), true
	}
	for _, tries := range []int{fewRoutes, manyRoutes} {
		routes := f.failures.network.KShortest(a, b, tries, weight)
		for _, pair := range f.failures.Protected(slices.Concat(routes, disjoint[:]), a, b, weight) {
			best = kind.cheaper(best, f.Describe(Lightpath{ends, pair[0], pair[1]}))
		}
		if len(routes) < tries {
			return best, true
		}
		if best != nil {
			best.Floor = min(best.Price, f.Price(routes[tries-1]))
			return best, true
		}
	}
	return nil, false
}

// cheaper returns the first fiber route, unless that is nil or the second is a better one of this kind.
func (kind Kind) cheaper(first, second *FiberRoute) *FiberRoute {
	switch {
	case first == nil, kind != Paired && tolerance.Less(second.Price, first.Price):
		return second
	case kind != Paired && tolerance.Less(first.Price, second.Price):
		return first
	case tolerance.Less(second.Price+second.BackupPrice, first.Price+first.BackupPrice):
		return second
	}
	return first
}
