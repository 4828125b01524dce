package importers

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios/internal/table"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

const headerAdvice = `a header such as "from,to,gbps" for traffic or "a,b,km" for links`

// readHeadedList reads a list whose header names its columns, and reports whether the table is one.
func (l *listing) readHeadedList(t *table.Table) (bool, error) {
	for i, row := range t.Rows[:min(len(t.Rows), maxTitleRows)] {
		h := newHeader(row, t.Separator)
		// A title in words, such as "Traffic from source to target", is wider than the data.
		if last := t.Rows[len(t.Rows)-1]; t.Separator == table.Spaces && h.Width() > last.Width() && h.Width() > t.Rows[min(i+1, len(t.Rows)-1)].Width() {
			continue
		}
		if h.namesEnds(t, t.Rows[:i], t.Rows[i+1:]) {
			l.skipTitle(t, i, h.Cell(h.index(trafficColumn)))
			rows := t.Rows[i+1:]
			if value := max(h.index(trafficColumn), h.index(lengthColumn)); len(rows) > 1 && value >= 0 && isUnit(rows[0].Cell(value)) {
				h.Cells[value] += " " + rows[0].Cell(value)
				l.unit, rows = cmp.Or(findUnit(rows[0].Cell(value)), l.unit), rows[1:]
			}
			return true, l.readList(t, h, rows)
		}
		if i > 0 && isData(row) && isData(t.Rows[i-1]) {
			break
		}
	}
	for _, comment := range slices.Backward(t.Comments) {
		if comment.Line > t.Rows[0].Line {
			continue
		}
		if h := newHeader(comment, t.Separator); h.Width() == t.Rows[0].Width() && h.namesEnds(t, nil, t.Rows) {
			l.skipTitle(t, 0, h.Cell(h.index(trafficColumn)))
			return true, l.readList(t, h, t.Rows)
		}
	}
	return false, nil
}

// isUnit reports whether a cell below a heading only gives its unit.
func isUnit(cell string) bool {
	return !strings.ContainsAny(cell, "0123456789") && (findUnit(cell) != nil || slices.Contains([]string{"km", "m", "mi", "miles"}, headingWords(cell)))
}

// readBareList reads two ends and perhaps a value a row, below a title or the counts
// of nodes and links.
func (l *listing) readBareList(t *table.Table, start int) error {
	width := commonestWidth(t.Rows[start:])
	for start < min(len(t.Rows)-1, maxTitleRows) && t.Rows[start].Width() != width && !slices.ContainsFunc(t.Rows[start].Cells, table.LooksNumeric) {
		start++
	}
	rows := dropMargin(t.Rows[start:])
	l.skipTitle(t, start, rows[0].Cell(2))
	counts, rows := splitCounts(rows)
	if width = commonestWidth(rows); width < 2 || width > 3 {
		return rows[0].At().Errorf("with %s of %s, this is neither a square matrix nor a list of two ends and a value; put the row labels of a matrix in its first column, or give a list %s",
			phrase.Count(len(rows), "row"), phrase.Count(width, "cell"), headerAdvice)
	}
	h := header{table.Row{Cells: make([]string, width)}, []column{fromColumn, toColumn, weightColumn}[:width]}
	first := rows[0]
	named := newHeader(first, t.Separator)
	switch {
	case named.has(fromColumn) != named.has(toColumn) && (named.has(trafficColumn) || named.has(lengthColumn)) && width == 2:
		missing := map[bool]column{true: toColumn, false: fromColumn}[named.has(fromColumn)]
		return first.At().Errorf("the header names no %s; use %s", missing, headerAdvice)
	case counts != nil || len(rows) == 1:
	case width == 3 && first.Width() == 3 && !table.LooksNumeric(first.Cell(2)) && table.LooksNumeric(rows[1].Cell(2)) && standsApart(rows):
		h.Row, rows = first, rows[1:]
		if value := columnOf(first.Cell(2)); value == trafficColumn || value == lengthColumn {
			h.columns[2] = value
		} else if findUnit(first.Cell(2)) != nil {
			h.columns[2] = trafficColumn
		} else if l.options.Table == "" {
			return first.At().Errorf("the header %s does not say whether these are links or traffic; add --table links or --table traffic", text.Quote(first.String()))
		}
		l.note("Took %s as the header of two ends and a value.", text.Quote(first.String()))
	case len(rows) > 2 && l.options.Table != trafficTable && standsApart(rows):
		return first.At().Errorf("%s could be a title or a link, as no other row has its ends; put # before a title, or add %s", text.Quote(first.String()), headerAdvice)
	case l.options.Table == "":
		l.note("Took the rows as links, as no header says what they are; --table traffic reads them as demands.")
	}
	if err := l.readList(t, h, rows); err != nil || counts == nil || len(l.links) == 0 {
		return err
	}
	return l.checkCounts(counts)
}

