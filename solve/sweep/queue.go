package sweep

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lambdaplan/lambdaplan/results/store"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/solve/solver"
)

// slurmTask is the latest task that was given a run.
type slurmTask struct {
	folder string
	index  int
	job    string
	// state is Slurm's word, or empty once Slurm has forgotten the task.
	state string
}

var endStates = strings.Fields("BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED REVOKED TIMEOUT")

func (t *slurmTask) active() bool { return t.state != "" && !slices.Contains(endStates, t.state) }

// fate says what is known of a task that left no result.
func (t *slurmTask) fate() string {
	fate := fmt.Sprintf("task %s_%d %s", t.job, t.index, cmp.Or(t.state, "has left the queue"))
	path := filepath.Join(t.folder, strconv.Itoa(t.index)+".log")
	log, _ := os.ReadFile(path) // there is none if it never started
	if first, _, _ := bytes.Cut(bytes.TrimSpace(log), []byte("\n")); len(first) > 0 {
		return fmt.Sprintf("%s; %s says: %.300s", fate, path, first)
	}
	return fate
}

func (f Folder) arrayFolder(number int) string { return f.path("slurm", strconv.Itoa(number)) }

func (f Folder) arrayNumbers() ([]int, error) {
	entries, err := os.ReadDir(f.path("slurm"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var numbers []int
	for _, entry := range entries {
		if number, err := strconv.Atoi(entry.Name()); err == nil {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	return numbers, err
}

// slurmTasks returns the tasks by their run's id.
func (f Folder) slurmTasks() (map[string]*slurmTask, error) {
	numbers, err := f.arrayNumbers()
	tasks := map[string]*slurmTask{}
	for _, number := range numbers {
		var array Array
		if err := readJSON(filepath.Join(f.arrayFolder(number), arrayFile), &array); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for index, id := range array.Runs {
			tasks[id] = &slurmTask{folder: f.arrayFolder(number), index: index, job: array.Job}
		}
	}
	return tasks, err
}

// jobName is shared by this folder's jobs and no others. Jobs are looked up by it,
// as Slurm forgets ids and in time uses them again.
func (f Folder) jobName() (string, error) {
	path, err := filepath.Abs(string(f))
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	sum := sha256.Sum256([]byte(path))
	return fmt.Sprintf("%s.%x", notInName.ReplaceAllString(filepath.Base(path), "_"), sum[:5]), err
}

// queue returns what Slurm remembers of this folder's tasks. A folder is only its last name.
func (f Folder) queue(ctx context.Context) ([]slurmTask, error) {
	name, err := f.jobName()
	if err != nil {
		return nil, err
	}
	output, err := callSlurm(ctx, "squeue", "--noheader", "--all", "--array", "--states=all", "--name="+name, "--format=%F %K %T %Z")
	var tasks []slurmTask
	for line := range strings.Lines(output) {
		fields := strings.SplitN(strings.TrimSpace(line), " ", 4)
		if len(fields) != 4 {
			continue
		}
		// Tasks that were cancelled before they started can share one line, with no index.
		if index, err := strconv.Atoi(fields[1]); err == nil {
			tasks = append(tasks, slurmTask{job: fields[0], index: index, state: fields[2], folder: filepath.Base(fields[3])})
		}
	}
	return tasks, err
}

func (f Folder) askQueue(ctx context.Context, tasks map[string]*slurmTask) error {
	queue, err := f.queue(ctx)
	type place struct {
		folder string
		index  int
	}
	byPlace := map[place]*slurmTask{}
	for _, task := range tasks {
		byPlace[place{filepath.Base(task.folder), task.index}] = task
	}
	for _, known := range queue {
		if task := byPlace[place{known.folder, known.index}]; task != nil && (task.job == "" || task.job == known.job) {
			task.job, task.state = known.job, known.state
		}
	}
	return err
}

// Wait collects runs as Slurm finishes them, until it has none of the sweep's left.
func (f Folder) Wait(ctx context.Context, s *Sweep, db *store.Store, report func(Progress)) error {
	// A controller that is busy or restarting should not end a wait of hours.
	const tries = 5
	began, failures := time.Now(), 0
	for {
		states, err := f.prepare(ctx, s, db)
		if failures++; err != nil && (failures == tries || ctx.Err() != nil) {
			return err
		} else if err == nil {
			progress, pending := tally(states)
			if report(progress); !pending {
				return nil
			}
			failures = 0
		}
		// The longer the sweep, the less often it asks.
		pause := min(max(time.Since(began)/20, time.Second/2)<<failures, 30*time.Second)
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

func tally(states []State) (progress Progress, pending bool) {
	progress.Total = len(states)
	for _, state := range states {
		switch state.Phase {
		case Running:
			progress.Running++
		case Stored:
			progress.Done++
		case Lost, Failed, Unverified:
			progress.Done++
			progress.Failed++
		}
		pending = pending || state.job != "" || state.Phase == Finished
	}
	return progress, pending
}

// Cancel ends the sweep's queued and running Slurm tasks, and returns how many there
// were. What they have finished stays to be collected, and their journals to go on from.
func (f Folder) Cancel(ctx context.Context) (count int, err error) {
	if numbers, err := f.arrayNumbers(); len(numbers) == 0 {
		return 0, err
	}
	queue, err := f.queue(ctx)
	var jobs []string
	for _, task := range queue {
		if task.active() {
			if count++; !slices.Contains(jobs, task.job) {
				jobs = append(jobs, task.job)
			}
		}
	}
	if err != nil || count == 0 {
		return 0, err
	}
	_, err = callSlurm(ctx, "scancel", append([]string{"--quiet"}, jobs...)...)
	return count, err
}

func callSlurm(ctx context.Context, program string, arguments ...string) (string, error) {
	command := exec.CommandContext(ctx, program, arguments...)
	// The user's defaults for squeue and scancel would hide tasks or ask questions.
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SCANCEL_") || strings.HasPrefix(setting, "SBATCH_WAIT=")
	})
	// Tasks start in another folder.
	if path, err := filepath.Abs(solver.ConfigPath()); err == nil && exists(path) {
		command.Env = append(command.Env, "LAMBDAPLAN_SOLVERS="+path)
	}
	var complaint bytes.Buffer
	command.Stderr = &complaint
	output, err := command.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", scenarios.BadInput("Slurm's %s is not on PATH; run this on the cluster's login node", program)
	case err != nil && ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return "", fmt.Errorf("%s failed: %s", program, cmp.Or(strings.TrimSpace(complaint.String()), err.Error()))
	}
	return string(output), nil
}
