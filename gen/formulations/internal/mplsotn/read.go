package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// reading is a solver's point of a grooming model as a layer.
type reading struct {
	*layer
	// sound means that the layer keeps every rule of the task, perhaps at a higher
	// cost than the model put on it.
	sound  bool
	faults []fault
}

// fault is a link whose LSPs could not be packed, or whose lightpaths not be routed at their price.
type fault struct {
	link
	lightpaths int
	overfull   bool
}

// read turns the flows of the latest stage into LSPs, and its links into routed lightpaths.
func (m *groomingModel) read(point gen.Solution) (reading, error) {
	// Until they are packed, each link counts as one lightpath.
	pooled := &layer{make([]lightpath, len(m.links)), make([][]int, len(m.lsps))}
	for _, lsps := range m.commodities {
		if err := readLSPs(m.problem, m.graph, point, lsps, pooled); err != nil {
			return reading{}, err
		}
	}
	r := reading{layer: &layer{Hops: lists.Map(pooled.Hops, slices.Clone)}, sound: true}
	lspsOn, first := pooled.lspsOn(), make([]int, len(m.links)+1)
	for i, l := range m.links {
		count := point.Int("lightpaths", l.Label)
		loads, packed := pack(m.task, l.ends, lspsOn[i], count)
		if !packed {
			_, fit := pack(newTask(m.problem, m.role), l.ends, lspsOn[i], count)
			r.sound = false
			r.faults = append(r.faults, fault{l, count, !fit})
		}
		for m.keepsIdle && len(loads) < count {
			loads = append(loads, nil)
		}
		routes, backups := m.FlowOf(point, "route", l.Label), m.FlowOf(point, "backup", l.Label)
		for _, load := range loads {
			for _, k := range load {
				r.Hops[k][slices.Index(pooled.Hops[k], i)] = len(r.Lightpaths)
			}
			r.Lightpaths = append(r.Lightpaths, lightpath{Ends: l.ends, Route: routes.TakeOne(l.ends[0], l.ends[1]), Backup: backups.TakeOne(l.ends[0], l.ends[1])})
		}
		first[i+1] = len(r.Lightpaths)
	}
	if !r.sound {
		return r, nil
	}
	r.sound = m.completeRoutes(r.layer)
	for i, l := range m.links {
		count, own := point.Int("lightpaths", l.Label), &layer{Lightpaths: r.Lightpaths[first[i]:first[i+1]]}
		if count > 0 && (!r.sound || m.pricesRoutes() && own.routeCost(m.problem) > m.charged(point, l)*(1+tolerance.Feasibility)) {
			r.faults = append(r.faults, fault{l, count, false})
		}
	}
	return r, nil
}

// charged returns what a point pays at least for the routes of a link.
func (m *groomingModel) charged(point gen.Solution, l link) float64 {
	if m.paper {
		return lists.Sum(m.data.Optical.ArcPrices, func(arc algebra.Weighted) float64 { return arc.Weight * point.Value("route", l.Label, arc.Index) })
	}
	return float64(l.RoutePrice*point.Value("lightpaths", l.Label)) + point.Value("surcharge", l.Label)
}

// linkGraph returns the links of a model as edges between routers.
func linkGraph[L any](p *problem, links []L, ends func(L) [2]int, arcs func(L) []string) topology.Labelled {
	return topology.Labelled{Graph: topology.NewGraph(p.Nodes, lists.Map(links, ends)), NodeLabels: p.NodeLabels, ArcLabels: lists.FlatMap(links, arcs)}
}

// readLSPs sets the hops of a commodity's LSPs to the links that they take.
func readLSPs(p *problem, links topology.Labelled, point gen.Solution, lsps []int, into *layer) error {
	flow := links.FlowOf(point, "flow", p.DemandLabels[lsps[0]])
	for _, k := range lsps {
		into.Hops[k] = flow.TakeOne(p.lsps[k].from, p.lsps[k].to).Edges()
		if len(into.Hops[k]) == 0 {
			return scenarios.BadInput("the solution has no whole route for LSP %s; a template must keep flow whole and conserved", p.Scenario.Demands[k].ID)
		}
	}
	return nil
}

// maxPackingSteps ends a hopeless packing. The model then decides, lightpath by lightpath.
const maxPackingSteps = 20_000

// pack shares LSPs among at most so many lightpaths that each have a route, by first
// fit with backtracking. If it cannot, it gives each LSP its own.
func pack(t *task, ends [2]int, lsps []int, most int) (loads [][]int, packed bool) {
	lsps = lists.Descending(lsps, func(k int) float64 { return t.lsps[k].gbps })
	stepsLeft := maxPackingSteps + len(lsps)*most
	var place func(next int) bool
	place = func(next int) bool {
		if next == len(lsps) {
			return true
		}
		for q := 0; q <= len(loads) && q < most && stepsLeft > 0; q++ {
			stepsLeft--
			opened := q == len(loads)
			if opened {
				loads = append(loads, nil)
			}
			loads[q] = append(loads[q], lsps[next])
			if t.fits(t.gbpsOf(loads[q])) && t.joined(ends, t.avoidedBy(loads[q])) && place(next+1) {
				return true
			}
			loads[q] = loads[q][:len(loads[q])-1]
			if opened {
				loads = loads[:q]
			}
		}
		return false
	}
	if place(0) {
		return loads, true
	}
	return slices.Collect(slices.Chunk(lsps, 1)), false
}