func commonestWidth(rows []table.Row) int {
	widths, commonest := map[int]int{}, 0
	for _, row := range rows {
		if widths[row.Width()]++; widths[row.Width()] >= widths[commonest] {
			commonest = row.Width()
		}
	}
	return commonest
}

// standsApart reports whether the ends in the first row appear in no other.
func standsApart(rows []table.Row) bool {
	ends := []string{rows[0].Cell(0), rows[0].Cell(1)}
	return !slices.ContainsFunc(rows[1:], func(row table.Row) bool {
		return slices.Contains(ends, row.Cell(0)) || slices.Contains(ends, row.Cell(1))
	})
}

// declaredCounts is what the first lines of an edge list promise. Links is -1 if not given.
type declaredCounts struct {
	row          table.Row
	nodes, links int
}

func splitCounts(rows []table.Row) (*declaredCounts, []table.Row) {
	whole := func(row table.Row, width int) bool {
		return row.Width() == width && isDigits(row.Cell(0)) && isDigits(row.Cell(width-1)) && len(row.String()) < 20
	}
	number := func(cell string) int {
		n, _ := strconv.Atoi(cell) // at most 18 digits
		return n
	}
	first := rows[0]
	switch {
	case len(rows) > 2 && whole(first, 1) && whole(rows[1], 1):
		return &declaredCounts{first, number(first.Cell(0)), number(rows[1].Cell(0))}, rows[2:]
	case len(rows) > 1 && whole(first, 1):
		return &declaredCounts{first, number(first.Cell(0)), -1}, rows[1:]
	case len(rows) > 1 && whole(first, 2):
		counts := &declaredCounts{first, number(first.Cell(0)), number(first.Cell(1))}
		ends := map[string]bool{}
		for _, row := range rows[1:] {
			ends[row.Cell(0)], ends[row.Cell(1)] = true, true
		}
		// Above rows of two cells, the counts look like a link, and only their values tell.
		unknown := !ends[first.Cell(1)]
		if rows[1].Width() > 2 || counts.nodes == len(ends) && (counts.links == len(rows)-1 || unknown) || unknown && counts.links == len(rows)-1 || standsApart(rows) && counts.nodes > len(ends) {
			return counts, rows[1:]
		}
	}
	return nil, rows
}

func (l *listing) checkCounts(counts *declaredCounts) error {
	listed, ends := map[[2]string]int{}, map[string]bool{}
	for _, link := range l.links {
		listed[[2]string{link.A, link.B}]++
		ends[link.A], ends[link.B] = true, true
	}
	// A list with counts is undirected, unless it plainly has every link both ways.
	for pair, n := range listed {
		l.oneWayLinks = l.oneWayLinks && listed[[2]string{pair[1], pair[0]}] == n
	}
	if n := len(l.links); counts.links >= 0 && counts.links != n && (!l.oneWayLinks || 2*counts.links != n) {
		return counts.row.At().Errorf("the file announces %s and lists %d; is it cut off?", phrase.Count(counts.links, "link"), n)
	}
	if counts.nodes != len(ends) {
		return counts.row.At().Errorf("the file announces %s and its links have %d ends; correct the count", phrase.Count(counts.nodes, "node"), len(ends))
	}
	return nil
}
