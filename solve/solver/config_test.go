package solver_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/solve/solver"
	"github.com/lambdaplan/lambdaplan/solve/solver/solvertest"
)

func useConfig(t *testing.T, text string) (folder string) {
	folder = t.TempDir()
	path := filepath.Join(folder, "solvers.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("LAMBDAPLAN_SOLVERS", path)
	return folder
}

func find(t *testing.T, name, path string) solver.Solver {
	t.Helper()
	s, err := solver.Find(name, path)
	if err != nil || s == nil {
		t.Fatalf("%s: %v", name, err)
	}
	return s
}

// installed returns the path of a built-in solver.
func installed(t *testing.T, name string) string {
	solvertest.Require(t, name)
	listings, err := solver.List()
	if err != nil {
		t.Fatal(err)
	}
	return listings[slices.IndexFunc(listings, func(l solver.Listing) bool { return l.Name == name })].Path
}

func TestKnownKindElsewhere(t *testing.T) {
	cbc, wasm := installed(t, "cbc"), installed(t, "highs-wasm")
	folder := useConfig(t, `
solvers:
  my-cbc: {kind: cbc, path: ./program, options: [cuts=off]}
  my-highs: {kind: highs, path: package}
`)
	if err := errors.Join(os.Symlink(cbc, filepath.Join(folder, "program")), os.CopyFS(filepath.Join(folder, "package"), os.DirFS(wasm))); err != nil {
		t.Fatal(err)
	}
	model := capturedModel(t, "optimal-max")
	for name, want := range map[string]string{"my-cbc": "cbc native", "my-highs": "highs webassembly"} {
		s := find(t, name, "")
		if id := s.Identity(); id.Name != name || id.Kind+" "+id.Build != want {
			t.Errorf("%s is %+v", name, id)
		}
		result := solve(t, s, solver.Request{Model: model})
		if wantOptimal(t, model, result, -550); slices.Contains(result.Command, "-cuts") != (name == "my-cbc") {
			t.Errorf("%s ran %v", name, result.Command)
		}
	}
	if id := find(t, "auto", filepath.Join(folder, "program")).Identity(); id.Name != "cbc" {
		t.Errorf("the program was taken for %+v", id)
	}
}

func TestOlderWebAssemblyRelease(t *testing.T) {
	folder := filepath.Join(installed(t, "highs-wasm"), "..", "highs-1.8")
	s, err := solver.Find("highs", folder)
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("scripts/test.sh installs this release: ", err)
	}
	if err != nil || s.Identity().Version != "1.8.0" {
		t.Fatalf("%v, error %v", s, err)
	}
	model := capturedModel(t, "precision")
	result := solve(t, s, solver.Request{Model: model, Start: []float64{0, 0, 0}, StartFeasible: true})
	if wantOptimal(t, model, result, -123790122.333); result.Values[0] != 123456789 {
		t.Errorf("values %v", result.Values)
	}
	model = capturedModel(t, "gap-limit")
	if result := solve(t, s, solver.Request{Model: model, Gap: 0.05}); result.Status != record.Optimal || *result.Bound > knapsackOptimum {
		t.Errorf("%s with bound %v", result.Status, *result.Bound)
	}
	if result := solve(t, s, solver.Request{Model: capturedModel(t, "infeasible")}); result.Status != record.Infeasible {
		t.Errorf("an infeasible model is %s", result.Status)
	}
	if err := solver.CheckOptions(t.Context(), s, []string{"no_such_option=1"}); !errors.Is(err, scenarios.ErrInput) {
		t.Errorf("error %v, want an input error", err)
	}
}

