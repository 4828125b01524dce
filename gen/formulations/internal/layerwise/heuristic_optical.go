package layerwise

import (
	"context"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// The optical heuristic routes given lightpaths over the fibers. Its objective is, in this order, the lightpaths
// beyond the wavelength limits, the load of the busiest fiber arc, and the sum of all loads.
//
// Its one move takes a lightpath off its route and puts it on the cheapest; a pass does that for each. It aims at one
// wavelength fewer than its best so far. An arc that is loaded past that aim costs extra, and its "history" makes it
// dearer with each pass in which it stays so (PathFinder; McMurchie and Ebeling, 1995). Last, it shortens the routes
// without passing the best level.

const (
	loweringPasses, shorteningPasses = 60, 3
	// Costs are in hops. While lowering, a lightpath past the aim costs overloadHops, and each pass adds historyHops to its arc.
	overloadHops, historyHops = 2, 0.3
)

// routeLightpaths returns the best routes that it finds, which may break wavelength limits.
func (p *problem) routeLightpaths(ctx context.Context, logical *grooming.Solution) []topology.Path {
	ends := lists.Map(lists.At(p.logical.Links, linkOfEach(logical)), func(l grooming.Link) [2]int { return [2]int{l.From, l.To} })
	const oneWay = true
	n := p.Negotiate(ends, oneWay)
	p.pass(ctx, n, ends, 0, 1) // aiming at no wavelengths at all spreads the load, whatever its size
	best := slices.Clone(n.Routes)
	for pass := 0; pass < loweringPasses && ctx.Err() == nil; pass++ {
		aim := p.usage(best).busiest
		if p.fits(best) {
			aim--
		}
		p.pass(ctx, n, ends, aim, overloadHops)
		best = p.better(best, slices.Clone(n.Routes))
	}
	for range shorteningPasses {
		for lightpath, route := range best {
			n.Assign(lightpath, route)
		}
		clear(n.History)
		p.pass(ctx, n, ends, p.usage(best).busiest, float64(p.Nodes))
		best = p.better(best, slices.Clone(n.Routes))
	}
	return best
}

// pass reroutes each lightpath. Once the context ends, those without a route take the fewest fibers.
func (p *problem) pass(ctx context.Context, n *topology.Negotiation, ends [][2]int, aim int, overloadCost float64) {
	capacity := func(arc int) float64 { return min(float64(aim), p.wavelengthsOn(arc)) }
	for lightpath := range ends {
		from, to := ends[lightpath][0], ends[lightpath][1]
		if ctx.Err() == nil {
			n.Reroute(lightpath, func(arc int) float64 {
				if !p.allows(from, arc) {
					return math.Inf(1)
				}
				overload := max(0, float64(n.Load[arc]+1)-capacity(arc))
				return 1 + n.History[arc] + float64(overloadCost*overload)
			})
		} else if n.Routes[lightpath] == nil {
			route, _ := p.fewest[from].PathTo(to)
			n.Assign(lightpath, route)
		}
	}
	n.Raise(capacity, historyHops, 0)
}
