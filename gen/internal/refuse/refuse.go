// Package refuse holds the checks by which formulations turn down what they cannot honour.
package refuse

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Nodes reports a scenario of more nodes than a formulation takes.
func Nodes(s *scenarios.Scenario, most int) (problems scenarios.Problems) {
	if len(s.Nodes) > most {
		problems.Add("nodes", "%s takes up to %d nodes, and there are %d", s.Formulation, most, len(s.Nodes))
	}
	return problems
}

// maxLightpaths keeps a design, which lists each one, to a workable size.
const maxLightpaths = 200_000

// Traffic reports more traffic than a design can list lightpaths for.
func Traffic(s *scenarios.Scenario, gbps float64) (problems scenarios.Problems) {
	if rate := s.Params.Number("lightpath_gbps"); gbps/rate > maxLightpaths {
		problems.Add("params.lightpath_gbps", "%.6g Gbps of traffic fill %.0f lightpaths of %v Gbps, and the limit is %d; check the unit of the demands",
			gbps, gbps/rate, rate, maxLightpaths)
	}
	return problems
}

// Model returns an error, which ends with the advice, if a model's estimated size is past the limit.
func Model(name string, nonzeros float64, advice string) error {
	if nonzeros <= gen.MaxNonzeros {
		return nil
	}
	return scenarios.BadInput("%s would have about %s nonzeros, and the limit is %s; %s",
		name, Millions(nonzeros), Millions(gen.MaxNonzeros), advice)
}

// Millions words a large count.
func Millions(count float64) string {
	if count >= 1e9 {
		return fmt.Sprintf("%.1f billion", count/1e9)
	}
	return fmt.Sprintf("%.0f million", count/1e6)
}

// FirstReasons words up to about so many causes why there is no design, and counts the rest.
func FirstReasons[T any](causes []T, most int, word func(T) string) []string {
	if len(causes) <= most+1 {
		return lists.Map(causes, word)
	}
	return append(lists.Map(causes[:most], word), fmt.Sprintf("There are %d more such reasons.", len(causes)-most))
}

// Fewer is FirstReasons for reasons that are already worded.
func Fewer(reasons []string, most int) []string {
	return FirstReasons(reasons, most, func(reason string) string { return reason })
}

// Above reports a whole-numbered parameter that is above a limit.
func Above(s *scenarios.Scenario, parameter string, most int) (problems scenarios.Problems) {
	if s.Params.Int(parameter) > most {
		problems.Add("params."+parameter, "%s must be at most %d", parameter, most)
	}
	return problems
}

// Zeros reports each row of a table parameter that has 0 in a column.
func Zeros(s *scenarios.Scenario, table, column string) (problems scenarios.Problems) {
	for i, row := range s.Params.Table(table) {
		if row[column] == 0 {
			problems.Add(fmt.Sprintf("params.%s[%d].%s", table, i, column), "%s in row %d of %s must be above 0", column, i+1, table)
		}
	}
	return problems
}
