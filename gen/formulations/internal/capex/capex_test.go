package capex_test

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
	"github.com/lambdaplan/lambdaplan/solve"
	"github.com/lambdaplan/lambdaplan/templates"
)

const (
	benchmark = "scripts/benchmarks/capex-national.yaml"
	// square costs 54 jointly and 104 as an overlay.
	square = `version: 1
name: square
formulation: capex
nodes: [{id: n1}, {id: n2}, {id: n3}, {id: n4}]
fibers:
- {a: n1, b: n2, km: 100}
- {a: n2, b: n3, km: 100}
- {a: n3, b: n4, km: 100}
- {a: n4, b: n1, km: 100}
routers:
- {id: m1, role: metro, at: n1}
- {id: m2, role: metro, at: n3}
- {id: t1, role: transit, at: n2}
- {id: t2, role: transit, at: n4}
demands:
- {from: m1, to: m2, gbps: 8}
`
)

func squareWith(oldAndNew ...string) string { return strings.NewReplacer(oldAndNew...).Replace(square) }

func TestReferences(t *testing.T) {
	for _, r := range plantest.References(t, "capex") {
		t.Run(r.Name, func(t *testing.T) {
			run := plantest.Solve(t, r.Scenario, record.Tuned, "auto")
			r.Check(t, run)
			checkStarts(t, run)
			unrefined := plantest.Resolve(t, r.Scenario, "capex", "refinement_rounds=0")
			if cost := plantest.Solve(t, unrefined, record.Tuned, "none").Metrics["cost"]; cost == 0 || cost > 1.01*r.Value {
				t.Errorf("the genetic algorithm alone reaches %v, more than 1%% above %v", cost, r.Value)
			}
		})
	}
}

// Each cost is worked out in the comment above it.
func TestVariationsOnTheSquare(t *testing.T) {
	for name, c := range map[string]struct {
		yaml           string
		set            []string
		joint, overlay float64
	}{
		"as it is": {square, nil, 54, 104},
		// Four ports, two routers, and 200 km or twice 200 km.
		"bypass": {square, []string{"bypass_gbps=8"}, 6 + 6 + 30, 6 + 6 + 40},
		// With t1 beside m1, an overlay has a pair of 400 km less.
		"a choice of sites": {squareWith("at: n2}", "at: [n2, n1]}"), nil, 54, 64},
		// 10 km more on each lightpath of m1.
		"access fiber": {squareWith("at: n1}", "at: n1, access_km: 10}"), nil, 55.5, 106},
		// Eight ports at 1 instead of 1.5.
		"a faster port that is cheaper": {square, []string{"ports=[{gbps: 10, cost: 1.5}, {gbps: 40, cost: 1}]"}, 50, 100},
		// m2 gives way to two exits with a port each, or to one twinned exit: one more router.
		"internet": {squareWith("{id: m2, role: metro, at: n3}", "{id: i1, role: interconnection, at: n3}\n- {id: i2, role: interconnection, at: n3}",
			"from: m1, to: m2", "from: internet, to: m1"), nil, 57, 107},
		"odd ids":                             {squareWith("m1", `"Köln, Süd (1)"`, "t1", `"1e5"`, "t2", `"inf"`, "n2", `"a very long name of a node"`), nil, 54, 104},
		"an isolated node and an idle router": {squareWith("{id: n4}]", "{id: n4}, {id: n5}]", "demands:", "- {id: m3, role: metro, at: n5}\ndemands:"), nil, 54, 104},
	} {
		for approach, want := range map[string]float64{"joint": c.joint, "overlay": c.overlay} {
			t.Run(name+"/"+approach, func(t *testing.T) {
				set := append(slices.Clone(c.set), "approach="+approach)
				exact := plantest.Solve(t, plantest.Load(t, c.yaml, slices.Concat(set, noHeuristic)...), record.Tuned, "auto")
				heuristic := plantest.Solve(t, plantest.Load(t, c.yaml, set...), record.Tuned, "none")
				if exact.Status != record.Optimal || !near(exact.Metrics["cost"], want) || !near(heuristic.Metrics["cost"], want) {
					t.Errorf("%s at %v, the heuristic at %v, want %v", exact.Status, exact.Metrics["cost"], heuristic.Metrics["cost"], want)
				}
			})
		}
	}
}

func TestEverySolver(t *testing.T) {
	for _, solver := range []string{"highs", "cbc", "glpk"} {
		for approach, want := range map[string]float64{"joint": 54, "overlay": 104} {
			t.Run(solver+"/"+approach, func(t *testing.T) {
				s := plantest.Load(t, square, "approach="+approach, "ports=[{gbps: 10, cost: 1.5}]")
				for _, model := range []string{record.Tuned, record.Paper} {
					if model == record.Paper && approach == "joint" && solver != "highs" && !plantest.Long() {
						continue // they take many seconds even on this
					}
					run := plantest.Solve(t, s, model, solver)
					if run.Status != record.Optimal || !near(run.Metrics["cost"], want) {
						t.Errorf("%s is %s at %v, want %v", model, run.Status, run.Metrics["cost"], want)
					}
					plantest.CheckReplay(t, run)
				}
			})
		}
	}
}

