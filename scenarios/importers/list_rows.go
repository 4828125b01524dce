package importers

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/table"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// listReader reads the rows of an edge list or a traffic list.
type listReader struct {
	*listing
	header    header
	numbers   *table.Numbers
	kmPerUnit float64
}

func (l *listing) readList(t *table.Table, h header, rows []table.Row) error {
	r := listReader{l, h, table.NewNumbers(t, l.options.Decimal), kmPerUnit(h.Cell(h.index(lengthColumn)))}
	isTraffic, err := r.settleColumns()
	if err != nil {
		return err
	}
	if len(rows) == 0 {
		return h.At().Errorf("no rows follow the header")
	}
	for _, row := range rows {
		for _, c := range []column{trafficColumn, lengthColumn, costColumn} {
			r.numbers.Observe(row, r.cell(row, c))
		}
	}
	l.impliedNodes, l.oneWayLinks = true, true
	width := h.Width()
	if h.Line == 0 {
		width = len(h.columns)
	}
	for i, row := range rows {
		from, to := r.cell(row, fromColumn), r.cell(row, toColumn)
		switch {
		case i == len(rows)-1 && isTotal(row.Filled()[0]) && (from == "" || to == "" || row.Width() < len(h.columns)):
			l.note("Skipped the total on line %d.", row.Line)
		case h.Line > 0 && slices.Equal(row.Filled(), h.Filled()):
			l.note("Skipped the repeated header on line %d.", row.Line)
		case row.Width() > width:
			l.fail(row.At(), "the row has %d cells, more than the others; put quotes around a cell that holds the separator, such as a decimal comma", row.Width())
		case t.Separator != table.Grid && len(row.Cells) < width && (t.Separator[0] == ' ' || h.Line == 0):
			l.fail(row.At(), "the row %s has fewer cells than the others", text.Quote(row.String()))
		case from == "" || to == "":
			l.fail(row.At(), "the row %s lacks one of its two ends", text.Quote(row.String()))
		case isTraffic:
			r.readDemand(row)
		default:
			r.readLink(row)
		}
	}
	r.noteCommentedRows(t, rows[0])
	return nil
}

// settleColumns decides whether the list holds traffic, and blanks the columns that do not apply.
func (r listReader) settleColumns() (isTraffic bool, err error) {
	h, wanted := r.header, r.options.Table
	isTraffic = wanted == trafficTable || wanted == "" && h.has(trafficColumn)
	value, used := lengthColumn, []column{idColumn, fromColumn, toColumn, lengthColumn, wavelengthsColumn, costColumn, risksColumn}
	if r.format = "edge list"; isTraffic {
		r.format, value, used = "traffic list", trafficColumn, []column{idColumn, fromColumn, toColumn, trafficColumn, directedColumn, transitColumn}
	}
	if i := h.index(weightColumn); i >= 0 && !h.has(value) {
		if h.columns[i] = value; !isTraffic {
			r.note(weightsNote)
		}
	}
	var ignored []string
	for i, c := range h.columns {
		if !slices.Contains(used, c) && h.Cell(i) != "" {
			ignored = append(ignored, text.Quote(h.Cell(i)))
		} else if first := h.index(c); first != i && c != "" && c != idColumn {
			return false, h.At().Errorf("the columns %s and %s both give the %s; rename or remove one", text.Quote(h.Cell(first)), text.Quote(h.Cell(i)), c)
		}
	}
	// A single other column is the value, if the user says what the table is.
	if i := slices.IndexFunc(h.Cells, func(cell string) bool { return cell != "" && columnOf(cell) == "" }); len(ignored) == 1 && i >= 0 && !h.has(value) && isTraffic {
		h.columns[i], ignored = value, nil
		r.noteTraffic("Took the column %s as the traffic.", text.Quote(h.Cell(i)))
		if stated := findUnit(h.Cell(i)); stated != nil {
			r.unit = stated
		}
	}
	switch {
	case isTraffic && !h.has(trafficColumn):
		return false, h.At().Errorf(`no column gives the traffic; name one "gbps"`)
	case wanted == "" && h.has(trafficColumn) && h.has(lengthColumn):
		return false, h.At().Errorf("the header names both traffic and lengths; add --table links or --table traffic")
	case wanted == "" && !isTraffic && len(ignored) > 0 && !h.has(lengthColumn) && !h.has(wavelengthsColumn):
		return false, h.At().Errorf(`cannot tell whether %s is traffic; name the column "gbps" or "km", or add --table links or --table traffic`, phrase.Some(ignored, 4))
	case len(ignored) > 0:
		r.note("Left out %s: %s.", phrase.Count(len(ignored), "column"), phrase.Some(ignored, 4))
	}
	return isTraffic, nil
}

func (r listReader) cell(row table.Row, c column) string { return row.Cell(r.header.index(c)) }

// value returns nil for an empty cell.
func (r listReader) value(row table.Row, c column) *float64 {
	cell := r.cell(row, c)
	if cell == "" {
		return nil
	}
	number, mistake := r.numbers.Read(cell)
	if mistake != "" {
		r.fail(row.At(), "the %s %s", c, mistake)
	}
	return &number
}

func (r listReader) readLink(row table.Row) {
	fiber := scenarios.Fiber{
		ID: r.cell(row, idColumn), A: r.cell(row, fromColumn), B: r.cell(row, toColumn),
		Km: r.value(row, lengthColumn), Cost: r.value(row, costColumn),
		Wavelengths: r.count(row.At(), r.value(row, wavelengthsColumn), "wavelengths"),
	}
	for risk := range strings.FieldsFuncSeq(r.cell(row, risksColumn), func(c rune) bool { return strings.ContainsRune(",;|", c) }) {
		fiber.Risks = append(fiber.Risks, strings.TrimSpace(risk))
	}
	if fiber.Km != nil && r.kmPerUnit != 1 {
		*fiber.Km = text.Tidy(*fiber.Km * r.kmPerUnit)
	}
	r.links = append(r.links, listedLink{row.At(), fiber})
}

func (r listReader) readDemand(row table.Row) {
	demand := listedDemand{
		at: row.At(), id: r.cell(row, idColumn), from: r.cell(row, fromColumn), to: r.cell(row, toColumn),
		maxTransitRouters: r.count(row.At(), r.value(row, transitColumn), string(transitColumn)),
	}
	if value := r.value(row, trafficColumn); value != nil {
		demand.value = *value
	} else {
		r.fail(row.At(), "the traffic is missing; write 0 for none")
	}
	if written := r.cell(row, directedColumn); written != "" {
		truth, ok := text.Bool(written)
		if !ok {
			r.fail(row.At(), "the direction must be true or false, not %s", text.Quote(written))
		}
		if demand.direction = bothWays; truth == (headingWords(r.cell(r.header.Row, directedColumn)) == "directed") {
			demand.direction = oneWay
		}
	}
	r.demands = append(r.demands, demand)
}

// noteCommentedRows points out comments that may be rows whose first id starts with a comment mark.
func (r listReader) noteCommentedRows(t *table.Table, first table.Row) {
	var lines []string
	for _, comment := range t.Comments {
		if comment.Width() == first.Width() && comment.Line > r.header.Line && table.LooksNumeric(comment.Cell(first.Width()-1)) {
			lines = append(lines, strconv.Itoa(comment.Line))
		}
	}
	if len(lines) > 0 {
		r.note("Skipped %s commented out (line %s); put quotes around an id that starts with #, %% or //.", phrase.Count(len(lines), "row"), phrase.Some(lines, 4))
	}
}
