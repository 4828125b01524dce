package hop_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
	"github.com/lambdaplan/lambdaplan/solve"
	"github.com/lambdaplan/lambdaplan/templates"
)

// line has four nodes in a row, 400 km apart.
const line = `version: 1
formulation: hop
params: {max_lightpath_km: 800, max_transit_routers: 1}
nodes: [{id: a}, {id: b}, {id: c, core_router_cost: 70}, {id: d}, {id: alone}]
fibers: [{a: a, b: b, km: 400}, {a: b, b: c, km: 400}, {a: c, b: d, km: 400}]
demands: [{from: a, to: d, gbps: 4}]
`

// triangle needs two lightpaths from a to b, and has one wavelength on the direct fiber.
const triangle = `version: 1
formulation: hop
params: {max_lightpath_km: 500, lightpath_cost_per_km: 1}
nodes: [{id: a}, {id: b}, {id: c}]
fibers: [{a: a, b: b, km: 100, wavelengths: 1}, {a: a, b: c, km: 200}, {a: c, b: b, km: 300}]
demands: [{from: a, to: b, gbps: 15}]
`

// editTuned adds rows to the tuned model, which makes the method solve that model alone.
func editTuned(t *testing.T, rows string) gen.Templates {
	t.Helper()
	text, err := templates.Files.ReadFile("hop/tuned.tmpl")
	if err != nil {
		t.Fatal(err)
	}
	edited := strings.Replace(string(text), "Subject To\n", "Subject To\n \\ edited\n "+rows+"\n", 1)
	return gen.Templates{Replaced: map[string]string{"hop/tuned.tmpl": edited}}
}

func TestReferences(t *testing.T) {
	for _, r := range plantest.References(t, "hop") {
		models := []string{record.Tuned, record.Paper}
		if len(r.Scenario.Nodes) > 12 && !plantest.Long() {
			models = models[:1]
		}
		for _, model := range models {
			t.Run(r.Name+"/"+model, func(t *testing.T) { r.Check(t, plantest.Solve(t, r.Scenario, model, "auto")) })
		}
	}
}

func TestBenchmarkOptima(t *testing.T) {
	for name, optimum := range map[string]float64{"hop-25-h3": 501.74, "hop-25-h4": 469.64, "hop-50-h4": 923.78} {
		s := plantest.Load(t, "scripts/benchmarks/"+name+".yaml")
		run := plantest.Solve(t, s, record.Tuned, "none")
		if checkClaims(t, name, run, optimum); !run.Verified || run.Metrics["cost"] > 1.03*optimum {
			t.Errorf("%s: the heuristic has %v, and the optimum is %v", name, run.Metrics, optimum)
		}
		if name == "hop-25-h4" || plantest.Long() {
			checkOptimum(t, name, plantest.Solve(t, s, record.Tuned, "auto"), optimum)
		}
	}
}

// Under light traffic, annealings that all favour short routes end at one design, which is not the best here.
func TestSomeSeedFindsTheOptimumUnderLightTraffic(t *testing.T) {
	const seeds, optimum = 10, 501.74
	job := plantest.Job(t, plantest.Load(t, "scripts/benchmarks/hop-25-h3.yaml"), record.Tuned, "none")
	for job.Settings.Seed = 1; job.Settings.Seed <= seeds; job.Settings.Seed++ {
		if plantest.Execute(t, job).Metrics["cost"] < optimum+tolerance {
			return
		}
	}
	t.Errorf("none of %d seeds found the optimum", seeds)
}

