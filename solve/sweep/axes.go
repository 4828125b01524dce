package sweep

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lambdaplan/lambdaplan/scenarios/yamlfile"
)

// maxRuns stops a slip in a range from using up the memory.
const maxRuns = 200_000

// choice is one value of one axis, with the place where it is written.
type choice struct {
	key, text string
	at        *yamlfile.Value
}

func (c choice) String() string { return c.key + "=" + c.text }

// point is one value from each of several axes.
type point []choice

func (p point) strings() []string {
	texts := make([]string, len(p))
	for i, c := range p {
		texts[i] = c.String()
	}
	return texts
}

var wholeRange = regexp.MustCompile(`^(\d{1,18}) *\.\. *(\d{1,18})$`)

// axis reads a value, or a list of them, in which "1..20" stands for those numbers.
// An absent value gives the defaults.
func (r *reader) axis(v *yamlfile.Value, key string, defaults ...string) []choice {
	var choices []choice
	if v == nil {
		for _, text := range defaults {
			choices = append(choices, choice{key, text, r.Root})
		}
		return choices
	}
	entries := r.List(v)
	if len(entries) == 0 {
		r.Fail(v, "%s has no values, which leaves nothing to run", key)
	} else if yamlfile.IsMap(entries[0]) && !yamlfile.IsMap(v) {
		entries = []*yamlfile.Value{v} // the rows of one table
	}
	for _, entry := range entries {
		bounds := wholeRange.FindStringSubmatch(entry.String())
		if bounds == nil {
			choices = append(choices, choice{key, r.valueText(entry, key), entry})
			continue
		}
		first, _ := strconv.ParseInt(bounds[1], 10, 64)
		last, _ := strconv.ParseInt(bounds[2], 10, 64)
		if last < first || last-first+int64(len(choices)) >= maxRuns {
			r.Fail(entry, "the range %s must rise, and hold at most %d values", entry.Text, maxRuns)
			continue
		}
		for n := first; n <= last; n++ {
			choices = append(choices, choice{key, strconv.FormatInt(n, 10), entry})
		}
	}
	return choices
}

// valueText writes a single value, or the rows of a table, as --set takes it.
func (r *reader) valueText(v *yamlfile.Value, key string) string {
	if len(v.Items) == 0 || yamlfile.IsMap(v) {
		return r.Text(v, key)
	}
	rows := make([]string, len(v.Items))
	for i, row := range v.Items {
		var cells []string
		for _, cell := range r.Map(row, "a row of "+key) {
			cells = append(cells, cell.Key+": "+r.Text(cell, cell.Key))
		}
		rows[i] = "{" + strings.Join(cells, ", ") + "}"
	}
	return "[" + strings.Join(rows, ", ") + "]"
}

// grid reads a map of axes and returns every combination. A list of maps gives the
// combinations of each in turn.
func (r *reader) grid(v *yamlfile.Value, what string) []point {
	if len(r.List(v)) == 0 {
		return []point{nil}
	}
	var all []point
	for _, block := range r.List(v) {
		points := []point{nil}
		for _, item := range r.Map(block, what) {
			points = r.times(points, single(r.axis(item, item.Key)))
		}
		if all = append(all, points...); r.tooMany(len(all)) {
			return nil
		}
	}
	return all
}

func single(choices []choice) []point {
	points := make([]point, len(choices))
	for i, c := range choices {
		points[i] = point{c}
	}
	return points
}

// times combines each point of a with each of b, whose values replace a's.
func (r *reader) times(a, b []point) []point {
	if r.tooMany(len(a) * len(b)) {
		return nil
	}
	var points []point
	for _, first := range a {
		for _, second := range b {
			kept := slices.DeleteFunc(slices.Clone(first), func(c choice) bool {
				return slices.ContainsFunc(second, func(d choice) bool { return c.key == d.key })
			})
			points = append(points, append(kept, second...))
		}
	}
	return points
}

func (r *reader) tooMany(count int) bool {
	if count > maxRuns {
		r.Fail(r.Root, "the sweep has more than %d runs, which is the limit", maxRuns)
	}
	return count > maxRuns
}

// number reads a value from lowest to below limit. What says so in words.
func (r *reader) number(c choice, lowest, limit float64, what string) float64 {
	value, err := strconv.ParseFloat(c.text, 64)
	if err != nil || !(value >= lowest && value < limit) {
		r.Fail(c.at, "%s must be %s, not %q", c.key, what, c.text)
		return lowest
	}
	return value
}

func (r *reader) whole(c choice, lowest int64) int64 {
	value, err := strconv.ParseInt(c.text, 10, 64)
	if err != nil || value < lowest {
		r.Fail(c.at, "%s must be whole numbers from %d, or a range such as 1..20, not %q", c.key, lowest, c.text)
		return lowest
	}
	return value
}

func (r *reader) seconds(c choice) float64 {
	if duration, err := time.ParseDuration(c.text); err == nil && duration >= 0 {
		c.text = strconv.FormatFloat(duration.Seconds(), 'g', -1, 64)
	}
	return r.number(c, 0, 1e9, "a time such as 90s, 10m or 1h30m, or 0 for none")
}

func (r *reader) texts(v *yamlfile.Value, what string) []string {
	var texts []string
	for _, entry := range r.List(v) {
		texts = append(texts, r.Text(entry, "an entry of "+what))
	}
	return texts
}

func (r *reader) flag(v *yamlfile.Value) bool {
	if v != nil && v.Text != "true" && v.Text != "false" {
		r.Fail(v, "%s must be true or false", v.Key)
	}
	return v.String() == "true"
}
