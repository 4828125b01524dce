package parse_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/parse"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

var (
	columns = []string{"x(a,b)", "y", "z"}
	values  = []float64{4, 0, 0.5}
)

const (
	highsFile = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 7\n# Columns 3\nx(a,b) 4\ny 0\nz 0.5\n"
	cbcValues = " - objective value 7.00000000\n      0 x(a,b)   4   1\n      2 z   0.5   0\n"
	glpkFile  = "c Problem:    model\nc\ns mip 1 3 o 7\ni 1 4\nj 1 4\nj 2 0\nj 3 0.5\ne o f\n"
	gurobi    = "# Solution for model model\n# Objective value = 7\nx(a,b) 4\ny -0\nz 5e-01\n"
	scipBody  = "objective value:                7\nz        0.5 \t(obj:6)\nx(a,b)      4 \t(obj:1)\n"
	cplexHead = `<?xml version = "1.0" encoding="ISO-8859-1" standalone="yes"?>` + "\n"
)

func cplex(status, objective, level, variables string) string {
	return `<CPLEXSolution version="1.2">
 <header objectiveValue="` + objective + `" solutionStatusString="` + status + `" primalFeasible="1" writeLevel="` + level + `"/>
 <linearConstraints><constraint name="y" index="0" slack="3"/></linearConstraints>
 <variables>
  <variable name="x(a,b)" index="0" value="4"/>` + variables + `
 </variables>
</CPLEXSolution>
`
}

const cplexRest = `<variable name="y" index="1" value="0"/><variable name="z" index="2" value="0.5"/>`

var brought = []struct {
	name, content, solver string
	status                record.Status
	bound                 bool
}{
	{"highs", highsFile, "highs", record.Optimal, false},
	{"highs from Windows", "\ufeff" + strings.ReplaceAll(highsFile, "\n", "\r\n"), "highs", record.Optimal, false},
	{"highs outside its tolerances", strings.Replace(highsFile, "Feasible", "Infeasible", 1), "highs", record.Feasible, false},
	{"highs incumbents", "Objective 9\n# Columns -1\ny 9 1\nObjective 7\n# Columns -2\nx(a,b) 4 0\nz 0.5 2\nObjective 6\n# Columns -1\nz 1", "highs", record.Feasible, false},
	{"cbc", "Optimal" + cbcValues, "cbc", record.Optimal, true},
	{"cbc at its gap", "Optimal (within gap tolerance)" + cbcValues, "cbc", record.Feasible, false},
	{"cbc with rows", "Optimal - objective value 7\n 0 y 1 0\n 1 r 2 0\n 0 x(a,b) 4 0\n 1 y 0 0\n 2 z 0.5 0\n", "cbc", record.Optimal, true},
	{"glpk", glpkFile, "glpk", record.Optimal, true},
	{"gurobi", gurobi, "gurobi", record.Feasible, false},
	{"scip", "solution status: optimal solution found\n" + scipBody, "scip", record.Optimal, true},
	{"scip at its gap", "solution status: gap limit reached\n" + scipBody, "scip", record.Feasible, false},
	{"scip without a status", scipBody, "scip", record.Feasible, false},
	{"scip infeasible", "solution status: infeasible\nno solution available\n", "scip", record.Infeasible, false},
	{"scip out of time", "solution status: time limit reached\nno solution available\n", "scip", record.Unknown, false},
	{"cplex", cplexHead + cplex("integer optimal solution", "7", "1", cplexRest), "cplex", record.Optimal, true},
	{"cplex at its gap", cplex("integer optimal, tolerance", "7", "1", cplexRest), "cplex", record.Feasible, false},
	{"cplex nonzeros", cplex("time limit exceeded", "7", "3", `<variable name="z" value="0.5"/>`), "cplex", record.Feasible, false},
	{"cplex integers only", cplex("integer optimal solution", "7", "4", `<variable name="z" value="0.5"/>`), "cplex", record.Feasible, false},
	{"cplex pool", "<CPLEXSolutions>" + cplex("incumbent", "9", "3", "") + cplex("incumbent", "7", "1", cplexRest) + "</CPLEXSolutions>", "cplex", record.Feasible, false},
	{"plain", "# Optimal, I am sure\nz = 0.5\nx(a,b)\t4", "plain", record.Feasible, false},
	{"miplib", "=obj= 7\nx(a,b) 4\nz 0.5\n", "plain", record.Feasible, false},
}

