package mplsotn_test

import (
	"context"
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
)

var models = []string{record.Tuned, record.Paper}

// sketch writes a scenario from fibers such as "a-b" or "a-b:cost=2" and demands such as "a-b:4".
func sketch(fibers, demands string) string {
	var nodes, lines []string
	for _, f := range strings.Fields(fibers) {
		ends, extra, _ := strings.Cut(f, ":")
		a, b, _ := strings.Cut(ends, "-")
		nodes = append(nodes, "- {id: "+a+"}", "- {id: "+b+"}")
		lines = append(lines, fmt.Sprintf("- {a: %s, b: %s, %s}", a, b, strings.ReplaceAll(extra, "=", ": ")))
	}
	lines = append(lines, "demands:")
	for _, d := range strings.Fields(demands) {
		ends, gbps, _ := strings.Cut(d, ":")
		from, to, _ := strings.Cut(ends, "-")
		lines = append(lines, fmt.Sprintf("- {from: %s, to: %s, gbps: %s}", from, to, gbps))
	}
	slices.Sort(nodes)
	return "version: 1\nformulation: mpls-otn\nnodes:\n" + strings.Join(slices.Concat(slices.Compact(nodes), []string{"fibers:"}, lines), "\n") + "\n"
}

const (
	testdata      = "gen/formulations/internal/mplsotn/testdata/"
	square        = "a-b b-c c-d d-a"
	squareTraffic = "a-b:4 b-c:4 a-c:1"
)

func expect(t *testing.T, run *record.Run, status record.Status, metric string, value float64) {
	t.Helper()
	if run.Status != status || math.Abs(run.Metrics[metric]-value) > 1e-6 {
		t.Errorf("%s with %s %v, want %s with %v; notes: %q", run.Status, metric, run.Metrics[metric], status, value, run.Notes)
	}
}

func expectNote(t *testing.T, run *record.Run, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(run.Notes, "\n"), want) {
		t.Errorf("%s with the notes %q, which lack %q", run.Status, run.Notes, want)
	}
}

func TestReferences(t *testing.T) {
	for _, r := range plantest.References(t, "mpls-otn") {
		for _, model := range models {
			t.Run(r.Name+"-"+model, func(t *testing.T) {
				if model == record.Paper && len(r.Scenario.Nodes) > 4 && !plantest.Long() {
					t.Skip("the paper's model is slow to prove this; set LAMBDAPLAN_LONG=1")
				}
				r.Check(t, plantest.Solve(t, r.Scenario, model, "auto"))
			})
		}
	}
}

func TestEverySolverFeedsBackADeadEnd(t *testing.T) {
	for _, solver := range []string{"cbc", "glpk"} {
		for _, model := range models {
			t.Run(solver+"-"+model, func(t *testing.T) {
				run := plantest.Solve(t, plantest.Load(t, sketch(square, squareTraffic), "survivability=single-layer"), model, solver)
				expect(t, run, record.Optimal, "cost", 115.8)
			})
		}
	}
}

func TestKnownOptima(t *testing.T) {
	for _, c := range []struct {
		name, fibers, demands, set string
		metric                     string
		value                      float64
	}{
		// The three hops of a-b-c-d leave no disjoint route, so both routes take four.
		{"a trap", "a-b b-c c-d a-e e-f f-c b-g g-h h-d", "a-d:5", "survivability=spare-unprotected max_lightpaths_per_pair=1", "wavelength_links", 8},
		// Two lightpaths hold 20 Gbps, and pass every counting rule, but cannot hold these.
		{"capacity does not pool", "a-b", "a-b:5.5 a-b:3.2 a-b:3.2 a-b:3.2 a-b:2.4 a-b:2.4", "max_lightpaths_per_pair=3", "lightpaths", 3},
		{"parallel fibers protect each other", "a-b a-b", "a-b:5", "survivability=single-layer", "cost", 40},
		{"unless they share a risk", "a-b:risks=[duct] a-b:risks=[duct] a-c c-b", "a-b:5", "survivability=double", "cost", 43},
		{"a fiber's cost replaces the price", "a-b:cost=7 a-c:cost=0 c-b", "a-b:5", "approach=integrated", "optical_cost", 3},
		{"a full fiber is passed by", "a-b:wavelengths=1 a-c c-b", "a-b:8 a-b:8", "approach=sequential", "wavelength_links", 3},
		// With one interface at a, its LSP to c shares the lightpath to b, or the reverse.
		{"few interfaces force grooming", "a-b:wavelengths=1 b-c", "a-b:5 a-c:5", "max_interfaces=2", "cost", 44},
		{"prices of zero", square, squareTraffic, "survivability=shared-pool interface_cost=0 oxc_port_cost=0 transponder_cost=0", "cost", 0},
		{"split demands", "a-b", "a-b:25 b-a:5", "split_demands=true max_lightpaths_per_pair=3", "cost", 60},
	} {
		for _, model := range models {
			t.Run(c.name+"-"+model, func(t *testing.T) {
				run := plantest.Solve(t, plantest.Load(t, sketch(c.fibers, c.demands), strings.Fields(c.set)...), model, "auto")
				expect(t, run, record.Optimal, c.metric, c.value)
			})
		}
	}
}

