package load_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/importers"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
	"github.com/lambdaplan/lambdaplan/scenarios/random"
)

// rules are formulations that between them ask for everything that one can.
var rules = []scenarios.Rules{
	{
		Name: "flows", Uses: scenarios.Parts{Demands: true, DirectedDemands: true},
		Parameters: []scenarios.Parameter{
			{Name: "rate", Kind: scenarios.Number, Positive: true, Default: scenarios.Value{Text: "10"}},
			{Name: "share", Kind: scenarios.Fraction},
			{Name: "most", Kind: scenarios.Integer},
			{Name: "quick", Kind: scenarios.Bool},
			{Name: "approach", Kind: scenarios.Choice, Choices: []string{"layered", "direct"}},
			{Name: "ports", Kind: scenarios.Table, Columns: []string{"gbps", "cost"}},
		},
		Check: func(s *scenarios.Scenario) (problems scenarios.Problems) {
			for i, demand := range s.Demands {
				if demand.Gbps > s.Params.Limit("most") {
					problems.Add(fmt.Sprintf("demands[%d].gbps", i), "%s is too large", demand.ID)
				}
			}
			return problems
		},
	},
	{
		Name: "symmetric", Uses: scenarios.Parts{Demands: true, Lengths: true},
		Parameters: []scenarios.Parameter{{Name: "rate", Kind: scenarios.Number}, {Name: "approach", Kind: scenarios.Choice, Choices: []string{"joint"}}},
	},
	{Name: "overlay", Uses: scenarios.Parts{IPLinks: true}},
	{Name: "equip", Uses: scenarios.Parts{Demands: true, Routers: true}},
}

const pair = `version: 1
formulation: flows
nodes: [A, B]
demands:
- {from: A, to: B, gbps: 4}
`

func mustLoad(t *testing.T, source string, o load.Options) (*scenarios.Scenario, string) {
	t.Helper()
	o.Rules = rules
	s, notes, err := load.Bytes("s.yaml", []byte(source), o)
	if err != nil {
		t.Fatal(err)
	}
	return s, strings.Join(notes, "\n")
}

func mustRefuse(t *testing.T, source string, o load.Options, want string) {
	t.Helper()
	o.Rules = rules
	_, _, err := load.Bytes("s.yaml", []byte(source), o)
	if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v\nwant an input error with %q", err, want)
	}
}

func demandsOf(s *scenarios.Scenario) string {
	var listed []string
	for _, d := range s.Demands {
		listed = append(listed, fmt.Sprintf("%s%s%s %g", d.From, map[bool]string{true: ">", false: "="}[d.Directed], d.To, d.Gbps))
	}
	return strings.Join(listed, "; ")
}

func TestEveryMistakeIsReportedAtOnce(t *testing.T) {
	const source = `version: 1
formulation: flows
params: {rte: 5, approach: layerd, share: 4/3, ports: [{gbps: 1}]}
nodes:
- {id: Paris, lon: 2}
- {id: Lyon}
- {id: Paris}
fibers:
- {a: Paris, b: Lyonn, km: -5}
- {a: Lyon, b: Lyon, wavelength: 3}
demands:
- {from: Paris, to: Lyon, gbps: 2,5}
- {source: Paris, to: Lyon, gbps: .inf}
- {from: Paris, to: Lyon, gbps: 1, gbps: 2}
- {from: Paris, gbps: 1}
`
	const want = `s.yaml:3:10: flows has no parameter "rte"; did you mean "rate"?
s.yaml:3:28: approach cannot be "layerd"; did you mean "layered"?
s.yaml:3:43: share must be from 0 to 1, not 4/3
s.yaml:3:56: row 1 of ports lacks the column "cost"
s.yaml:5:3: lon needs lat beside it
s.yaml:7:8: node "Paris" is listed twice; the first is on line 5
s.yaml:9:17: unknown node "Lyonn"; did you mean "Lyon"?
s.yaml:9:28: km must be 0 or more, not -5
s.yaml:10:16: the fiber joins "Lyon" to itself
s.yaml:10:22: unknown key "wavelength"; did you mean "wavelengths"?
s.yaml:12:35: unknown key "5"; a comma ends a value, so write numbers with a decimal point and no commas
s.yaml:13:4: unknown key "source"; did you mean "from"?
s.yaml:13:35: gbps must be a number, not ".inf"
s.yaml:14:36: gbps is given twice; the first is on line 14
s.yaml:15:3: an entry of demands lacks the key "to"`
	_, _, err := load.Bytes("s.yaml", []byte(source), load.Options{Rules: rules})
	if diff := cmp.Diff(strings.Split(want, "\n"), strings.Split(fmt.Sprint(err), "\n")); diff != "" {
		t.Error(diff)
	}
}

