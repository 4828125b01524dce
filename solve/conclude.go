package solve

import (
	"fmt"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/results/verify"
)

// conclude verifies a method's outcome and keeps only the claims that stand.
func conclude(run *record.Run, outcome gen.Outcome) error {
	run.Status, run.Notes = outcome.Status, append(run.Notes, outcome.Notes...)
	if run.EditedTemplates {
		outcome.Bound = nil
	}
	claimsDesign := outcome.Status == record.Optimal || outcome.Status == record.Feasible
	claimsNone := outcome.Status == record.Infeasible || outcome.Status == record.Unknown
	if claimsDesign == claimsNone || claimsDesign != (outcome.Design != nil) {
		return fmt.Errorf("internal error in %s: the status %q does not fit the result", run.Formulation, outcome.Status)
	}
	if outcome.Bound != nil && (math.IsInf(*outcome.Bound, 0) || math.IsNaN(*outcome.Bound)) {
		outcome.Bound = nil
	}
	if claimsNone {
		if outcome.Status == record.Unknown {
			run.Bound = outcome.Bound
		}
		return nil
	}

	unproven := func(s record.Stage) bool { return s.Status == record.Feasible }
	if run.Settings.External && slices.ContainsFunc(run.Stages, unproven) {
		run.Status = record.Feasible
	}

	d := *outcome.Design
	d.Version, d.Scenario, d.ScenarioHash = design.Version, run.ScenarioName, run.ScenarioHash
	d.Formulation, d.Objective = run.Formulation, run.Objective
	d.Canonicalize()
	run.Design, run.Violations = &d, verify.Design(run.Scenario, &d)
	if len(run.Violations) > 0 {
		run.Status = record.Unknown
		return nil
	}
	run.Verified, run.Metrics, run.DesignHash = true, d.Metrics, d.Hash()
	if outcome.Bound != nil {
		applyBound(run, *outcome.Bound)
	}
	return nil
}

func applyBound(run *record.Run, bound float64) {
	goal, sign := run.Objective[0], 1.0
	if goal.Maximize {
		sign = -1
	}
	value := run.Metrics[goal.Metric]
	lower, gap, valid := measureGap(sign*value, sign*bound)
	if valid {
		run.Bound, run.Gap = new(sign*lower+0), &gap
	} else {
		run.Notes = append(run.Notes, fmt.Sprintf("The bound %.10g was dropped: the verified design has %s %.10g.", bound, goal.Metric, value))
	}
	if !valid || !withinGap(gap, run.Settings.Gap) {
		run.Status = record.Feasible
	}
}

// objectiveTolerance is the solvers' own absolute gap, and relative above 1.
const objectiveTolerance = 1e-6

// rounding is how far a bound may miss a value by tolerances alone. For a tiny value
// it shrinks too, or any design would pass as optimal where costs are in a huge unit.
func rounding(value float64) float64 {
	size := math.Abs(value)
	return objectiveTolerance * max(size, min(1, 100*size), 1e-3)
}

// measureGap compares a minimised value with a lower bound. The bound is invalid
// if it is above the value, and becomes the value if they differ only by rounding.
func measureGap(value, bound float64) (lower, gap float64, valid bool) {
	if math.Abs(value-bound) <= rounding(value) {
		return value, 0, true
	}
	scale := math.Abs(value)
	if scale == 0 {
		scale = math.Abs(bound)
	}
	return bound, (value - bound) / scale, bound < value
}

func withinGap(gap, limit float64) bool { return gap <= limit+objectiveTolerance }
