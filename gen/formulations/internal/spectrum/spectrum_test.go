package spectrum_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
)

// pentagon has five demands whose only routes within reach form an odd cycle: two
// share each fiber, and yet they need three wavelengths.
const pentagon = `
version: 1
formulation: spectrum
params: {modes: [{name: short, gbps: 10, slots: 1, reach_km: 200}]}
nodes: [a, b, c, d, e]
fibers: [{a: a, b: b, km: 100}, {a: b, b: c, km: 100}, {a: c, b: d, km: 100}, {a: d, b: e, km: 100}, {a: e, b: a, km: 100}]
demands:
- {from: a, to: c, gbps: 10}
- {from: b, to: d, gbps: 10}
- {from: c, to: e, gbps: 10}
- {from: d, to: a, gbps: 10}
- {from: e, to: b, gbps: 10}
`

func TestContinuityCostsAWavelengthOrARegenerator(t *testing.T) {
	for _, c := range []struct {
		set                   []string
		maxSlot, regenerators float64
	}{
		{nil, 3, 0},
		{[]string{"regenerator_cost=5"}, 2, 1},
		{[]string{"regenerator_cost=5", "objective=cost"}, 3, 0},
		{[]string{"guard_slots=2"}, 7, 0},
	} {
		for _, solver := range []string{"highs", "cbc", "glpk"} {
			run := plantest.Solve(t, plantest.Load(t, pentagon, c.set...), record.Tuned, solver)
			if run.Proof != record.Global || run.Metrics["max_slot"] != c.maxSlot || run.Metrics["regenerators"] != c.regenerators {
				t.Errorf("%q by %s: %s %v", c.set, solver, run.Status, run.Metrics)
			}
		}
	}
}

func TestBoundsProveWithoutASolver(t *testing.T) {
	const star = "nodes: [hub, a, b, c]\nfibers: [{a: hub, b: a}, {a: hub, b: b}, {a: hub, b: c}]\n"
	const ring = "nodes: [a, b, c]\nfibers: [{a: a, b: b}, {a: b, b: c}, {a: c, b: a}]\n"
	const around = "demands: [{from: a, to: b, gbps: 50}, {from: b, to: c, gbps: 50}, {from: c, to: a, gbps: 50}]\n"
	for _, c := range []struct {
		why, scenario string
		maxSlot       float64
	}{
		{"each two lightpaths through a node of three fibers meet", star + around, 15},
		{"a regenerator lets them pass in other slots", star + around + "params: {regenerator_cost: 0}", 10},
		{"a protected lightpath goes round the whole ring", ring + around + "params: {protection: dedicated}", 15},
		{"a block does not split", ring + "demands: [{from: a, to: b, gbps: 30}]\nparams: {modes: [{name: wide, gbps: 10, slots: 4}], guard_slots: 1}", 9},
	} {
		run := plantest.Solve(t, plantest.Load(t, "version: 1\nformulation: spectrum\n"+c.scenario), record.Tuned, "none")
		if run.Status != record.Optimal || run.Metrics["max_slot"] != c.maxSlot || len(run.Notes) > 0 {
			t.Errorf("%s: %s %v with the bound %v; notes: %q", c.why, run.Status, run.Metrics, *run.Bound, run.Notes)
		}
	}
}

func TestSaysWhyThereIsNoDesign(t *testing.T) {
	const line = "version: 1\nformulation: spectrum\nnodes: [a, b, c, d]\nfibers: [{a: a, b: b, km: 300, wavelengths: 4}, {a: b, b: c, km: 300, wavelengths: 9}]\n"
	for want, rest := range map[string]string{
		"No fiber route joins a and d":            "demands: [{from: a, to: d, gbps: 1}]",
		"has 600 km, and its reach is 500 km":     "demands: [{from: a, to: c, gbps: 1, max_km: 500}]",
		"a fiber longer than its reach of 200 km": "demands: [{from: a, to: c, gbps: 1, max_km: 200}]\nparams: {regenerator_cost: 1}",
		"Fiber a-b is a bridge":                   "demands: [{from: a, to: c, gbps: 1}]\nparams: {protection: dedicated}",
		"more slots than these fibers have: a-b.": "demands: [{from: a, to: c, gbps: 50}]",
		"more slots than these fibers have: b-c.": "demands: [{from: b, to: c, gbps: 3}]\nparams: {modes: [{name: m, gbps: 1, slots: 4}]}",
		"more slots than any fiber has":           "demands: [{from: a, to: c, gbps: 1, slots: 10}]",
	} {
		run := plantest.Solve(t, plantest.Load(t, line+rest), record.Tuned, "none")
		if run.Status != record.Infeasible || !strings.Contains(strings.Join(run.Notes, "\n"), want) {
			t.Errorf("%s: %s, %q", want, run.Status, run.Notes)
		}
	}
}

