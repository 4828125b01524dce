package gen

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

var testData = struct {
	Items  []string
	None   []string
	Prices []algebra.Weighted
}{Items: []string{"a", "b"}, Prices: []algebra.Weighted{{Index: "a", Weight: 2}, {Index: "b", Weight: -0.5}}}

func render(ctx context.Context, text string) (*Model, error) {
	return Templates{Replaced: map[string]string{"t/m.tmpl": text}}.Render(ctx, Stage{Template: "t/m.tmpl", Data: testData})
}

func mustRender(t *testing.T, text string) *Model {
	t.Helper()
	model, err := render(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func written(t *testing.T, model *Model, format Format) string {
	t.Helper()
	var file bytes.Buffer
	if err := model.Writer(format)(&file); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

const everyFeature = `Maximize
 gain: {{sum "x" .Prices}} + x(a) + 7 \ a comment
Subject To
 both: {{times 3 "x" .Items}} + 1 <= y + x(b) - 2
 empty: {{sum "x" .None}} >= 0
 unlimited: y <= +Inf
Bounds
 {{between 0.5 4.5 "x" .Items}}
 y free
Generals {{list "x" .Items}}
Binaries z
Subject To
 cancels: z - z + y {{minus "w" 1 .Items}} = 1e-3
End`

func TestModelFiles(t *testing.T) {
	model := mustRender(t, everyFeature)
	for _, format := range []Format{"lp", "mps"} {
		want, err := os.ReadFile("testdata/every-feature." + string(format))
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(string(want), written(t, model, format)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", format, diff)
		}
	}
	if diff := cmp.Diff([]string{"w(1,a)", "w(1,b)"}, model.Undeclared()); diff != "" {
		t.Error(diff)
	}
}

func TestMistakesNameTheTemplateLine(t *testing.T) {
	const head = "Minimize\n x\nSubject To\n{{range .Items -}}\n ok({{.}}): x >= 0\n{{end -}}\n"
	for text, want := range map[string]string{
		" r: x + y\n s: x >= 1":                    `m.tmpl:7: row r has no "<="`,
		" r: x <= 1\n x >= 2":                      "m.tmpl:8: row r has two comparisons",
		" r: 1 <= x <= 2":                          "m.tmpl:7: row r has two comparisons",
		"\n\n r: x <=\nEnd":                        "m.tmpl:9: row r ends before",
		" r: x y <= 1":                             `m.tmpl:7: expected "+" or "-" before y`,
		" r: x + <= 1":                             "a sign with no term",
		" r: x < 1":                                "a strict '<'",
		" r: 2x <= 1":                              `"2x" is not a number`,
		" r: 1e20 x <= 1":                          "above 1e+15",
		" r: inf x <= 1":                           "infinite coefficient",
		" r: x >= inf":                             "right side +Inf",
		" r: x * y <= 1":                           "unexpected '*'",
		" r: x(a-b) <= 1":                          "unbalanced brackets",
		" r: inflow <= 1":                          "as a number",
		" r: x + free <= 1":                        "reserved word",
		" ok(a): x <= 1":                           "m.tmpl:7: two rows are named ok(a)",
		` r: y - {{sum "x" .Items}} <= 1`:          `use "minus"`,
		"Bounds\n x <= y":                          "m.tmpl:8: a bound is one line",
		"Generals\n x + y":                         "only variable names",
		"End\n r: x <= 1":                          "m.tmpl:8: text outside any section",
		"Minimize\n y":                             "already has an objective",
		"{{range .Items}}\n\n r({{.}}) x\n{{end}}": "m.tmpl:9:",
		" r: {{.Missing}}":                         "m.tmpl:7:6",
		" r: {{sum \"x\" .}}":                      "must be a label or a list",
		"{{if}}":                                   "m.tmpl:7: missing value",
	} {
		_, err := render(t.Context(), head+text)
		if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestMistakeFarIntoTheTextIsStillPlaced(t *testing.T) {
	_, err := render(t.Context(), "Minimize\n x\nSubject To\n{{range 30000}}\n r({{.}}): x >= 0\n{{if eq . 29000}} bad: ?{{end}}\n{{end}}")
	if err == nil || !strings.Contains(err.Error(), "m.tmpl:6: unexpected '?'") {
		t.Errorf("got %v", err)
	}
}

func TestEndlessTemplateStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := render(ctx, "{{range 1000000000000}}\n{{end}}"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestModelsThatAreInfeasibleOnTheirFace(t *testing.T) {
	for text, want := range map[string]string{
		"Subject To\n r: x - x >= 1":               "row r has no terms",
		"Bounds\n 0.2 <= x <= 0.8\nGenerals\n x\n": "x has no value from 1 to 0",
	} {
		model := mustRender(t, "Minimize\n x\n"+text)
		if !strings.Contains(model.Contradiction(), want) {
			t.Errorf("%q: got %q", text, model.Contradiction())
		}
		if _, err := model.Check(model.Values(nil)); err == nil {
			t.Errorf("%q: the model as written has a point", text)
		}
	}
}

func TestCheckNamesWhatAPointBreaks(t *testing.T) {
	model := mustRender(t, "Minimize\n x\nSubject To\n big: y <= 1000000 z\n sum: x + y = 3\nBounds\n x <= 5\nBinaries\n z")
	for want, point := range map[string]Point{
		"must be a whole number": {"x": 3, "z": 0.5},
		"outside its bounds":     {"x": 6},
		"row sum is violated":    {"x": 2.999},
		"row big is violated":    {"x": 2, "y": 1, "z": 1e-6}, // within a solver's integer tolerance
	} {
		if _, err := model.Check(model.Values(point)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", point, err, want)
		}
	}
	clean, err := model.Check(model.Values(Point{"x": 3, "y": -1e-9, "z": 0.9999999}))
	if diff := cmp.Diff(Point{"x": 3, "z": 1}, model.Point(clean)); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestLongNamesAreShortenedApart(t *testing.T) {
	long := strings.Repeat("x", 70)
	model := mustRender(t, "Minimize\n "+long+"(a) + "+long+"(b)")
	if names := model.ColumnNames(); len(names[0]) != maxNameLength || names[0] == names[1] {
		t.Errorf("got %q", names)
	}
	if values := model.Values(Point{long + "(b)": 2}); values[1] != 2 {
		t.Errorf("the full name no longer finds its column: %v", values)
	}
}

func TestTemplatesAsWindowsSavesThemAreNoEdit(t *testing.T) {
	dir := t.TempDir()
	saved := "\ufeff" + strings.ReplaceAll(builtIn()[blocksFile], "\n", "\r\n")
	if err := os.WriteFile(filepath.Join(dir, blocksFile), []byte(saved), 0o600); err != nil {
		t.Fatal(err)
	}
	if templates, err := ReadTemplates(dir); err != nil || len(templates.Edited("layerwise")) > 0 {
		t.Errorf("%v, edited: %q", err, templates.Edited("layerwise"))
	}
}