func TestPaperOverlayClaimsNoOptimumFromAnEstimate(t *testing.T) {
	s := plantest.Load(t, "scenarios/testdata/reference/capex-overlay-small.yaml")
	run := plantest.Solve(t, s, record.Paper, "auto")
	if run.Status != record.Feasible || run.Metrics["cost"] < 455.7-1e-6 || *run.Bound > 455.7 || len(run.Stages) != 2 {
		t.Errorf("%s at %v with the bound %v after %d stages", run.Status, run.Metrics["cost"], *run.Bound, len(run.Stages))
	}
}

func TestAnnexSize(t *testing.T) {
	const needsRegrouping = 21
	for seed := range 60 {
		if seed >= plantest.Cases(3, 60) && seed != needsRegrouping {
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			drawn := shape{nodes: 9, chords: 2, metros: 4, transits: 3, demands: 5, sizes: []float64{1, 2, 4, 6, 12, 20, 30}}.draw(plantest.Random(seed))
			s := plantest.Resolve(t, drawn, "capex")
			exact, heuristic := plantest.Solve(t, s, record.Tuned, "auto"), plantest.Solve(t, s, record.Tuned, "none")
			checkStarts(t, exact)
			if exact.Status != record.Optimal || !heuristic.Verified || heuristic.Metrics["cost"] > 1.01*exact.Metrics["cost"] {
				t.Errorf("exact is %s at %v, the heuristic at %v", exact.Status, exact.Metrics["cost"], heuristic.Metrics["cost"])
			}
			t.Log(exact.Metrics["cost"], heuristic.Metrics["cost"], len(exact.Stages), exact.Seconds, heuristic.Seconds)
		})
	}
}

func TestNationalDesignsListEveryRecovery(t *testing.T) {
	for _, source := range []string{benchmark, "example:capex-national"} {
		run := plantest.Solve(t, plantest.Load(t, source, "generations=1", "refinement_rounds=0"), record.Tuned, "none")
		if run.Status != record.Feasible || run.Bound == nil {
			t.Fatalf("%s is %s with the bound %v", source, run.Status, run.Bound)
		}
		d := run.Design
		backbone := slices.DeleteFunc(slices.Clone(d.Routers), func(r design.Router) bool { return r.Role == scenarios.Metro })
		if want := len(d.Fibers) + len(backbone) + 2*len(d.Lightpaths); len(d.Recoveries) != want {
			t.Errorf("%s has %d recoveries, want %d", source, len(d.Recoveries), want)
		}
	}
}

func TestThreadsDoNotChangeTheDesign(t *testing.T) {
	drawn := shape{nodes: 10, chords: 6, metros: 8, transits: 3, exits: 2, demands: 20, sizes: []float64{0.3, 1.1, 4, 12}}.draw(plantest.Random(1))
	drawn.Fibers[0].Wavelengths = new(2)
	s := plantest.Resolve(t, drawn, "capex", "generations=5", "refinement_rounds=1")
	hash := func(seed int64, threads int) string {
		job := plantest.Job(t, s, record.Tuned, "none")
		job.Settings.Seed, job.Settings.Threads, job.Settings.TimeLimit = seed, threads, 0
		return plantest.Execute(t, job).DesignHash
	}
	if one := hash(1, 1); one == "" || one != hash(1, 4) || one == hash(2, 4) {
		t.Error("the design must depend on the seed, and not on the threads")
	}
}

func TestThereIsADesignWithNoTimeAtAll(t *testing.T) {
	for _, model := range []string{record.Tuned, record.Paper} {
		job := plantest.Job(t, plantest.Load(t, "example:capex-annex"), model, "auto")
		job.Settings.TimeLimit = 1e-6
		run := plantest.Execute(t, job)
		if run.Status != record.Feasible {
			t.Errorf("%s is %s: %q", model, run.Status, run.Notes)
		}
		plantest.CheckReplay(t, run)
	}
}

func TestPaperRefusesAVastJointModel(t *testing.T) {
	_, err := solve.Execute(t.Context(), plantest.Job(t, plantest.Load(t, benchmark), record.Paper, "auto"))
	if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), "billion nonzeros") || !strings.Contains(err.Error(), "method=brkga") {
		t.Errorf("got %v", err)
	}
}

