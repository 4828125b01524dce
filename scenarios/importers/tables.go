package importers

import (
	"regexp"
	"slices"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios/internal/table"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
)

// The values of Options.Table.
const (
	linksTable   = "links"
	trafficTable = "traffic"
)

// maxTitleRows is how far down a header or the first row of data may stand.
const maxTitleRows = 30

var (
	arrowLine  = regexp.MustCompile(`^\s*([^#]*?)\s*(<->|->|→)\s*([^#]*?)\s*:\s*([^#]*?)\s*(#.*)?$`)
	arrowStart = regexp.MustCompile(`(?m)^[^#\n]*[^#\s][ \t]*(->|→)[^#\n]*:[\pZ\t]*[\d.]`)
)

func (l *listing) readTextTable(source string) error {
	read := table.Text
	if arrowStart.MatchString(source[:min(len(source), 1<<16)]) {
		read = arrowTable
	}
	t, err := read(source)
	if err != nil {
		return err
	}
	return l.readTable(t)
}

// arrowTable rewrites lines of the form "A -> B: value" as a traffic list.
func arrowTable(source string) (*table.Table, error) {
	t := &table.Table{Separator: table.Grid}
	row := table.Row{}
	for line := range strings.Lines(source) {
		line = strings.TrimSpace(line)
		row = table.Row{Line: row.Line + 1, Cells: []string{line}}
		match := arrowLine.FindStringSubmatch(line)
		switch isFirst := len(t.Rows) == 0; {
		case line == "":
		case line[0] == '#', isFirst && !strings.Contains(line, "->") && match == nil:
			t.Comments = append(t.Comments, row)
		case match == nil:
			return nil, row.At().Errorf("expected a demand as: from -> to: value")
		default:
			if isFirst {
				t.Rows = append(t.Rows, table.Row{Line: row.Line, Cells: []string{"from", "to", "traffic", "directed"}})
			}
			row.Cells = []string{table.Clean(match[1]), table.Clean(match[3]), table.Clean(match[4]), "true"}
			if match[2] == "<->" {
				row.Cells[3] = "false"
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t, nil
}

func (l *listing) readWorkbook(content []byte) error {
	sheets, err := table.Workbook(content)
	if err != nil {
		return err
	}
	sites, spans := findGNPySheet(sheets, "nodes", "city"), findGNPySheet(sheets, "links", "node z")
	if sites != nil && spans != nil && l.options.Sheet == "" {
		l.readGNPyWorkbook(sites, spans, findGNPySheet(sheets, "service", "source"))
		return nil
	}
	var names, readable []string
	for _, sheet := range sheets {
		names = append(names, sheet.Name)
		if trial := (&listing{options: l.options}); len(sheets) > 1 && trial.readTable(sheet) == nil {
			readable = append(readable, sheet.Name)
		}
	}
	chosen := l.options.Sheet
	switch {
	case len(sheets) == 0:
		return refusal("the workbook is empty")
	case chosen != "":
	case len(sheets) == 1:
		chosen = names[0]
	case len(readable) == 1:
		chosen = readable[0]
		l.note("Read sheet %q; --sheet chooses another.", chosen)
	default:
		return refusal("the workbook has the sheets %s; choose one with --sheet", strings.Join(names, ", "))
	}
	i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, chosen) })
	if i < 0 {
		return refusal("the workbook has no sheet %q with content%s", chosen, text.SuggestOrList(chosen, names))
	}
	return l.readTable(sheets[i])
}

// readTable tells a list with a header, a matrix and a bare list apart.
func (l *listing) readTable(t *table.Table) error {
	if len(t.Rows) == 0 {
		return refusal("the file holds no rows, only comments or separators")
	}
	if found, err := l.readHeadedList(t); found {
		return err
	}
	start := slices.IndexFunc(t.Rows, func(row table.Row) bool { return len(row.Filled()) > 1 || table.LooksNumeric(row.String()) })
	if start < 0 || start > maxTitleRows {
		return refusal("this is not a scenario, nor a network or traffic file in a format that can be read; \"lambdaplan import --help\" lists the formats")
	}
	// Where spaces separate cells, a title has several.
	for title := 0; title <= min(start+3, len(t.Rows)-1); title++ {
		if m := findMatrix(t, t.Rows[title:]); m != nil {
			l.skipTitle(t, title, m.corner)
			return l.readMatrix(t, m)
		}
		if isData(t.Rows[title]) {
			break
		}
	}
	return l.readBareList(t, start)
}

// isData reports whether a row ends in two numbers, which a title does not.
func isData(row table.Row) bool {
	filled := row.Filled()
	return len(filled) >= 2 && table.LooksNumeric(filled[len(filled)-1]) && table.LooksNumeric(filled[len(filled)-2])
}

// skipTitle passes over the first rows, and looks in them and in the comments above
// the data for a unit, unless the heading of the values names one.
func (l *listing) skipTitle(t *table.Table, rows int, heading string) {
	var above []string
	for _, row := range t.Rows[:rows] {
		above = append(above, row.String())
	}
	if rows > 0 {
		l.note("Skipped the title: %s.", text.Quote(strings.Join(above, " / ")))
	}
	for _, comment := range t.Comments {
		if comment.Line < t.Rows[rows].Line {
			above = append(above, comment.String())
		}
	}
	if l.unit = l.headingUnit(heading); l.unit == nil {
		l.unit = findUnit(strings.Join(above, ";"))
	}
}

// dropMargin removes the columns on the left that are empty in every row.
func dropMargin(rows []table.Row) []table.Row {
	margin := len(rows[0].Cells)
	for _, row := range rows {
		margin = min(margin, slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" }))
	}
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].Cells = rows[i].Cells[margin:]
	}
	return rows
}

func isTotal(label string) bool {
	return slices.Contains([]string{"total", "totals", "sum", "grand total"}, strings.TrimSuffix(text.Fold(label), ":"))
}
