package archive

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/results/diff"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/solve"
	"github.com/lambdaplan/lambdaplan/solve/solver"
)

// longestRecordedLimit is the most seconds that an archive can make a replay last by itself.
const longestRecordedLimit = 3600

// ReplayOptions says how to solve a run again.
type ReplayOptions struct {
	// Solver and SolverPath are as for solver.Find. With neither, the solver is the
	// recorded one if it is installed here, and otherwise the fastest that is.
	Solver, SolverPath string
	// SolverOptions and TimeLimit (in seconds) replace the recorded ones, if set.
	SolverOptions []string
	TimeLimit     *float64
	// ModelsOnly regenerates the models and solves nothing.
	ModelsOnly bool
	// Tags label the new run.
	Tags     []string
	Progress func(solve.Progress)
}

// Replay is what came of repeating one run.
type Replay struct {
	Run      string `json:"run"`
	Scenario string `json:"scenario"`
	// Models has an element for each archived model.
	Models []ModelCheck `json:"models"`
	// Reproduced means that every model came out byte for byte the same, and that the
	// archived solutions led to the archived design.
	Reproduced bool `json:"reproduced"`
	// ChangedTemplates lists the archived templates that are not today's built-in ones.
	ChangedTemplates []string `json:"changed_templates"`
	Notes            []string `json:"notes"`
	// New is the run that was solved again, and Diff its difference from the archived
	// one. Both are nil if nothing was solved.
	New  *record.Run  `json:"-"`
	Diff *diff.Result `json:"diff"`
}

// ModelCheck holds the hash of a stage's archived model, and of the one made again,
// which is empty if the method never got there.
type ModelCheck struct {
	Stage       string `json:"stage"`
	Archived    string `json:"archived"`
	Regenerated string `json:"regenerated"`
}

func (r *Replay) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Replay makes the models of one of the archive's runs again from its scenario,
// templates and solutions, and then solves it afresh. The caller checks the archive
// first. After an error that matches ErrRunaway, the process should end.
func (a *Archive) Replay(ctx context.Context, run *record.Run, o ReplayOptions) (*Replay, error) {
	earlier := *run
	var err error
	if earlier.Scenario, err = validScenario(run); err != nil {
		return nil, err
	}
	r := &Replay{Run: run.ID, Scenario: run.ScenarioName, Notes: []string{}}
	if r.ChangedTemplates, err = changedTemplates(run); err != nil {
		return nil, err
	}
	limits := a.limitsFor(run, len(r.ChangedTemplates) > 0)
	again, err := limits.regenerate(ctx, &earlier)
	if err != nil {
		return nil, err
	}
	r.compareModels(run, again)

	// An older template may state another problem than today's, which the new run must own up to.
	outdated := false
	if len(r.ChangedTemplates) > 0 && !run.EditedTemplates {
		current := earlier
		current.Templates = nil
		today, err := limits.regenerate(ctx, &current)
		switch {
		case err != nil:
			return nil, err
		case again.Error != "" && len(again.Stages) <= len(today.Stages):
			r.note("The archived templates do not work with this version of lambdaplan, so the built-in ones are solved.")
			earlier = current
		case slices.Equal(modelHashes(again), modelHashes(today)):
			r.note("Today's built-in templates give the same models.")
		default:
			r.note("Today's built-in templates give other models. A run of the archived ones counts as a run of edited templates.")
			outdated = true
		}
	}
	if o.ModelsOnly {
		return r, nil
	}
	job, err := r.job(earlier, o)
	if err != nil || job == nil {
		return r, err
	}
	if r.New, err = limits.execute(ctx, *job, 0); r.New == nil || errors.Is(err, scenarios.ErrInput) {
		return nil, err
	}
	r.New.Notes = append(r.New.Notes, "This is a replay of run "+run.ID+".")
	r.Diff = diff.Runs(run, r.New)
	if outdated {
		r.New.EditedTemplates, r.New.Bound, r.New.Gap = true, nil, nil
	}
	return r, nil
}

func changedTemplates(run *record.Run) ([]string, error) {
	archived := gen.Templates{Replaced: map[string]string{}}
	for name, ref := range run.Templates {
		text, err := run.Blobs.Read(ref)
		if err != nil {
			return nil, err
		}
		archived.Replaced[name] = string(text)
	}
	return append([]string{}, archived.Edited(run.Formulation)...), nil
}

