package mapping

import (
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
)

const (
	// modelShare leaves time to check what a stage ends with, and to search on from it.
	modelShare = 0.9
	// fractionShare leaves time for the least cost at the largest fraction.
	fractionShare = 0.7
	// narrowings is how often a model that is too large is restricted further.
	narrowings = 6
)

func (p *planner) solveTuned() {
	if p.guarantee == maxBandwidth {
		p.maximiseFraction()
	}
	p.minimiseCost()
	p.keepCheapening(1)
	if p.costIsProven() && !p.mayBeStronger() {
		p.Prove(record.Global)
	}
}

// need returns what a layout must meet to be of interest. It never falls, so a bound on
// the cost stays valid when max-bandwidth finds a larger fraction.
func (p *planner) need() need {
	if p.guarantee == maxBandwidth && p.Answer() != nil {
		return need{p.Answer().Fraction}
	}
	return p.promised
}

func (p *planner) costIsProven() bool {
	best := p.Answer()
	if best == nil || p.Run.EditedTemplates {
		return best != nil && best == p.editedOptimum
	}
	return tolerance.Proves(best.Cost, p.known.LeastCost, p.Run.Settings.Gap)
}

// mayBeStronger reports whether max-bandwidth has a solution whose fraction is not proven the largest.
func (p *planner) mayBeStronger() bool {
	return p.guarantee == maxBandwidth && p.Answer() != nil && p.Answer().Fraction.Cmp(p.ceiling) < 0
}

// minimiseCost alternates between the heuristic and the model. The model has only the cuts
// known so far, so its bound holds for the whole problem, and its optimum is the
// problem's if that passes the check. One that fails gives new cuts.
func (p *planner) minimiseCost() {
	var rejected layout
	for !p.need().equals(p.minimised) {
		p.search(func(h *heuristic) { h.cheapen(p.need(), rejected) })
		p.offerCostBound(p.known.LeastCost)
		rejected = nil
		if p.Run.HasSolver && !p.ClaimsInfeasible() && (!p.Run.Shortcuts() || !p.costIsProven()) {
			rejected = p.solveCheapest()
		}
		if rejected == nil || p.Expired() {
			p.minimised = p.need()
		}
	}
}

// keepCheapening gives a share of the time left to the heuristic, unless the run is to end by counts of work.
func (p *planner) keepCheapening(share float64) {
	if p.Run.Anytime() && !p.ClaimsInfeasible() && !p.costIsProven() && !p.Expired() {
		p.searchOn(share, func(h *heuristic) bool { return h.cheapen(p.need(), nil) })
		p.offerCostBound(p.known.LeastCost)
	}
}

func (p *planner) offerCostBound(bound float64) {
	p.known.LeastCost = max(p.known.LeastCost, bound)
	if p.guarantee != maxBandwidth {
		p.OfferBound(bound)
	}
	if p.maySkipStages() && bound >= p.beyondAnyCost() {
		p.Infeasible(noLayout)
	}
}

// solveCheapest solves the model for the least cost. It returns the layout if that failed the check.
func (p *planner) solveCheapest() (rejected layout) {
	start := p.Answer()
	if p.Run.EditedTemplates {
		start = nil
	}
	model := modelBelow(p, start)
	if model.tooLarge() {
		p.Note("The model would have about %s nonzeros, so the heuristic alone was used.", refuse.Millions(float64(model.nonzeros())))
		return nil
	}
	stage := model.stage("cuts", modelShare)
	if start != nil {
		stage.Start, stage.StrongStart = model.point(start.Layout), true
	}
	point := p.Solve(stage)
	if point.Status == record.Infeasible && p.Answer() == nil {
		p.Infeasible(noLayout)
	}
	if point.Bound != nil {
		p.offerCostBound(min(*point.Bound, model.leastCostLeftOut))
	}
	l := p.readLayout(point, model.readRoutes)
	if l == nil || p.costOf(l) >= start.cost() {
		return nil
	}
	taken, rejected := p.takeIn(l, model.need)
	if taken && point.Status == record.Optimal {
		p.editedOptimum = p.Answer()
	}
	return rejected
}

// modelBelow leaves out what the prices show to be in no layout cheaper than a solution, which
// may be nil. If that is still too large, it keeps only what is nearest to their own layout.
func modelBelow(p *planner, s *solution) tunedModel {
	if s == nil || !p.Run.Shortcuts() {
		return newTunedModel(p, p.need(), p.anyChoice)
	}
	r := newLimits(p.problem, p.need(), p.known.Cuts).relax(p.known.Prices)
	margin := s.Cost - p.costStep - r.bound + float64(tolerance.Arithmetic*max(1, s.Cost))
	withinMargin := func(link int) choice { return r.choiceWithin(margin, link, s.Layout[link]) }
	model := newTunedModel(p, p.need(), withinMargin)
	for narrowed := 0; narrowed < narrowings && model.tooLarge(); narrowed++ {
		margin /= 4
		model = newTunedModel(p, p.need(), withinMargin)
		model.leastCostLeftOut = p.roundedUp(r.bound + margin)
	}
	return model
}

// takeIn checks a layout of the model. It reports whether that became the answer, or
// returns it if it failed the check and gave new cuts.
func (p *planner) takeIn(l layout, n need) (taken bool, rejected layout) {
	passed, cuts := p.decide(l, n)
	if passed != nil {
		return p.offer(passed), nil
	}
	before := len(p.known.Cuts)
	p.known.Cuts = withCuts(p.known.Cuts, cuts...)
	if len(p.known.Cuts) > before {
		return false, l
	}
	if len(cuts) > 0 {
		p.Note("The model's solution violates a cut that the model was given; its template must keep the cut rows.")
	}
	return false, nil
}

// maximiseFraction raises the fraction by the heuristic and then by the model. While there
// is time and no proof, the heuristic goes on with the fraction and the cost in turn.
func (p *planner) maximiseFraction() {
	p.search(func(h *heuristic) { h.strengthen(p.ceiling) })
	if p.Answer() == nil || !p.Run.Shortcuts() {
		p.minimiseCost() // for a first solution, or because the first stage must be the main model
	}
	for goOn := p.Run.HasSolver; goOn && p.mayBeStronger() && !p.Expired(); {
		goOn = p.solveStronger()
	}
	for p.Run.Anytime() && p.mayBeStronger() && !p.Expired() {
		p.minimiseCost()
		p.keepCheapening(1 - fractionShare)
		p.searchOn(fractionShare, func(h *heuristic) bool { return h.strengthen(p.ceiling) })
	}
	p.OfferBound(max(0, decimal(p.ceiling)))
}

// solveStronger asks the model for a larger fraction than the answer's, and reports whether asking again can help.
func (p *planner) solveStronger() bool {
	model := newTunedModel(p, moreThan(p.Answer().Fraction), p.anyChoice)
	if model.tooLarge() {
		p.Note("The model for a larger fraction would be too large, so the heuristic alone looked for one.")
		return false
	}
	stage := model.stage("stronger", fractionShare)
	stage.Gap = new(1.0) // any layout will do
	point := p.Solve(stage)
	if point.Status == record.Infeasible {
		p.ceiling = p.Answer().Fraction
	}
	l := p.readLayout(point, model.readRoutes)
	if l == nil {
		return false
	}
	taken, rejected := p.takeIn(l, model.need)
	if rejected != nil {
		p.search(func(h *heuristic) {
			h.aimAt(model.need)
			h.Best = h.find(rejected, 1)
		})
	}
	return taken || rejected != nil
}
