package layerwise

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// planner is the state of a run. The method settles the ports (plan_ports.go), and then routes those
// lightpaths (plan_wavelengths.go). If they do not fit the fibers, it starts again within the limits (plan_limits.go).
type planner struct {
	*problem
	*method.State[solution]
	// engine holds the best logical layer and the bound on ports. twoWay is its counterpart
	// for symmetric traffic, or the same engine.
	engine, twoWay *grooming.Engine
	// proven means that every stage so far was.
	proven bool
}

func plan(run *gen.Run) (gen.Outcome, error) {
	problem := newProblem(run)
	p := &planner{problem: problem, State: method.New(run, problem.design)}
	p.Infeasible(p.obstacles()...)
	if p.Impossible() {
		return p.Result("")
	}
	p.solve()
	if p.countsPorts() {
		p.OfferBound(p.engine.Bound)
	}
	if p.proven && p.HasDesign() {
		p.Prove(p.proof())
	}
	return p.Result("")
}

func (p *planner) newEngine(problem *grooming.Problem) *grooming.Engine {
	engine := &grooming.Engine{Problem: problem, Steps: p.Steps, NodeLabels: p.NodeLabels}
	if p.countsPorts() && !p.Limited && !p.published {
		engine.Progress = p.Run.Improved
	}
	return engine
}

func (p *planner) solve() {
	logical := p.choosePorts()
	if logical == nil || p.Failed() {
		return
	}
	p.routeAndAdopt(solution{logical: logical})
	switch {
	case p.HasDesign():
	case p.Limited && !p.published:
		p.solveWithinLimits()
	case !p.Run.EditedTemplates:
		if p.Limited {
			p.Note("The paper's model ignores the fibers' wavelength limits; --model tuned keeps them.")
		}
		p.offerHeuristic()
	}
}

// proof is global if no other logical layer could do better in the optical one: every
// lightpath takes one fiber, and some node's own traffic alone makes a fiber as busy as the busiest.
func (p *planner) proof() record.Proof {
	answer := p.Answer()
	used := p.usage(answer.fiberRoutes)
	if !p.countsPorts() || p.Run.EditedTemplates || used.links > len(answer.fiberRoutes) {
		return record.Stagewise
	}
	for node, lightpaths := range p.logical.ownLightpaths() {
		fibers := len(p.Out[node])
		if lightpaths > (used.busiest-1)*fibers {
			return record.Global
		}
	}
	return record.Stagewise
}
