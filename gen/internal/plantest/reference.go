package plantest

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const (
	referenceFolder = "scenarios/testdata/reference/"
	// referencePrecision is half a unit of the four decimals given.
	referencePrecision = 5.1e-5
)

// Reference is a scenario with its known answer.
type Reference struct {
	Name       string
	Scenario   *scenarios.Scenario
	Infeasible bool
	Metric     string
	Value      float64
}

// References returns the reference scenarios of a formulation.
func References(t testing.TB, formulation string) []Reference {
	t.Helper()
	table, err := os.ReadFile(Path(t, referenceFolder+"expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	var references []Reference
	for line := range strings.Lines(string(table)) {
		if !strings.HasPrefix(line, formulation+"-") {
			continue
		}
		cells := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		r := Reference{Name: strings.TrimSuffix(cells[0], ".yaml"), Scenario: Load(t, referenceFolder+cells[0]),
			Infeasible: cells[1] == "infeasible", Metric: cells[2]}
		if r.Value, err = strconv.ParseFloat(cells[3], 64); err != nil && !r.Infeasible {
			t.Fatal(err)
		}
		references = append(references, r)
	}
	if len(references) == 0 {
		t.Fatalf("there are no references for %s", formulation)
	}
	return references
}

// Check checks that a run proved the reference's answer and replays.
func (r Reference) Check(t testing.TB, run *record.Run) {
	t.Helper()
	switch value := run.Metrics[r.Metric]; {
	case r.Infeasible && run.Status != record.Infeasible:
		t.Errorf("status %s, want infeasible; notes: %q", run.Status, run.Notes)
	case !r.Infeasible && (run.Status != record.Optimal || math.Abs(value-r.Value) > referencePrecision):
		t.Errorf("%s with %s %v, want optimal with %v; notes: %q", run.Status, r.Metric, value, r.Value, run.Notes)
	}
	CheckReplay(t, run)
}
