package table

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
)

var (
	grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?: \d{3})+|(?:'\d{3})+)(?:\.\d*)?$`)
	// Typography adds its own spaces, apostrophes and minus.
	plainMarks = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "−", "-")
	swapMarks  = strings.NewReplacer(",", ".", ".", ",")
	noGrouping = strings.NewReplacer(",", "", " ", "", "'", "")
)

// withPoint reads a number with a decimal point, and perhaps thousands separators.
func withPoint(cell string) (float64, bool) {
	if number, ok := text.Number(cell); ok {
		return number, true
	}
	if cell = plainMarks.Replace(cell); grouped.MatchString(cell) {
		cell = noGrouping.Replace(cell)
	}
	return text.Number(cell)
}

func withComma(cell string) (float64, bool) { return withPoint(swapMarks.Replace(cell)) }

// LooksNumeric reports whether a cell is a number under either decimal mark.
func LooksNumeric(cell string) bool {
	_, ok := withPoint(cell)
	if !ok {
		_, ok = withComma(cell)
	}
	return ok
}

// Numbers reads the numbers of one table, which share a decimal mark.
type Numbers struct {
	// mark is "point", "comma", or "" while nothing shows which it is.
	mark string
	// because says how the mark is known.
	because   string
	separator Separator
}

// NewNumbers starts from the decimal mark that the user named, if any.
func NewNumbers(t *Table, mark string) *Numbers {
	return &Numbers{mark: mark, because: "--decimal says so", separator: t.Separator}
}

// Observe learns the decimal mark from a cell that only one mark can explain.
func (n *Numbers) Observe(row Row, cell string) {
	if n.mark != "" || !strings.ContainsAny(cell, ".,") {
		return
	}
	_, point := withPoint(cell)
	if _, comma := withComma(cell); point != comma {
		n.mark, n.because = "comma", fmt.Sprintf("line %d has %s", row.Line, cell)
		if point {
			n.mark = "point"
		}
	}
}

// Read returns the number in a cell, or says why there is none. Every numeric cell
// must have been observed first.
func (n *Numbers) Read(cell string) (number float64, mistake string) {
	point, isPoint := withPoint(cell)
	if isPoint && n.mark == "point" {
		return point, ""
	}
	comma, isComma := withComma(cell)
	switch {
	case !isPoint && !isComma:
		return 0, "must be a number, not " + text.Quote(cell)
	case isComma && (n.mark == "comma" || n.mark == "" && point == comma):
		return comma, ""
	case n.mark != "":
		return 0, fmt.Sprintf("is %s, but the decimal mark is a %s: %s", text.Quote(cell), n.mark, n.because)
	case !strings.Contains(cell, ",") && n.separator != ";":
		// Only the spreadsheets that group digits with points separate cells with semicolons.
		return point, ""
	}
	return 0, fmt.Sprintf("is %s, which could be %s or %s; add --decimal point or --decimal comma", text.Quote(cell), text.Format(point), text.Format(comma))
}
