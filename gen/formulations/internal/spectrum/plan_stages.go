package spectrum

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// Shares of the time left.
const (
	loadsShare     = 0.2
	roundShare     = 0.5
	firstGoalShare = 0.8
)

const (
	// usefulNonzeros is the size past which no open solver improves on the search in useful time.
	usefulNonzeros = 1e6
	// mostListedNonzeros is the size up to which a model that must be solved has every route.
	mostListedNonzeros = 2e7
	// leastArcsOfRoutes is a low estimate of the arcs of a demand's shortest few routes.
	leastArcsOfRoutes = 20
)

// scopeFor returns the scope of a stage for one goal. The answer so far narrows it, unless
// that is the search's and the templates are edited.
func (p *planner) scopeFor(goal string) scope {
	s := scope{Goal: goal, LeastSlot: int(p.bounds[maxSlot]), Horizon: p.horizon, budget: math.Inf(1)}
	if !p.HasDesign() {
		return s
	}
	known := p.score(p.Answer()...)
	if goal == maxSlot || p.first == maxSlot {
		s.Horizon = max(known.MaxSlot, s.LeastSlot)
	}
	if goal == maxSlot && p.first == cost {
		s.budget = known.Cost
	}
	return s
}

// solveModel takes the bound of a model that is exact.
func (p *planner) solveModel(m model) gen.Solution {
	if !m.exact {
		return p.Solve(m.Stage)
	}
	solve := p.SolveRelaxation
	if m.Goal == p.second {
		solve = p.Solve
		if !p.Run.EditedTemplates {
			m.Attained = new(p.score(p.Answer()...).of(m.Goal))
		}
	}
	point := solve(m.Stage)
	if point.Bound != nil && !p.Run.EditedTemplates {
		p.raise(m.Goal, *point.Bound)
	}
	if point.Status == record.Infeasible && !p.HasDesign() {
		p.Infeasible("No choice of routes and modes fits the fibers' slots and the modes' reach: the stage " + m.Name + " has no solution.")
	}
	return point
}

// solveInFull takes the design from the stages, one for each goal, whatever the search found.
func (p *planner) solveInFull() {
	proven := true
	for _, goal := range []string{p.first, p.second} {
		if goal == p.second && p.settled(goal) {
			break
		}
		m, err := p.fullModel(p.scopeFor(goal))
		if err != nil {
			p.Fail(err)
			return
		}
		if goal == p.first {
			m.Share, m.Tracked = firstGoalShare, true
		}
		point := p.solveModel(m)
		if !point.Found() {
			return
		}
		found := m.read(point)
		if tolerance.Less(m.budget, p.score(found...).Cost) { // the solver's tolerance let it pass
			return
		}
		verified := p.Adopt(found)
		if !verified {
			return
		}
		proven = proven && m.exact && point.Status == record.Optimal
	}
	if proven && p.Run.EditedTemplates {
		p.Prove(record.Global)
	}
}

func (p *planner) fullModel(s scope) (model, error) {
	const advice = "give the fibers fewer wavelengths"
	if p.Run.Paper() {
		if err := refuse.Model("the paper model", paperNonzeros(p.problem, s), "use --model tuned, or "+advice); err != nil {
			return model{}, err
		}
		return paperModel(p.problem, s), nil
	}
	routes := everyRoute(p.problem)
	if !routes.complete || routes.nonzeros(s) > mostListedNonzeros {
		routes = shortRoutes(p.problem, p.Answer())
		p.Note("The routes are too many to list, so the model has only some of them, and proves nothing.")
	}
	if err := refuse.Model("the model", routes.nonzeros(s), advice); err != nil {
		return model{}, err
	}
	return tunedModel(routes, s, p.Answer()), nil
}

// tunedStages solves the stages that could improve on the search's design and bounds.
type tunedStages struct {
	*planner
	// every holds all routes, unless they are too many.
	every routeSet
	// solved holds the stages that have nothing more to give.
	solved map[stageKey]bool
	// tried counts the stages of the present round.
	tried int
}

type stageKey struct {
	name  string
	exact bool
	scope
}

// solve makes one round of stages, and reports whether there were any to solve.
func (t *tunedStages) solve() (useful bool) {
	t.tried = 0
	for _, goal := range []string{t.first, t.second} {
		if goal == t.second && !t.settled(t.first) {
			break
		}
		for _, step := range []func(scope){t.solveLoads, t.solveRoutes, t.solveFlows} {
			if t.Impossible() || t.settled(goal) || t.Expired() {
				break
			}
			step(t.scopeFor(goal))
		}
	}
	return t.tried > 0
}

func (t *tunedStages) solveLoads(s scope) {
	key := stageKey{name: "loads", scope: scope{Goal: s.Goal}}
	if !t.every.complete || t.solved[key] {
		return
	}
	m := loadsModel(t.every, s)
	m.Share, m.Gap = loadsShare, new(0.0)
	point := t.solveModel(m)
	t.solved[key] = point.Status == record.Optimal
	t.tried++
}

func (t *tunedStages) listsEveryRoute(s scope) bool {
	return t.every.complete && t.every.nonzeros(s) <= usefulNonzeros
}

// solveRoutes solves the tuned model, over some of the routes if all are too many.
func (t *tunedStages) solveRoutes(s scope) {
	if t.listsEveryRoute(s) {
		t.improveBy(tunedModel(t.every, s, t.Answer()))
		return
	}
	if float64(len(t.demands))*float64(s.Horizon)*leastArcsOfRoutes > usefulNonzeros {
		return
	}
	routes := shortRoutes(t.problem, t.Answer())
	if routes.nonzeros(s) > usefulNonzeros {
		return
	}
	t.improveBy(tunedModel(routes, s, t.Answer()))
}

// solveFlows solves the paper's model, which is the smaller for few demands with many routes.
func (t *tunedStages) solveFlows(s scope) {
	if t.listsEveryRoute(s) || paperNonzeros(t.problem, s) > usefulNonzeros {
		return
	}
	t.improveBy(paperModel(t.problem, s))
}

func (t *tunedStages) improveBy(m model) {
	key := stageKey{m.Name, m.exact, m.scope}
	if t.solved[key] {
		return
	}
	m.Tracked, m.StrongStart = m.Goal == t.first, m.Start != nil
	if t.Run.Anytime() || !m.exact {
		m.Share = roundShare
	} else if m.Goal == t.first {
		m.Share = firstGoalShare
	}
	point := t.solveModel(m)
	if point.Found() {
		t.Offer(m.read(point))
	}
	t.solved[key] = point.Status == record.Optimal || point.Status == record.Infeasible
	t.tried++
}