func TestFormats(t *testing.T) {
	for _, c := range brought {
		answer, err := parse.Solution([]byte(c.content), columns)
		want := values
		if c.status == record.Infeasible || c.status == record.Unknown {
			want = nil
		}
		if err != nil || answer.Solver != c.solver || answer.Status != c.status || !slices.Equal(answer.Values, want) || (answer.Bound != nil) != c.bound {
			t.Errorf("%s: %+v, error %v", c.name, answer, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for content, cause := range map[string]string{
		" \n":                          "is empty",
		"x\x004":                       "binary",
		"Minimize\n obj: x\n":          "line 1: expected a solution of HiGHS",
		"# only a comment\n":           "no values",
		"<html></html>":                "no CPLEXSolution",
		"<a></b>":                      "line 1: bad XML",
		"Problem:    model\nRows: 3\n": "with -w",
		"y 1\nw 2\n":                   `line 2: the model has no variable "w"`,
		"y 1\n\ny 2\n":                 "line 3: y has two values",
		"y NaN\n":                      "not a finite number",
		"y 1,5\n":                      "not a finite number",
		"y 1\nz 1 2\n":                 "line 2: expected a name and a value",
		"# Objective value = 7\ny 1\n": "1 of 3",
		strings.Replace(highsFile, "Columns 3", "Columns 2", 1):                    "the file has 2 variables and the model 3",
		strings.Replace(highsFile, "Columns 3", "Columns -9223372036854775808", 1): "another model",
		strings.Replace(highsFile, "\ny ", "\nw ", 1):                              "line 9: the model has no variable",
		strings.Replace(glpkFile, "1 3 o", "1 4 o", 1):                             "the file has 4 variables",
		strings.Replace(glpkFile, "j 3 0.5\n", "", 1):                              "only 2 of its 3",
		strings.Replace(glpkFile, "j 2", "j 3", 1):                                 "line 6: expected",
		"Infeasible - objective value 1\n 0 w 1 0\n":                               "another model",
		cplex("optimal", "7", "1", ""):                                             "another model",
	} {
		_, err := parse.Solution([]byte(content), columns)
		if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: error %v, want an input error about %q", content, err, cause)
		}
	}
}

// CBC and SCIP leave out zeros and have no last line, so a cut between their lines
// shows only in the objective that they state.
func TestTruncation(t *testing.T) {
	for _, c := range brought {
		if !slices.Contains([]string{"highs", "cbc", "glpk", "gurobi", "scip", "cplex"}, c.name) {
			continue
		}
		for end := range len(c.content) - 1 {
			answer, err := parse.Solution([]byte(c.content[:end]), columns)
			if err != nil || slices.Equal(answer.Values, values) {
				continue
			}
			if c.name != "cbc" && c.name != "scip" || c.content[end-1] != '\n' && c.content[end-1] != ')' || *answer.Objective != 7 {
				t.Errorf("%q was read as %+v", c.content[:end], answer)
			}
		}
	}
}

func FuzzSolution(f *testing.F) {
	for _, c := range brought {
		f.Add([]byte(c.content))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		answer, err := parse.Solution(content, columns)
		if err != nil {
			if !errors.Is(err, scenarios.ErrInput) {
				t.Fatalf("%v is not an input error", err)
			}
			return
		}
		hasPoint := answer.Status == record.Optimal || answer.Status == record.Feasible
		if hasPoint && len(answer.Values) != len(columns) || !hasPoint && answer.Values != nil || answer.Status == "" {
			t.Fatalf("%+v", answer)
		}
		if slices.ContainsFunc(answer.Values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			t.Fatalf("%+v", answer)
		}
		if answer.Status == record.Optimal && (answer.Solver == "plain" || answer.Solver == "gurobi") {
			t.Fatalf("optimal without a proof: %+v", answer)
		}
	})
}

func FuzzLog(f *testing.F) {
	for _, c := range captures(f) {
		if c.name == "gap-limit" {
			f.Add(string(c.file(".log")))
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		var log parse.Log
		for line := range strings.SplitSeq(text, "\n") {
			log.ReadHiGHS(line)
			log.ReadCBC(line)
			log.ReadGLPK(line)
			if log.Bound != nil && (math.IsNaN(*log.Bound) || math.IsInf(*log.Bound, 0)) {
				t.Fatalf("bound %v after %q", *log.Bound, line)
			}
		}
	})
}
