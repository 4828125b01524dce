package mapping

// The heuristic that reroutes the traffic lost in one failure, over the IP links that are up. Each
// lost link's traffic is cut into equal pieces. A move sends one piece over its cheapest detour, and
// the objective is the fewest pieces on the busiest link, which sets the fraction that survives.
// Overloaded links grow dearer with each pass, as in McMurchie and Ebeling's PathFinder (1995).

import (
	"math"
	"math/big"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

const (
	// quickPasses settles most failures, or shows where the cut is.
	quickPasses    = 4
	thoroughPasses = 24
	// fullPassEvery says how often all pieces move, and not only those on overloaded links.
	fullPassEvery = 4
	mostPieces    = 32
	// reroutingSteps caps one attempt on a large network, in arcs searched.
	reroutingSteps = 4_000_000
)

// attempt cuts each link's traffic into pieces. The capacity is how many of them a link may carry beside its own.
type attempt struct{ pieces, capacity, passes int }

// attempts lists the ways to try for a need. At a fraction p/q, p pieces can fill a link exactly.
func attempts(n need, linksDown int) []attempt {
	counts := []int{2, 6, mostPieces}
	if exact := n.fraction.Num(); exact.Cmp(big.NewInt(mostPieces/2)) <= 0 {
		counts = []int{int(exact.Int64()), 2 * int(exact.Int64()), 12}
	}
	all := []attempt{{1, max(1, n.mostDetours(1, linksDown)), quickPasses}}
	for _, pieces := range counts {
		all = append(all, attempt{pieces, n.mostDetours(pieces, pieces*linksDown), thoroughPasses})
	}
	return slices.DeleteFunc(all, func(a attempt) bool { return a.capacity == 0 })
}

// reroute moves the pieces until no link carries more than the capacity, and keeps the
// best detours. It returns lengths that are long on crowded links.
func (o *outage) reroute(a attempt, b *budget) []float64 {
	owners := slices.Repeat(o.down, a.pieces)
	const oneWay = false
	routing := o.ip.Negotiate(lists.At(o.ip.Edges, owners), oneWay)
	capacity := func(int) float64 { return float64(a.capacity) }
	overloadPrice := 2.0
	weight := o.surviving(func(arc int) float64 {
		link := topology.Edge(arc)
		filled := float64(routing.Load[link]) / float64(4*a.capacity)
		overload := float64(max(0, routing.Load[link]+1-a.capacity))
		return (1 + routing.History[link]) * (1 + filled + float64(overloadPrice*overload))
	})
	peak, stop := math.MaxInt, b.spent+reroutingSteps
passes:
	for pass := 0; pass < a.passes && peak > a.capacity && b.spent < stop; pass++ {
		for piece := range owners {
			if pass%fullPassEvery != 0 && !routing.Congested(piece, capacity) {
				continue
			}
			b.spent += 2 * o.links()
			connected := routing.Reroute(piece, weight)
			if !connected {
				break passes
			}
		}
		peak = slices.Max(routing.Load)
		if fraction := ratio(a.pieces, a.pieces+peak); fraction.Cmp(o.fraction) > 0 {
			o.fraction, o.detours = fraction, mergePieces(owners, routing.Routes, 1/float64(a.pieces))
		}
		routing.Raise(capacity, 0.5, 0.5) // an overloaded link grows half as long again
		overloadPrice *= 1.1
	}
	return lists.Map(routing.History, func(history float64) float64 { return 1 + history })
}

// mergePieces joins the pieces of a link's traffic that take the same route.
func mergePieces(owners []int, pieceRoutes []topology.Path, share float64) []detour {
	var detours []detour
	for piece, route := range pieceRoutes {
		same := slices.IndexFunc(detours, func(d detour) bool { return d.Link == owners[piece] && slices.Equal(d.Path, route) })
		if same >= 0 {
			detours[same].Share += share
		} else {
			detours = append(detours, detour{owners[piece], route, share})
		}
	}
	return detours
}