func TestSmallScenarios(t *testing.T) {
	ownLimit := strings.Replace(line, "gbps: 4", "gbps: 4, max_transit_routers: 2", 1)
	decimals := strings.NewReplacer("b: b, km: 400", "b: b, km: 0.1", "b: c, km: 400", "b: c, km: 0.2", "b: d, km: 400", "b: d, km: 0").Replace(line)
	for _, c := range []struct {
		name, source string
		set          []string
		cost         float64
	}{
		{"the cheaper site", line, nil, 70 + 24},
		{"reach is inclusive", line, []string{"max_lightpath_km=1200"}, 24},
		{"lengths add up to the reach", decimals, []string{"max_lightpath_km=0.3", "lightpath_cost_per_km=10"}, 3},
		{"no limits", line, []string{"max_lightpath_km=unlimited", "max_transit_routers=unlimited"}, 24},
		{"a router on the way", strings.Replace(line, "gbps: 4}", "gbps: 4}, {from: b, to: c, gbps: 6}", 1), []string{"max_transit_routers=unlimited"}, 24},
		{"a demand's own limit", ownLimit, []string{"max_lightpath_km=400", "max_transit_routers=0"}, 170 + 24},
		{"all is free", line, []string{"core_router_cost=0", "lightpath_cost_per_km=0"}, 0},
		{"a demand above the rate", line, []string{"lightpath_gbps=1.5"}, 70 + 3*24},
		{"an exact fit", strings.Replace(line, "gbps: 4}", "gbps: 0.1}, {from: d, to: a, gbps: 0.2}", 1), []string{"lightpath_gbps=0.3"}, 70 + 24},
		{"a tiny demand", strings.Replace(line, "gbps: 4}", "gbps: 10}, {from: a, to: b, gbps: 0.001}", 1), nil, 24 + 8},
		{"odd ids", strings.NewReplacer(": a,", `: "inf, (x)",`, ": a}", `: "inf, (x)"}`).Replace(line), nil, 70 + 24},
	} {
		for _, model := range []string{record.Tuned, record.Paper} {
			checkOptimum(t, c.name+", "+model, plantest.Solve(t, plantest.Load(t, c.source, c.set...), model, "auto"), c.cost)
		}
	}
}

func TestImpossibleDemandsAreNamedWithoutSolving(t *testing.T) {
	for _, c := range []struct {
		source, want string
		set          []string
	}{
		{line, "d1 has no route from a to d within 1 transit router; 2 would do (max_transit_routers), or a reach (max_lightpath_km) of 800 km.", []string{"max_lightpath_km=799"}},
		{line, "within 0 transit routers; 1 would do (max_transit_routers), or a reach (max_lightpath_km) of 1200 km.", []string{"max_transit_routers=0"}},
		{line, "of up to 399 km, whatever the hop limit; a reach (max_lightpath_km) of 800 km would do.", []string{"max_lightpath_km=399"}},
		{strings.Replace(line, "to: d", "to: alone", 1), "from a to alone: no fibers with wavelengths connect them.", nil},
		{strings.Replace(triangle, "km: 200", "km: 200, wavelengths: 0", 1), "The traffic of a fills 2 lightpaths, but its fibers have 1 wavelength in all.", nil},
	} {
		run := plantest.Solve(t, plantest.Load(t, c.source, c.set...), record.Paper, "auto")
		if notes := strings.Join(run.Notes, "\n"); run.Status != record.Infeasible || len(run.Stages) > 0 || !strings.Contains(notes, c.want) {
			t.Errorf("%s after %d stages: %s\nwant: %s", run.Status, len(run.Stages), notes, c.want)
		}
	}
}

func TestWavelengthLimits(t *testing.T) {
	s := plantest.Load(t, triangle)
	checkOptimum(t, "a longer route", plantest.Solve(t, s, record.Tuned, "auto"), 600)
	if run := plantest.Solve(t, s, record.Tuned, "none"); run.Status != record.Feasible || run.Metrics["cost"] != 600 {
		t.Errorf("the heuristic gives %s %v", run.Status, run.Metrics)
	}
	run, err := solve.Execute(t.Context(), plantest.Job(t, s, record.Paper, "auto"))
	if err != nil || run.Status != record.Feasible || run.Metrics["cost"] != 600 || !strings.Contains(strings.Join(run.Notes, " "), "ignores wavelength limits") {
		t.Errorf("the paper model gives %+v, %v", run, err)
	}
	checkOptimum(t, "a router on the way", plantest.Solve(t, plantest.Load(t, triangle, "max_lightpath_km=499"), record.Tuned, "auto"), 100+2*500)

	s = plantest.Load(t, triangle, "max_lightpath_km=499", "max_transit_routers=0")
	run = plantest.Solve(t, s, record.Tuned, "auto")
	if checkOptimum(t, "no way around", run, math.Inf(1)); !strings.Contains(strings.Join(run.Notes, " "), "fiber a-b needs 1 more") {
		t.Errorf("the notes are %q", run.Notes)
	}
	if run := plantest.Solve(t, s, record.Tuned, "none"); run.Status != record.Unknown {
		t.Errorf("the heuristic alone claims %s", run.Status)
	}
}

