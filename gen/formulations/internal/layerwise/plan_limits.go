package layerwise

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// solveWithinLimits chooses the lightpaths and their routes together, for when the
// fewest lightpaths do not fit the fibers.
func (p *planner) solveWithinLimits() {
	p.offerHeuristic()
	if p.Run.HasSolver && (!p.Run.Shortcuts() || p.engine.WorthSolving(p.logical.Detours())) {
		p.solveBothLayers()
	}
	if !p.HasDesign() && !p.ClaimsInfeasible() {
		p.Note("No design was found that keeps within the fibers' wavelengths.")
	}
}

// offerHeuristic offers the heuristic's design. If its lightpaths do not fit the fibers, it
// searches along their routes, and failing that hop by hop.
func (p *planner) offerHeuristic() {
	s := p.route(p.engine.Best)
	if p.fits(s.fiberRoutes) {
		p.Offer(s)
		return
	}
	p.searchAlong(s)
	if p.Answer().fiberRoutes == nil {
		engine := p.newEngine(p.hopByHop())
		engine.Start(searchShare)
		p.offerIfItFits(p.route(p.logical.SolutionAlong(engine.Paths(engine.Best))))
	}
}

func (p *planner) offerIfItFits(s solution) {
	if p.fits(s.fiberRoutes) {
		p.Offer(s)
	}
}

func (p *planner) searchAlong(s solution) {
	restricted, routes := p.along(s)
	engine := p.newEngine(restricted)
	engine.Bound = p.engine.Bound
	engine.Improved = func(logical *grooming.Solution) {
		p.offerIfItFits(solution{logical, lists.At(routes, linkOfEach(logical))})
	}
	engine.Start(startShare)
	if !p.Run.Anytime() || p.published {
		engine.SearchLonger(searchShare)
		return
	}
	share := portsShare
	if p.worthSolving() {
		share /= 2
	}
	p.Alternate(share, engine.Gap, engine.SearchStep())
}

func (p *planner) solveBothLayers() {
	everyRouter := lists.Map(lists.UpTo(p.Nodes), func(node int) source { return source{Label: p.NodeLabels[node], from: node} })
	known := p.Answer()
	stage := p.tunedStage(known.logical, p.opticalData(everyRouter))
	stage.Name, stage.Share = "ports-within-limits", portsShare
	p.addRoutes(stage.Start, known.fiberRoutes)
	point := p.Solve(stage)
	if point.Status == record.Infeasible {
		limits := lists.Map(p.Arcs(topology.AnyArc), p.limitRow)
		p.ExplainInfeasible("The traffic does not fit the fibers' wavelengths, however it is groomed and routed.", stage, limits)
		return
	}
	if point.Bound != nil && p.countsPorts() {
		p.OfferBound(*point.Bound)
	}
	if !point.Found() {
		return
	}
	found := solution{logical: p.readTuned(point)}
	p.proven = p.proves(point, found.logical)
	if routes := p.readRoutes(point, p.sourcesOf(found.logical)); len(routes) == int(found.logical.Cost) {
		found.fiberRoutes = routes
	}
	p.routeAndAdopt(found)
}

func (p *problem) limitRow(arc int) gen.Limit {
	limit := p.WavelengthLimit(gen.Name("limit", p.ArcLabels[arc]), topology.Edge(arc))
	limit.Subject += " towards " + p.NodeID(p.Head(arc))
	return limit
}
