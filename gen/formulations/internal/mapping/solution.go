package mapping

import (
	"math"
	"math/big"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// fiberRoutes is how an IP link is realised: one fiber route from its first end, or a
// working and a protection route.
type fiberRoutes []topology.Path

func (r fiberRoutes) protected() bool { return len(r) > 1 }

// length is +Inf for no routes.
func (r fiberRoutes) length(weight topology.Weight) float64 {
	if r == nil {
		return math.Inf(1)
	}
	return lists.Sum(r, func(route topology.Path) float64 { return route.Length(weight) })
}

// layout holds the routes of each IP link.
type layout []fiberRoutes

// solution is a layout with the proof of what it survives.
type solution struct {
	Layout layout
	Cost   float64
	// Fraction is what every link can send in every failure, with the Detours of that failure.
	Fraction *big.Rat
	Detours  [][]detour
}

// detour is a route over IP links for a share of the traffic of a link that is down. The
// other links keep their own traffic, which loses nothing: a flow that detours while
// another uses its link can trade routes with it.
type detour struct {
	Link  int
	Path  topology.Path
	Share float64
}

// cost is +Inf for no solution.
func (s *solution) cost() float64 {
	if s == nil {
		return math.Inf(1)
	}
	return s.Cost
}

func (s *solution) strongerThan(other *solution) bool { return s.Fraction.Cmp(other.Fraction) > 0 }

// ranksAbove compares two solutions, which may be nil, by the scenario's goals.
func (p *problem) ranksAbove(a, b *solution) bool {
	if p.guarantee == maxBandwidth && a != nil && b != nil && a.Fraction.Cmp(b.Fraction) != 0 {
		return a.strongerThan(b)
	}
	return tolerance.Less(a.cost(), b.cost())
}

func (p *problem) costOf(l layout) float64 {
	return lists.Sum(l, func(r fiberRoutes) float64 { return r.length(p.arcCost) })
}

// takingDown lists the failures that break all routes of a link, and that it is not excused from.
func (p *problem) takingDown(link int, r fiberRoutes) []int {
	return slices.DeleteFunc(p.failures.Breaking(r...), func(f int) bool { return p.excuses(f, link) })
}

// fits reports whether a layout has routes for every link, and keeps the wavelength limits.
func (p *problem) fits(l layout) bool {
	return !math.IsInf(p.costOf(l), 1) && p.Holds(slices.Concat(l...))
}
