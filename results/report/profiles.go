package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/compare"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/results/report/internal/chart"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// clockResolution keeps the ratio of two runs too quick to time near 1.
const clockResolution = 0.01

// attempt is how one contender fared on one problem. Repeats are averaged, so one
// that is unsolved, or has no design, makes the whole infinite.
type attempt struct{ seconds, gap, count float64 }

// contest is the attempts of each contender, by problem.
type contest struct {
	names    []string
	attempts []map[string]attempt
}

func newContest(c *compare.Comparison, runs []record.Summary) (*contest, error) {
	// Keys that name the problem or its result cannot name a contender.
	by := slices.DeleteFunc(slices.Clone(c.By), func(key string) bool {
		return slices.Contains([]string{"scenario", "formulation", "status", "run"}, key) || strings.HasPrefix(key, "metric:")
	})
	each, err := compare.Runs(runs, compare.Options{By: append(slices.Clone(by), "run")})
	if err != nil {
		return nil, err
	}
	byID := map[string]record.Summary{}
	for _, run := range runs {
		byID[run.ID] = run
	}
	t, byParameter := &contest{}, slices.ContainsFunc(by, func(key string) bool { return isParameter(key, runs) })
	var keys [][]string
	for _, g := range each.Groups {
		if key := g.Key[:len(by)]; len(keys) == 0 || !slices.Equal(key, keys[len(keys)-1]) {
			keys, t.attempts = append(keys, key), append(t.attempts, map[string]attempt{})
		}
		run := byID[g.Key[len(by)]]
		seconds, gap := math.Inf(1), math.Inf(1)
		if g.Solved > 0 {
			seconds = max(run.Seconds, clockResolution)
		}
		if g.GapToBest != nil {
			gap = 100 * *g.GapToBest
		}
		attempts, problem := t.attempts[len(keys)-1], problemOf(run, by, byParameter)
		a := attempts[problem]
		attempts[problem] = attempt{a.seconds + seconds, a.gap + gap, a.count + 1}
	}
	t.names = seriesNames(by, keys, runs)
	return t, nil
}

// problemOf identifies what a run solved, but for the keys that tell contenders apart.
func problemOf(run record.Summary, by []string, byParameter bool) string {
	problem := []string{run.ScenarioHash}
	if byParameter {
		problem = []string{run.Formulation, run.ScenarioName}
		for _, name := range slices.Sorted(maps.Keys(run.Params)) {
			if !slices.Contains(by, name) && !slices.Contains(by, "param:"+name) {
				problem = append(problem, name, run.Params[name].String())
			}
		}
	}
	if !slices.Contains(by, "seed") {
		problem = append(problem, fmt.Sprint(run.Settings.Seed))
	}
	return strings.Join(problem, "\x00")
}

// shared lists the problems that every contender tried.
func (t *contest) shared() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(t.attempts[0])), func(problem string) bool {
		return slices.ContainsFunc(t.attempts, func(attempts map[string]attempt) bool { return attempts[problem].count == 0 })
	})
}

// distribution returns, for each contender, the share of problems whose measure is
// at most x, from x = start on. It also returns the greatest finite measure.
func (t *contest) distribution(problems []string, start float64, measure func(problem string, a attempt) float64) ([]chart.Series, float64) {
	var all []chart.Series
	greatest := start
	for i, attempts := range t.attempts {
		var values []float64
		for _, problem := range problems {
			if value := measure(problem, attempts[problem]); value < math.Inf(1) {
				values, greatest = append(values, value), max(greatest, value)
			}
		}
		slices.Sort(values)
		points := []chart.Point{{X: start}}
		for count, value := range values {
			if value > points[len(points)-1].X {
				points = append(points, chart.Point{X: value})
			}
			points[len(points)-1].Y = 100 * float64(count+1) / float64(len(problems))
		}
		all = append(all, chart.Series{Name: t.names[i], Points: points})
	}
	return all, greatest
}

// timeRatios is the performance profile of Dolan and Moré.
func (t *contest) timeRatios(problems []string) chart.Lines {
	series, greatest := t.distribution(problems, 1, func(problem string, a attempt) float64 {
		fastest := math.Inf(1)
		for _, attempts := range t.attempts {
			fastest = min(fastest, attempts[problem].seconds/attempts[problem].count)
		}
		return a.seconds / a.count / fastest // NaN, and so left out, if nobody solved it
	})
	return chart.Lines{X: "time over the fastest", Y: "problems solved (%)", LogX: true, Steps: true, Percent: true, Until: max(2, 1.3*greatest), Series: series}
}

func (r *Report) addProfiles(c *compare.Comparison, runs []record.Summary) error {
	t, err := newContest(c, runs)
	if err != nil {
		return err
	}
	problems := t.shared()
	if len(problems) == 0 {
		r.warnings = append(r.warnings, "No problem was tried by every group, so there are no performance profiles.")
		return nil
	}
	s := section{Title: "Performance", Notes: []string{fmt.Sprintf(
		"Over the %s that every group tried; each seed makes a problem of its own. Solved means proven optimal or infeasible, "+
			"and no run counts as quicker than %g\u00a0s. Higher and further left is better.", phrase.Count(len(problems), "problem"), clockResolution)}}
	if len(t.attempts) > 1 {
		s.Figures = append(s.Figures, r.draw("profile", "Performance profile", t.timeRatios(problems)))
	}
	quickest := math.Inf(1)
	for _, run := range runs {
		quickest = min(quickest, max(run.Seconds, clockResolution))
	}
	start := math.Pow(10, math.Floor(math.Log10(quickest)))
	series, greatest := t.distribution(problems, start, func(_ string, a attempt) float64 { return a.seconds / a.count })
	s.Figures = append(s.Figures, r.draw("solved", "Problems solved over time",
		chart.Lines{X: "seconds", Y: "problems solved (%)", LogX: true, Steps: true, Percent: true, Until: max(10*start, 1.3*greatest), Series: series}))
	if len(t.attempts) > 1 {
		series, greatest = t.distribution(problems, 0, func(_ string, a attempt) float64 { return a.gap / a.count })
		s.Figures = append(s.Figures, r.draw("quality", "Quality of the designs",
			chart.Lines{X: "distance from the best design (%)", Y: "problems (%)", Steps: true, Percent: true, Until: max(1, 1.1*greatest), Series: series}))
	}
	r.add(s)
	return nil
}
