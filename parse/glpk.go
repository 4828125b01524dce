package parse

import (
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/record"
)

// readGLPK reads a file of glpsol -w, which numbers the columns and does not name them.
func readGLPK(file *lines, columns int) (Answer, error) {
	answer := Answer{Solver: "glpk", Status: record.Unknown, Values: make([]float64, columns)}
	valueField, seen := 0, 0
	for file.next() {
		fields := strings.Fields(file.text)
		switch {
		case file.text == "e o f" && valueField > 0:
			if seen != columns {
				return answer, file.errorf("the file has values for only %d of its %d variables", seen, columns)
			}
			return answer, nil
		case file.unfinished:
			return answer, file.truncated(`its last line, "e o f"`)
		case fields[0] == "c" || fields[0] == "i":
		case fields[0] == "s" && valueField == 0:
			var err error
			if valueField, err = readGLPKStatus(file, fields, &answer); err != nil {
				return answer, err
			}
		case fields[0] == "j" && valueField > 0 && len(fields) > valueField && seen < columns && fields[1] == strconv.Itoa(seen+1):
			value, err := finite(fields[valueField])
			if err != nil {
				return answer, file.errorf("%w", err)
			}
			answer.Values[seen] = value
			seen++
		default:
			return answer, file.unexpected("the next line of a GLPK solution")
		}
	}
	return answer, file.truncated(`its last line, "e o f"`)
}

// readGLPKStatus reads the "s" line and returns which field of a "j" line is the value.
func readGLPKStatus(file *lines, fields []string, answer *Answer) (valueField int, err error) {
	var status string
	switch {
	case len(fields) == 6 && fields[1] == "mip":
		status, valueField = fields[4], 2
	case len(fields) == 6 && fields[1] == "ipt":
		status, valueField = fields[4], 2
	case len(fields) == 7 && fields[1] == "bas":
		status, valueField = fields[4]+fields[5], 3 // primal and dual
	default:
		return 0, file.unexpected("GLPK's status line")
	}
	columns, err := strconv.Atoi(fields[3])
	if err != nil {
		return 0, file.unexpected("GLPK's status line")
	}
	if columns != len(answer.Values) {
		return 0, file.errorf("%w", otherModel(columns, len(answer.Values)))
	}
	answer.Objective = stated(fields[len(fields)-1])
	switch {
	case status == "o" || status == "ff":
		answer.Status, answer.Bound, answer.WithinGap = record.Optimal, answer.Objective, true
	case status == "fn":
		answer.Note = NoteUnbounded
	case status[0] == 'f':
		answer.Status = record.Feasible
	case status[0] == 'n':
		answer.Status = record.Infeasible
	}
	return valueField, nil
}
