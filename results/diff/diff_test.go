package diff

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// triangle returns a run whose design uses every part of the design type.
func triangle() *record.Run {
	lightpath := func(id, from, to string, fibers ...string) design.Lightpath {
		return design.Lightpath{ID: id, From: from, To: to, Fibers: fibers, Gbps: 10, Role: design.Working}
	}
	flow := func(demand string, gbps float64, hops ...design.Hop) design.Flow {
		return design.Flow{Demand: demand, Role: design.Working, From: "A", Gbps: gbps, Hops: hops}
	}
	hop := func(to string, over ...string) design.Hop { return design.Hop{To: to, Lightpaths: over} }
	backup := lightpath("p", "A", "B", "ac", "bc")
	backup.Role, backup.Protects = design.Protection, "x"
	s := &scenarios.Scenario{
		Name: "triangle", Formulation: "layerwise", Params: scenarios.Params{"lightpath_gbps": {Text: "10"}},
		Demands: []scenarios.Demand{{ID: "d1", From: "A", To: "B", Gbps: 4}},
	}
	run := &record.Run{Scenario: s, Blobs: record.Blobs{}, Summary: record.Summary{
		ID: "a", Status: record.Optimal, Verified: true, Formulation: s.Formulation, Solver: record.Solver{Name: "highs", Version: "1.8.0"},
		Stages: []record.Stage{{Name: "ports", Status: record.Optimal, ModelHash: "1111"}},
	}}
	run.Templates = map[string]record.Ref{"ports.tmpl": run.Blobs.Add([]byte("Minimize\n ports\nEnd\n"))}
	run.Design = &design.Design{
		Formulation: s.Formulation, Objective: []design.Goal{{Metric: "cost"}, {Metric: "fraction", Maximize: true}},
		Metrics: map[string]float64{"cost": 50, "fraction": 0.5},
		Fibers:  []design.Fiber{{ID: "ab", A: "A", B: "B", Wavelengths: 2}, {ID: "bc", A: "B", B: "C", Wavelengths: 2}},
		Routers: []design.Router{{ID: "A", Node: "A", Ports: []design.Ports{{Gbps: 10, Count: 3}}}},
		Lightpaths: []design.Lightpath{
			lightpath("x", "A", "B", "ab"), lightpath("y", "A", "B", "ab"), lightpath("z", "B", "C", "bc"), lightpath("w", "A", "C", "ab", "bc"), backup,
		},
		Flows: []design.Flow{flow("d1", 4, hop("B", "x")), flow("d2", 5, hop("B", "y"), hop("C", "z")), flow("d3", 3, hop("B", "y"))},
		Recoveries: []design.Recovery{{
			Failure:    design.Failure{Kind: design.PortFailure, ID: "z", Router: "C"},
			Lightpaths: []design.Lightpath{lightpath("n", "A", "C", "ac")}, Released: []string{"w"}, Flows: []design.Flow{flow("d2", 5, hop("C", "n"))},
		}},
	}
	return run
}

// changed contrasts the triangle with a changed one, and lists the differences.
func changed(change func(*record.Run)) (*Result, []string) {
	a, b := triangle(), triangle()
	change(b)
	a.ScenarioHash, b.ScenarioHash = a.Scenario.Hash(), b.Scenario.Hash()
	result := Runs(a, b)
	var lines []string
	for _, section := range result.Sections() {
		for _, c := range section.Changes {
			lines = append(lines, fmt.Sprintf("%s/%s: %s -> %s", section.Title, c.Subject, c.A, c.B))
		}
	}
	return result, lines
}

func TestVerdicts(t *testing.T) {
	another := func(cost, fraction float64) func(*record.Run) {
		return func(r *record.Run) {
			r.Design.Fibers[0].Wavelengths++
			r.Design.Metrics = map[string]float64{"cost": cost, "fraction": fraction}
		}
	}
	for _, test := range []struct {
		change   func(*record.Run)
		verdict  Verdict
		headline string
	}{
		{func(r *record.Run) { r.Solver.Version = "1.15.1" }, Identical, "Identical: the same design (cost 50, fraction 0.5)."},
		{another(50+1e-10, 0.5), Equal, "Equal cost, but another optimum"},
		{another(45, 0.1), Better, "B is better: cost 45 against 50 (-5, -10%)."},
		{another(50.001, 0.9), Worse, "B is worse: cost 50.001 against 50"},
		{another(50, 0.75), Better, "B is better: fraction 0.75 against 0.5 (+0.25, +50%), at equal cost 50."},
		{another(50, 0.25), Worse, "B is worse: fraction"},
		{func(r *record.Run) { r.Design.Metrics["cost"] = 1 }, NotComparable, "the networks are the same, yet"},
		{func(r *record.Run) { delete(r.Design.Metrics, "cost") }, NotComparable, "does not state its cost"},
		{func(r *record.Run) { r.Design.Objective = r.Design.Objective[:1] }, NotComparable, "do not share an objective"},
		{func(r *record.Run) { r.Scenario.Demands[0].Gbps = 5 }, NotComparable, "the scenarios differ in demand d1."},
		{func(r *record.Run) { r.Formulation = "hop" }, NotComparable, "A is a layerwise design and B a hop one"},
		{func(r *record.Run) { r.Violations = []string{"overloaded"} }, NotComparable, "B fails verification (overloaded)"},
		{func(r *record.Run) { r.Design, r.Status = nil, record.Unknown }, NotComparable, "B has no design"},
		{func(r *record.Run) { r.Design, r.Status = nil, record.Infeasible }, NotComparable, "B calls the scenario infeasible"},
	} {
		if result, _ := changed(test.change); result.Verdict != test.verdict || !strings.Contains(result.Headline, test.headline) {
			t.Errorf("got %s, %q; want %s, %q", result.Verdict, result.Headline, test.verdict, test.headline)
		}
	}
	infeasible := triangle()
	infeasible.Design, infeasible.Status = nil, record.Infeasible
	if result := Runs(infeasible, infeasible); result.Verdict != Identical {
		t.Error(result.Headline)
	}
}

