package audit

import (
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Traffic returns what the design's flows carry, and its unit: the scenario's
// demands, or its IP links at one unit each where the design realises those.
func (a *Audit) Traffic() (demands []scenarios.Demand, unit string) {
	for _, l := range a.Design.Lightpaths {
		if l.IPLink == "" {
			continue
		}
		for _, link := range a.Scenario.IPLinks {
			demands = append(demands, scenarios.Demand{ID: link.ID, From: link.A, To: link.B, Gbps: 1})
		}
		return demands, "IP links"
	}
	return a.Scenario.Demands, "Gbps"
}

// Oriented returns a flow written from its demand's first end, unless it is directed.
func Oriented(f design.Flow, d scenarios.Demand) design.Flow {
	if f.Directed || f.From == d.From || f.To() == d.To {
		return f
	}
	hops, at := make([]design.Hop, len(f.Hops)), f.From
	for i, hop := range f.Hops {
		hops[len(hops)-1-i], at = design.Hop{To: at, Lightpaths: hop.Lightpaths}, hop.To
	}
	f.From, f.Hops = at, hops
	return f
}