func TestInfeasibleScenariosAreExplained(t *testing.T) {
	twoDemands := squareWith("gbps: 8}", "gbps: 80}\n- {from: m1, to: m2, gbps: 80}")
	for want, c := range map[string]struct {
		yaml string
		set  []string
	}{
		"the fastest port has 100 Gbps":          {squareWith("gbps: 8", "gbps: 101"), nil},
		"Router m1 must switch 8 Gbps":           {square, []string{"router_classes=[{gbps: 5, ports: 4, cost: 1}]"}},
		"when router t1 fails: no other transit": {squareWith("- {id: t2, role: transit, at: n4}\n", ""), nil},
		"when fiber n1-n2 fails":                 {squareWith("b: n1, km: 100", "b: n1, km: 100, wavelengths: 0"), nil},
		"two fiber-disjoint lightpaths":          {squareWith("- {a: n4, b: n1, km: 100}\n", ""), []string{"approach=overlay"}},
		"there is no interconnection router":     {squareWith("to: m2", "to: internet"), nil},
		"within max_virtual_link_km":             {square, []string{"max_virtual_link_km=99"}},
		"within max_channels_per_link":           {twoDemands, []string{"max_channels_per_link=1"}},
		"needs 1 more wavelengths":               {squareWith("b: n2, km: 100", "b: n2, km: 100, wavelengths: 1"), []string{"approach=overlay"}},
		"fails, fiber n1-n2 needs 1 more":        {strings.Replace(twoDemands, "b: n2, km: 100", "b: n2, km: 100, wavelengths: 1", 1), nil},
	} {
		t.Run(want, func(t *testing.T) {
			run := plantest.Solve(t, plantest.Load(t, c.yaml, c.set...), record.Tuned, "auto")
			if run.Status != record.Infeasible || !strings.Contains(strings.Join(run.Notes, "\n"), want) {
				t.Errorf("%s: %q", run.Status, run.Notes)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		yaml string
		set  []string
	}{
		"does not read risks":                    {squareWith("b: n2, km: 100", "b: n2, km: 100, risks: [duct]"), nil},
		"does not read cost":                     {squareWith("b: n2, km: 100", "b: n2, km: 100, cost: 2"), nil},
		"does not read core_router_cost":         {squareWith("{id: n1}", "{id: n1, core_router_cost: 2}"), nil},
		"does not read max_transit_routers":      {squareWith("gbps: 8", "gbps: 8, max_transit_routers: 1"), nil},
		"has the role transit":                   {squareWith("to: m2", "to: t1"), nil},
		"twice":                                  {square, []string{"ports=[{gbps: 10, cost: 1}, {gbps: 10, cost: 2}]"}},
		"gbps in row 1 of ports must be above 0": {square, []string{"ports=[{gbps: 0, cost: 1}]"}},
		"whole number":                           {square, []string{"router_classes=[{gbps: 10, ports: 2.5, cost: 1}]"}},
		"room for children":                      {square, []string{"elite_fraction=0.8"}},
	} {
		_, _, err := load.Bytes("test.yaml", []byte(c.yaml), load.Options{Set: c.set, Rules: formulations.Rules()})
		if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// With edited templates the model holds every failure, and its solution is the design.
func TestEditedTemplatesDecideTheDesign(t *testing.T) {
	for approach, want := range map[string]float64{"joint": 54 + 1.5, "overlay": 104 + 1.5} {
		name := "capex/" + approach + "-tuned.tmpl"
		text, err := fs.ReadFile(templates.Files, name)
		if err != nil {
			t.Fatal(err)
		}
		job := plantest.Job(t, plantest.Load(t, square, "approach="+approach), record.Tuned, "auto")
		job.Templates = gen.Templates{Replaced: map[string]string{
			name: strings.Replace(string(text), "Subject To", "Subject To\n roomy: class(m1,2) = 1", 1),
		}}
		if run := plantest.Execute(t, job); run.Status != record.Optimal || !near(run.Metrics["cost"], want) || len(run.Stages) != 1 {
			t.Errorf("%s is %s at %v after %d stages, want %v", approach, run.Status, run.Metrics["cost"], len(run.Stages), want)
		}
	}
}

func TestThePooledModelIsLeftOutWhereItIsTooLarge(t *testing.T) {
	for source, want := range map[string]bool{"example:capex-ring": true, "example:capex-national": false} {
		s := plantest.Load(t, source, "method=brkga", "population=2", "generations=0", "refinement_rounds=0")
		run := plantest.Solve(t, s, record.Tuned, "auto")
		pooled := slices.ContainsFunc(run.Stages, func(stage record.Stage) bool { return stage.Name == "bound" })
		if pooled != want || run.Bound == nil {
			t.Errorf("%s: that the pooled model is solved is %v, and the bound is %v", source, pooled, run.Bound)
		}
	}
}
