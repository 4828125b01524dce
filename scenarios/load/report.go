package load

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/tree"
)

// maxProblems keeps one mistake that repeats on every line from flooding the terminal.
const maxProblems = 100

func (r *resolver) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// fail records a mistake at a path, unless that place or one around it is already
// known to be unreadable.
func (r *resolver) fail(path, format string, args ...any) {
	for outer := path; outer != ""; outer = outer[:max(strings.LastIndexAny(outer, ".["), 0)] {
		if r.unreadable[outer] {
			return
		}
	}
	problem := r.locate(path).Problem(format, args...)
	problem.File, problem.Path = r.file, path
	if setting, ok := r.settings[parameterOf(path)]; ok {
		problem = scenarios.Problem{File: "--set " + setting, Message: problem.Message}
	}
	r.problems = append(r.problems, problem)
}

// failAt records that the value at a path cannot be read.
func (r *resolver) failAt(at tree.Position, path, format string, args ...any) {
	problem := at.Problem(format, args...)
	problem.File, problem.Path = r.file, path
	r.problems = append(r.problems, problem)
	r.markUnreadable(path)
}

// failFlag records a mistake in an option rather than in the file.
func (r *resolver) failFlag(flag, format string, args ...any) {
	r.problems = append(r.problems, scenarios.Problem{File: flag, Message: fmt.Sprintf(format, args...)})
}

func (r *resolver) markUnreadable(path string) {
	if r.unreadable == nil {
		r.unreadable = map[string]bool{}
	}
	r.unreadable[path] = true
}

func steps(path string) []string {
	return strings.FieldsFunc(path, func(c rune) bool { return c == '.' || c == '[' || c == ']' })
}

func parameterOf(path string) string {
	if steps := steps(path); len(steps) > 1 && steps[0] == "params" {
		return steps[1]
	}
	return ""
}

// locate returns the position of a path, or of the nearest written value around it.
func (r *resolver) locate(path string) tree.Position {
	var at tree.Position
	value := r.root
	for _, step := range steps(path) {
		if index, err := strconv.Atoi(step); err == nil && index >= 0 && index < len(value.Each()) {
			value = value.Items[index]
		} else if value = value.Get(step); value == nil {
			break
		}
		at = value.Position
	}
	return at
}

func (r *resolver) result() (*scenarios.Scenario, []string, error) {
	if len(r.problems) == 0 {
		return r.scenario, r.notes, nil
	}
	slices.SortStableFunc(r.problems, func(a, b scenarios.Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	problems := slices.Compact(r.problems)
	if more := len(problems) - maxProblems; more > 1 {
		problems = append(problems[:maxProblems], scenarios.Problem{File: r.file, Message: fmt.Sprintf("and %d more mistakes", more)})
	}
	return nil, nil, problems
}