func TestInfeasibleScenariosAreExplained(t *testing.T) {
	const bowTie = "a-b b-c c-a c-d d-e e-c"
	for _, c := range []struct{ fibers, demands, set, want string }{
		{"a-b c-d", "a-b:1 a-d:1", "", "No fiber route with a free wavelength joins the ends of LSP d2 (a to d)."},
		{square + " d-e", "a-b:1 a-e:1 e-b:1", "survivability=double", "Fiber d-e is a bridge: its failure separates the ends of LSPs d2 (a to e), d3 (e to b)."},
		{bowTie, "a-c:1 a-e:1", "survivability=single-layer", "Node c is a cut node: its failure separates the ends of LSP d2 (a to e)."},
		{"a-b:risks=[duct] b-c c-a:risks=[duct]", "a-b:1", "survivability=shared-pool", "Risk group duct is a cut"},
		{square, "a-b:6 a-c:6", "survivability=double max_interfaces=3", "The LSPs of a fill 2 lightpaths, or 4 with protection, but max_interfaces is 3."},
		{"a-b:wavelengths=1", "a-b:6 a-b:6", "", "its fibers have 1 wavelength in all"},
		{"a-b", "a-b:6 a-b:6 a-b:6", "", "max_lightpaths_per_pair = 2 allows 2"},
		{"a-b b-c:wavelengths=1 c-d", "a-d:6 b-c:6", "", "fiber b-c needs 1 more wavelengths"},
		{"a-b", "a-b:5.5 a-b:3.2 a-b:3.2 a-b:3.2 a-b:2.4 a-b:2.4", "", "do not fit 2 lightpaths a pair"},
	} {
		for _, model := range models {
			t.Run(c.want+"-"+model, func(t *testing.T) {
				run := plantest.Solve(t, plantest.Load(t, sketch(c.fibers, c.demands), strings.Fields(c.set)...), model, "auto")
				if expectNote(t, run, c.want); run.Status != record.Infeasible {
					t.Errorf("status %s", run.Status)
				}
			})
		}
	}
}

func TestABridgeMattersOnlyToItsLSPs(t *testing.T) {
	run := plantest.Solve(t, plantest.Load(t, sketch(square+" d-e", squareTraffic), "survivability=shared-pool"), record.Tuned, "auto")
	expect(t, run, record.Optimal, "cost", 109.8)
}

// The cheapest working layer is a star that takes all three fibers of h and leaves it one
// interface, for a spare lightpath that has no way out. Feedback finds a dearer layer, but by a guess.
func TestFeedbackBeyondProofIsNotOptimal(t *testing.T) {
	s := plantest.Load(t, sketch("h-a h-b h-c a-b b-c c-a", "h-a:3 h-b:3 h-c:3 a-b:1 b-c:1"), "survivability=single-layer", "max_interfaces=4")
	for _, model := range models {
		run := plantest.Solve(t, s, model, "auto")
		if expectNote(t, run, "could not be protected"); !run.Verified || run.Status != record.Feasible {
			t.Errorf("%s: %s with %v", model, run.Status, run.Metrics)
		}
	}
}

// When b fails, the full lightpath a-c and the small LSP both need the way by d, where a
// pool of one would do otherwise. The tuned model sends a backup of a-b or b-c that way
// too, which makes the pool two. The paper's rule allows no such meeting at all.
func TestAPoolHoldsAllThatOneFailureCallsOn(t *testing.T) {
	s := plantest.Load(t, sketch("a-b a-b b-c b-c a-d d-e e-c", squareTraffic+" a-c:10"), "survivability=shared-pool")
	expect(t, plantest.Solve(t, s, record.Tuned, "auto"), record.Optimal, "wavelength_links", 12)
	expect(t, plantest.Solve(t, s, record.Tuned, "none"), record.Feasible, "wavelength_links", 12)
	expect(t, plantest.Solve(t, s, record.Paper, "auto"), record.Feasible, "working_packet_cost", 54.2)
}

// On this ring the stages of the double option cost 185.6, and the least cost is 138.
func TestAStagedOptimumIsStagewise(t *testing.T) {
	for _, model := range models {
		run := plantest.Solve(t, plantest.Load(t, testdata+"least-cost/double-integrated-4.yaml"), model, "auto")
		expect(t, run, record.Optimal, "cost", 185.6)
		expectNote(t, run, "--set approach=joint")
		if run.Proof != record.Stagewise || model == record.Tuned && (run.Bound == nil || *run.Bound > 138+1e-6) {
			t.Errorf("%s: the proof is %q, with the bound %v", model, run.Proof, run.Bound)
		}
	}
}

