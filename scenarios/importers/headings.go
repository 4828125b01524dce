package importers

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/lambdaplan/lambdaplan/scenarios/internal/table"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
)

// column is what a column of a list holds.
type column string

const (
	idColumn          column = "id"
	fromColumn        column = "source"
	toColumn          column = "target"
	trafficColumn     column = "traffic"
	lengthColumn      column = "length"
	wavelengthsColumn column = "wavelengths"
	costColumn        column = "cost"
	risksColumn       column = "risks"
	directedColumn    column = "direction"
	transitColumn     column = "max_transit_routers"
	// weightColumn is traffic in a traffic list, and length in an edge list.
	weightColumn column = "weight"
)

var headings = []struct {
	column  column
	pattern *regexp.Regexp
}{
	{idColumn, regexp.MustCompile(`^((demand|link|edge|fiber|fibre|request|lsp) ?)?(id|name)$`)},
	{fromColumn, regexp.MustCompile(`^(node ?)?(from|source|src|origin|orig|ingress|start|a|u|s|i)( ?(node|city|site|router|end))?( ?(id|name))?$|^(node|city|site|end) ?1$`)},
	{toColumn, regexp.MustCompile(`^(node ?)?(to|target|tgt|dst|dest|destination|sink|egress|end|b|z|v|t|d|j)( ?(node|city|site|router|end))?( ?(id|name))?$|^(node|city|site|end) ?2$`)},
	{trafficColumn, regexp.MustCompile(`^(offered ?)?(traffic|demand|bandwidth|bw|volume|rate|bit ?rate|load|amount|flow|value)( ?(value|volume|demand))?( in)?( ?[kmgt]?(bps|b s|bits? s))?$|^[kmgt]?(bps|b s|bits? s)$`)},
	{lengthColumn, regexp.MustCompile(`^((link|fiber|fibre) ?)?(length|len|distance|dist)( in)?( ?(km|m|mi|miles|meters|metres))?$|^(km|miles)$`)},
	{weightColumn, regexp.MustCompile(`^(weight|w)$`)},
	{wavelengthsColumn, regexp.MustCompile(`^(wavelengths|channels)$`)},
	{costColumn, regexp.MustCompile(`^cost$`)},
	{risksColumn, regexp.MustCompile(`^(risks?|srlgs?)$`)},
	{directedColumn, regexp.MustCompile(`^(directed|bidirectional|symmetric)$`)},
	{transitColumn, regexp.MustCompile(`^max transit routers$`)},
}

// headingWords reduces a heading to lower-case words, whatever stood between them.
func headingWords(heading string) string {
	return strings.Join(strings.FieldsFunc(text.Fold(heading), func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }), " ")
}

func columnOf(heading string) column {
	words := headingWords(heading)
	for _, h := range headings {
		if h.pattern.MatchString(words) {
			return h.column
		}
	}
	return ""
}

func kmPerUnit(heading string) float64 {
	switch words := " " + headingWords(heading); {
	case strings.HasSuffix(words, "miles"), strings.HasSuffix(words, "mi"):
		return 1.609344
	case strings.HasSuffix(words, "meters"), strings.HasSuffix(words, "metres"), strings.HasSuffix(words, "m") && !strings.HasSuffix(words, "km"):
		return 0.001
	}
	return 1
}

// header is the first row of a list.
type header struct {
	table.Row
	columns []column
}

func newHeader(row table.Row, separator table.Separator) header {
	h := header{Row: table.Row{Line: row.Line}}
	for _, cell := range row.Cells {
		// Spaces also separate a heading from its unit.
		if last := len(h.Cells) - 1; separator == table.Spaces && last >= 0 && strings.IndexAny(cell, "([") == 0 {
			h.Cells[last] += " " + cell
		} else {
			h.Cells = append(h.Cells, cell)
		}
	}
	for _, cell := range h.Cells {
		h.columns = append(h.columns, columnOf(cell))
	}
	return h
}

func (h header) index(c column) int { return slices.Index(h.columns, c) }

func (h header) has(c column) bool { return h.index(c) >= 0 }

// namesEnds reports whether the row is the header of a list, given the rows of the
// table above and below it. Headings such as "a" and "b" could as well be nodes.
func (h header) namesEnds(t *table.Table, above, below []table.Row) bool {
	if !h.has(fromColumn) || !h.has(toColumn) || slices.ContainsFunc(h.Cells, table.LooksNumeric) {
		return false
	}
	from, to := h.Cells[h.index(fromColumn)], h.Cells[h.index(toColumn)]
	letters := len(from) == 1 && len(to) == 1
	switch {
	case letters && labelledMatrix(t, dropMargin(append([]table.Row{h.Row}, below...))) != nil:
		return false
	case h.has(trafficColumn) || h.has(lengthColumn) || h.has(weightColumn):
		return true
	case letters && slices.Contains(h.columns[:h.Width()], "") && len(below) == len(h.Filled()):
		return false
	}
	return !slices.ContainsFunc(slices.Concat(above, below), func(row table.Row) bool {
		return row.Width() == h.Width() && (slices.Contains(row.Cells, from) || slices.Contains(row.Cells, to))
	})
}