func TestGenericCommand(t *testing.T) {
	solvertest.Require(t, "cbc")
	glpk := solvertest.Require(t, "glpk")
	marker := filepath.Join(t.TempDir(), "marker")
	useConfig(t, `
solvers:
  any-glpk:
    command: [glpsol, "{model}", --mipgap, "{gap}", --tmlim, "{whole_seconds}", ["--{key}", "{value}"], -w, "{solution}", --name, "$(touch `+marker+`)"]
    version_arguments: [--version]
    optimal_if_log_has: RELATIVE MIP GAP TOLERANCE REACHED
  any-cbc:
    command: [cbc, "{model}", -ratio, "{gap}", -sec, "{time_limit}", -solve, -solu, "{solution}", [-printMask, "{start}"]]
  own-gap:
    command: [cbc, "{model}", -ratio, 0.05, -solve, -solu, "{solution}"]
  no-file:
    command: [glpsol, "{model}", --name, "{solution}"]
`)
	small, knapsack := capturedModel(t, "optimal-max"), capturedModel(t, "gap-limit")
	s := find(t, "any-glpk", "")
	result := solve(t, s, solver.Request{Model: small, Options: []string{"cuts", "memlim=500"}})
	wantOptimal(t, small, result, -550)
	if !strings.Contains(strings.Join(result.Command, " "), "--cuts --memlim 500 -w solution.sol") || s.Identity().Version != glpk.Identity().Version {
		t.Errorf("%+v ran %q", s.Identity(), result.Command)
	}
	if _, err := os.Stat(marker); err == nil {
		t.Error("a shell read the command")
	}
	for name, want := range map[string]record.Status{"any-glpk": record.Optimal, "any-cbc": record.Optimal, "own-gap": record.Feasible} {
		result := solve(t, find(t, name, ""), solver.Request{Model: knapsack, Gap: 0.05})
		if result.Status != want || result.Bound != nil && *result.Bound > knapsackOptimum || slices.Contains(result.Command, "-printMask") {
			t.Errorf("%s: %s, bound %v, from %q", name, result.Status, result.Bound, result.Command)
		}
	}
	s = find(t, "any-cbc", "")
	result = solve(t, s, solver.Request{Model: small, Start: make([]float64, small.Columns()), StartFeasible: true})
	if !slices.Contains(result.Command, record.StartFile) || !strings.HasPrefix(string(result.Files[record.StartFile]), "x0 0\n") {
		t.Errorf("the start is missing from %q", result.Command)
	}
	if result := solve(t, s, solver.Request{Model: capturedModel(t, "integer-infeasible")}); result.Status != record.Unknown {
		t.Errorf("CBC's unconfirmed infeasibility became %s", result.Status)
	}
	if err := solver.CheckOptions(t.Context(), s, []string{"cuts=off"}); !errors.Is(err, scenarios.ErrInput) {
		t.Errorf("an option with no place to go: error %v", err)
	}
	result, err := find(t, "no-file", "").Solve(t.Context(), solver.Request{Model: small})
	if err == nil || errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), "no solution") || result.Files[record.LogFile] == nil {
		t.Errorf("a solver that wrote nothing: error %v", err)
	}
}

func TestConfigMistakes(t *testing.T) {
	useConfig(t, `solvers:
  cbc: {kind: cbc}
  a: {kind: cbcc, pth: x}
  b: {command: "run {model} {solution}"}
  c: {command: [run, "{mdel}"]}
  d: {command: [run, {model}]}
  e: {}
`)
	_, err := solver.Find("a", "")
	for _, want := range []string{
		"solvers.yaml:2:3: the name cbc is built in", `:3:13: unknown kind "cbcc"; did you mean "cbc"?`, `:3:19: unknown key "pth"; did you mean "path"?`,
		":4:16: command must be a list", `:5:22: unknown placeholder {mdel}; did you mean "{model}"?`, "command needs {model} or {lp}",
		"put quotes around", ":7:3: e needs a kind or a command",
	} {
		if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("missing %q in:\n%v", want, err)
		}
	}
}

func TestFindWithNothingInstalled(t *testing.T) {
	other, err := exec.LookPath("true")
	if err != nil {
		t.Skip(err)
	}
	useConfig(t, "")
	t.Setenv("PATH", t.TempDir())
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	for _, name := range []string{"auto", "none"} {
		if s, err := solver.Find(name, ""); s != nil || err != nil {
			t.Errorf("%s: %v, error %v", name, s, err)
		}
	}
	for _, c := range [][3]string{
		{"highs", "", solver.InstallAdvice()}, {"glpsol", "", "unknown solver"}, {"cbc", other, "does not answer as cbc"},
		{"auto", other, "is not HiGHS, CBC or GLPK"}, {"auto", "./missing", "no such file"}, {"none", other, "takes no"},
	} {
		if s, err := solver.Find(c[0], c[1]); s != nil || !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: %v, error %v", c, s, err)
		}
	}
}