func TestOneStageIsAGlobalProof(t *testing.T) {
	for _, model := range models {
		run := plantest.Solve(t, plantest.Load(t, sketch(square, squareTraffic), "approach=integrated"), model, "auto")
		if run.Status != record.Optimal || run.Proof != record.Global || run.Bound == nil {
			t.Errorf("%s: %s with the proof %q and the bound %v", model, run.Status, run.Proof, run.Bound)
		}
	}
}

// The stages use up the wavelengths that protection needs. The least cost is at most 230.4.
func TestTightWavelengthsStillGiveADesign(t *testing.T) {
	for _, model := range models {
		requireDesign(t, plantest.Solve(t, plantest.Load(t, testdata+"tight-wavelengths.yaml"), model, "auto"))
	}
	run := plantest.Solve(t, plantest.Load(t, testdata+"tight-wavelengths.yaml", "approach=joint"), record.Tuned, "auto")
	if run.Status != record.Optimal || run.Metrics["cost"] > 230.4+1e-6 {
		t.Errorf("joint is %s at %v", run.Status, run.Metrics["cost"])
	}
}

func TestTinyDemandsNeedTheirLightpaths(t *testing.T) {
	for _, model := range models {
		for _, solver := range []string{"highs", "cbc", "glpk"} {
			run := plantest.Solve(t, plantest.Load(t, testdata+"tiny-demands.yaml"), model, solver)
			expect(t, run, record.Optimal, "working_packet_cost", 34)
		}
	}
}

func TestAnInterruptedRunEndsWithADesign(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, option := range options {
		for _, variant := range [][2]string{{record.Tuned, "sequential"}, {record.Paper, "sequential"}, {record.Tuned, "joint"}} {
			model := variant[0]
			s := plantest.Load(t, "example:mpls-otn-12", "survivability="+option, "approach="+variant[1])
			run, err := solve.Execute(ctx, plantest.Job(t, s, model, "auto"))
			if err != nil || !run.Verified || run.Status != record.Feasible {
				t.Errorf("%s, %s: %v, %s; notes: %q", option, model, err, run.Status, run.Notes)
			}
		}
	}
}

func TestAnEditedTemplateDecidesTheDesign(t *testing.T) {
	for model, row := range map[string]string{record.Tuned: "lightpaths(a,b)", record.Paper: "lightpaths(a,b,1) + lightpaths(a,b,2)"} {
		job := plantest.Job(t, plantest.Load(t, sketch(square, squareTraffic), "survivability=shared-pool"), model, "auto")
		name := "mpls-otn/grooming-" + model + ".tmpl"
		text := strings.Replace(gen.Templates{}.Texts("mpls-otn")[name], "Subject To",
			"Subject To\n{{if eq .Role \"working\"}} banned: "+row+" = 0{{end}}", 1)
		job.Templates = gen.Templates{Replaced: map[string]string{name: text}}
		// The LSP of 4 Gbps now passes c.
		expect(t, plantest.Execute(t, job), record.Optimal, "working_packet_cost", 37.2)
	}
}

func TestOddNodeNamesReachTheModelsSafely(t *testing.T) {
	text := strings.NewReplacer(" a,", ` "Saint-Étienne: (nord)",`, " a}", ` "Saint-Étienne: (nord)"}`, " b,", ` "Saint-Étienne: (sud)",`,
		" b}", ` "Saint-Étienne: (sud)"}`, " c,", " risk,", " c}", " risk}").Replace(sketch(square, squareTraffic))
	for _, model := range models {
		run := plantest.Solve(t, plantest.Load(t, text, "survivability=single-layer", "approach=integrated"), model, "auto")
		expect(t, run, record.Optimal, "cost", 110.2)
	}
}

func TestWhatCannotBeHonouredIsRefused(t *testing.T) {
	for want, text := range map[string]string{
		"test.yaml:10:26: LSP d2 of 25 Gbps is larger than a lightpath of 10 Gbps": sketch("a-b", "a-b:1 a-b:25"),
		"check their unit":                  sketch("a-b", "a-b:1e9") + "params: {split_demands: true}\n",
		"does not read max_transit_routers": sketch("a-b", "a-b:1,max_transit_routers:1"),
		"does not read core_router_cost":    strings.Replace(sketch("a-b", "a-b:1"), "id: a", "id: a, core_router_cost: 1", 1),
	} {
		text = strings.Replace(text, ",max_transit_routers:", ", max_transit_routers: ", 1)
		_, _, err := load.Bytes("test.yaml", []byte(text), load.Options{Rules: formulations.Rules()})
		if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSplittingKeepsTrafficAndIsDoneOnce(t *testing.T) {
	s := plantest.Load(t, sketch("a-b", "a-b:25 b-a:20 a-b:10"), "split_demands=true")
	var got []string
	for _, d := range s.Demands {
		got = append(got, fmt.Sprint(d.ID, " ", d.Gbps))
	}
	if want := []string{"d1 10", "d2 10", "d3 10", "d1.2 10", "d1.3 5", "d2.2 10"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if again := plantest.Resolve(t, s, "mpls-otn"); again.Hash() != s.Hash() {
		t.Error("resolving again changes the scenario")
	}
}
