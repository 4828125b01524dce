package formulations_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/examples"
	"github.com/lambdaplan/lambdaplan/solve"
)

// smallestExample returns the formulation's example of fewest nodes.
func smallestExample(t *testing.T, f *gen.Formulation) (smallest *scenarios.Scenario) {
	t.Helper()
	for _, example := range examples.All() {
		if s := plantest.Load(t, examples.Prefix+example.Name); s.Formulation == f.Name && (smallest == nil || len(s.Nodes) < len(smallest.Nodes)) {
			smallest = s
		}
	}
	if smallest == nil {
		t.Fatalf("%s has no example", f.Name)
	}
	return smallest
}

func eachFormulation(t *testing.T, test func(*testing.T, *gen.Formulation, *scenarios.Scenario)) {
	for _, f := range formulations.All() {
		t.Run(f.Name, func(t *testing.T) {
			t.Parallel()
			test(t, f, smallestExample(t, f))
		})
	}
}

func TestHeuristicAloneIsVerifiedAndRepeats(t *testing.T) {
	eachFormulation(t, func(t *testing.T, f *gen.Formulation, s *scenarios.Scenario) {
		run, again := plantest.Solve(t, s, record.Tuned, "none"), plantest.Solve(t, s, record.Tuned, "none")
		if !run.Verified || len(run.Stages) > 0 || run.DesignHash != again.DesignHash {
			t.Errorf("the first run gives %+v, and the second %v", run.Summary, again.Metrics)
		}
		plantest.CheckReplay(t, run)
		for name := range run.Metrics {
			if !slices.ContainsFunc(f.Metrics, func(m gen.Metric) bool { return m.Name == name }) {
				t.Errorf("the metric %s is not described", name)
			}
		}
	})
}

func TestInterruptedRunClaimsNoProof(t *testing.T) {
	eachFormulation(t, func(t *testing.T, _ *gen.Formulation, s *scenarios.Scenario) {
		ctx, interrupt := context.WithCancel(t.Context())
		interrupt()
		for _, model := range []string{record.Tuned, record.Paper} {
			run, err := solve.Execute(ctx, plantest.Job(t, s, model, "auto"))
			if err != nil || !run.Interrupted || len(run.Violations) > 0 || run.Status == record.Infeasible ||
				run.Status == record.Optimal && (run.Gap == nil || *run.Gap > 0) {
				t.Fatalf("%s: %v, %+v", model, err, run)
			}
			plantest.CheckReplay(t, run)
		}
	})
}

func TestFirstModelRepeatsAndHasSafeNames(t *testing.T) {
	safe := regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_.(),]{0,63}$`)
	eachFormulation(t, func(t *testing.T, _ *gen.Formulation, s *scenarios.Scenario) {
		for _, model := range []string{record.Tuned, record.Paper} {
			var files [2]strings.Builder
			for i := range files {
				_, err := solve.Execute(t.Context(), solve.Job{Scenario: s, Settings: record.Settings{Model: model, Seed: 1, External: true, Threads: i + 1}})
				var waiting *solve.Waiting
				if !errors.As(err, &waiting) || waiting.Model.WriteMPS(&files[i]) != nil {
					t.Fatalf("%s: %v", model, err)
				}
				if at := slices.IndexFunc(waiting.Model.ColumnNames(), func(name string) bool { return !safe.MatchString(name) }); at >= 0 {
					t.Errorf("%s: the name %q is not safe", model, waiting.Model.ColumnNames()[at])
				}
			}
			if files[0].String() != files[1].String() {
				t.Errorf("%s: the model differs from one time to the next", model)
			}
		}
	})
}

func TestNoHeuristicOverridesAnEditedTemplate(t *testing.T) {
	eachFormulation(t, func(t *testing.T, f *gen.Formulation, s *scenarios.Scenario) {
		for _, model := range []string{record.Tuned, record.Paper} {
			job := plantest.Job(t, s, model, "auto")
			job.Templates.Replaced = gen.Templates{}.Texts(f.Name)
			for name, text := range job.Templates.Replaced {
				if !strings.HasSuffix(name, "blocks.tmpl") {
					job.Templates.Replaced[name] = fmt.Sprintf("%s\nSubject To\n impossible: 0 >= 1\n", text)
				}
			}
			if run := plantest.Execute(t, job); run.Design != nil {
				t.Errorf("%s: a design is %s although no model has a solution", model, run.Status)
			}
		}
	})
}