func TestUnlistedRoutesForbidAProof(t *testing.T) {
	s := &scenarios.Scenario{Version: scenarios.Version, Name: "parallel", Nodes: []scenarios.Node{{ID: "a"}, {ID: "b"}},
		Demands: []scenarios.Demand{{From: "a", To: "b", Gbps: 20}}}
	for i := range 257 {
		s.Fibers = append(s.Fibers, scenarios.Fiber{A: "a", B: "b", Km: new(float64(100 + i)), Wavelengths: new(1)})
	}
	run := plantest.Solve(t, plantest.Resolve(t, s, "hop", "lightpath_cost_per_km=1"), record.Tuned, "auto")
	if run.Status != record.Feasible || run.Metrics["cost"] != 201 || *run.Bound != 200 || !strings.Contains(strings.Join(run.Notes, " "), "too many routes") {
		t.Errorf("%s at %v with the bound %v; notes: %q", run.Status, run.Metrics["cost"], *run.Bound, run.Notes)
	}
}

func TestEditedTemplateDecidesTheDesign(t *testing.T) {
	for rows, cost := range map[string]float64{"mine: core(c) = 0": 100 + 24, "mine: lightpaths(c,d) >= 3": 70 + 24 + 16} {
		job := plantest.Job(t, plantest.Load(t, line), record.Tuned, "auto")
		job.Templates = editTuned(t, rows)
		if run := plantest.Execute(t, job); run.Status != record.Optimal || run.Metrics["cost"] != cost {
			t.Errorf("%s: %s %v, want %v", rows, run.Status, run.Metrics, cost)
		}
	}
}

// An edit may call for a core router that no LSP passes.
func TestEditedTemplateMayForceAnIdleRouter(t *testing.T) {
	job := plantest.Job(t, plantest.Load(t, "example:hop-12"), record.Tuned, "auto")
	job.Templates = editTuned(t, "mine: core(n11) = 1")
	run := plantest.Execute(t, job)
	if run.Status != record.Optimal || math.Abs(run.Metrics["cost"]-515.82) > tolerance {
		t.Errorf("%s %v, want optimal at 515.82", run.Status, run.Metrics)
	}
}

func TestFirstExternalStageIsTheWholeModel(t *testing.T) {
	for _, model := range []string{record.Tuned, record.Paper} {
		job := plantest.Job(t, plantest.Load(t, "example:hop-12"), model, "none")
		job.Settings.External = true
		_, err := solve.Execute(t.Context(), job)
		if waiting, ok := errors.AsType[*solve.Waiting](err); !ok || waiting.Stage != "design" {
			t.Errorf("%s: %v", model, err)
		}
	}
}

func TestADesignSurvivesAnyTimeLimit(t *testing.T) {
	for _, model := range []string{record.Tuned, record.Paper} {
		for _, method := range []string{"exact", "two-phase"} {
			job := plantest.Job(t, plantest.Load(t, "example:hop-25", "method="+method), model, "auto")
			job.Settings.TimeLimit = 1e-6
			if run := plantest.Execute(t, job); run.Status != record.Feasible {
				t.Errorf("%s, %s: %s; notes: %q", model, method, run.Status, run.Notes)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, source := range map[string]string{
		"not read risks": strings.Replace(line, "km: 400", "km: 400, risks: [duct]", 1),
		"not read cost":  strings.Replace(line, "km: 400", "km: 400, cost: 2", 1),
		"needs demands":  strings.Replace(line, "{from: a, to: d, gbps: 4}", "", 1),
		"directed":       strings.Replace(line, "gbps: 4", "gbps: 4, directed: true", 1),
		"check the unit": strings.Replace(line, "gbps: 4", "gbps: 4e9", 1),
	} {
		_, _, err := load.Bytes("test.yaml", []byte(source), load.Options{Rules: formulations.Rules()})
		if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
	s := plantest.Load(t, "example:hop-25", "paths=enumerated", "max_transit_routers=unlimited")
	if _, err := solve.Execute(t.Context(), plantest.Job(t, s, record.Paper, "auto")); !errors.Is(err, scenarios.ErrInput) || !strings.Contains(fmt.Sprint(err), "too many paths") {
		t.Errorf("enumerating all paths: %v", err)
	}
}

func TestEverySolverProvesTheExample(t *testing.T) {
	for _, solver := range slices.Concat(solvers, []string{"none"}) {
		run := plantest.Solve(t, plantest.Load(t, "example:hop-12"), record.Tuned, solver)
		if checkClaims(t, solver, run, 415.82); solver != "none" && run.Status != record.Optimal {
			t.Errorf("%s: %s", solver, run.Status)
		}
	}
}
