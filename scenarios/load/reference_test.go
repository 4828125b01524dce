package load_test

import (
	"encoding/json"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/scenarios/examples"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
	"github.com/lambdaplan/lambdaplan/scenarios/random"
)

func shippedScenarios(t *testing.T) []string {
	var all []string
	for _, pattern := range []string{"../testdata/reference/*.yaml", "../../scripts/benchmarks/*.yaml", "../examples/*.yaml"} {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			t.Fatalf("nothing matches %s", pattern)
		}
		all = append(all, paths...)
	}
	return all
}

func TestShippedScenariosLoadAndSurviveJSON(t *testing.T) {
	sources := shippedScenarios(t)
	for _, recipe := range random.Recipes() {
		sources = append(sources, load.NewPrefix+recipe.Name)
	}
	o := load.Options{Rules: formulations.Rules()}
	for _, source := range sources {
		s, _, err := load.File(source, o)
		if err != nil {
			t.Error(err)
			continue
		}
		encoded, err := json.Marshal(s)
		if err != nil {
			t.Fatal(err)
		}
		again, _, err := load.Bytes("again.json", encoded, o)
		if err != nil {
			t.Fatal(err)
		}
		if s.Hash() != again.Hash() {
			t.Errorf("%s changed:\n%s", source, cmp.Diff(s, again))
		}
	}
}

func TestExamplesDescribeThemselves(t *testing.T) {
	for _, example := range examples.All() {
		s, _, err := load.File(examples.Prefix+example.Name, load.Options{})
		if err != nil || s.Formulation != example.Formulation || example.Description == "" {
			t.Errorf("%s: formulation %q, description %q, error %v", example.Name, example.Formulation, example.Description, err)
		}
	}
}
