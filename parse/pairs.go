package parse

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/record"
)

// readPairs reads "name value" lines: Gurobi's .sol, MIPLIB's "=obj=" form, or a
// user's own. None of them has a status.
func readPairs(file *lines, point *point) (Answer, error) {
	answer := Answer{Solver: "plain", Status: record.Feasible, Values: point.values}
	for file.next() {
		if comment, ok := strings.CutPrefix(file.text, "#"); ok {
			if objective, ok := strings.CutPrefix(strings.TrimSpace(comment), "Objective value ="); ok {
				answer.Solver, answer.Objective = "gurobi", stated(objective)
			}
			continue
		}
		fields := strings.Fields(file.text)
		if len(fields) == 3 && fields[1] == "=" {
			fields = []string{fields[0], fields[2]}
		}
		switch {
		case file.unfinished && (answer.Solver == "gurobi" || len(fields) == 1 && point.count > 0):
			return answer, file.truncated("the end of this line")
		case len(fields) != 2 && point.count == 0:
			return answer, file.unexpected(`a solution of HiGHS, CBC, GLPK (-w), Gurobi, SCIP or CPLEX, or "name value" lines`)
		case len(fields) != 2:
			return answer, file.unexpected("a name and a value")
		case fields[0] == "=obj=":
			answer.Objective = stated(fields[1])
		default:
			if err := point.set(fields[0], fields[1], point.count); err != nil {
				return answer, file.errorf("%w", err)
			}
		}
	}
	if point.count == 0 {
		return answer, errors.New("the file holds no values")
	}
	if answer.Solver == "gurobi" && point.count < len(point.names) {
		return answer, fmt.Errorf("the file is truncated or for another model: Gurobi lists every variable, but it has %d of %d",
			point.count, len(point.names))
	}
	return answer, nil
}
