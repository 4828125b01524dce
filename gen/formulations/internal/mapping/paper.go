package mapping

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// paperShare leaves time to work out the detours of a stage's layout.
const paperShare = 0.98

// solvePaper solves the published models as they stand. The heuristic's solution is no start
// for them: it can only disprove their claims, or stand in if they give no valid design.
func solvePaper(p *planner) {
	modelled := p.promised
	if p.guarantee == maxBandwidth {
		modelled = need{ratio(1, 1)} // the model multiplies the supplies by its fraction
	}
	model := newPaperModel(p.problem, modelled)
	p.Fail(model.checkSize())
	p.search(func(h *heuristic) {
		h.budget.most = leastSteps
		if p.guarantee == maxBandwidth {
			h.strengthen(p.ceiling)
		} else {
			h.cheapen(p.promised, nil)
		}
	})
	heuristic := p.Answer()
	if p.guarantee == maxBandwidth {
		solvePaperStrongest(p, model, heuristic)
	} else {
		solvePaperCheapest(p, model)
	}
	if heuristic != nil && p.Answer() == heuristic {
		p.Note("The paper model gave no valid design in time; this one is the heuristic's.")
	}
}

func solvePaperCheapest(p *planner, model paperModel) {
	point, l := solvePaperGoal(p, model, model.stage("layout", paperShare))
	if point.Bound != nil {
		p.OfferBound(*point.Bound)
	}
	verified := adoptLayout(p, l, model.need)
	if verified && point.Status == record.Optimal {
		p.Prove(record.Global)
	}
}

// solvePaperStrongest solves MILP-MB in two stages, since its weight of 1e-6 on the cost is below
// a solver's tolerances.
func solvePaperStrongest(p *planner, model paperModel, heuristic *solution) {
	model.data.Maximize = true
	first, l := solvePaperGoal(p, model, model.stage("fraction", fractionShare))
	if l != nil {
		strongest := exactFraction(p, l, first.Objective)
		adoptLayout(p, l, need{strongest.Fraction})
		model = newPaperModel(p.problem, need{strongest.Fraction})
		stage := model.stage("layout", paperShare)
		if heuristic != nil && !strongest.strongerThan(heuristic) {
			stage.Attained = &heuristic.Cost
		}
		second := p.Solve(stage)
		verified := adoptLayout(p, p.readLayout(second, model.readRoutes), model.need)
		if verified && first.Status == record.Optimal && second.Status == record.Optimal {
			p.Prove(record.Global)
		}
	}
	switch {
	case first.Bound == nil:
	case math.Abs(*first.Bound-p.Value()) <= tolerance.Feasibility: // they differ by the solver's rounding
		p.OfferBound(p.Value())
	default:
		p.OfferBound(*first.Bound)
	}
}

// solvePaperGoal solves the stage for the run's first goal, and returns its layout if it has one.
func solvePaperGoal(p *planner, model paperModel, stage gen.Stage) (gen.Solution, layout) {
	stage.Tracked = true
	if p.Answer() != nil {
		stage.Attained = new(p.Value())
	}
	point := p.Solve(stage)
	if point.Status == record.Infeasible {
		p.Infeasible(noLayout)
	}
	return point, p.readLayout(point, model.readRoutes)
}

// exactFraction works out the fraction of a layout, as the value that the solver claims may be a little high.
func exactFraction(p *planner, l layout, claimed float64) *solution {
	best := p.checker.strongest(l)
	for decimal(best.Fraction) < claimed-tolerance.Feasibility {
		stronger, _ := p.decide(l, moreThan(best.Fraction))
		if stronger == nil {
			break
		}
		best = p.checker.raised(stronger)
	}
	return best
}

// adoptLayout makes a stage's layout, which may be nil, the answer if it is verified. Its detours
// come from the check, as the model's own flows are only as exact as its big rows allow.
func adoptLayout(p *planner, l layout, n need) (verified bool) {
	if l == nil {
		return false
	}
	if !p.fits(l) {
		p.Note("The paper model ignores the fibers' wavelength limits, and its design exceeds one; --model tuned keeps them.")
	}
	s, cuts := p.decide(l, n)
	if len(cuts) > 0 {
		p.Note("The model's layout has no rerouting that keeps the guarantee; a solver's tolerance can hide a small shortfall.")
	}
	if len(cuts) > 0 && p.guarantee != maxBandwidth {
		s, _ = p.decide(l, nothing) // the run shows it with its violations
	}
	return s != nil && p.Adopt(p.withFraction(s))
}
