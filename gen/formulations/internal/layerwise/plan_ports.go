package layerwise

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// Shares of the time left. Ports are by far the hardest part.
const (
	startShare, boundShare, searchShare, portsShare = 0.06, 0.15, 0.3, 0.93
	// scarceShare replaces portsShare where the fewest lightpaths seem not to fit the fibers.
	scarceShare = 0.15
	// So does largeShare past manyDemands, where routing, verifying and storing the design take seconds.
	largeShare, manyDemands = 0.84, 5000
)

// choosePorts returns the logical layer to route, or nil if edited templates gave none.
func (p *planner) choosePorts() *grooming.Solution {
	p.startPorts()
	switch {
	case p.published:
		return p.solvePaper()
	case !p.Run.Shortcuts():
		return p.solveTuned(portsShare)
	}
	p.improvePorts()
	p.proven = p.Run.HasSolver && p.engine.Gap() == 0
	return p.engine.Best
}

// startPorts finds a first logical layer and, unless the paper's model is to stand alone, a bound.
func (p *planner) startPorts() {
	p.engine = p.newEngine(p.logical.Problem)
	p.twoWay = p.engine
	if twoWay := p.logical.twoWay(); twoWay != nil {
		p.twoWay = p.newEngine(twoWay)
		p.twoWay.Improved = func(s *grooming.Solution) { p.engine.Offer(p.logical.bothWays(twoWay.Paths(s))) }
	}
	p.twoWay.Start(startShare)
	if p.published {
		return
	}
	p.engine.Tighten(boundShare)
	if p.twoWay != p.engine {
		p.twoWay.Bound = p.engine.Bound
		p.engine.Refine(startShare / 2)
	}
}

// improvePorts works until the ports meet their bound, or their time or work is spent.
func (p *planner) improvePorts() {
	share := portsShare
	if len(p.logical.Demands) > manyDemands {
		share = largeShare
	}
	if p.Limited && !p.fits(p.route(p.engine.Best).fiberRoutes) {
		share = scarceShare
	}
	switch {
	case p.engine.Gap() == 0:
	case p.Run.Anytime():
		p.Alternate(share, p.engine.Gap, p.steps()...)
	default:
		p.twoWay.SearchLonger(searchShare * share)
		if p.worthSolving() {
			p.solveTuned(share)
		}
	}
}

func (p *planner) worthSolving() bool {
	return p.Run.HasSolver && p.engine.Gap() > 0 && p.engine.WorthSolving(p.logical.Detours())
}

// steps returns the ways to lower the ports or raise their bound.
func (p *planner) steps() (steps []method.Step) {
	exact := method.Step{Weight: 0.35, Restarts: true, Take: func(share float64) bool {
		p.solveTuned(share)
		return true
	}}
	const smallModel = 600 // the most detours with which a solver is likely to close the gap at its first try
	if p.logical.Detours() <= smallModel {
		exact.Opening = 0.1
	}
	if p.worthSolving() {
		steps = append(steps, exact)
	}
	if p.Run.HasSolver {
		steps = append(steps, p.twoWay.NeighbourhoodStep())
	}
	if p.twoWay == p.engine {
		return append(steps, p.engine.SearchStep())
	}
	// One-way lightpaths often save a port or two, but take four times as long to settle.
	const fewDemands = 500
	twoWay, oneWay := p.twoWay.SearchStep(), p.engine.RefineStep()
	if len(p.logical.Demands) <= fewDemands {
		twoWay = p.twoWay.RefineStep() // the first search came close, so a new start would waste time
		twoWay.Opening, twoWay.Weight = 0.15, twoWay.Weight/4
	} else {
		oneWay.Weight /= 2
	}
	return append(steps, twoWay, oneWay)
}

func (p *planner) solvePaper() *grooming.Solution {
	nonzeros := 3 * float64(len(p.oneWays)) * float64(len(p.logical.Links))
	p.Fail(refuse.Model("the paper model", nonzeros, "use --model tuned"))
	stage := p.paperStage()
	if !p.Run.EditedTemplates {
		stage.Attained = new(p.engine.Best.Cost)
	}
	return p.solvePorts(stage, portsShare, p.readPaper)
}

func (p *planner) solveTuned(share float64) *grooming.Solution {
	return p.solvePorts(p.tunedStage(p.engine.Best, nil), share, p.readTuned)
}

// solvePorts solves a model of the logical layer. Without a solution it returns the
// heuristic's layer, or nil under edited templates.
func (p *planner) solvePorts(stage gen.Stage, share float64, read func(gen.Solution) *grooming.Solution) *grooming.Solution {
	stage.Share = share
	point := p.Solve(stage)
	if point.Bound != nil && !p.Run.EditedTemplates {
		p.engine.Bound = max(p.engine.Bound, *point.Bound)
	}
	switch {
	case point.Found():
		logical := read(point)
		p.engine.Offer(logical)
		p.proven = p.proves(point, logical)
		return logical
	case p.Run.EditedTemplates:
		if point.Status == record.Infeasible {
			p.Infeasible("The stage " + stage.Name + " has no solution.")
		}
		return nil
	case p.published:
		p.Note("The solver found no logical layer, so this is the heuristic's.")
	}
	return p.engine.Best
}

// proves reports whether a stage has proven the logical layer that was read from its point. It
// has not if the solver's tolerances hid traffic, so that the layer has more lightpaths than the point.
func (p *planner) proves(point gen.Solution, logical *grooming.Solution) bool {
	if p.Run.EditedTemplates || logical.Cost <= point.Objective {
		return point.Status == record.Optimal
	}
	p.Note(method.HiddenTrafficNote)
	return false
}
