package mapping_test

import (
	"context"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/formulations/internal/mapping"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/solve/solver"
)

// ring12 costs 122 at the least, which its prices alone do not prove.
const ring12, ring12Cost = "example:mapping-ring12", 122

// denier is a solver that calls every model infeasible.
type denier struct{ solver.Solver }

func (denier) Solve(context.Context, solver.Request) (solver.Result, error) {
	return solver.Result{Status: record.Infeasible}, nil
}

func TestHeuristicDisprovesAClaimOfInfeasibility(t *testing.T) {
	for _, guarantee := range []string{"bandwidth", "max-bandwidth"} {
		job := plantest.Job(t, plantest.Load(t, "example:mapping-nsfnet", "guarantee="+guarantee), record.Paper, "auto")
		job.Solver = denier{job.Solver}
		if run := plantest.Execute(t, job); run.Status != record.Feasible || !run.Verified {
			t.Errorf("%s: %s with the notes %q, want the heuristic's design", guarantee, run.Status, run.Notes)
		}
	}
}

func TestRestrictedModelProvesNoMoreThanItMay(t *testing.T) {
	s := plantest.Load(t, ring12)
	restricted := 0
	for _, nonzeros := range []int{1, 2500, 3000} {
		mapping.LimitModels(t, nonzeros)
		run := plantest.Solve(t, s, record.Tuned, "auto")
		if *run.Bound > ring12Cost || run.Metrics["cost"] < ring12Cost {
			t.Errorf("%d nonzeros: cost %v and bound %v, but the optimum is %d", nonzeros, run.Metrics["cost"], *run.Bound, ring12Cost)
		}
		if len(run.Stages) > 0 && *run.Stages[0].Bound > *run.Bound {
			restricted++
		}
	}
	if restricted == 0 {
		t.Error("no run set aside the bound of a restricted model")
	}
}

func TestUnprovenRunGoesOnAndReplays(t *testing.T) {
	for source, guarantee := range map[string]string{ring12: "bandwidth", "scenarios/testdata/reference/mapping-ring10-connectivity.yaml": "max-bandwidth"} {
		job := plantest.Job(t, plantest.Load(t, source, "guarantee="+guarantee), record.Tuned, "none")
		job.Settings.Repeatable, job.Settings.TimeLimit, job.Settings.Threads = false, 1, 2
		run := plantest.Execute(t, job)
		if run.Status != record.Feasible || run.Bound == nil || run.Seconds < job.Settings.TimeLimit/2 {
			t.Errorf("%s: %s after %v s, want a design and a bound, and the time used", guarantee, run.Status, run.Seconds)
		}
		plantest.CheckReplay(t, run)
	}
}