func TestRefusesBadInput(t *testing.T) {
	const template = "version: 1\nformulation: spectrum\nnodes: [a, b]\nfibers: [{a: a, b: b%s}]\ndemands: [{from: a, to: b, gbps: 10%s}]\nparams: {%s}\n"
	for want, parts := range map[string][3]string{
		`lacks the column "name"`:         {2: "modes: [{gbps: 1, slots: 1}]"},
		`have the name "x"`:               {2: "modes: [{name: x, gbps: 1, slots: 1}, {name: x, gbps: 2, slots: 1}]"},
		"must be a whole number from 1":   {2: "modes: [{name: x, gbps: 1, slots: 1.5}]"},
		"gbps in row 1 of modes must be":  {2: "modes: [{name: x, gbps: 0, slots: 1}]"},
		"check the unit of the demands":   {2: "modes: [{name: x, gbps: 1e-9, slots: 1}]"},
		"needs the length of every fiber": {1: ", max_km: 5"},
		"slots must be 1 or more":         {1: ", slots: 0"},
		"the fiber has only 4":            {0: ", wavelengths: 4, reserved: [5]"},
		"slots are counted from 1":        {0: ", reserved: [0]"},
		"spectrum does not read cost":     {0: ", cost: 2"},
	} {
		text := fmt.Sprintf(template, parts[0], parts[1], parts[2])
		_, _, err := load.Bytes("test.yaml", []byte(text), load.Options{Rules: formulations.Rules()})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "test.yaml:") {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func draw(t *testing.T, recipe string, set ...string) *scenarios.Scenario {
	t.Helper()
	s, _, err := load.File(recipe, load.Options{Rules: formulations.Rules(), Set: set, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSearchesHandleLargerNetworks(t *testing.T) {
	for _, c := range []struct {
		recipe string
		set    []string
		// within is how far above the bound the highest slot may be.
		within float64
	}{
		{"new:spectrum,nodes=20", nil, 1},
		{"new:spectrum,nodes=14,demands=25,grid=flexible", []string{"guard_slots=1"}, 1.3},
		{"new:spectrum,nodes=14,demands=15", []string{"protection=dedicated", "regenerator_cost=1"}, 1.5},
	} {
		run := plantest.Solve(t, draw(t, c.recipe, c.set...), record.Tuned, "none")
		if !run.Verified || run.Metrics["max_slot"] > c.within**run.Bound {
			t.Errorf("%s: %s %v with the bound %v", c.recipe, run.Status, run.Metrics, *run.Bound)
		}
	}
}

// A limit that has passed before the search begins leaves the whole design to first fit.
func TestFirstDesignIsFinishedWhenTheTimeIsUp(t *testing.T) {
	hurried := func(s *scenarios.Scenario) *record.Run {
		job := plantest.Job(t, s, record.Tuned, "none")
		job.Settings.TimeLimit, job.Settings.Repeatable = 1e-9, false
		return plantest.Execute(t, job)
	}
	for _, set := range [][]string{{"guard_slots=1"}, {"protection=dedicated", "regenerator_cost=1"}} {
		s := draw(t, "new:spectrum,nodes=10,grid=flexible", set...)
		run, unhurried := hurried(s), plantest.Solve(t, s, record.Tuned, "none")
		if !run.Verified || run.Metrics["max_slot"] > 2*unhurried.Metrics["max_slot"] {
			t.Errorf("%q: %s %v, and with time %v", set, run.Status, run.Metrics, unhurried.Metrics)
		}
	}
	designs := 0
	for seed := range plantest.Cases(100, 1000) {
		s := tinyScenario(t, 4000+seed)
		run := hurried(s)
		if run.Status == record.Optimal || run.Status == record.Infeasible {
			checkAgainst(t, optimum(s), fmt.Sprint("seed ", seed), run)
		} else if strings.Contains(fmt.Sprint(run.Notes), "WARNING") {
			t.Errorf("seed %d: %s; notes: %q", seed, run.Status, run.Notes)
		}
		if run.Verified {
			designs++
		}
	}
	if designs < plantest.Cases(100, 1000)/3 {
		t.Errorf("only %d scenarios get a design", designs)
	}
}

func TestPublicBenchmarksAreProven(t *testing.T) {
	data := plantest.Path(t, "../shared/data")
	if _, err := os.Stat(data); err != nil {
		t.Skip("the public benchmarks are absent")
	}
	for _, c := range []struct {
		network, traffic, solver string
		optimum                  float64
	}{
		{"rwa/ATT.n90e274t359.txt", "", "none", 20},
		{"rwa/NSF-12.n14e42t551.txt", "", "none", 38},
		{"rwa/Y5-020-3.n100e582t2055.txt", "", "none", 12},
		{"rsa/Spain.links.csv", "rsa/Spain-15.demands.csv", "auto", 16},
		{"rsa/Spain.links.csv", "rsa/Spain-20.demands.csv", "auto", 23},
		{"rsa/Spain.links.csv", "rsa/Spain-25.demands.csv", "auto", 30},
	} {
		options := load.Options{Rules: formulations.Rules(), Formulation: "spectrum"}
		if c.traffic != "" {
			options.Traffic = filepath.Join(data, c.traffic)
		}
		s, _, err := load.File(filepath.Join(data, c.network), options)
		if err != nil {
			t.Fatal(err)
		}
		run := plantest.Solve(t, s, record.Tuned, c.solver)
		if run.Status != record.Optimal || run.Metrics["max_slot"] != c.optimum {
			t.Errorf("%s %s: %s %v", c.network, c.traffic, run.Status, run.Metrics)
		}
	}
}
