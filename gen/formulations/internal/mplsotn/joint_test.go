package mplsotn_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/solve"
)

func TestJointProvesTheLeastCosts(t *testing.T) {
	table, err := os.ReadFile("testdata/least-cost/expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		least, err := strconv.ParseFloat(cells[1], 64)
		if err != nil {
			t.Fatal(err)
		}
		for _, solver := range []string{"highs", "cbc"} {
			t.Run(cells[0]+"-"+solver, func(t *testing.T) {
				run := plantest.Solve(t, plantest.Load(t, testdata+"least-cost/"+cells[0], "approach=joint"), record.Tuned, solver)
				expect(t, run, record.Optimal, "cost", least)
				if run.Proof != record.Global {
					t.Errorf("the proof is %q", run.Proof)
				}
			})
		}
	}
}

// tiny returns a scenario of four nodes and three LSPs. By the seed it has risks, limits,
// a spur, LSPs of a few kbit/s, or prices in a huge or tiny unit.
func tiny(seed int) (*scenarios.Scenario, []string) {
	random := plantest.Random(seed)
	s := plantest.Network(random, 4, random.IntN(2))
	set := []string{fmt.Sprint("max_lightpaths_per_pair=", 1+random.IntN(3))}
	if seed%3 == 0 {
		s.Fibers[0].B = s.Fibers[2].A
		if s.Fibers[0].A == s.Fibers[0].B {
			s.Fibers = s.Fibers[1:]
		}
		set = append(set, "unprotectable=carry")
	}
	unit := []float64{1, 1, 1e-7, 1e7}[random.IntN(4)]
	set = append(set, fmt.Sprint("interface_cost=", 8*unit), fmt.Sprint("oxc_port_cost=", unit/2), fmt.Sprint("transponder_cost=", unit))
	for e := range s.Fibers {
		if seed%2 == 0 {
			s.Fibers[e].Cost = new(unit * float64(random.IntN(9)))
		}
		if seed%4 == 1 {
			s.Fibers[e].Wavelengths = new(2 + random.IntN(3))
		}
		if seed%5 == 1 && random.IntN(3) == 0 {
			s.Fibers[e].Risks = []string{"duct"}
		}
	}
	if seed%7 == 2 {
		set = append(set, "max_interfaces=4")
	}
	plantest.AddDemands(random, s, 3, [][]float64{{1, 2, 3}, {2, 6, 7}, {2e-6, 1e-4, 3}}[random.IntN(3)]...)
	return s, set
}

func TestJointEqualsBruteForceAndNoBoundExceedsIt(t *testing.T) {
	for seed := range plantest.Cases(4, 150) {
		for _, option := range options {
			t.Run(fmt.Sprint(seed, "-", option), func(t *testing.T) {
				network, set := tiny(seed)
				under := func(approach, solver string) *record.Run {
					s := plantest.Resolve(t, network, "mpls-otn", append(set, "survivability="+option, "approach="+approach)...)
					return plantest.Solve(t, s, record.Tuned, solver)
				}
				run, ceiling := under("joint", "auto"), math.MaxFloat64
				if run.Verified {
					ceiling = 1.001 * run.Metrics["cost"]
				}
				least := leastCost(run.Scenario, ceiling)
				if math.IsInf(least, 1) != (run.Status == record.Infeasible) ||
					run.Status != record.Infeasible && (run.Proof != record.Global || math.Abs(run.Metrics["cost"]-least) > 2e-6*least) {
					t.Fatalf("joint is %s at %v, and the least cost is %v; notes: %q", run.Status, run.Metrics["cost"], least, run.Notes)
				}
				for _, other := range []*record.Run{under("joint", "none"), under(approaches[seed%2], "auto")} {
					checkAgainstLeast(t, other, least)
				}
			})
		}
	}
}

func checkAgainstLeast(t *testing.T, run *record.Run, least float64) {
	t.Helper()
	approach, cost := run.Scenario.Params.Text("approach"), run.Metrics["cost"]
	switch {
	case strings.Contains(strings.Join(run.Notes, " "), "dropped"):
		t.Errorf("%s made a false claim: %q", approach, run.Notes)
	case run.Status == record.Infeasible && !math.IsInf(least, 1), run.Verified && cost < least*(1-2e-6):
		t.Errorf("%s is %s at %v, but the least cost is %v", approach, run.Status, cost, least)
	case run.Verified && run.Bound == nil:
		t.Errorf("%s has no bound", approach)
	case run.Verified && *run.Bound > least*(1+2e-6), run.Proof == record.Global && cost > least*(1+2e-6):
		t.Errorf("%s has the bound %v and the proof %q at %v, but the least cost is %v", approach, *run.Bound, run.Proof, cost, least)
	}
}

