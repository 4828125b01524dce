package layerwise

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
)

// layers is a whole design.
type layers struct {
	Logical logical `json:"logical"`
	Optical optical `json:"optical"`
}

// heuristic designs both layers without a solver, in a share of the time left. Its
// design may break wavelength limits, if it finds none that keeps them.
func (p *planner) heuristic(share float64) (layers, error) {
	return gen.Timed(p.run, "heuristic", share, func(ctx context.Context) layers {
		first := slices.MinFunc(firstLayers(p.traffic), func(a, b *grooming) int { return cmp.Compare(a.ports(), b.ports()) })
		best := p.route(ctx, first.logical())
		p.report(best)
		s := &search{ctx: ctx, random: p.run.Random(0), steps: searchSteps(p.traffic, p.run.HasSolver)}
		if found := s.fewestPorts(first); found != first {
			best = p.better(best, p.route(context.WithoutCancel(ctx), found.logical()))
		}
		if p.fibers.usage(best.Optical).overLimit > 0 {
			if sparing, ok := p.hopByHop(); ok {
				best = p.better(best, p.route(ctx, sparing))
			}
		}
		p.report(best)
		return best
	})
}

func (p *planner) route(ctx context.Context, l logical) layers {
	return layers{l, p.fibers.routeLightpaths(ctx, l.Lightpaths)}
}

// better returns the better of two designs, the first if they are equal.
func (p *planner) better(a, b layers) layers {
	ua, ub := p.fibers.usage(a.Optical), p.fibers.usage(b.Optical)
	if cmp.Or(ua.overLimit-ub.overLimit, a.Logical.ports()-b.Logical.ports(), ua.compare(ub)) <= 0 {
		return a
	}
	return b
}

func (p *planner) report(l layers) {
	if p.countsPorts() && p.fibers.usage(l.Optical).overLimit == 0 {
		p.run.Improved(float64(l.Logical.ports()))
	}
}

// hopByHop returns a layer whose lightpaths each span one fiber, if the traffic
// can be fitted so. No layer needs fewer wavelengths.
func (p *planner) hopByHop() (logical, bool) {
	g, volume := newGrooming(p.traffic), 0.0
	for _, d := range g.demand {
		volume += d
	}
	for arc := range 2 * len(p.fibers.Edges) {
		g.addLightpaths(p.fibers.Tail(arc)*g.n+p.fibers.Head(arc), int(math.Min(p.fibers.limit(arc), volume+1)))
	}
	for _, pair := range g.pairs {
		if path, ok := p.fibers.Shortest(pair/g.n, pair%g.n, p.fibers.open); ok {
			g.reroute(p.fibers.nodes(path), g.demand[pair])
		}
	}
	if g.settle(fitTolerance, 1000) > fitTolerance {
		return logical{}, false
	}
	g = g.logical().grooming(g.traffic)
	g.fitLightpaths()
	g.dropLightpaths()
	return g.logical(), true
}
