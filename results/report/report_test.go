package report_test

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/results/compare"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/diff"
	"github.com/lambdaplan/lambdaplan/results/internal/runtest"
	"github.com/lambdaplan/lambdaplan/results/internal/viewtest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/results/report"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// squareRun has a protected demand and a bare one on a ring of four, and a stage with a trace.
func squareRun(testing.TB) *record.Run {
	s, d := &scenarios.Scenario{Name: "square"}, &design.Design{Scenario: "square", Costs: []design.Cost{{Item: "lightpaths", Quantity: 3, Cost: 51}}}
	for i, id := range []string{"a", "b", "c", "d"} {
		s.Nodes = append(s.Nodes, scenarios.Node{ID: id, X: new(float64(i%2) * float64(2-i)), Y: new(float64((i+1)%2) * float64(1-i))})
		d.Routers = append(d.Routers, design.Router{ID: id, Node: id})
	}
	for i, id := range []string{"a-b", "b-c", "c-d", "a-d"} {
		s.Fibers = append(s.Fibers, scenarios.Fiber{ID: id, A: id[:1], B: id[2:], Km: new([]float64{100, 100, 150, 150}[i])})
		d.Fibers = append(d.Fibers, design.Fiber{ID: id, A: id[:1], B: id[2:], Wavelengths: []int{2, 1, 1, 1}[i]})
	}
	s.Demands = []scenarios.Demand{{ID: "west", From: "a", To: "c", Gbps: 6}, {ID: "local", From: "a", To: "b", Gbps: 4}}
	d.Lightpaths = []design.Lightpath{
		{ID: "lp1", From: "a", To: "c", Fibers: []string{"a-b", "b-c"}, Gbps: 10, Role: design.Working},
		{ID: "lp2", From: "a", To: "c", Fibers: []string{"a-d", "c-d"}, Gbps: 10, Role: design.Protection, Protects: "lp1"},
		{ID: "lp3", From: "a", To: "b", Fibers: []string{"a-b"}, Gbps: 10, Role: design.Working},
	}
	d.Flows = []design.Flow{
		{Demand: "west", Role: design.Working, From: "a", Gbps: 6, Hops: []design.Hop{{To: "c", Lightpaths: []string{"lp1"}}}},
		{Demand: "local", Role: design.Working, From: "a", Gbps: 4, Hops: []design.Hop{{To: "b", Lightpaths: []string{"lp3"}}}},
	}
	run := runtest.Run(0)
	run.Scenario, run.ScenarioName, run.Design = s, s.Name, d
	run.Journal[0].Trace = []record.Sample{{Seconds: 0.1, Bound: new(80.0)}, {Seconds: 0.2, Incumbent: new(130.0), Bound: new(90.0)}}
	return run
}

var solved map[string]*record.Run

// formulationRuns solves an example of each formulation, once for all tests.
func formulationRuns(t *testing.T) map[string]*record.Run {
	if solved != nil {
		return solved
	}
	runs := map[string]*record.Run{}
	for name, source := range map[string]string{
		"layerwise": "example:layerwise-5",
		"mapping":   "example:mapping-ring12",
		"hop":       "example:hop-12",
		"mpls-otn":  "example:mpls-otn-5",
		"capex":     "example:capex-ring",
	} {
		runs[name] = viewtest.Solve(t, source)
	}
	solved = runs
	return runs
}

