package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// routesShare is the part of the time left for working routes, which are easy beside what follows.
const routesShare = 0.3

// settleWorking takes steps I and III. It returns a routed working layer in which each
// LSP and lightpath has a way to be protected, or nil. The previous layer, if any, is
// one that feedback has since ruled out.
func (s *stages) settleWorking(previous *layer) *layer {
	t := s.working
	var safe *layer
	switch {
	case previous == nil && s.known != nil:
		safe = s.known.Working
	case !s.paper():
		safe = t.complete(s.searchStage(t, previous, opening, startShare))
	}
	for round, guesses := 0, 0; round < maxRounds; round++ {
		g := s.groom(t, safe)
		s.workingOpen, safe = g.open(), g.safe
		s.noWorkingLayer = s.noWorkingLayer || g.infeasible && !t.restricted
		if g.best == nil {
			return nil
		}
		unprotectable, fix := s.unprotectable(g.best), feedback{t, g.best}
		// Where its routers alone separate an LSP's ends, no fiber route can help.
		hopeless := lists.Where(unprotectable, func(k int) bool { return s.routersSeparate(k, g.best.transitRouters(s.problem, k)) })
		for _, k := range hopeless {
			fix.forbid(k)
		}
		if len(hopeless) == 0 {
			routed := s.routeWorking(g.best)
			if routed != nil && (!s.optionalStages() || t.cheaper(routed, safe) == routed) {
				return routed
			}
			s.doubts = nil
			for _, k := range unprotectable {
				fix.divert(k)
			}
			guesses++
		}
		if len(unprotectable) == 0 || s.Expired() || safe != nil && s.optionalStages() && guesses > patience {
			break
		}
	}
	if safe == nil || s.paper() || s.Run.EditedTemplates {
		return nil
	}
	return s.routeWorking(safe)
}

// unprotectable returns the LSPs of a routed working layer that leave no way for a protection LSP.
func (s *stages) unprotectable(working *layer) []int {
	return lists.Where(s.protected(working), func(k int) bool { return !s.leavesWay(k, s.exclusionsOf(working, k, s.rules).failures) })
}

// routeWorking takes step III for a sound layer, and judges both steps. It returns nil
// if no routes leave a way to protect the layer.
func (s *stages) routeWorking(sound *layer) *layer {
	safe := len(s.unprotectable(sound)) == 0
	routed, status := sound, record.Optimal
	// An integrated stage has chosen the routes, and its bound judges them.
	if !safe || s.solves && !s.pricesRoutes() && (!s.optionalStages() || !s.routesAreCheapest(sound)) {
		routed, status = s.solveWorkingRoutes(sound, safe)
	}
	switch {
	case routed == nil && (!safe || s.Run.EditedTemplates):
		return nil
	case routed == nil:
		s.doubt("the working routes are the heuristic's")
	case !s.solves || s.pricesRoutes() || !s.Run.EditedTemplates && s.routesAreCheapest(routed):
	case !slices.Equal(s.working.room, s.wavelengths):
		s.doubt("the working routes give way to spare lightpaths by a guess")
	case status != record.Optimal:
		s.doubt("the working routes were not solved to the gap")
	}
	// Among equal routes, the heuristic's have the cheaper protection.
	if routed == nil || safe && s.optionalStages() && !tolerance.Less(routed.routeCost(s.problem), sound.routeCost(s.problem)) {
		routed = sound
	}
	s.judge(s.working, routed)
	return routed
}

// solveWorkingRoutes returns the solver's routes, or nil. The paper's model is blind to
// protection, so it looks ahead only if its first routes leave none.
func (s *stages) solveWorkingRoutes(sound *layer, safe bool) (*layer, record.Status) {
	const name = "working-routes"
	lightpaths, apart := len(sound.Lightpaths), len(sound.Lightpaths)
	if s.protectsAll || s.paper() {
		apart += len(slices.Concat(lists.At(sound.Hops, s.protected(sound))...))
	}
	nonzeros := routesNonzeros(s.problem, 2*lightpaths, apart)
	if !s.solves || s.skips(nonzeros, safe) {
		return nil, record.Unknown
	}
	s.checkSize(name, nonzeros)
	for _, lookahead := range []bool{false, true} {
		if s.Failed() || !lookahead && (!s.paper() || s.pricesRoutes()) {
			continue
		}
		routed := sound.clone()
		model := workingRoutesModel(s.working, routed, lookahead, s.rules)
		stage := model.stage(name, routesShare)
		if safe && !s.paper() {
			stage.Start = model.point()
		}
		point := s.Solve(stage)
		if !point.Found() {
			break
		}
		s.Fail(model.read(point))
		backedUp := routed.clone()
		hasBackups := lookahead || s.working.completeRoutes(backedUp)
		if hasBackups && backedUp.same(routed) && len(s.unprotectable(backedUp)) == 0 {
			return backedUp, point.Status
		}
	}
	return nil, record.Unknown
}

// routesAreCheapest reports whether a working layer's routes are within the gap of what
// they would cost if each had the fibers to itself.
func (s *stages) routesAreCheapest(working *layer) bool {
	floor := 0.0
	for i, lsps := range working.lspsOn() {
		kind := survive.Single
		if s.backsWorking || s.protectsAll && slices.ContainsFunc(lsps, func(k int) bool { return len(working.Hops[k]) == 1 }) {
			kind = survive.Backed
		}
		if r := s.finder.Cheapest(working.Lightpaths[i].Ends, nil, kind); r != nil {
			floor += r.Floor
		}
	}
	return s.WithinGap(working.routeCost(s.problem), floor)
}