func TestRefusals(t *testing.T) {
	bomb := "version: 1\na0: &a0 [x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 10; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 8))
	}
	for _, c := range []struct {
		source string
		o      load.Options
		want   string
	}{
		{pair, load.Options{Set: []string{"most=3"}}, "s.yaml:5:26: d1 is too large"},
		{pair, load.Options{Set: []string{"rate=0"}}, "--set rate=0: rate must be above 0"},
		{pair, load.Options{Set: []string{"most=2.5"}}, "must be a whole number"},
		{pair, load.Options{Set: []string{"rate=0x10"}}, "must be a number"},
		{pair, load.Options{Set: []string{"share=1/0"}}, "must be a number"},
		{pair, load.Options{Set: []string{"rate"}}, "key=value"},
		{pair, load.Options{Formulation: "flow"}, `--formulation: unknown formulation "flow"; did you mean "flows"?`},
		{pair, load.Options{Formulation: "overlay"}, "--fill-ip-links"},
		{pair, load.Options{Formulation: "equip"}, "--fill-routers"},
		{pair + "fibers: [{a: A, b: B}]", load.Options{Formulation: "symmetric"}, "--fill-km"},
		{pair + "- {from: A, to: B, gbps: 1, directed: true}", load.Options{Formulation: "symmetric"}, "s.yaml:6:39: symmetric carries every demand in both directions"},
		{pair + "routers: [{id: m, role: metro, at: A}]", load.Options{Formulation: "equip"}, `"A" is a node, but`},
		{pair + "---\n" + pair, load.Options{}, "a second YAML document"},
		{pair + "name: \"a\\nb\"", load.Options{}, "control character"},
		{pair + "fibers:\n\t- {a: A, b: B}", load.Options{}, "indent with spaces"},
		{"version: 1\nnodes: [A, B]", load.Options{}, "add --formulation"},
		{"version: 1\nnodes: [A, B]", load.Options{Formulation: "flows"}, "--fill-traffic"},
		{"version: 2\nsites: []", load.Options{}, "s.yaml:1:10: the scenario has version 2"},
		{"nodes: [A]", load.Options{}, `add "version: 1"`},
		{"version: 1\nnodes: " + strings.Repeat("[", 1000), load.Options{}, "nested more than 64 levels"},
		{"version: 1\nnodes:\n" + strings.Repeat("- ", 1000), load.Options{}, "nested more than 64 levels"},
		{bomb, load.Options{}, "aliases expand"},
	} {
		mustRefuse(t, c.source, c.o, c.want)
	}
	if _, err := load.Resolve(&scenarios.Scenario{Nodes: make([]scenarios.Node, 10_001)}, load.Options{}); !strings.Contains(fmt.Sprint(err), "10001 nodes; the limit is 10000") {
		t.Errorf("got %v, want the limit on nodes", err)
	}
}

