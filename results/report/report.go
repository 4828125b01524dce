// Package report draws runs, diffs and comparisons: as one HTML page that needs no
// network, and as the same figures in SVG files of their own. Equal inputs give
// equal bytes.
package report

import (
	"fmt"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/report/internal/chart"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Report is a page and its figures.
type Report struct {
	title, subtitle string
	// verdict is the first thing to read, and warnings the second.
	verdict  string
	warnings []string
	tiles    []tile
	explorer *explorer
	sections []section
	figures  []Figure
}

// Figure is one drawing.
type Figure struct {
	// Name is made of letters, digits, "-" and "_", and is unique in its report.
	Name  string
	Title string
	SVG   []byte
	// width is set for a map.
	width float64
}

type tile struct{ Label, Value string }

type section struct {
	Title   string
	Notes   []string
	Maps    []Figure
	Figures []Figure
	// MoreFigures are folded away.
	MoreFigures []Figure
	Tables      []table
}

type table struct {
	Title string
	// Head is nil for a table of names and values.
	Head   []string
	Rows   [][]string
	Folded bool
}

// Figures returns every figure, the main one first.
func (r *Report) Figures() []Figure { return r.figures }

// Figure returns the figure of that name, or the main one for "".
func (r *Report) Figure(name string) (Figure, error) {
	var names []string
	for _, f := range r.figures {
		if f.Name == name || name == "" {
			return f, nil
		}
		names = append(names, f.Name)
	}
	if len(names) == 0 {
		return Figure{}, scenarios.BadInput("there is nothing to draw: the page has no figures")
	}
	return Figure{}, scenarios.BadInput("there is no figure %q; choose from %s", name, strings.Join(names, ", "))
}

// drawing is anything that can be drawn under a title.
type drawing interface{ SVG(title string) []byte }

// draw adds a figure to the report, and returns it for a section to show.
func (r *Report) draw(name, title string, d drawing) Figure {
	base := strings.Map(func(c rune) rune {
		if c >= 'a' && c <= 'z' || c >= '0' && c <= '9' || c == '_' {
			return c
		}
		return '-'
	}, strings.ToLower(name))
	name = base
	for count := 2; ; count++ {
		if _, err := r.Figure(name); err != nil {
			break
		}
		name = fmt.Sprintf("%s-%d", base, count)
	}
	figure := Figure{Name: name, Title: title, SVG: d.SVG(title)}
	if v, isMap := d.(view); isMap {
		figure.width = v.panels[0].frame.Width
	}
	r.figures = append(r.figures, figure)
	return figure
}

func (r *Report) add(s section) {
	if len(s.Maps)+len(s.Figures)+len(s.Tables) > 0 {
		r.sections = append(r.sections, s)
	}
}

// newTable folds a long table, and cuts a very long one short.
func newTable(title string, head []string, rows [][]string) table {
	const unfoldedRows, mostRows = 14, 2000
	if len(rows) > mostRows {
		title, rows = fmt.Sprintf("%s (the first %d of %d)", title, mostRows, len(rows)), rows[:mostRows]
	}
	return table{Title: title, Head: head, Rows: rows, Folded: len(rows) > unfoldedRows}
}

func number(value float64) string { return chart.Number(value) }

func optional(value *float64) string {
	if value == nil {
		return "–"
	}
	return number(*value)
}

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }
