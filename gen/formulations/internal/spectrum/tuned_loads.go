package spectrum

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// loadsData chooses routes and modes and only counts slots, so it gives a bound.
type loadsData struct {
	commonData
	Options []string
	Arcs    []arcLoad
}

type arcLoad struct {
	Label string
	// Options weights each by the slots that it takes on the arc, with guard bands.
	Options []algebra.Weighted
	// Capacity holds up to the horizon, and Reserved counts the slots lost below LeastSlot.
	Capacity, Reserved int
}

func loadsModel(routes routeSet, s scope) model {
	p := routes.problem
	m := &loadsData{commonData: commonData{scope: s, Guard: p.guard}}
	for arc, label := range p.ArcLabels {
		fiber := topology.Edge(arc)
		m.Arcs = append(m.Arcs, arcLoad{Label: label, Capacity: p.capacity(fiber, s.Horizon), Reserved: p.lostToReserved(fiber, s.LeastSlot)})
	}
	costs := term{Variable: "take"}
	for i, c := range routes.choices {
		demand := optionRows(c, i)
		for j, option := range c.options {
			label := demand.Connections[j]
			costs.add(label, c.optionCost(option))
			for _, candidate := range option {
				load := algebra.Weighted{Index: label, Weight: float64(c.modeAt(candidate).slots + p.guard)}
				for _, arc := range p.heldArcs(c.candidates[candidate].route, c.demand.oneWay) {
					m.Arcs[arc].Options = append(m.Arcs[arc].Options, load)
				}
			}
		}
		m.Demands = append(m.Demands, demand)
		m.Options = append(m.Options, demand.Connections...)
	}
	m.setCosts(costs)
	return model{Stage: gen.Stage{Name: "loads", Template: "spectrum/loads.tmpl", Data: m}, scope: s, exact: routes.complete}
}