func TestJointIsNeverDearerThanAStagedApproach(t *testing.T) {
	for seed := range plantest.Cases(2, 40) {
		for _, option := range options[1:] {
			cost := func(approach string) float64 {
				s := plantest.Resolve(t, twoConnected(seed+2), "mpls-otn", "survivability="+option, "approach="+approach, "max_lightpaths_per_pair=4")
				run := plantest.Solve(t, s, record.Tuned, "none")
				requireDesign(t, run)
				return run.Metrics["cost"]
			}
			joint, staged := cost("joint"), min(cost("sequential"), cost("integrated"))
			if joint > staged+1e-6 {
				t.Errorf("seed %d, %s: joint costs %v, and a staged approach %v", seed, option, joint, staged)
			}
		}
	}
}

// Here the joint search alone ends above the integrated design, so it must start from that very one.
func TestJointStartsFromTheDesignOfAStagedRun(t *testing.T) {
	ring := sketch("a-b b-c c-d d-e e-f f-g g-h h-i i-a",
		"a-e:2 g-d:1 b-h:2 h-a:1 g-e:1 f-a:6 i-f:3 g-b:6 b-f:6 d-h:2 f-d:1 c-d:6 c-d:2 c-e:4 f-g:1 b-c:6 a-b:5 d-b:6 d-g:2 c-f:2 i-b:2 d-h:1 h-c:5 e-i:6 d-f:2")
	cost := func(approach string) float64 {
		return plantest.Solve(t, plantest.Load(t, ring, "survivability=single-layer", "approach="+approach), record.Tuned, "none").Metrics["cost"]
	}
	if joint, integrated := cost("joint"), cost("integrated"); joint == 0 || joint > integrated+1e-6 {
		t.Errorf("joint costs %v, and integrated %v", joint, integrated)
	}
}

func TestThePaperHasNoJointModel(t *testing.T) {
	s := plantest.Load(t, sketch(square, squareTraffic), "approach=joint", "survivability=double")
	_, err := solve.Execute(t.Context(), plantest.Job(t, s, record.Paper, "auto"))
	if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), "--model tuned") {
		t.Errorf("got %v", err)
	}
}

// Three direct lightpaths, each with a backup the other way round the ring, cost 3 x (34 + 12).
func TestAnEditedJointTemplateDecidesTheDesign(t *testing.T) {
	job := plantest.Job(t, plantest.Load(t, sketch(square, squareTraffic), "approach=joint", "survivability=shared-pool"), record.Tuned, "auto")
	const name = "mpls-otn/joint.tmpl"
	text := gen.Templates{}.Texts("mpls-otn")[name] + "\nSubject To\n no_spare: {{sum \"lightpath\" .Spare.Links}} = 0\n"
	job.Templates = gen.Templates{Replaced: map[string]string{name: text}}
	expect(t, plantest.Execute(t, job), record.Optimal, "cost", 138)
}

// Triangles, a bridge between them, a spur, and a duct that holds two of a node's fibers.
const bridged = "a-b b-c c-a c-d d-e e-f f-d f-g d-h:risks=[duct] h-e:risks=[duct]"

func TestCarryProtectsWhatCanBeProtected(t *testing.T) {
	for i, option := range options[1:] {
		for _, variant := range [][3]string{
			{"joint", record.Tuned, "none"}, {approaches[i%2], record.Tuned, "auto"}, {approaches[1-i%2], record.Paper, "auto"},
		} {
			t.Run(fmt.Sprint(option, variant), func(t *testing.T) {
				s := plantest.Load(t, sketch(bridged, "a-g:2 a-b:3 b-g:1 h-a:1 e-f:4"), "unprotectable=carry", "survivability="+option, "approach="+variant[0])
				job := plantest.Job(t, s, variant[1], variant[2])
				job.Settings.TimeLimit = 1
				run := plantest.Execute(t, job)
				requireDesign(t, run)
				if strings.Contains(strings.Join(run.Notes, " "), "WARNING") {
					t.Errorf("notes: %q", run.Notes)
				}
			})
		}
	}
}

// The LSP's two routes share the bridge c-d and the cut node c, and part in the triangle.
func TestCarrySharesOnlyTheBridge(t *testing.T) {
	for _, option := range options[1:] {
		for _, model := range models {
			s := plantest.Load(t, sketch("a-b b-c c-a c-d", "a-d:5"), "unprotectable=carry", "survivability="+option, "approach=integrated")
			expect(t, plantest.Solve(t, s, model, "auto"), record.Optimal, "cost", 2*17+5*3)
		}
	}
}
