package parse

import (
	"encoding/binary"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/record"
)

func readCBC(file *lines, names []string) (Answer, error) {
	answer := Answer{Solver: "cbc", Status: record.Unknown}
	if err := file.need("the values"); err != nil {
		return answer, err
	}
	status, objective, _ := strings.Cut(file.text, " - objective value")
	answer.Objective = stated(objective)
	switch {
	case status == "Optimal":
		answer.Status, answer.Bound, answer.WithinGap = record.Optimal, answer.Objective, true
	case status == "Optimal (within gap tolerance)":
		answer.Status, answer.Note, answer.WithinGap = record.Feasible, noteGap, true
	case status == "Infeasible":
		answer.Status = record.Infeasible
	case status == "Integer infeasible":
		answer.Status = record.Infeasible
		answer.Note = "CBC can call a feasible model integer infeasible unless it runs with -preprocess off"
	case status == "Unbounded":
		answer.Note = NoteUnbounded
	case strings.HasPrefix(status, "Stopped on"):
		reason, _, continuous := strings.Cut(status, " (no integer solution")
		if answer.Note = strings.ToLower(reason); reason == "Stopped on time" {
			answer.Note = NoteTimeLimit
		}
		if !continuous {
			answer.Status = record.Feasible
		}
	default:
		answer.Note = strings.ToLower(status)
	}

	skipCBCRows(file)
	point := newPoint(names)
	for file.next() {
		if file.unfinished {
			break
		}
		index, fields := cbcLine(file.text)
		if index < 0 {
			return answer, file.unexpected("an index, a name and a value")
		}
		if err := point.set(fields[1], fields[2], index); err != nil {
			return answer, file.errorf("%w", err)
		}
	}
	if file.unfinished {
		return answer, file.truncated("the end of this line")
	}
	answer.Values = point.values
	return answer, nil
}

// cbcLine splits "index name value reduced-cost". The index of any other line is -1.
func cbcLine(text string) (index int, fields []string) {
	fields = strings.Fields(strings.TrimPrefix(text, "**"))
	if len(fields) < 3 || len(fields) > 4 {
		return -1, nil
	}
	index, err := strconv.Atoi(fields[0])
	if err != nil {
		return -1, nil
	}
	return index, fields
}

// skipCBCRows passes the rows that -printingOptions all puts first. Only the index
// starting again shows where they end.
func skipCBCRows(file *lines) {
	ahead := *file
	for expected := 0; ; expected++ {
		before := ahead
		if !ahead.next() {
			return
		}
		if index, _ := cbcLine(ahead.text); index != expected {
			if index >= 0 && index < expected {
				*file = before
			}
			return
		}
	}
}

// CBCValues reads the exact column values from a file of cbc -saveSolution, made
// on this machine. CBC's text file has only 8 digits.
func CBCValues(content []byte, columns int) ([]float64, error) {
	const header, number = 16, 8 // two counts and the objective, then float64s
	if len(content) < header {
		return nil, errors.New("the binary solution is truncated")
	}
	rows := int64(binary.NativeEndian.Uint32(content))
	if found := int(binary.NativeEndian.Uint32(content[4:])); found != columns {
		return nil, otherModel(found, columns)
	}
	if int64(len(content)) != header+2*number*(rows+int64(columns)) {
		return nil, errors.New("the binary solution is truncated")
	}
	content = content[header+2*number*rows:] // past the rows' activities and duals
	values := make([]float64, columns)
	for j := range values {
		values[j] = math.Float64frombits(binary.NativeEndian.Uint64(content[number*j:]))
	}
	return values, nil
}
