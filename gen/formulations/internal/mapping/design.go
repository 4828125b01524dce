package mapping

import (
	"fmt"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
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
				l.ID, l.Role, l.Protects = l.ID+"-protection", design.Protection, l.ID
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
	if isRing(p.Graph) {
		d.Metrics["shared_ring_cost"] = (1 + promised) * algebra.Total(p.distances(p.Graph, p.arcCost))
	}
	return d
}

func workingID(link int) string { return fmt.Sprint("link", link) }

// flow returns a link's traffic on a route over IP links.
func flow(p *problem, link int, path topology.Path, gbps float64) design.Flow {
	ipLink := p.Scenario.IPLinks[link]
	f := design.Flow{Demand: ipLink.ID, Role: design.Working, From: ipLink.A, Gbps: gbps}
	for _, arc := range path {
		f.Hops = append(f.Hops, design.Hop{To: p.NodeID(p.ip.Head(arc)), Lightpaths: []string{workingID(topology.Edge(arc))}})
	}
	return f
}

func directFlow(p *problem, link int, gbps float64) design.Flow {
	return flow(p, link, topology.Path{topology.Forward(link)}, gbps)
}

// reroutedFlows returns the detours, and the traffic of the links that cut theirs back to make room.
func reroutedFlows(p *problem, detours []detour, fraction float64) []design.Flow {
	var flows []design.Flow
	var carriers []int
	for _, d := range detours {
		flows = append(flows, flow(p, d.Link, d.Path, fraction*d.Share))
		carriers = append(carriers, d.Path.Edges()...)
	}
	slices.Sort(carriers)
	for _, link := range slices.Compact(carriers) {
		flows = append(flows, directFlow(p, link, fraction))
	}
	return flows
}

// isRing reports whether the edges form one cycle.
func isRing(g *topology.Graph) bool {
	components := g.Components(topology.Hops)
	ring := components[g.Tail(0)]
	for node, arcs := range g.Out {
		if len(arcs) > 0 && (len(arcs) != 2 || components[node] != ring) {
			return false
		}
	}
	return true
}
