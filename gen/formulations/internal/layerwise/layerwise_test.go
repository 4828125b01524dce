package layerwise_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/solve"
)

func TestReferences(t *testing.T) {
	for _, reference := range plantest.References(t, "layerwise") {
		t.Run(reference.Name, func(t *testing.T) {
			reference.Check(t, plantest.Solve(t, reference.Scenario, record.Tuned, "auto"))
			if plantest.Long() {
				reference.Check(t, plantest.Solve(t, reference.Scenario, record.Paper, "auto"))
			}
		})
	}
}

func TestPublishedCaseInEverySolverAndModel(t *testing.T) {
	s := plantest.Load(t, "example:layerwise-5")
	for _, solver := range []string{"highs", "cbc", "glpk"} {
		for _, model := range []string{record.Paper, record.Tuned} {
			t.Run(solver+"/"+model, func(t *testing.T) {
				t.Parallel()
				run := plantest.Solve(t, s, model, solver)
				if run.Status != record.Optimal || run.Metrics["ports"] != 46 || run.Metrics["max_wavelengths"] != 5 {
					t.Errorf("got %s with %v, want optimal with 46 ports and 5 wavelengths", run.Status, run.Metrics)
				}
			})
		}
	}
}

func TestBaselinesTradeOneLayerForTheOther(t *testing.T) {
	metrics := func(approach string) map[string]float64 {
		return plantest.Solve(t, plantest.Load(t, "example:layerwise-5", "approach="+approach), record.Tuned, "auto").Metrics
	}
	layered, ports, wavelengths := metrics("layered"), metrics("ports-only"), metrics("wavelengths-only")
	// The demand of 96.5 Gbps keeps most of its ten lightpaths on one fiber.
	if ports["ports"] != 46 || ports["wavelength_links"] != 46 || ports["max_wavelengths"] < 9 {
		t.Errorf("ports-only gives %v", ports)
	}
	if wavelengths["max_wavelengths"] != 5 || wavelengths["ports"] != layered["wavelength_links"] || wavelengths["ports"] <= 46 {
		t.Errorf("wavelengths-only gives %v, and layered %v", wavelengths, layered)
	}
}

func randomScenario(t *testing.T, seed int, set ...string) *scenarios.Scenario {
	random := plantest.Random(seed)
	s := plantest.Network(random, 3+random.IntN(2), 2)
	s.Fibers = append(s.Fibers, s.Fibers[:random.IntN(2)]...)
	plantest.AddDemands(random, s, 2+random.IntN(5), 0.4, 2.5, 4, 7, 10, 13.3)
	for i := range s.Demands {
		s.Demands[i].Directed = seed%2 == 0 && random.IntN(2) == 0
	}
	return plantest.Resolve(t, s, "layerwise", set...)
}

// withoutShortcuts makes the solver prove each stage even where the heuristic has settled it.
func withoutShortcuts(t *testing.T, s *scenarios.Scenario) *record.Run {
	job := plantest.Job(t, s, record.Tuned, "auto")
	job.Settings.External, job.Follow = true, solve.Resolve
	return plantest.Execute(t, job)
}

func TestModelsAgreeOnRandomScenarios(t *testing.T) {
	for seed := range 12 {
		s := randomScenario(t, seed, "approach="+[]string{"layered", "ports-only"}[seed/2%2])
		paper, heuristic := plantest.Solve(t, s, record.Paper, "cbc"), plantest.Solve(t, s, record.Tuned, "none")
		for _, tuned := range []*record.Run{plantest.Solve(t, s, record.Tuned, "cbc"), withoutShortcuts(t, s)} {
			if paper.Status != record.Optimal || tuned.Status != record.Optimal || paper.Metrics["ports"] != tuned.Metrics["ports"] {
				t.Errorf("seed %d: paper is %s with %v, tuned %s with %v", seed, paper.Status, paper.Metrics, tuned.Status, tuned.Metrics)
			}
			plantest.CheckReplay(t, tuned)
		}
		if best := paper.Metrics["ports"]; heuristic.Status != record.Feasible || heuristic.Metrics["ports"] < best || *heuristic.Bound > best {
			t.Errorf("seed %d: the heuristic is %s with %v and the bound %v, but the optimum is %v",
				seed, heuristic.Status, heuristic.Metrics, *heuristic.Bound, best)
		}
	}
}