func newReport(t testing.TB, run *record.Run, selected report.Selection) *report.Report {
	t.Helper()
	r, err := report.Run(t.Context(), run, selected)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func newComparison(t *testing.T, runs []record.Summary, o compare.Options) *report.Report {
	t.Helper()
	c, err := compare.Runs(runs, o)
	if err != nil {
		t.Fatal(err)
	}
	r, err := report.Comparison(c, runs)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func hostileReports(t *testing.T) map[string]*report.Report {
	a, b := viewtest.SolveHostile(t), viewtest.SolveHostile(t, "lightpath_gbps=1")
	a.Tags, a.Notes = viewtest.Hostile, viewtest.Hostile
	var summaries []record.Summary
	for i, name := range viewtest.Hostile {
		for j := range 2 {
			s := runtest.Run(2*i + j).Summary
			s.Solver.Name, s.Settings.Seed, s.Params = name, 0, scenarios.Params{viewtest.Hostile[1]: {Text: viewtest.Hostile[j]}}
			summaries = append(summaries, s)
		}
	}
	return map[string]*report.Report{
		"run": newReport(t, a, report.Selection{}), "diff": report.Diff(diff.Runs(a, b)),
		"comparison": newComparison(t, summaries, compare.Options{By: []string{"solver"}}),
	}
}

func html(t testing.TB, r *report.Report) []byte {
	t.Helper()
	var page bytes.Buffer
	if err := r.WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	return page.Bytes()
}

// node is an element of a figure.
type node struct {
	XMLName  xml.Name
	Class    string `xml:"class,attr"`
	Stroke   string `xml:"stroke,attr"`
	Path     string `xml:"d,attr"`
	Text     string `xml:",chardata"`
	Children []node `xml:",any"`
}

func (n node) walk(visit func(node)) {
	visit(n)
	for _, child := range n.Children {
		child.walk(visit)
	}
}

func parse(t *testing.T, r *report.Report, name string) node {
	t.Helper()
	figure, err := r.Figure(name)
	var root node
	if err == nil {
		err = xml.Unmarshal(figure.SVG, &root)
	}
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return root
}

func (n node) marks() (marks []string) {
	n.walk(func(n node) {
		for _, child := range n.Children {
			if n.Class == "marks" || n.Class == "crosses" {
				marks = append(marks, child.Stroke+" "+child.Path)
			}
		}
	})
	return marks
}

func expectTexts(t *testing.T, r *report.Report, name string, wanted ...string) {
	t.Helper()
	var texts []string
	parse(t, r, name).walk(func(n node) { texts = append(texts, n.Text) })
	for _, text := range wanted {
		if !slices.Contains(texts, text) {
			t.Errorf("%s lacks %q among %q", name, text, slices.DeleteFunc(slices.Clone(texts), func(s string) bool { return strings.TrimSpace(s) == "" }))
		}
	}
}

// checkFigures checks that each figure is plain, finite SVG under a safe file name.
func checkFigures(t *testing.T, r *report.Report) {
	t.Helper()
	for _, figure := range r.Figures() {
		if !regexp.MustCompile(`^[a-z0-9_-]+$`).MatchString(figure.Name) || regexp.MustCompile(`NaN|Inf\b`).Match(figure.SVG) {
			t.Errorf("figure %q is %s", figure.Name, figure.SVG)
		}
		parse(t, r, figure.Name).walk(func(n node) {
			if !slices.Contains([]string{"svg", "g", "title", "path", "text"}, n.XMLName.Local) || n.XMLName.Space != "http://www.w3.org/2000/svg" {
				t.Errorf("%s has the element %v", figure.Name, n.XMLName)
			}
		})
	}
}

func TestNamesStayTextInFigures(t *testing.T) {
	reports := hostileReports(t)
	for _, r := range reports {
		checkFigures(t, r)
	}
	for _, name := range viewtest.Hostile {
		expectTexts(t, reports["run"], "fibers", "Node "+name)
		expectTexts(t, reports["diff"], "fibers", "Node "+name)
		expectTexts(t, reports["comparison"], "profile", name)
	}
}

func TestEveryFormulationGivesTheSameBytesTwice(t *testing.T) {
	for name, run := range formulationRuns(t) {
		first := newReport(t, run, report.Selection{})
		checkFigures(t, first)
		page := html(t, first)
		if !bytes.Equal(page, html(t, newReport(t, run, report.Selection{}))) {
			t.Errorf("%s: two pages differ", name)
		}
		if link := regexp.MustCompile(`(src|href)="[^d"][^"]*|url\(|@import`).Find(page); link != nil {
			t.Errorf("%s: the page refers to %s", name, link)
		}
	}
}

func TestFiguresOfARun(t *testing.T) {
	r := newReport(t, squareRun(t), report.Selection{})
	expectTexts(t, r, "", "Fibers", "Lightpaths", "Flows")
	expectTexts(t, r, "fibers", "Fiber a-b: 2 wavelengths, 100 km")
	expectTexts(t, r, "lightpaths", "a – c: 1 working lightpath, 60% full; 1 on standby", "1+1")
	expectTexts(t, r, "flows", "a – b: 4 Gbps (local)")
	expectTexts(t, r, "costs", "lightpaths: 51")
	expectTexts(t, r, "lightpath-loads", "60–70%: 1", "40–50%: 1", "0–10%: 0")
	expectTexts(t, r, "router-loads", "a: 10", "c: 6")
	expectTexts(t, r, "failures-double-fiber", "a-b + c-d: 10")
	expectTexts(t, r, "stage-1", "incumbent", "bound", "80")
	if _, err := r.Figure("nothing"); !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), "fiber-loads") {
		t.Errorf("an unknown figure gave %v", err)
	}
	for _, selected := range []report.Selection{{Demand: "east"}, {Failures: []string{"fiber:a-c"}}} {
		if _, err := report.Run(t.Context(), squareRun(t), selected); !errors.Is(err, scenarios.ErrInput) {
			t.Errorf("%v gave %v", selected, err)
		}
	}
}

