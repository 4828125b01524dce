package mapping

import (
	"fmt"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// design writes a solution out. Under the guarantee bandwidth, its detours carry
// the promised fraction and no more.
func (p *problem) design(s *solution) *design.Design {
	d := &design.Design{Fibers: p.DesignFibers(p.EdgeLoads(slices.Concat(s.Layout...)))}
	d.Costs = []design.Cost{{Item: "working wavelength links"}, {Item: "protection wavelength links"}}
	for link, r := range s.Layout {
		ipLink := p.Scenario.IPLinks[link]
		for i, route := range r {
			l := design.Lightpath{ID: workingID(link), From: ipLink.A, To: ipLink.B, Fibers: p.Route(route),
				Gbps: 1, Role: design.Working, IPLink: ipLink.ID}
			if i > 0 {
				l = topology.Protecting(l, l.ID+"-protection", l.Fibers)
			}
			d.Lightpaths = append(d.Lightpaths, l)
			d.Costs[i].Quantity += float64(len(route))
			d.Costs[i].Cost += route.Length(p.arcCost)
		}
		d.Flows = append(d.Flows, directFlow(p, link, 1))
	}
	d.Routers = topology.DesignRouters(d.Lightpaths)

	// A solution of fraction 1 has no link that goes down.
	kept := decimal(s.Fraction)
	promised := kept
	if p.guarantee == bandwidth {
		promised = p.Scenario.Params.Number("survivable_fraction")
	}
	if kept < 1 {
		kept = min(kept, promised)
	}
	for f, detours := range s.Detours {
		if kept > 0 && len(detours) > 0 {
			d.Recoveries = append(d.Recoveries, design.Recovery{Failure: p.failures.List[f].Failure, Flows: reroutedFlows(p, detours, kept)})
		}
	}
	d.Metrics = map[string]float64{
		"cost":                d.Costs[0].Cost + d.Costs[1].Cost,
		"wavelength_links":    d.Costs[0].Quantity + d.Costs[1].Quantity,
		"protected_links":     float64(len(d.Lightpaths) - p.links()),
		"survivable_fraction": kept,
	}
	if p.IsRing() {
		d.Metrics["shared_ring_cost"] = (1 + promised) * algebra.Total(p.Between(p.ip.Edges, p.arcCost))
	}
	return d
}

func workingID(link int) string { return fmt.Sprint("link", link) }

// flow returns a link's traffic on a route over IP links.
func flow(p *problem, link int, path topology.Path, gbps float64) design.Flow {
	f := design.Flow{Demand: p.Scenario.IPLinks[link].ID, Role: design.Working, Gbps: gbps}
	return topology.Routed(f, lists.Map(p.ip.NodesOn(path), p.NodeID), lists.Map(path.Edges(), workingID))
}

func directFlow(p *problem, link int, gbps float64) design.Flow {
	return flow(p, link, topology.Path{topology.Forward(link)}, gbps)
}

// reroutedFlows returns the detours, and the traffic of the links that cut theirs back to make room.
func reroutedFlows(p *problem, detours []detour, fraction float64) []design.Flow {
	carriers := lists.Distinct(lists.FlatMap(detours, func(d detour) []int { return d.Path.Edges() }))
	rerouted := lists.Map(detours, func(d detour) design.Flow { return flow(p, d.Link, d.Path, fraction*d.Share) })
	cutBack := lists.Map(carriers, func(link int) design.Flow { return directFlow(p, link, fraction) })
	return append(rerouted, cutBack...)
}