// A run against the clock takes other steps than a repeatable one. A bound that assumes whole demands would fail these cases.
func TestRunsAgainstTheClockClaimNothingFalse(t *testing.T) {
	const triangle = `
version: 1
formulation: layerwise
nodes: [A, B, C]
fibers: [{a: A, b: B}, {a: B, b: C}, {a: C, b: A}]
demands: [{from: A, to: B, gbps: 46}, {from: A, to: C, gbps: 144}]`
	cases := []*scenarios.Scenario{plantest.Load(t, triangle)}
	for seed := range plantest.Cases(12, 400) {
		random := plantest.Random(seed)
		s := plantest.Network(random, 3+random.IntN(2), 0)
		plantest.AddDemands(random, s, 2+random.IntN(3), 3, 14, 27, 46, 82, 144, 195)
		cases = append(cases, plantest.Resolve(t, s, "layerwise"))
	}
	for i, s := range cases {
		paper, job := plantest.Solve(t, s, record.Paper, "auto"), plantest.Job(t, s, record.Tuned, "none")
		job.Settings.Repeatable, job.Settings.TimeLimit = false, 0.3
		run := plantest.Execute(t, job)
		if least := paper.Metrics["ports"]; *run.Bound > least || strings.Contains(fmt.Sprint(run.Notes), "WARNING") {
			t.Errorf("case %d: the bound is %v, but %v ports will do; notes: %q", i, *run.Bound, least, run.Notes)
		}
	}
}

// The search has the optimum at once, but only the solver proves it. A turn of the search before that would waste its whole time.
func TestASmallModelIsSolvedBeforeAnyLongSearch(t *testing.T) {
	job := plantest.Job(t, plantest.Load(t, "example:layerwise-5"), record.Tuned, "auto")
	job.Settings.Repeatable, job.Settings.TimeLimit = false, 30
	run := plantest.Execute(t, job)
	searches := lists.Where(run.Journal, func(e record.Entry) bool { return strings.HasPrefix(e.Name, "grooming") })
	if run.Status != record.Optimal || len(searches) > 2 {
		t.Errorf("the run is %s after %d searches; want optimal after the two short ones", run.Status, len(searches))
	}
}

func TestHeuristicDesignsVerify(t *testing.T) {
	for seed := range 60 {
		random := plantest.Random(seed)
		s := plantest.Network(random, 3+random.IntN(5), random.IntN(6))
		plantest.AddDemands(random, s, 1+random.IntN(25), 1e-7, 0.003, 0.5, 2.5, 5, 10, 17, 40)
		for i := range s.Demands {
			s.Demands[i].Directed = seed%2 == 0 && random.IntN(2) == 0
		}
		approach := []string{"layered", "ports-only", "wavelengths-only"}[seed%3]
		if run := plantest.Solve(t, plantest.Resolve(t, s, "layerwise", "approach="+approach), record.Tuned, "none"); !run.Verified {
			t.Errorf("seed %d: %s, %q", seed, run.Status, run.Notes)
		}
	}
}

func TestHeuristicReachesTheBestKnownValue(t *testing.T) {
	job := plantest.Job(t, plantest.Load(t, "scripts/benchmarks/layerwise-11.yaml"), record.Tuned, "none")
	if run := plantest.Execute(t, job); run.Metrics["ports"] != 112 {
		t.Errorf("got %v ports, want 112", run.Metrics["ports"])
	}
}

// line is a-b-c-d with a demand over its whole length and one over its middle.
const line = `
version: 1
formulation: layerwise
nodes: [{id: a}, {id: b}, {id: c}, {id: d}]
fibers: [{a: a, b: b}, {a: b, b: c, wavelengths: %d}, {a: c, b: d}]
demands: [{from: a, to: d, gbps: %v, directed: true}, {from: b, to: c, gbps: 4, directed: true}]
`

func TestWavelengthLimitForcesGrooming(t *testing.T) {
	free := plantest.Solve(t, plantest.Load(t, fmt.Sprintf(line, 2, 5)), record.Tuned, "auto")
	s := plantest.Load(t, fmt.Sprintf(line, 1, 5))
	if free.Metrics["ports"] != 2 {
		t.Errorf("with two wavelengths: %v, want 2 ports", free.Metrics)
	}
	for _, solver := range []string{"auto", "none"} {
		run := plantest.Solve(t, s, record.Tuned, solver)
		if run.Metrics["ports"] != 3 || run.Metrics["max_wavelengths"] != 1 || (run.Status == record.Optimal) != (solver == "auto") {
			t.Errorf("%s with one wavelength: %s, %v", solver, run.Status, run.Metrics)
		}
	}
	paper, err := solve.Execute(t.Context(), plantest.Job(t, s, record.Paper, "auto"))
	if err != nil || paper.Metrics["ports"] != 3 || paper.Status != record.Feasible || !strings.Contains(strings.Join(paper.Notes, ""), "ignores the fibers' wavelength limits") {
		t.Errorf("the paper's model: %v, %+v", err, paper.Summary)
	}
}

