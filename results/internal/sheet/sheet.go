// Package sheet writes CSV that is safe to open in a spreadsheet.
package sheet

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// Write writes rows as CSV, with an apostrophe before each cell that a spreadsheet
// would run as a formula.
func Write(w io.Writer, rows [][]string) error {
	safe := make([][]string, len(rows))
	for i, row := range rows {
		for _, cell := range row {
			safe[i] = append(safe[i], inert(cell))
		}
	}
	return csv.NewWriter(w).WriteAll(safe)
}

func inert(cell string) string {
	start := strings.TrimLeftFunc(cell, unicode.IsSpace)
	if start == "" || !strings.ContainsRune("=+-@", rune(start[0])) {
		return cell
	}
	// ParseFloat also takes "-inf" and "+0x1p2", which are formulas to a spreadsheet.
	if _, err := strconv.ParseFloat(cell, 64); err == nil && strings.Trim(cell, "0123456789+-.eE") == "" {
		return cell
	}
	return "'" + cell
}

// Number writes a value in full, without an exponent.
func Number(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
