package mapping_test

import (
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/solve"
)

// withEditedTemplate changes the tuned template, which turns the heuristic and the pruning off.
func withEditedTemplate(t *testing.T, job solve.Job, old, replacement string) solve.Job {
	t.Helper()
	const name = "mapping/tuned.tmpl"
	text := gen.Templates{}.Texts("mapping")[name]
	if !strings.Contains(text, old) {
		t.Fatalf("%s has no %q", name, old)
	}
	job.Templates = gen.Templates{Replaced: map[string]string{name: strings.Replace(text, old, replacement, 1) + "\\ edited\n"}}
	return job
}