func TestInfeasibleScenariosAreExplained(t *testing.T) {
	for _, c := range []struct{ scenario, want string }{
		{fmt.Sprintf(line, 1, 17), "fiber b-c towards c needs 2 more wavelengths"},
		{fmt.Sprintf(line, 0, 5), "No fiber route joins a and d"},
		{strings.Replace(fmt.Sprintf(line, 9, 25), "b: b}", "b: b, wavelengths: 2}", 1), "The traffic of a fills 3 lightpaths"},
	} {
		run := plantest.Solve(t, plantest.Load(t, c.scenario), record.Tuned, "auto")
		if notes := strings.Join(run.Notes, "\n"); run.Status != record.Infeasible || !strings.Contains(notes, c.want) {
			t.Errorf("got %s with %q, want infeasible with %q", run.Status, notes, c.want)
		}
	}
}

func TestSeparatePartsAndAwkwardIDs(t *testing.T) {
	s := plantest.Load(t, `
version: 1
formulation: layerwise
nodes: [{id: São Paulo}, {id: Sao_Paulo}, {id: "a,b"}, {id: inf}, {id: End}, {id: alone}]
fibers: [{a: São Paulo, b: Sao_Paulo}, {a: "a,b", b: inf}, {a: inf, b: End}]
demands: [{from: São Paulo, to: Sao_Paulo, gbps: 11}, {from: "a,b", to: End, gbps: 1, directed: true, id: "x: <= 1"}]
`)
	for _, run := range []*record.Run{plantest.Solve(t, s, record.Paper, "glpk"), withoutShortcuts(t, s)} {
		if run.Status != record.Optimal || run.Metrics["ports"] != 5 {
			t.Errorf("got %s with %v, want optimal with 5 ports", run.Status, run.Metrics)
		}
	}
}

// Two layers with the fewest ports and equally busy fibers can still differ in wavelength links.
func TestProofIsGlobalOnlyIfEveryGoalIs(t *testing.T) {
	const line = `version: 1
formulation: layerwise
nodes: [{id: a}, {id: b}, {id: c}]
fibers: [{a: a, b: b}, {a: b, b: c}]
demands: [{from: a, to: %s, gbps: 15}]
`
	for target, proof := range map[string]record.Proof{"b": record.Global, "c": record.Stagewise} {
		run := plantest.Solve(t, plantest.Load(t, fmt.Sprintf(line, target)), record.Tuned, "auto")
		if run.Proof != proof {
			t.Errorf("to %s: the proof is %q, want %q", target, run.Proof, proof)
		}
	}
}

func TestTrafficJustOverALightpathTakesTwo(t *testing.T) {
	s := plantest.Load(t, `version: 1
formulation: layerwise
nodes: [{id: a}, {id: b}, {id: c}]
demands: [{from: a, to: b, gbps: 10.000001, directed: true}]
`)
	for _, model := range []string{record.Tuned, record.Paper} {
		if run := plantest.Solve(t, s, model, "auto"); run.Metrics["ports"] != 2 {
			t.Errorf("%s: %s with %v", model, run.Status, run.Metrics)
		}
	}
}

// Ending every lightpath at the next node always fits best, but takes far more ports than the limits call for.
func TestHeuristicKeepsLongLightpathsWithinLimits(t *testing.T) {
	fitted := 0
	for seed := range 4 {
		random := plantest.Random(seed)
		s := plantest.Network(random, 8, 6)
		plantest.AddDemands(random, s, 40, 2, 3, 4)
		free := plantest.Solve(t, plantest.Resolve(t, s, "layerwise"), record.Tuned, "none")
		for i := range s.Fibers {
			s.Fibers[i].Wavelengths = new(int(free.Metrics["max_wavelengths"]) - 1)
		}
		limited := plantest.Solve(t, plantest.Resolve(t, s, "layerwise"), record.Tuned, "none")
		if !limited.Verified {
			continue
		}
		fitted++
		if limited.Metrics["ports"] > 1.25*free.Metrics["ports"] || limited.Metrics["wavelength_links"] == limited.Metrics["ports"] {
			t.Errorf("seed %d: got %v within the limits, and %v without", seed, limited.Metrics, free.Metrics)
		}
		plantest.CheckReplay(t, limited)
	}
	if fitted == 0 {
		t.Error("no design fits the limits")
	}
}
