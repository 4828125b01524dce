package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
	"github.com/lambdaplan/lambdaplan/solve"
	"github.com/lambdaplan/lambdaplan/solve/solver"
)

// worthSaving is the least work that is worth a write to disk. Saving after each of
// many tiny stages would add to the very times that a sweep measures.
const worthSaving = 250 * time.Millisecond

// execute makes a run, going on from its journal if there is one. A run that fails
// is a result; an interrupt is an error, and leaves the journal to go on from.
func (f Folder) execute(ctx context.Context, t *task, program solver.Solver) (*record.Run, error) {
	dir, saved := f.running(t.ID), time.Now()
	job := solve.Job{
		ID: t.ID, Scenario: t.Scenario, Settings: t.Settings, Tags: t.Tags, Solver: program,
		Templates: gen.Templates{Replaced: t.Templates},
		Checkpoint: func(run *record.Run) error {
			if time.Since(saved) < worthSaving {
				return nil
			}
			defer func() { saved = time.Now() }()
			return solve.SaveJournal(dir, run)
		},
	}
	// A journal that is damaged, or is another solver's or method's, is worth nothing.
	if earlier, err := solve.LoadJournal(dir); err == nil && (program == nil || earlier.Solver == program.Identity()) {
		resumed := job
		resumed.Earlier = earlier
		if run, err := solve.Execute(ctx, resumed); err == nil || ctx.Err() != nil {
			return run, ctx.Err()
		}
	}
	if err := os.RemoveAll(dir); err != nil {
		return nil, err
	}
	run, err := solve.Execute(ctx, job)
	if run == nil {
		return nil, err
	}
	return run, ctx.Err()
}

// RunTask is what each task of a Slurm array does: it makes the run with its index
// and leaves it in the folder, and never touches a database.
func RunTask(ctx context.Context, arrayFolder string, index int) (*record.Run, error) {
	var t task
	path := taskFile(arrayFolder, index)
	if err := readJSON(path, &t); err != nil {
		return nil, err
	}
	if !isID(t.ID) || t.Scenario == nil {
		return nil, scenarios.BadInput("%s is damaged", path)
	}
	var err error
	if t.Scenario, err = load.Resolve(t.Scenario, load.Options{Rules: formulations.Rules()}); err != nil {
		return nil, err
	}
	program, err := findSolver(t.Solver)
	if err != nil {
		return nil, err
	}
	f := Folder(filepath.Join(arrayFolder, "..", ".."))
	run, err := f.execute(ctx, &t, program)
	if err != nil {
		return nil, fmt.Errorf("run %s did not finish: %w", t.ID, err)
	}
	if err := errors.Join(solve.SaveJournal(f.running(t.ID), run), os.MkdirAll(f.finished(""), 0o777)); err != nil {
		return nil, err
	}
	// Slurm can start a task twice, after a node's failure for one.
	if err = os.Rename(f.running(t.ID), f.finished(t.ID)); errors.Is(err, os.ErrExist) {
		err = os.RemoveAll(f.running(t.ID))
	}
	return run, err
}

// findSolver does not let "auto" fall back on the heuristics, whose unproven results
// would pass for finished ones once a solver is there.
func findSolver(name string) (solver.Solver, error) {
	program, err := solver.Find(name, "")
	if err == nil && program == nil && name != "none" {
		err = scenarios.BadInput("no solver is installed; write \"solvers: [none]\" to run the heuristics alone.\n%s", solver.InstallAdvice())
	}
	return program, err
}
