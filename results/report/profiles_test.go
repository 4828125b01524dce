package report

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lambdaplan/lambdaplan/results/compare"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/results/report/internal/chart"
)

func TestPerformanceProfile(t *testing.T) {
	var runs []record.Summary
	add := func(solver, problem string, status record.Status, seconds float64) {
		runs = append(runs, record.Summary{ID: fmt.Sprint(len(runs)), Solver: record.Solver{Name: solver}, ScenarioHash: problem, Status: status, Seconds: seconds})
	}
	add("a", "a is faster", record.Optimal, 1)
	add("b", "a is faster", record.Optimal, 3)
	add("b", "a is faster", record.Optimal, 5)
	add("a", "b is faster", record.Infeasible, 20)
	add("b", "b is faster", record.Infeasible, 2)
	add("a", "only a proves it", record.Optimal, 50)
	add("b", "only a proves it", record.Feasible, 1)
	add("a", "too hard", record.Unknown, 60)
	add("b", "too hard", record.Feasible, 60)
	add("b", "a never tried it", record.Optimal, 1)
	contest, err := newContest(&compare.Comparison{By: []string{"solver", "model"}}, runs)
	if err != nil {
		t.Fatal(err)
	}
	want := []chart.Series{
		{Name: "a", Points: []chart.Point{{X: 1, Y: 50}, {X: 10, Y: 75}}},
		{Name: "b", Points: []chart.Point{{X: 1, Y: 25}, {X: 4, Y: 50}}},
	}
	if difference := cmp.Diff(want, contest.timeRatios(contest.shared()).Series); difference != "" {
		t.Error(difference)
	}
}
