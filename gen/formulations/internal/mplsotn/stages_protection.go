package mplsotn

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// The parts of the time left for the search of the pools, for the tuned model of all
// reserve routes, and for each of the paper's two.
const poolShare, reserveRoutesShare, paperRoutesShare = 0.5, 0.9, 0.5

const routesNotSolved = "the spare and protection routes were not solved to the gap"

// protection takes steps II, III and IV for one routed working layer.
type protection struct {
	*stages
	// task is that of the spare layer.
	task *task
}

// protect returns a design, or the conflict that prevents one, or neither if the time ran out.
func (s *stages) protect(working *layer) (*solution, *conflict) {
	if !s.survives() {
		return &solution{working, s.emptyLayer()}, nil
	}
	p := protection{s, spareTask(s.problem, working, s.rules)}
	spare := p.settleSpare(working)
	switch {
	case spare == nil:
		return nil, nil
	case p.task.complete(spare) == nil:
		return nil, &conflict{p.task.missing(spare), spare, p.task}
	case s.paper():
		return p.routeInTurn(solution{working, spare})
	}
	return p.routeTogether(solution{working, spare})
}

// settleSpare takes step II. If there is no spare layer, it returns as much of one as the heuristic finds.
func (p protection) settleSpare(working *layer) *layer {
	t := p.task
	if len(t.members) == 0 {
		return p.emptyLayer()
	}
	var start *layer
	if p.known != nil && p.known.Working.same(working) {
		start = p.known.Spare
	}
	searched := p.searchStage(t, start, opening, startShare)
	g := p.groom(t, t.complete(searched))
	p.spareOpen = g.open()
	p.rushed = p.spareOpen && p.Expired()
	if p.spareOpen && p.polishesBoth() && g.safe != nil {
		const share = 0.9
		found := p.searchBoth(solution{working, g.safe}, workingFirst(p.problem), polishing.within(p.Run), share)
		if p.cheaper(found, p.known) {
			p.known = found
		}
	}
	switch {
	case g.best != nil:
		p.judge(t, g.best)
		return g.best
	case p.Run.EditedTemplates && (!g.infeasible || t.complete(searched) != nil):
		return nil
	}
	p.doubt("the solver found no spare layer, so that is the heuristic's")
	return searched
}

// polishesBoth reports whether a search of both layers follows a spare layer that stays unproven. It finds what the stages
// overlook: an equally cheap working layer that is cheaper to protect, and wavelengths that the pools hold anyway.
func (s *stages) polishesBoth() bool { return s.optionalStages() && (s.pricesRoutes() || s.breaksTies) }

// searchPools lets the heuristic fit spare and protection lightpaths into shared pools.
func (p protection) searchPools(s solution) *reserves {
	if p.pooled {
		s = p.search("pool-search", poolShare, func(ctx context.Context, random *rand.Rand) result {
			return fitPools(ctx, random, newReserves(p.task, s), keepWorking)
		}).solution()
	}
	return newReserves(p.task, s)
}

// settled returns the design if its pools suffice, and else the conflict.
func (p protection) settled(r *reserves) (*solution, *conflict) {
	if r.shortage > 0 {
		return nil, &conflict{r.surplus(2), r.Spare, p.task}
	}
	return &r.solution, nil
}

// routeTogether routes spare and protection lightpaths in one stage.
func (p protection) routeTogether(s solution) (*solution, *conflict) {
	r, edited := p.searchPools(s), p.Run.EditedTemplates
	if !p.solves || r.shortage == 0 && p.Run.Shortcuts() && p.WithinGap(r.cost, r.floor()) {
		return p.settled(r)
	}
	solved, point := p.solveRoutes("protection-routes", r, together)
	if edited && !point.Found() && r.shortage == 0 {
		return nil, nil
	}
	// A loop beside a route can swell a pool in the model, but is no part of the design.
	if solved.shortage == 0 && (r.shortage > 0 || edited || !tolerance.Less(r.cost, solved.cost)) {
		r = solved
	}
	if point.Status != record.Optimal || !edited && !p.WithinGap(r.cost, *cmp.Or(point.Bound, &point.Objective)) {
		p.doubt(routesNotSolved)
	}
	return p.settled(r)
}

// solveRoutes solves a step's model, and returns the reserves with its routes if it found any.
func (p protection) solveRoutes(name string, given *reserves, step reserveStep) (*reserves, gen.Solution) {
	r, answered := newReserves(p.task, given.solution), step == together && given.shortage == 0
	nonzeros := routesNonzeros(p.problem, len(r.list)*(1+len(r.critical)/4), len(r.Spare.Lightpaths))
	if p.skips(nonzeros, answered) {
		return r, gen.Solution{}
	}
	p.checkSize(name, nonzeros)
	if p.Failed() {
		return r, gen.Solution{}
	}
	model := reserveRoutesModel(r, step)
	if step != together && (len(model.paths) == 0 || step == protectionOnly && !p.backsWorking) {
		return r, gen.Solution{Status: record.Optimal}
	}
	stage := model.stage(name, paperRoutesShare)
	if step == together {
		stage.Share = reserveRoutesShare
	}
	if answered {
		stage.Start = model.point()
		addPools(stage.Start, "pool", p.problem, r.used)
	}
	point := p.Solve(stage)
	if point.Found() {
		p.Fail(model.read(point))
	}
	return newReserves(p.task, r.solution), point
}

// routeInTurn routes spare lightpaths and then protection lightpaths, as the paper does.
// If the first leave no way for the second, they are routed again with that in view.
func (p protection) routeInTurn(s solution) (*solution, *conflict) {
	r := newReserves(p.task, s)
	var first, second gen.Solution
	for _, step := range []reserveStep{spareOnly, spareAhead} {
		first, second = gen.Solution{Status: record.Optimal}, gen.Solution{}
		if step == spareAhead || !p.pricesRoutes() {
			r, first = p.solveRoutes("spare-routes", r, step)
		}
		if first.Found() {
			r, second = p.solveRoutes("protection-routes", r, protectionOnly)
		}
		if second.Status != record.Infeasible {
			break
		}
	}
	if !second.Found() {
		return p.withoutSolvedRoutes(s, first.Status == record.Infeasible || second.Status == record.Infeasible)
	}
	dearer := p.pricesRoutes() && tolerance.Less(s.Spare.routeCost(p.problem), r.Spare.routeCost(p.problem))
	if first.Status != record.Optimal || second.Status != record.Optimal || dearer {
		p.doubt(routesNotSolved)
	}
	return &r.solution, nil
}

// withoutSolvedRoutes returns the conflict behind the paper's infeasible routes, or else the heuristic's routes.
func (p protection) withoutSolvedRoutes(s solution, infeasible bool) (*solution, *conflict) {
	r := p.searchPools(s)
	if infeasible && len(r.contenders()) > 0 {
		return nil, &conflict{r.contenders(), r.Spare, p.task}
	}
	if p.Run.EditedTemplates {
		return nil, nil
	}
	p.doubt("the solver found no spare and protection routes, so those are the heuristic's")
	return p.settled(r)
}
