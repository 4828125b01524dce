package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/record"
)

// The default solver gets the default limit, and the others a shorter one.
const (
	defaultSolver = "highs"
	longLimit     = 60
	shortLimit    = 20
)

// pair is both models on one scenario with one solver.
type pair struct{ paper, tuned *trial }

func (b *bench) pairs(solver string, limit float64, prefix string, extra ...string) ([]pair, error) {
	var pairs []pair
	var trials []*trial
	for _, best := range b.best {
		if strings.HasPrefix(best.scenario, prefix) {
			p := pair{
				&trial{scenario: best.scenario, model: record.Paper, solver: solver, limit: limit, extra: extra},
				&trial{scenario: best.scenario, model: record.Tuned, solver: solver, limit: limit, extra: extra},
			}
			pairs, trials = append(pairs, p), append(trials, p.paper, p.tuned)
		}
	}
	return pairs, b.runAll(b.jobs, trials)
}

// shiftedMean is the geometric mean of times that are each raised by a shift.
func shiftedMean(pairs []pair, shift float64, time func(pair) float64) float64 {
	sum := 0.0
	for _, p := range pairs {
		sum += math.Log(time(p) + shift)
	}
	return math.Exp(sum/float64(len(pairs))) - shift
}

// proofRatio is how many times sooner tuned ends with a proof.
func proofRatio(pairs []pair, shift float64) float64 {
	return shiftedMean(pairs, shift, func(p pair) float64 { return p.paper.timeToProof() }) /
		shiftedMean(pairs, shift, func(p pair) float64 { return p.tuned.timeToProof() })
}

// designRatio is how many times sooner tuned has a design as good as paper's last.
func designRatio(pairs []pair) float64 {
	target := func(p pair) float64 {
		if !p.paper.Run.Verified {
			return math.Inf(1)
		}
		return p.paper.value()
	}
	return shiftedMean(pairs, 1, func(p pair) float64 { return p.paper.timeToCost(target(p)) }) /
		shiftedMean(pairs, 1, func(p pair) float64 { return p.tuned.timeToCost(target(p)) })
}

func pairTable(pairs []pair) string {
	rows := [][]string{{"Scenario", "`paper`", "s", "MB", "`tuned`", "s", "MB", "Times sooner to a proof"}}
	for _, p := range pairs {
		row := []string{p.tuned.scenario}
		for _, t := range []*trial{p.paper, p.tuned} {
			row = append(row, t.describe(), seconds(t.Wall), whole(t.Megabytes))
		}
		ratio := fmt.Sprintf("%.1f", proofRatio([]pair{p}, 0))
		if p.paper.Run.Status != record.Optimal && p.tuned.Run.Status != record.Optimal {
			ratio = "-"
		} else if p.paper.Run.Status != record.Optimal {
			ratio = "over " + ratio
		}
		rows = append(rows, append(row, ratio))
	}
	return table(rows)
}

func (b *bench) models() (string, error) {
	details := ""
	rows := [][]string{{"Solver", "Limit", "Times sooner to an equal design", "Times sooner to a proof", "Proven by `paper`", "Proven by `tuned`", "`tuned` is worse on"}}
	for _, solver := range []string{defaultSolver, "cbc", "glpk"} {
		limit := float64(shortLimit)
		if solver == defaultSolver {
			limit = longLimit
		}
		pairs, err := b.pairs(solver, limit, "")
		if err != nil {
			return "", err
		}
		proven, worse := map[string]int{}, []string{}
		for _, p := range pairs {
			for _, t := range []*trial{p.paper, p.tuned} {
				if t.Run.Status == record.Optimal {
					proven[t.model]++
				}
			}
			if p.paper.Run.Verified && (!p.tuned.Run.Verified || p.tuned.value() > p.paper.value()*(1+1e-6)) {
				worse = append(worse, p.tuned.scenario)
			}
		}
		if len(worse) == 0 {
			worse = []string{"none"}
		}
		rows = append(rows, []string{solver, whole(limit) + " s", fmt.Sprintf("%.1f", designRatio(pairs)), fmt.Sprintf("%.1f", proofRatio(pairs, 1)),
			fmt.Sprintf("%d of %d", proven[record.Paper], len(pairs)), fmt.Sprintf("%d of %d", proven[record.Tuned], len(pairs)), strings.Join(worse, ", ")})
		details += fmt.Sprintf("\n### %s, %v s\n\n%s", solver, limit, pairTable(pairs))
		if solver == defaultSolver {
			hop := slices.DeleteFunc(pairs, func(p pair) bool { return !strings.HasPrefix(p.tuned.scenario, "hop") })
			details += fmt.Sprintf("\nOn the `hop` scenarios the geometric mean of the last column is %.1f.\n", proofRatio(hop, 0))
		}
	}
	return table(rows) + details, nil
}

