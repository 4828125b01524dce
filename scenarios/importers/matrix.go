package importers

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/table"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// matrix is a square table of values. Either list of labels may be absent.
type matrix struct {
	corner        string
	header        table.Row
	columns, rows []string
	values        []table.Row
	totalsSkipped bool
	// ambiguous means that the labels could be values.
	ambiguous bool
}

// isBlank reports whether a cell of a matrix stands for no traffic.
func isBlank(cell string) bool { return cell == "" || cell == "-" || cell == "–" || cell == "—" }

func isValue(cell string) bool { return isBlank(cell) || table.LooksNumeric(cell) }

func allValues(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isValue(cell) })
}

// findMatrix returns nil unless the rows are a matrix.
func findMatrix(t *table.Table, rows []table.Row) *matrix {
	rows = dropMargin(rows)
	if m := labelledMatrix(t, rows); m != nil {
		return m
	}
	width := 0
	for _, row := range rows {
		width = max(width, row.Width())
	}
	first := rows[0]
	m := &matrix{values: rows}
	switch {
	case allValues(first.Cells) && (width == len(rows) || width == len(rows)-1 && first.Width() < width):
	case width == len(rows)-1 && first.Width() == width && (!allValues(first.Cells) || isSequence(first.Cells[:width])) && allValues(rows[1].Cells):
		m.header, m.columns, m.values = first, first.Cells[:width], rows[1:]
	case width == len(rows)+1 && !isValue(first.Cell(0)) && isValue(first.Cell(1)):
		m.rows, m.values = splitLabels(rows)
	default:
		return nil
	}
	// A few rows of a list are square too, but have names in them or values on the diagonal.
	for i, row := range m.values {
		number, _ := text.Number(strings.ReplaceAll(row.Cell(i), ",", "."))
		if len(m.values) <= 3 && (number != 0 || !allValues(row.Cells)) {
			return nil
		}
	}
	if len(m.values) < 2 || commonestWidth(rows) <= 3 && len(m.values) > 4 && width > 2*commonestWidth(rows) {
		return nil
	}
	return m
}

// labelledMatrix finds a matrix whose first row and first column have labels in common.
func labelledMatrix(t *table.Table, rows []table.Row) *matrix {
	if len(rows) < 3 {
		return nil
	}
	m := &matrix{header: rows[0], corner: rows[0].Cell(0), columns: rows[0].Cells[1:max(rows[0].Width(), 1)]}
	m.rows, m.values = splitLabels(rows[1:])
	if extra := rows[0].Width() - (rows[1].Width() - 1); t.Separator[0] == ' ' && extra >= 0 || extra == 0 && slices.Contains(m.rows, m.corner) && m.corner != "" {
		// Spaces cannot write an empty corner, and may split one that holds words.
		m.corner, m.columns = strings.Join(rows[0].Cells[:extra], " "), rows[0].Cells[extra:rows[0].Width()]
	}
	if last := len(m.rows) - 1; isTotal(m.rows[last]) && len(m.columns) > 0 {
		m.rows, m.values, m.totalsSkipped = m.rows[:last], m.values[:last], true
	}
	if last := len(m.columns) - 1; last > 0 && isTotal(m.columns[last]) {
		m.columns, m.totalsSkipped = m.columns[:last], true
		for i, row := range m.values {
			if row.Width() == last+1 {
				m.values[i].Cells = row.Cells[:last]
			}
		}
	}
	labels, shared := map[string]bool{}, 0
	for _, label := range m.rows {
		labels[text.Fold(label)] = true
	}
	for _, label := range m.columns {
		if labels[text.Fold(label)] && label != "" {
			shared++
		}
	}
	// An empty corner above numbers may be the diagonal of a matrix without labels.
	square := len(m.rows) == len(m.columns) && shared == len(m.rows) && len(labels) == shared
	switch {
	case len(m.columns) < 2, table.LooksNumeric(m.corner):
		return nil
	case allValues(m.columns) && isBlank(m.corner):
		blankDiagonal := true
		for i, row := range m.values {
			blankDiagonal = blankDiagonal && row.Cell(i) == m.corner
		}
		if !square || blankDiagonal && m.corner != "" && !isSequence(m.columns) {
			return nil
		}
		m.ambiguous = blankDiagonal && (m.corner != "" || !isSequence(m.columns))
	case 2*shared <= len(m.columns) && (m.corner != "" || t.Separator[0] == ' '):
		return nil
	case len(m.columns) == 2 && !square:
		return nil
	}
	return m
}

func splitLabels(rows []table.Row) (labels []string, values []table.Row) {
	for _, row := range rows {
		labels, values = append(labels, row.Cell(0)), append(values, table.Row{Line: row.Line, Cells: row.Cells[min(1, len(row.Cells)):]})
	}
	return labels, values
}

// isSequence reports whether the cells count up from 0 or 1.
func isSequence(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i+1) || cells[0] != "1" {
			if cell != strconv.Itoa(i) || cells[0] != "0" {
				return false
			}
		}
	}
	return true
}

