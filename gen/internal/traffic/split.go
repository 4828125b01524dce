// Package traffic prepares a scenario's demands for formulations in which they do not split.
package traffic

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Parts returns how many demands there would be after Split.
func Parts(s *scenarios.Scenario, gbps float64) float64 {
	count := 0.0
	for _, d := range s.Demands {
		count += partsOf(d, gbps)
	}
	return count
}

func partsOf(d scenarios.Demand, gbps float64) float64 { return max(1, tolerance.Ceil(d.Gbps/gbps)) }

// Split divides each demand of more than so many Gbps into full parts and a remainder, if the scenario
// asks for it with split_demands and they make at most so many parts. The first part keeps the demand's place,
// so that places in the file stay true. The others are appended as "id.2", "id.3" and so on.
func Split(s *scenarios.Scenario, gbps, mostParts float64) {
	if !s.Params.Bool("split_demands") || Parts(s, gbps) > mostParts {
		return
	}
	taken := map[string]bool{}
	for _, d := range s.Demands {
		taken[d.ID] = true
	}
	for i, whole := range s.Demands {
		if whole.ID == "" {
			whole.ID = fmt.Sprintf("d%d", i+1)
		}
		number := 1
		for full := 1.0; full < partsOf(whole, gbps); full++ {
			part := whole
			for part.ID == whole.ID || taken[part.ID] {
				number++
				part.ID = fmt.Sprintf("%s.%d", whole.ID, number)
			}
			taken[part.ID] = true
			part.Gbps = min(gbps, whole.Gbps-float64(full*gbps))
			s.Demands[i].Gbps = gbps
			s.Demands = append(s.Demands, part)
		}
	}
}
