package layerwise

import (
	"context"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// Shares of the time left.
const routesShare, wavelengthsShare = 0.4, 0.6

// route returns a logical layer with the heuristic's routes.
func (p *planner) route(logical *grooming.Solution) solution {
	search := func(ctx context.Context) []topology.Path { return p.routeLightpaths(ctx, logical) }
	return solution{logical, method.Timed(p.Steps, "routes", routesShare, search)}
}

// routeAndAdopt routes the lightpaths of a solution, whose routes may be nil, and makes
// it the answer unless no routes fit the fibers.
func (p *planner) routeAndAdopt(s solution) {
	if s.fiberRoutes == nil {
		s = p.route(s.logical)
	}
	if p.Run.HasSolver {
		s.fiberRoutes = p.solveWavelengths(s)
	}
	adopted := false
	if p.fits(s.fiberRoutes) || p.published && s.fiberRoutes != nil {
		adopted = p.Adopt(s)
	}
	p.proven = p.proven && adopted
}

// solveWavelengths minimises the busiest fiber, and then the wavelength links. It returns nil if there are no routes.
func (p *planner) solveWavelengths(s solution) []topology.Path {
	// usefulNonzeros is the size past which no open solver improves on the heuristic's routes in useful time.
	const usefulNonzeros = 5e6
	sources := p.sourcesOf(s.logical)
	if nonzeros := 3 * float64(len(sources)*len(p.ArcLabels)); p.Run.Shortcuts() && nonzeros > usefulNonzeros {
		p.Note("The routes are the heuristic's: their model would have about %s nonzeros.", refuse.Millions(nonzeros))
		p.proven = false
		return s.fiberRoutes
	}
	first := p.opticalStage("wavelengths", sources, s.fiberRoutes, 0)
	first.Share = wavelengthsShare
	if !p.Run.EditedTemplates && p.fits(s.fiberRoutes) {
		first.Attained = new(float64(p.usage(s.fiberRoutes).busiest))
	}
	point := p.Solve(first)
	if point.Status == record.Infeasible || !point.Found() && p.Run.EditedTemplates {
		if p.Run.EditedTemplates && !p.Limited {
			p.Note("The stage %s found no routes for the lightpaths of the stage before.", first.Name)
		}
		return nil
	}
	routes := p.takeRoutes(point, sources, s.fiberRoutes)
	if !point.Found() {
		return routes
	}
	point = p.Solve(p.opticalStage("wavelength-links", sources, routes, p.usage(routes).busiest))
	return p.takeRoutes(point, sources, routes)
}

// takeRoutes returns a stage's routes, unless the known ones are better and may stand in.
func (p *planner) takeRoutes(point gen.Solution, sources []source, known []topology.Path) []topology.Path {
	p.proven = p.proven && point.Status == record.Optimal
	switch {
	case !point.Found():
		return known
	case p.Run.Shortcuts():
		return p.better(p.readRoutes(point, sources), known)
	default:
		return p.readRoutes(point, sources)
	}
}