func TestEachChangeIsReportedOnceInItsLayer(t *testing.T) {
	for want, change := range map[string]func(*record.Run){
		"Inputs/solver version: 1.8.0 -> 1.15.1":       func(r *record.Run) { r.Solver.Version = "1.15.1" },
		"Inputs/seed: 0 -> 7":                          func(r *record.Run) { r.Settings.Seed = 7 },
		"Inputs/solver options:  -> presolve=off":      func(r *record.Run) { r.Settings.SolverOptions = []string{"presolve=off"} },
		"Inputs/parameter lightpath_gbps: 10 -> 40":    func(r *record.Run) { r.Scenario.Params["lightpath_gbps"] = scenarios.Value{Text: "40"} },
		"Inputs/demand d1: gbps: 4 -> gbps: 5":         func(r *record.Run) { r.Scenario.Demands[0].Gbps = 5 },
		"Outcome/stage ports: optimal -> feasible":     func(r *record.Run) { r.Stages[0].Status = record.Feasible },
		"Outcome/stage ports model: 1111":              func(r *record.Run) { r.Stages[0].ModelHash = "2222" },
		"Fibers/ab: 2 wavelengths -> 1 wavelength":     func(r *record.Run) { r.Design.Fibers[0].Wavelengths = 1 },
		"Routers/A:  -> class large":                   func(r *record.Run) { r.Design.Routers[0].Class = "large" },
		"Routers/A: 3 ports of 10 Gbps -> 4 ports":     func(r *record.Run) { r.Design.Routers[0].Ports[0].Count = 4 },
		"Lightpaths/A - B: 10 Gbps over ab -> 10 Gbps": func(r *record.Run) { r.Design.Lightpaths[1].Fibers = []string{"ac", "bc"} },
		"Flows/d2: 5 Gbps via A - B - C -> 5 Gbps via A - C": func(r *record.Run) {
			r.Design.Flows[1].Hops = []design.Hop{{To: "C", Lightpaths: []string{"w"}}}
		},
		"Grooming/A - B: 10 Gbps over ab carries d2 5 Gbps + d3 3 Gbps;": func(r *record.Run) { r.Design.Flows[2].Hops[0].Lightpaths[0] = "x" },
		"Grooming/A - B: 10 Gbps over ab carries d2":                     func(r *record.Run) { r.Design.Lightpaths[4].Protects = "y" },
		"Recovery/the port of B - C (10 Gbps over bc) at C: releases":    func(r *record.Run) { r.Design.Recoveries[0].Released = nil },
	} {
		if _, lines := changed(change); len(lines) != 1 || !strings.HasPrefix(lines[0], want) {
			t.Errorf("got %q, want only %q", lines, want)
		}
	}
}

func TestTemplateChangeShowsItsLines(t *testing.T) {
	result, _ := changed(func(r *record.Run) { r.Templates["ports.tmpl"] = r.Blobs.Add([]byte("Minimize\n cost\nEnd\n")) })
	if len(result.Inputs) != 1 || !strings.Contains(result.Inputs[0].Detail, "\n- ports\n+ cost\n") {
		t.Errorf("got %q", result.Inputs)
	}
}

func TestDesignFileIsVerifiedAgainstTheOtherSidesScenario(t *testing.T) {
	file := Side{Name: "design.json", Design: triangle().Design}
	if result := Sides(file, file); result.Verdict != Identical {
		t.Error(result.Headline)
	}
	// The triangle's design has routers and fibers that its scenario lacks.
	if result := Sides(RunSide(triangle()), file); !strings.Contains(result.Headline, "B fails verification") {
		t.Error(result.Headline)
	}
}

func TestNumberingOrderAndDirectionAreNoDifference(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == seed.DefValue {
		_ = seed.Value.Set("1") // a valid number
	}
	rapid.Check(t, func(t *rapid.T) {
		old := []string{"x", "y", "z", "w", "p", "n"}
		renamed := rapid.Permutation(old).Draw(t, "ids")
		rename := func(id *string) {
			if i := slices.Index(old, *id); i >= 0 {
				*id = renamed[i]
			}
		}
		rewrite := func(lightpaths []design.Lightpath, flows []design.Flow) {
			for i := range lightpaths {
				l := &lightpaths[i]
				rename(&l.ID)
				rename(&l.Protects)
				if rapid.Bool().Draw(t, "reverse lightpath") {
					l.From, l.To = l.To, l.From
					slices.Reverse(l.Fibers)
				}
			}
			for i := range flows {
				f := &flows[i]
				for _, hop := range f.Hops {
					rename(&hop.Lightpaths[0])
				}
				if rapid.Bool().Draw(t, "reverse flow") {
					for j := range f.Hops {
						f.From, f.Hops[j].To = f.Hops[j].To, f.From
					}
					slices.Reverse(f.Hops)
				}
			}
			copy(lightpaths, rapid.Permutation(lightpaths).Draw(t, "lightpaths"))
			copy(flows, rapid.Permutation(flows).Draw(t, "flows"))
		}
		result, lines := changed(func(r *record.Run) {
			recovery := &r.Design.Recoveries[0]
			rewrite(r.Design.Lightpaths, r.Design.Flows)
			rewrite(recovery.Lightpaths, recovery.Flows)
			rename(&recovery.Failure.ID)
			rename(&recovery.Released[0])
		})
		if result.Verdict != Identical || len(lines) > 0 {
			t.Errorf("%s %q", result.Headline, lines)
		}
	})
}
