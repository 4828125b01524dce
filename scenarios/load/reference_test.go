package load_test

import (
	"encoding/json"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lambdaplan/lambdaplan/scenarios/load"
)

func TestShippedScenariosLoadAndSurviveJSON(t *testing.T) {
	for _, pattern := range []string{"../testdata/reference/*.yaml", "../../scripts/benchmarks/*.yaml", "../examples/*.yaml"} {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			t.Fatalf("nothing matches %s", pattern)
		}
		for _, path := range paths {
			s, _, err := load.File(path, load.Options{})
			if err != nil {
				t.Fatal(err)
			}
			encoded, err := json.Marshal(s)
			if err != nil {
				t.Fatal(err)
			}
			again, _, err := load.Bytes("again.json", encoded, load.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(s, again); diff != "" || s.Hash() != again.Hash() {
				t.Errorf("%s changed:\n%s", path, diff)
			}
		}
	}
}
