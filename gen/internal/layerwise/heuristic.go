package layerwise

import (
	"cmp"
	"context"
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
)

const (
	maxSearchSteps = 400_000_000
	// solverFriendlyPairs is that of 18 routers.
	solverFriendlyPairs = 18 * 17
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
		first := firstLayer(p.traffic, false)
		if p.traffic.symmetric() {
			// A mirrored search is so much better that it is worth a slightly worse start.
			if mirrored := firstLayer(p.traffic, true); float64(mirrored.ports()) <= 1.1*float64(first.ports()) {
				first = mirrored
			}
		}
		best := p.route(ctx, first.logical())
		p.report(best)
		s := &search{ctx: ctx, random: p.run.Random(0), steps: p.searchSteps()}
		if found := s.fewestPorts(first); found != first {
			best = p.better(best, p.route(context.WithoutCancel(ctx), found.logical()))
		}
		if p.fibers.usage(best.Optical).overLimit > 0 {
			if sparing, ok := p.hopByHop(ctx); ok {
				best = p.better(best, p.route(ctx, sparing))
			}
		}
		p.report(best)
		return best
	})
}

// searchSteps grows with the problem. Where the solver soon does better, the search only gives it a start.
func (p *planner) searchSteps() int {
	pairs := float64(len(p.traffic.pairs))
	if p.run.HasSolver && !p.run.Paper() && pairs <= solverFriendlyPairs {
		return int(min(maxSearchSteps/40, 3*pairs*pairs*pairs))
	}
	return int(min(maxSearchSteps, 100*pairs*pairs*pairs))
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
func (p *planner) hopByHop(ctx context.Context) (logical, bool) {
	g, volume := newGrooming(p.traffic, false), 0.0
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
	if s := (&search{ctx: ctx, steps: maxSearchSteps}); s.settle(g, fitTolerance, fullPatience) > fitTolerance {
		return logical{}, false
	}
	g = g.logical().grooming(g.traffic)
	g.fitLightpaths()
	g.dropLightpaths()
	return g.logical(), true
}
