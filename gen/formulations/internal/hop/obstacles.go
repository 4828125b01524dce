package hop

import (
	"fmt"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// obstacles names the demands that no design can serve, with the least hop limit
// or reach that would serve each, or else the routers whose fibers are too few.
func (p *problem) obstacles() []string {
	const maxNamed = 10
	if p.serves(p.sites) {
		own, _ := (&grooming.Problem{Nodes: p.Nodes, Demands: p.lsps}).OwnLightpaths()
		return p.LackingWavelengths(own, "")
	}
	hops := lists.Map(p.lsps, p.fewestHops)
	unserved := lists.Places(len(p.lsps), func(k int) bool { return hops[k] > p.lsps[k].MaxHops })
	// The worst come first, so that the first note gives a hop limit that serves all.
	unserved = lists.Descending(unserved, func(k int) int { return hops[k] })
	return refuse.FirstReasons(unserved, maxNamed, p.explainUnserved)
}

// unreachable is more hops than any route has.
const unreachable = maxNodes

func (p *problem) fewestHops(l lsp) int {
	for hops, nodes := range p.Near(bitset.Only(l.From), p.sites.Union(p.edgeRouters), unreachable) {
		if nodes.Has(l.To) {
			return hops
		}
	}
	return unreachable
}

func (p *problem) explainUnserved(k int) string {
	d, l := p.Scenario.Demands[k], p.lsps[k]
	hops, reach := p.fewestHops(l), p.leastReach(l)
	subject := fmt.Sprintf("Demand %s has no route from %s to %s", d.ID, d.From, d.To)
	if math.IsInf(reach, 1) {
		return subject + ": no fibers with wavelengths connect them."
	}
	longer := fmt.Sprintf("a reach (%s) of %.13g km", maxLightpathKm, reach)
	if hops == unreachable {
		return fmt.Sprintf("%s over lightpaths of up to %v km, whatever the hop limit; %s would do.", subject, p.Scenario.Params.Limit(maxLightpathKm), longer)
	}
	return fmt.Sprintf("%s within %s; %d would do (%s), or %s.", subject, phrase.Count(l.MaxHops-1, "transit router"), hops-1, maxTransitRouters, longer)
}

// leastReach returns the shortest that the longest lightpath of an LSP can be.
func (p *problem) leastReach(l lsp) float64 {
	km := p.Distances(p.Usable(p.Km))
	longest := slices.Clone(km[l.From])
	for range l.MaxHops - 1 {
		before := slices.Clone(longest)
		for a := range km {
			for b := range km {
				longest[b] = min(longest[b], max(before[a], km[a][b]))
			}
		}
	}
	return longest[l.To]
}