func (l *listing) readMatrix(t *table.Table, m *matrix) error {
	if err := l.labelMatrix(m); err != nil {
		return err
	}
	numbers, triangular := table.NewNumbers(t, l.options.Decimal), true
	for i, row := range m.values {
		for _, cell := range row.Cells {
			numbers.Observe(row, cell)
		}
		triangular = triangular && row.Width() <= i+1
	}
	isLinks := l.options.Table == linksTable
	if l.format, l.oneWayLinks = "traffic matrix", true; isLinks {
		l.format = "distance matrix"
		l.note("Took each value above 0 as a fiber of that many km.")
	}
	for i, row := range m.values {
		if row.Width() > len(m.columns) || len(row.Cells) < len(m.columns) && t.Separator != table.Grid && !triangular {
			l.fail(row.At(), "the row has %s, and the matrix has %s", phrase.Count(row.Width(), "value"), phrase.Count(len(m.columns), "column"))
			continue
		}
		for j, cell := range row.Cells[:row.Width()] {
			if isBlank(cell) || m.rows[i] == m.columns[j] && strings.EqualFold(cell, "x") {
				continue
			}
			switch value, mistake := numbers.Read(cell); {
			case mistake != "":
				l.fail(row.At(), "the value from %s to %s %s", m.rows[i], m.columns[j], mistake)
			case value == 0:
			case isLinks:
				l.links = append(l.links, listedLink{row.At(), scenarios.Fiber{A: m.rows[i], B: m.columns[j], Km: &value}})
			default:
				l.demands = append(l.demands, listedDemand{at: row.At(), from: m.rows[i], to: m.columns[j], value: value})
			}
		}
	}
	if m.totalsSkipped {
		l.noteTraffic("Skipped the totals of the matrix.")
	}
	return nil
}

// alignSpelling spells the columns as the rows, if they differ only in letter case
// and that leaves no doubt which is which.
func (m *matrix) alignSpelling() {
	rows := map[string]string{}
	for _, label := range m.rows {
		rows[text.Fold(label)] = label
	}
	if len(rows) < len(m.rows) {
		return
	}
	m.columns = slices.Clone(m.columns)
	for i, label := range m.columns {
		m.columns[i] = cmp.Or(rows[text.Fold(label)], label)
	}
}

// dropRemarks leaves out the last columns, if they match no row and hold words only.
func (l *listing) dropRemarks(m *matrix) {
	for last := len(m.columns) - 1; last >= len(m.rows) && !slices.Contains(m.rows, m.columns[last]); last-- {
		hasWords := slices.ContainsFunc(m.values, func(row table.Row) bool { return !isValue(row.Cell(last)) })
		if !hasWords || slices.ContainsFunc(m.values, func(row table.Row) bool { return table.LooksNumeric(row.Cell(last)) || row.Width() > last+1 }) {
			return
		}
		l.note("Left out the column %s.", text.Quote(m.columns[last]))
		m.columns = m.columns[:last]
		for i, row := range m.values {
			m.values[i].Cells = row.Cells[:min(last, len(row.Cells))]
		}
	}
}

// labelMatrix completes the labels, and makes a node of each.
func (l *listing) labelMatrix(m *matrix) error {
	first, _ := splitLabels(m.values)
	switch {
	case m.ambiguous, m.rows == nil && m.columns == nil && len(first) > 4 && isSequence(first) && slices.Equal(first, m.values[0].Filled()):
		return cmp.Or(m.header.At(), m.values[0].At()).Errorf(`the first row and column could be labels or values; if they are labels, write "node" in the corner, and if not, add labels`)
	case m.rows == nil && m.columns == nil:
		for i := range m.values {
			m.rows = append(m.rows, strconv.Itoa(i+1))
		}
		m.columns, l.unlabelled = m.rows, true
	case m.rows == nil:
		m.rows = m.columns
	case m.columns == nil:
		m.columns = m.rows
	}
	m.alignSpelling()
	l.dropRemarks(m)
	columns := map[string]bool{}
	for _, label := range m.columns {
		if columns[label] || label == "" {
			return cmp.Or(m.header.At(), m.values[0].At()).Errorf("the label %s of the matrix is empty or repeated", text.Quote(label))
		}
		columns[label] = true
	}
	for i, label := range m.rows {
		if !columns[label] {
			return m.values[i].At().Errorf("the row %s is repeated, or no column has that label%s", text.Quote(label), text.Suggest(label, m.columns))
		}
		delete(columns, label)
		l.nodes = append(l.nodes, listedNode{at: m.values[i].At(), key: label})
	}
	if i := slices.IndexFunc(m.columns, func(label string) bool { return columns[label] }); i >= 0 {
		return m.header.At().Errorf("the column %s has no row; remove the column, or add the row if the file is cut off", text.Quote(m.columns[i]))
	}
	return nil
}