// tunedTrials runs the tuned model on every scenario.
func (b *bench) tunedTrials(solver string, limit float64) ([]*trial, error) {
	var trials []*trial
	for _, best := range b.best {
		trials = append(trials, &trial{scenario: best.scenario, model: record.Tuned, solver: solver, limit: limit})
	}
	return trials, b.runAll(b.jobs, trials)
}

func (b *bench) solvers() (string, error) {
	rows := [][]string{{"Solver", "Proven", "Shifted geometric mean, s"}}
	for _, solver := range []string{defaultSolver, "cbc", "glpk", "highs-wasm"} {
		limit := float64(shortLimit)
		if solver == defaultSolver {
			limit = longLimit // the same runs as in models, cut off here
		}
		trials, err := b.tunedTrials(solver, limit)
		if err != nil {
			return "", err
		}
		proven, pairs := 0, make([]pair, len(trials))
		for i, t := range trials {
			if pairs[i].tuned = t; t.timeToProof() < shortLimit {
				proven++
			}
		}
		mean := shiftedMean(pairs, 1, func(p pair) float64 { return min(p.tuned.timeToProof(), shortLimit) })
		rows = append(rows, []string{solver, fmt.Sprintf("%d of %d", proven, len(trials)), seconds(mean)})
	}
	return table(rows), nil
}

func (b *bench) heuristics() (string, error) {
	alone, err := b.tunedTrials("none", longLimit)
	if err != nil {
		return "", err
	}
	solved, err := b.tunedTrials(defaultSolver, longLimit)
	if err != nil {
		return "", err
	}
	rows := [][]string{{"Scenario", "Metric", "Reference", "With " + defaultSolver, "Heuristic alone", "s"}}
	for i, best := range b.best {
		known := "-"
		if best.value > 0 {
			known = fmt.Sprint(best.value)
		}
		rows = append(rows, []string{best.scenario, "`" + best.metric + "`", known,
			fmt.Sprint(solved[i].Run.Metrics[best.metric]), fmt.Sprint(alone[i].Run.Metrics[best.metric]), seconds(alone[i].Wall)})
	}
	return table(rows), nil
}

// overhead is the time in stages outside the solver, and outside the run altogether.
func (b *bench) overhead() (string, error) {
	pairs, err := b.pairs(defaultSolver, longLimit, "")
	var shares []float64
	worst := ""
	for _, p := range pairs {
		for _, t := range []*trial{p.paper, p.tuned} {
			solver, own := 0.0, t.Wall-t.Run.Seconds+t.Run.VerifySeconds
			for _, stage := range t.Run.Stages {
				solver, own = solver+stage.SolverSeconds, own+stage.Seconds-stage.SolverSeconds
			}
			if solver > 5 {
				if shares = append(shares, own/t.Wall); own/t.Wall == slices.Max(shares) {
					worst = t.scenario + " with `" + t.model + "`"
				}
			}
		}
	}
	if slices.Sort(shares); err != nil || len(shares) == 0 {
		return "No solver took over 5 s.\n", err
	}
	under, _ := slices.BinarySearch(shares, 0.1)
	return fmt.Sprintf("The share is under 10%% in %d of the %d runs where the solver took over 5 s. The median is %.1f%% and the largest %.1f%% (%s).\n",
		under, len(shares), 100*shares[len(shares)/2], 100*slices.Max(shares), worst), nil
}