func TestIDsKeepTheirText(t *testing.T) {
	want := []string{"NO", "001", "1", "1e3", "1000", "1.0", "0x1F", "null", "~", "true", "2020-01-01", "1_000", "12:30", "São Paulo"}
	for _, source := range []string{"[{id: " + strings.Join(want, "}, {id: ") + "}]", "\n- " + strings.Join(want, "\n- ")} {
		s, _ := mustLoad(t, "version: 1\nnodes: "+source, load.Options{FormulationOptional: true})
		var got []string
		for _, node := range s.Nodes {
			got = append(got, node.ID)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestEqualValuesHashAlike(t *testing.T) {
	written, _ := mustLoad(t, pair+"params: {rate: 10.0, share: 0.50, most: 1e1, quick: yes, ports: [{gbps: 1.0, cost: 2}]}", load.Options{})
	set, _ := mustLoad(t, pair+"params: {rate: 3}", load.Options{Set: []string{"rate=", "share=010/20", "most=10", "quick=true", "ports=[{cost: 2, gbps: 1}]"}})
	if written.Hash() != set.Hash() {
		t.Error(cmp.Diff(written, set))
	}
	third, _ := mustLoad(t, pair, load.Options{Set: []string{"share=2/6", "most=unlimited"}})
	if third.Params.Text("share") != "1/3" || third.Params.Has("most") {
		t.Errorf("got %v, want an exact third and no limit", third.Params)
	}
}

func TestDefaultsAreFilledWithoutCollisions(t *testing.T) {
	s, _ := mustLoad(t, `version: 1
formulation: flows
nodes: [{id: a, x: 0, y: 0}, {id: b, x: 3, y: 4}, {id: a-b, lon: 0, lat: 0}, {id: c, lon: 90, lat: 0}, b-c]
fibers: [&f {a: a, b: b}, *f, {a: b, b: c, id: a-b.2}, {a: a-b, b: c}, {<<: *f, b: b-c}]
demands: [{from: a, to: b, gbps: 1}, {from: a, to: b, gbps: 1, id: d1}, {from: a, to: c, gbps: 0}]
`, load.Options{})
	var got []string
	for _, fiber := range s.Fibers {
		if got = append(got, fiber.ID); fiber.Km != nil {
			got = append(got, fmt.Sprint(*fiber.Km))
		}
	}
	for _, demand := range s.Demands {
		got = append(got, demand.ID)
	}
	if want := "a-b 5 a-b.3 5 a-b.2 a-b-c 10007.543 a-b-c.2 d1.2 d1"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestAnotherFormulationDropsParamsWithANote(t *testing.T) {
	s, notes := mustLoad(t, pair+"params: {rate: 40, share: 1, approach: direct}", load.Options{Formulation: "symmetric"})
	if len(s.Params) != 1 || s.Params.Number("rate") != 40 || !strings.Contains(notes, "approach, share") {
		t.Errorf("got %v with the notes %q", s.Params, notes)
	}
	mustRefuse(t, pair+"params: {rte: 40}", load.Options{Formulation: "symmetric"}, `did you mean "rate"`)
}

func writeFiles(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestForeignFiles(t *testing.T) {
	dir := writeFiles(t, map[string]string{
		"net.gml":     `graph [ node [ id 7 label "A" x 0 y 0 ] node [ id 8 label "B" x 3 y 4 ] node [ id 9 label "C" x 3 y 0 ] edge [ source 7 target 8 ] edge [ source 8 target 9 ] ]`,
		"parts.csv":   "a,b,km\nX,Y,1\nA,B,1\nB,C,1",
		"unequal.csv": "from,to,gbps\nA,B,1\nB,A,3\nA,B,4\nB,C,2",
		"equal.csv":   "from,to,Mbps\nA,B,500\nB,A,500",
		"by-id.csv":   "9,7,5",
		"typo.csv":    "from,to,gbps\nA,B,1\nA,Q,1",
		"matrix.txt":  "0 1 2\n0 0 3\n0 0 0",
		"small.txt":   "0 1\n2 0",
		"s.yaml":      "version: 1\nnetwork: net.gml\nnodes: [{id: C, core_router_cost: 5}]\ntraffic: {file: matrix.txt, scale: 0.1}",
		"lost.yaml":   "version: 1\nnetwork: {file: lost.gml}",
	})
	for _, c := range []struct {
		file, traffic string
		o             load.Options
		want, note    string
	}{
		{"net.gml", "unequal.csv", load.Options{}, "A>B 1; B>A 3; A>B 4; B>C 2", "Kept the demands one-way"},
		{"net.gml", "unequal.csv", load.Options{Formulation: "symmetric", Import: importers.Options{KmPerUnit: 2}}, "A=B 1; B=A 4; B=C 2", "1 unequal pair and 2 with no opposite"},
		{"net.gml", "unequal.csv", load.Options{Directions: "both-ways", TrafficScale: 2}, "A=B 2; B=A 6; A=B 8; B=C 4", "planar coordinates"},
		{"net.gml", "equal.csv", load.Options{}, "A=B 0.5", "Merged 1 pair"},
		{"net.gml", "by-id.csv", load.Options{}, "C=A 5", "own ids"},
		{"net.gml", "by-id.csv", load.Options{Directions: "one-way"}, "C>A 5", "no stated unit"},
		{"s.yaml", "", load.Options{}, "A=B 0.1; A=C 0.2; B=C 0.3", "in order to A, B, C"},
		{"parts.csv", "equal.csv", load.Options{}, "A=B 0.5", "2 disconnected parts"},
		{"parts.csv", "", load.Options{LargestPart: true, Fill: load.Fill{Traffic: random.Traffic{Model: "uniform", MeanGbps: 2}}}, "A=B 2; A=C 2; B=C 2", "2 nodes: X, Y"},
		{"net.gml", "equal.csv", load.Options{Formulation: "equip", Fill: load.Fill{Routers: true}}, "A=B 0.5", "metro router at every node"},
		{"parts.csv", "", load.Options{Fill: load.Fill{IPLinks: true}}, "add --largest-part", ""},
		{"net.gml", "equal.csv", load.Options{Formulation: "symmetric"}, "--km-per-unit", ""},
		{"net.gml", "typo.csv", load.Options{}, `typo.csv:3: the network has no "Q"`, ""},
		{"net.gml", "small.txt", load.Options{}, "the matrix has 2 rows", ""},
		{"lost.yaml", "", load.Options{}, "lost.yaml:2:17: cannot read", ""},
	} {
		if c.o.Rules, c.o.FormulationOptional = rules, true; c.traffic != "" {
			c.o.Traffic = filepath.Join(dir, c.traffic)
		}
		s, notes, err := load.File(filepath.Join(dir, c.file), c.o)
		if c.note == "" {
			if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s with %s: got %v, want %q", c.file, c.traffic, err, c.want)
			}
		} else if err != nil {
			t.Error(err)
		} else if demandsOf(s) != c.want || !strings.Contains(strings.Join(notes, "\n"), c.note) {
			t.Errorf("%s with %s: got %s, want %s and the note %q in %q", c.file, c.traffic, demandsOf(s), c.want, c.note, notes)
		}
	}
}

// checkRoundTrip requires that writing and resolving again change nothing.
func checkRoundTrip(t interface{ Fatalf(string, ...any) }, s *scenarios.Scenario, o load.Options) {
	var written bytes.Buffer
	if err := load.Write(&written, s, []string{"graph [\nnodes: x"}); err != nil {
		t.Fatalf("%v", err)
	}
	read, _, err := load.Bytes("s.yaml", written.Bytes(), o)
	if err != nil || !cmp.Equal(s, read) {
		t.Fatalf("%v\n%s\n%s", err, &written, cmp.Diff(s, read))
	}
	if again, err := load.Resolve(s, o); err != nil || !cmp.Equal(s, again) {
		t.Fatalf("%v\n%s", err, cmp.Diff(s, again))
	}
}

func TestAnyNameSurvivesWriting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.OneOf(rapid.StringMatching(`[\pL\pN\pP\pS][\pL\pN\pP\pS\pZ\pM]{0,5}`), rapid.StringMatching(`[!-~][ -~]{0,5}`), rapid.SampledFrom([]string{"NO", "null", "001", "<<", "a b {}"}))
		ids := rapid.SliceOfNDistinct(name, 2, 4, rapid.ID).Draw(t, "ids")
		s := &scenarios.Scenario{Name: ids[0], Formulation: "flows"}
		for i, id := range ids {
			amount := rapid.Float64Range(1e-9, 1e12).Draw(t, "amount")
			s.Nodes = append(s.Nodes, scenarios.Node{ID: id, X: &amount, Y: new(0.0)})
			s.Fibers = append(s.Fibers, scenarios.Fiber{A: id, B: ids[(i+1)%len(ids)], Risks: ids[:i], Wavelengths: &i})
			s.Demands = append(s.Demands, scenarios.Demand{ID: id, From: id, To: ids[(i+1)%len(ids)], Gbps: amount, Directed: i == 1})
		}
		o := load.Options{Rules: rules, Set: []string{"share=1/3", "ports=[{gbps: 1, cost: 0.5}]"}}
		resolved, err := load.Resolve(s, o)
		if err != nil {
			t.Fatal(err)
		}
		if s.Fibers[0].ID != "" || s.Params != nil {
			t.Fatal("Resolve changed its argument")
		}
		checkRoundTrip(t, resolved, load.Options{Rules: rules})
	})
}

func FuzzScenario(f *testing.F) {
	f.Add(pair + "params: {share: 1/3, ports: [{gbps: 1, cost: 2}]}\nfibers:\n- &f\n  a: A\n  b: 'B'\n  risks: [duct]\n- {<<: *f, km: !!float 3}\n")
	f.Add(`{"version": 1, "formulation": "equip", "nodes": [{"id": 1, "lon": 2, "lat": 3}], "routers": [{"id": "m", "role": "metro", "at": 1}], "demands": [{"from": "m", "to": "internet", "gbps": 1}]}`)
	f.Fuzz(func(t *testing.T, source string) {
		if strings.Contains(source, "network") || strings.Contains(source, "traffic") {
			t.Skip("would read other files")
		}
		o := load.Options{Rules: rules, FormulationOptional: true}
		s, _, err := load.Bytes("s.yaml", []byte(source), o)
		if err == nil {
			checkRoundTrip(t, s, o)
		} else if !errors.Is(err, scenarios.ErrInput) {
			t.Fatalf("%v is not an input error", err)
		}
	})
}

// Long lists are parsed in pieces, which must not show.
func TestLongListsKeepEntriesAnchorsAndLines(t *testing.T) {
	for _, entry := range []string{"- {from: *a, to: B, gbps: %d}\n", "  # note\n  - from: *a\n    to:\n      B\n\n    gbps: %d\n"} {
		var source strings.Builder
		source.WriteString("version: 1\nnodes: [&a A, B]\ndemands: # many\n")
		for i := range 1500 {
			fmt.Fprintf(&source, entry, i+1)
		}
		s, _ := mustLoad(t, source.String()+"formulation: flows\n", load.Options{})
		if got := load.Summarize(s); got.Demands != 1500 || got.TotalGbps != 1500*1501/2 {
			t.Errorf("got %+v", got)
		}
		mustRefuse(t, source.String()+"formulation: flws\n", load.Options{}, fmt.Sprintf("s.yaml:%d:14: unknown", strings.Count(source.String(), "\n")+1))
	}
	mustRefuse(t, "version: 1\nnodes: ["+strings.Repeat("node, ", 200_000)+"]", load.Options{}, "the limit is 1024 KiB")
}
