package parse_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/parse"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// capture is a row of cases.tsv.
type capture struct {
	folder, name, truth string
	objective, bound    string
}

func captures(t testing.TB) []capture {
	reader := csv.NewReader(strings.NewReader(string(readFile(t, "testdata/captures/cases.tsv"))))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var all []capture
	for _, row := range rows[1:] {
		all = append(all, capture{row[0], row[1], row[4], row[5], row[6]})
	}
	return all
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// file returns nil if the case has no such file.
func (c capture) file(extension string) []byte {
	content, _ := os.ReadFile(filepath.Join("testdata/captures", c.folder, c.name+extension))
	return content
}

func (c capture) id() string { return strings.Split(c.folder, "-")[0] + "/" + c.name }

// columns returns the model's variables in order of first appearance, with their costs.
// The captured models are no business of the model reader's: many are broken on purpose.
func (c capture) columns() (names []string, costs map[string]float64) {
	costs = map[string]float64{}
	add := func(name string) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	_, entries, _ := strings.Cut(string(c.file(".mps")), "COLUMNS\n")
	for line := range strings.Lines(strings.Split(entries, "\nRHS")[0]) {
		if fields := strings.Fields(line); fields[1] != "'MARKER'" {
			if add(fields[0]); fields[1] == "obj" {
				costs[fields[0]], _ = strconv.ParseFloat(fields[2], 64)
			}
		}
	}
	lp := regexp.MustCompile(`(?m)^\S.*|\S+:|\binf\b|\bfree\b`).ReplaceAllString(string(c.file(".lp")), "|")
	for _, name := range regexp.MustCompile(`\s([a-z]\S*)`).FindAllStringSubmatch(lp, -1) {
		add(name[1])
	}
	objective := strings.Split(strings.TrimLeft(lp, "| \n"), "|")[0]
	for _, term := range regexp.MustCompile(`(-?) *([\d.]+) ([a-z]\S*)`).FindAllStringSubmatch(objective, -1) {
		costs[term[3]], _ = strconv.ParseFloat(term[1]+term[2], 64)
	}
	return names, costs
}

func (c capture) log() parse.Log {
	var log parse.Log
	read := map[string]func(string){"highs": log.ReadHiGHS, "cbc": log.ReadCBC, "glpk": log.ReadGLPK}[strings.Split(c.folder, "-")[0]]
	for line := range strings.SplitSeq(string(c.file(".log")), "\n") {
		read(line)
	}
	return log
}

var statusOfTruth = map[string]record.Status{
	"optimal": record.Optimal, "relaxation": record.Optimal, "gap-limit": record.Feasible,
	"infeasible": record.Infeasible, "integer-infeasible": record.Infeasible, "unbounded": record.Unknown,
	"time-limit-incumbent": record.Feasible, "interrupted-incumbent": record.Feasible, "node-limit-incumbent": record.Feasible,
	"time-limit-no-incumbent": record.Unknown, "interrupted-no-incumbent": record.Unknown, "empty": record.Unknown,
}

// misleading lists the files that do not tell the truth, with what they do say. The
// drivers' tests show that lambdaplan never asks for them, or sees through them.
var misleading = map[string]record.Status{
	"cbc/empty":             record.Optimal,
	"cbc/cutoff":            record.Infeasible,
	"cbc/start-max":         record.Optimal,
	"cbc/false-infeasible":  record.Infeasible,
	"cbc/mps-objsense":      record.Optimal,
	"cbc/time-in-lp":        record.Feasible,
	"glpk/infeasible-lp":    record.Unknown,
	"glpk/start-infeasible": record.Feasible,
	"glpk/start-zeros":      record.Optimal,
	"glpk/mps-constant":     record.Optimal,
	"glpk/mps-lower-only":   record.Optimal,
	"highs/gap-limit":       record.Optimal,
	"highs/cutoff":          record.Optimal,
}

var refused = map[string]string{"cbc/names-lost": "another model", "highs/style-pretty": "6 digits"}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

func TestCapturedSolutions(t *testing.T) {
	for _, c := range captures(t) {
		t.Run(c.id(), func(t *testing.T) {
			content := c.file(".sol")
			if len(content) == 0 {
				content = c.file(".improving")
			}
			names, costs := c.columns()
			answer, err := parse.Solution(content, names)
			if cause := refused[c.id()]; cause != "" || len(content) == 0 {
				if err == nil || !strings.Contains(err.Error(), cause) || cause == "" && c.objective != "" {
					t.Fatalf("error %v, want one about %q", err, cause)
				}
				return
			}
			want, misleads := misleading[c.id()]
			if !misleads {
				want = statusOfTruth[strings.Split(c.truth, ":")[0]]
			}
			if err != nil || answer.Status != want {
				t.Fatalf("status %q, error %v; want %q", answer.Status, err, want)
			}
			if misleads {
				return
			}
			if (answer.Values != nil) != (c.objective != "") {
				t.Fatalf("values %v, but the true objective is %q", answer.Values, c.objective)
			}
			if objective, err := strconv.ParseFloat(c.objective, 64); err == nil {
				total := 0.0
				if c.name == "mps-constant" {
					total = 10
				}
				for j, name := range names {
					total += costs[name] * answer.Values[j]
				}
				if !near(total, objective, 1e-7) || !near(*answer.Objective, objective, 1e-9) {
					t.Errorf("the values cost %v and the file says %v, want %v", total, *answer.Objective, objective)
				}
			}
		})
	}
}

func TestCapturedBounds(t *testing.T) {
	for _, c := range captures(t) {
		want, err := strconv.ParseFloat(c.bound, 64)
		if err != nil {
			continue
		}
		t.Run(c.id(), func(t *testing.T) {
			log := c.log()
			names, _ := c.columns()
			answer, _ := parse.Solution(c.file(".sol"), names)
			got := log.Bound
			if answer.Status == record.Optimal && !log.GapLeft {
				got = answer.Objective
			} else if c.id() == "cbc/time-incumbent-max" {
				want = -want // its search lines are negated
			} else if c.id() == "cbc/names-lost" {
				got = log.Incumbent
			}
			if got == nil || math.Abs(*got-want) > 5e-4 {
				t.Errorf("bound %v, want %v", got, want)
			}
			if log.GapLeft != (c.name == "gap-limit") && !strings.HasPrefix(c.folder, "highs") {
				t.Errorf("gap left: %v", log.GapLeft)
			}
		})
	}
}

func TestCapturedVerdicts(t *testing.T) {
	for _, c := range captures(t) {
		log := c.log()
		// After a model that it cannot read, CBC misreads its arguments too.
		if bad := c.name == "bad-option"; c.truth != "read-error" && (log.BadOption != "") != bad {
			t.Errorf("%s: bad option %q", c.id(), log.BadOption)
		}
		if log.TimeLimit != strings.HasPrefix(c.truth, "time-limit") {
			t.Errorf("%s: time limit %v, but it was %s", c.id(), log.TimeLimit, c.truth)
		}
		if strings.HasPrefix(c.folder, "glpk") && (log.Infeasible != (c.truth == "infeasible") || log.Unbounded != (c.truth == "unbounded")) {
			t.Errorf("%s: infeasible %v, unbounded %v, but it was %s", c.id(), log.Infeasible, log.Unbounded, c.truth)
		}
	}
}

func TestCBCValuesAreExact(t *testing.T) {
	content := capture{folder: "cbc-2.10.8", name: "precision"}.file(".bin")
	values, err := parse.CBCValues(content, 3)
	if err != nil || values[0] != 123456789 || !near(values[1], 1e6/3, 1e-15) {
		t.Errorf("values %v, error %v", values, err)
	}
	if _, err := parse.CBCValues(content, 4); err == nil {
		t.Error("a file of 3 columns was taken for a model of 4")
	}
	for end := range content {
		if _, err := parse.CBCValues(content[:end], 3); err == nil {
			t.Errorf("the first %d bytes were taken for the whole", end)
		}
	}
}

func TestPrintedBoundsAreRoundedDown(t *testing.T) {
	for line, exact := range map[string]float64{
		"Continuous objective value is 1.23457e+06 - 0.00 seconds":                                        1234565.1,
		"Cbc0010I After 0 nodes, 1 on tree, 1e+50 best solution, best possible -3481.1579 (0.11 seconds)": -3481.15794,
	} {
		var log parse.Log
		if log.ReadCBC(line); log.Incumbent != nil || *log.Bound > exact || !near(*log.Bound, exact, 1e-6) {
			t.Errorf("%s: incumbent %v, bound %v, but the bound may be %v", line, log.Incumbent, *log.Bound, exact)
		}
	}
}