func TestOddRuns(t *testing.T) {
	for want, spoil := range map[string]func(*record.Run){
		"Infeasible":          func(r *record.Run) { r.Status, r.Design, r.Metrics = record.Infeasible, nil, nil },
		"failed verification": func(r *record.Run) { r.Violations, r.Design.Fibers[0].ID = []string{"wrong"}, "unknown" },
		"malformed":           func(r *record.Run) { r.Design.Lightpaths[0].To = "nowhere" },
		"no traffic":          func(r *record.Run) { r.Scenario.Demands, r.Design = nil, &design.Design{} },
		"automatically": func(r *record.Run) {
			r.Scenario, r.Design = &scenarios.Scenario{Nodes: r.Scenario.Nodes[:1]}, &design.Design{Routers: r.Design.Routers[:1]}
		},
		"loses 10 Gbps": func(r *record.Run) { r.Design.Flows = nil },
	} {
		run := squareRun(t)
		spoil(run)
		r := newReport(t, run, report.Selection{})
		checkFigures(t, r)
		if !bytes.Contains(html(t, r), []byte(want)) {
			t.Errorf("the page does not say %q", want)
		}
		file := diff.Side{Name: "design.json", Design: cmp.Or(run.Design, &design.Design{})}
		for _, d := range []*diff.Result{diff.Runs(squareRun(t), run), diff.Sides(file, file)} {
			if checkFigures(t, report.Diff(d)); report.Diff(d).WriteHTML(io.Discard) != nil {
				t.Errorf("%s: no page for the diff", want)
			}
		}
	}
}

func TestDiffDrawsEachKindOfChange(t *testing.T) {
	a, b := squareRun(t), squareRun(t)
	d := b.Design
	d.Lightpaths = []design.Lightpath{
		{ID: "lp1", From: "a", To: "c", Fibers: []string{"a-d", "c-d"}, Gbps: 10, Role: design.Working},
		{ID: "lp2", From: "a", To: "c", Fibers: []string{"a-b", "b-c"}, Gbps: 10, Role: design.Protection, Protects: "lp1"},
		{ID: "lp3", From: "b", To: "c", Fibers: []string{"b-c"}, Gbps: 10, Role: design.Working},
	}
	d.Flows[1].Hops = []design.Hop{{To: "c", Lightpaths: []string{"lp1"}}, {To: "b", Lightpaths: []string{"lp3"}}}
	d.Fibers[0].Wavelengths, d.Fibers[1].Wavelengths = 1, 2
	r := report.Diff(diff.Runs(a, b))
	expectTexts(t, r, "fibers", "a-b: 2 in A, 1 in B", "fewer wavelengths (1)", "more wavelengths (1)", "same (2)")
	expectTexts(t, r, "lightpaths", "b – c: 0 in A, 1 in B", "added (1)", "removed (1)", "rerouted or altered (1)")
	expectTexts(t, r, "flows", "rerouted (1)", "same (1)")
}

func TestComparisonFigures(t *testing.T) {
	var runs []record.Summary
	for i := range 120 {
		run := runtest.Run(i).Summary
		run.ScenarioName = "ring"
		runs = append(runs, run)
	}
	r := newComparison(t, runs, compare.Options{})
	checkFigures(t, r)
	expectTexts(t, r, "", "Performance profile", "cbc 2.10.8 paper")
	expectTexts(t, r, "cost-by-survivable_fraction", "survivable_fraction", "cost")
	r = newComparison(t, runs, compare.Options{By: []string{"survivable_fraction", "model"}, Metrics: []string{"ports"}})
	expectTexts(t, r, "", "ports by survivable_fraction", "tuned", "paper")
	for _, by := range [][]string{{"scenario"}, {"metric:cost"}, {"run"}, {"seed", "status"}, {"param:absent"}} {
		checkFigures(t, newComparison(t, runs, compare.Options{By: by, Metrics: []string{"seconds"}}))
		checkFigures(t, newComparison(t, runs[:1], compare.Options{By: by}))
		html(t, newComparison(t, nil, compare.Options{By: by}))
	}
}
