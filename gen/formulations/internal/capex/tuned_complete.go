package capex

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// completionSteps is how long a recovery is looked for before its failure joins the model.
const completionSteps = 300

// completion is what a solution of a tuned model, which is a relaxation, comes to in the whole problem.
type completion struct {
	// solution has every recovery, or is nil. If nothing else is set, it has just the model's equipment.
	solution *solution
	// unrecovered lists the failures for which it has more.
	unrecovered []failure
	// lacksWavelengths means that the model's solution may run out of wavelengths, which the model left out.
	lacksWavelengths bool
}

// complete looks for the recoveries that a model's solution lacks, within its equipment. If the
// model did not route lightpaths and the fibers have limits, it also routes those.
func (m *tunedModel) complete(relaxed *solution, random *rand.Rand) completion {
	needsFibers := m.limited && !m.data.Optical
	p := newProtector(newAnnealer(m.problem, relaxed.routing, random))
	if len(p.unrouted) > 0 {
		return completion{lacksWavelengths: true}
	}
	s := *relaxed
	s.routing, s.Equipment, s.Recoveries = p.working.routing, relaxed.Equipment.clone(), nil
	s.price(m.problem)
	result := completion{solution: &s, lacksWavelengths: needsFibers && tolerance.Less(relaxed.Cost, s.Cost)}
	if !m.joint {
		return result
	}
	p.shortfall.paid = s.Equipment
	for _, f := range p.allFailures() {
		r := relaxed.recoveryFrom(f)
		if r.Routes != nil {
			state := relaxed.after(r)
			r = p.during(f, func() { p.restore(state) })
			result.lacksWavelengths = result.lacksWavelengths || needsFibers && r.Lost > 0
			s.Recoveries = append(s.Recoveries, r)
			continue
		}
		r = p.recover(context.Background(), r, completionSteps)
		s.Recoveries = append(s.Recoveries, r)
		if p.lacks(r) || slices.ContainsFunc(r.Needs, func(n need) bool { return !s.Equipment.at(n.Site).covers(n.Ports) }) {
			result.unrecovered = append(result.unrecovered, f)
			result.lacksWavelengths = result.lacksWavelengths || needsFibers && f.Kind == design.FiberFailure
		} else {
			s.Equipment.provide(r.Needs...) // a larger load, within the class
		}
	}
	if result.lacksWavelengths || result.unrecovered != nil {
		result.solution = p.assemble(s.Recoveries)
	}
	return result
}
