package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lambdaplan/lambdaplan/results/record"
)

const (
	program         = "bin/lambdaplan"
	scenarioFolder  = "scripts/benchmarks/"
	processDeadline = 10 * time.Minute
)

type bench struct {
	jobs            int
	folder, scratch string
	best            []bestKnown
}

// bestKnown is a row of best.tsv; value is 0 where none is known.
type bestKnown struct {
	scenario, metric string
	value            float64
}

func readBest() ([]bestKnown, error) {
	text, err := os.ReadFile(scenarioFolder + "best.tsv")
	var rows []bestKnown
	for line := range strings.Lines(string(text)) {
		cells := strings.Split(line, "\t")
		if name, isScenario := strings.CutSuffix(cells[0], ".yaml"); isScenario {
			value, _ := strconv.ParseFloat(cells[2], 64)
			rows = append(rows, bestKnown{name, cells[1], value})
		}
	}
	return rows, err
}

// usage is what a process and its children took: wall seconds, and the peak of the largest in MB.
type usage struct{ Wall, Megabytes float64 }

func execute(name string, args ...string) (output []byte, used usage, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), processDeadline)
	defer cancel()
	command := exec.CommandContext(ctx, name, args...)
	began := time.Now()
	output, err = command.Output()
	used.Wall = time.Since(began).Seconds()
	var exit *exec.ExitError
	if errors.As(err, &exit) {
		err = fmt.Errorf("%s %s: %w: %s", name, strings.Join(args, " "), err, exit.Stderr)
	}
	if command.ProcessState != nil {
		used.Megabytes = peakBytes(command.ProcessState) / 1e6
	}
	return output, used, err
}

// trial is one run of solve. Its result is filled in by run.
type trial struct {
	scenario, model, solver string
	limit                   float64
	extra                   []string
	result
}

type result struct {
	Run record.Summary
	usage
	// Refused means that the model was too large to be built.
	Refused bool
}

func (b *bench) runAll(jobs int, trials []*trial) error {
	var group errgroup.Group
	group.SetLimit(jobs)
	for _, t := range trials {
		group.Go(func() error { return b.run(t) })
	}
	return group.Wait()
}

func (b *bench) run(t *trial) error {
	args := append([]string{"solve", scenarioFolder + t.scenario + ".yaml", "--json", "--quiet", "--threads", "1",
		"--model", t.model, "--solver", t.solver, "--time-limit", fmt.Sprint(t.limit)}, t.extra...)
	name := fmt.Sprintf("%s-%s-%s-%.4x", t.scenario, t.model, t.solver, sha256.Sum256([]byte(strings.Join(args, " "))))
	kept := filepath.Join(b.folder, name+".json")
	if saved, err := os.ReadFile(kept); err == nil {
		return json.Unmarshal(saved, &t.result)
	}
	output, used, err := execute(program, append(args, "--db", filepath.Join(b.scratch, name+".db"))...)
	t.usage, t.Refused = used, len(output) == 0 && err != nil && strings.Contains(err.Error(), "nonzeros")
	if !t.Refused && json.Unmarshal(output, &t.Run) != nil { // a run without a design still prints its object
		return fmt.Errorf("%s printed no run: %w", name, err)
	}
	log.Printf("%s %s %s %s: %s in %.1f s", t.scenario, t.model, t.solver, strings.Join(t.extra, " "), t.describe(), t.Wall)
	saved, err := json.Marshal(t.result)
	return errors.Join(err, os.WriteFile(kept, saved, 0o666))
}

func (t *trial) value() float64 { return t.Run.Metrics["cost"] }

// describe gives the cost with what was proven of it.
func (t *trial) describe() string {
	switch {
	case t.Refused:
		return "too large"
	case !t.Run.Verified:
		return "no design"
	case t.Run.Status == record.Optimal:
		return fmt.Sprintf("%.7g, optimal", t.value())
	case t.Run.Gap != nil:
		return fmt.Sprintf("%.7g, gap %.1f%%", t.value(), 100**t.Run.Gap)
	default:
		return fmt.Sprintf("%.7g", t.value())
	}
}

// timeToProof counts an unproven run at its limit.
func (t *trial) timeToProof() float64 {
	if t.Run.Status == record.Optimal {
		return min(t.Wall, t.limit)
	}
	return t.limit
}

// timeToCost returns when the run first had a design of at most that cost, or its limit.
func (t *trial) timeToCost(cost float64) float64 {
	for _, sample := range t.Run.Trace {
		if t.Run.Verified && *sample.Incumbent <= cost*(1+1e-6) {
			return sample.Seconds
		}
	}
	return t.limit
}

func seconds(value float64) string { return strconv.FormatFloat(value, 'g', 3, 64) }
func whole(value float64) string   { return strconv.FormatFloat(value, 'f', 0, 64) }
