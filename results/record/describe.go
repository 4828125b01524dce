package record

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// Describe names the solver for people.
func (s Solver) Describe() string {
	if s.Name == "none" {
		return "no solver"
	}
	text := strings.TrimSpace(s.Name + " " + s.Version)
	if s.Build == "webassembly" {
		text += " (WebAssembly)"
	}
	return text
}

// Verdict says in a sentence or two what is known of a run's result.
func (s Summary) Verdict() string {
	percent := func(fraction float64) string { return strconv.FormatFloat(100*fraction, 'g', 3, 64) + "%" }
	var text string
	switch {
	case s.Error != "":
		text = "The run failed: " + s.Error
	case len(s.Violations) > 0:
		text = "The design failed verification, with " + phrase.Count(len(s.Violations), "violation") + "."
	case s.Status == Infeasible:
		text = "Infeasible: no design exists."
	case s.Status == Optimal && s.Gap != nil && *s.Gap > 0:
		text = fmt.Sprintf("Optimal within a gap of %s, and verified.", percent(*s.Gap))
	case s.Status == Optimal && s.Gap == nil && s.Settings.Gap > 0:
		text = fmt.Sprintf("Optimal in every stage within a gap of %s, and verified.", percent(s.Settings.Gap))
	case s.Status == Optimal:
		text = "Optimal and verified."
	case s.Status != Feasible:
		text = "Unknown: no design was found, and none was proven impossible."
	case s.Solver.Name == "none":
		text = "Feasible and verified, but unproven: this is the heuristic's design, and a better one may exist."
	default:
		text = "Feasible and verified, but unproven: a better design may exist."
	}
	if s.Status != Optimal && s.Bound != nil && len(s.Objective) > 0 {
		if text += fmt.Sprintf(" The bound on %s is %.7g", s.Objective[0].Metric, *s.Bound); s.Gap != nil {
			text += ", a gap of " + percent(*s.Gap)
		}
		text += "."
	}
	if s.EditedTemplates {
		text += " The templates were edited, so this status speaks of the edited model."
	}
	if s.Interrupted {
		text = "Interrupted. " + text
	}
	return text
}
