package plantest

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/results/verify"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Corruption spoils a design, or changes its scenario, in one way.
type Corruption struct {
	// Want is part of the violation that the verifier must report.
	Want  string
	Apply func(*scenarios.Scenario, *design.Design)
}

// CheckCorruptions applies each corruption to a copy of a verified run's design.
func CheckCorruptions(t *testing.T, run *record.Run, corruptions []Corruption) {
	t.Helper()
	if !run.Verified {
		t.Fatalf("the run has no verified design: %s, %q", run.Status, run.Notes)
	}
	for _, c := range corruptions {
		t.Run(c.Want, func(t *testing.T) {
			s, d := deepCopy(t, run.Scenario), deepCopy(t, run.Design)
			c.Apply(s, d)
			if got := strings.Join(verify.Design(s, d), "\n"); !strings.Contains(got, c.Want) {
				t.Errorf("the verifier reports:\n%s", got)
			}
		})
	}
}

func deepCopy[T any](t *testing.T, original *T) *T {
	t.Helper()
	var text bytes.Buffer
	duplicate := new(T)
	if err := json.NewEncoder(&text).Encode(original); err != nil {
		t.Fatal(err)
	}
	if err := json.NewDecoder(&text).Decode(duplicate); err != nil {
		t.Fatal(err)
	}
	return duplicate
}