func modelHashes(run *record.Run) []string {
	hashes := make([]string, len(run.Stages))
	for i, stage := range run.Stages {
		hashes[i] = stage.ModelHash
	}
	return hashes
}

func (r *Replay) compareModels(archived, again *record.Run) {
	r.Models, r.Reproduced = []ModelCheck{}, true
	for i, stage := range archived.Stages {
		if stage.ModelHash == "" { // time ran out before there was a model
			continue
		}
		check := ModelCheck{Stage: stage.Name, Archived: stage.ModelHash}
		if i < len(again.Stages) {
			check.Regenerated = again.Stages[i].ModelHash
		}
		r.Models, r.Reproduced = append(r.Models, check), r.Reproduced && check.Regenerated == check.Archived
	}
	switch {
	case again.Error != "":
		r.Reproduced = false
		cause, _, _ := strings.Cut(again.Error, "\n")
		r.note("The archived journal could not be followed to its end: %s.", cause)
	case archived.Design == nil && again.Design == nil:
	default:
		if result := diff.Runs(archived, again); result.Verdict != diff.Identical {
			r.Reproduced = false
			r.note("The archived solutions now give another design (B). %s", result.Headline)
		}
	}
	if again.Error == "" && again.Status != archived.Status {
		r.Reproduced = false
		r.note("The archived journal supports the status %s, not %s.", again.Status, archived.Status)
	}
}

// job returns nil if the run needs a solver and there is none.
func (r *Replay) job(earlier record.Run, o ReplayOptions) (*solve.Job, error) {
	job := &solve.Job{Earlier: &earlier, Follow: solve.Resolve, Tags: append([]string{}, o.Tags...), Progress: o.Progress}
	var err error
	if o.Solver != "" || o.SolverPath != "" {
		if job.Solver, err = solver.Find(o.Solver, o.SolverPath); err != nil {
			return nil, err
		}
	} else if job.Solver = r.findRecorded(earlier.Solver); job.Solver == nil && earlier.Solver.Name != "none" {
		r.note("No solver is installed, so nothing was solved again. %s", solver.InstallAdvice())
		return nil, nil
	}

	settings := &earlier.Settings
	settings.Threads = min(settings.Threads, runtime.NumCPU())
	switch {
	case len(o.SolverOptions) > 0:
		settings.SolverOptions = o.SolverOptions
	case len(settings.SolverOptions) > 0 && !takesRecordedOptions(job.Solver, earlier.Solver):
		r.note("The recorded solver options (%s) were not passed on; --solver-option gives your own.", strings.Join(settings.SolverOptions, " "))
		settings.SolverOptions = nil
	}
	if o.TimeLimit != nil {
		settings.TimeLimit = *o.TimeLimit
	} else if settings.TimeLimit == 0 || settings.TimeLimit > longestRecordedLimit {
		settings.TimeLimit = longestRecordedLimit
	}

	// Keeping the heuristic's result makes the first model the same. But where that
	// result was the whole run, or would use up the time, it is computed again.
	first := slices.IndexFunc(earlier.Journal, func(e record.Entry) bool { return e.Stage != nil })
	shortened := o.TimeLimit != nil && *o.TimeLimit > 0
	if first < 0 || job.Solver == nil || first > 0 && shortened && earlier.Journal[first-1].Elapsed > settings.TimeLimit/2 {
		earlier.Journal = nil
	}
	return job, nil
}

// findRecorded looks the archive's name for a solver up among those that this machine
// knows. The name is never taken for a path or a program.
func (r *Replay) findRecorded(recorded record.Solver) solver.Solver {
	if recorded.Name == "none" {
		return nil
	}
	for _, name := range []string{recorded.Name, recorded.Kind} {
		if found, err := solver.Find(name, ""); name != "" && err == nil && found != nil {
			return found
		}
	}
	found, err := solver.Find("auto", "")
	if err != nil || found == nil {
		return nil
	}
	r.note("The recorded solver, %s, is not installed here, so %s is used.", recorded.Name, found.Identity().Name)
	return found
}

// takesRecordedOptions allows an archive's options only to a driver that vets each
// one. A solver run from a configured command would get them as bare arguments.
func takesRecordedOptions(s solver.Solver, recorded record.Solver) bool {
	return s != nil && s.Identity().Kind == recorded.Kind && recorded.Kind != "command"
}
