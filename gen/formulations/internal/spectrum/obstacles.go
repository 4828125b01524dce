package spectrum

import (
	"fmt"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// mostObstacles keeps the notes of a run short.
const mostObstacles = 10

// obstacles names the demands that no design can carry, whatever the others do.
func (p *problem) obstacles() []string {
	var reasons []string
	exposed := false
	for i, d := range p.demands {
		listed := p.Scenario.Demands[i]
		switch {
		case math.IsInf(p.kmFrom[d.from][d.to], 1):
			reasons = append(reasons, fmt.Sprintf("No fiber route joins %s and %s, the ends of demand %s.", listed.From, listed.To, listed.ID))
		case len(d.modes) == 0:
			reasons = append(reasons, p.beyondReach(d, listed))
		case p.protects() && !p.failures.Carry:
			for _, f := range p.failures.Separating(d.from, d.to) {
				exposed = true
				reasons = append(reasons, fmt.Sprintf("%s between %s and %s, so demand %s cannot be protected.",
					p.failures.List[f].Cause(), listed.From, listed.To, listed.ID))
			}
		}
	}
	reasons = refuse.Fewer(reasons, mostObstacles)
	if exposed {
		reasons = append(reasons, survive.Advice)
	}
	return slices.Clip(reasons)
}

func (p *problem) beyondReach(d demand, listed scenarios.Demand) string {
	d.modes = modesOf(listed, readModes(p.Scenario.Params))
	if p.regenerates {
		return fmt.Sprintf("Every route of demand %s from %s to %s has a fiber longer than its reach of %.6g km.",
			listed.ID, listed.From, listed.To, d.longestReach())
	}
	return fmt.Sprintf("The shortest route of demand %s from %s to %s has %.6g km, and its reach is %.6g km; --set regenerator_cost=COST allows regenerators.",
		listed.ID, listed.From, listed.To, p.kmFrom[d.from][d.to], d.longestReach())
}
