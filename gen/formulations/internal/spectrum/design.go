package spectrum

import (
	"maps"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

func (p *problem) design(s solution) *design.Design {
	d := &design.Design{}
	capacity := make([]float64, len(p.demands))
	for _, c := range s {
		capacity[c.Demand] += p.gbpsOf(c)
	}
	for _, c := range s {
		working := p.designLightpath(c, c.Lightpaths[0], len(d.Lightpaths))
		d.Lightpaths = append(d.Lightpaths, working)
		for _, l := range c.Lightpaths[1:] {
			backup := p.designLightpath(c, l, len(d.Lightpaths))
			backup.Role, backup.Protects = design.Protection, working.ID
			d.Lightpaths = append(d.Lightpaths, backup)
		}
		// A demand is spread over its lightpaths by their rates.
		listed := p.Scenario.Demands[c.Demand]
		d.Flows = append(d.Flows, design.Flow{
			Demand: listed.ID, Role: design.Working, From: listed.From, Directed: listed.Directed,
			Gbps: listed.Gbps * working.Gbps / capacity[c.Demand],
			Hops: []design.Hop{{To: listed.To, Lightpaths: []string{working.ID}}},
		})
	}
	d.Routers = topology.DesignRouters(d.Lightpaths)
	d.Fibers = p.DesignFibers(p.slotsByFiber(s))
	p.addFigures(d, s)
	return d
}

func (p *problem) designLightpath(c connection, l lightpath, number int) design.Lightpath {
	listed, m := p.Scenario.Demands[c.Demand], p.modeOf(c, l)
	return design.Lightpath{
		ID: "lp" + strconv.Itoa(number), From: listed.From, To: listed.To, Directed: listed.Directed,
		Fibers: p.Route(l.route()), Gbps: m.gbps, Role: design.Working,
		Mode: m.name, FirstSlot: l.Segments[0].FirstSlot, Slots: m.slots, Regenerators: designRegenerators(p.Network, l),
	}
}

func designRegenerators(network *topology.Network, l lightpath) (list []design.Regenerator) {
	for _, s := range l.Segments[1:] {
		list = append(list, design.Regenerator{Node: network.NodeID(network.Tail(s.Route[0])), FirstSlot: s.FirstSlot})
	}
	return list
}

// slotsByFiber counts the slots that lightpaths take in each fiber's busier direction.
func (p *problem) slotsByFiber(s solution) []int {
	byArc := make([]int, p.arcs())
	for _, c := range s {
		for b, arcs := range p.blocksOf(c) {
			for _, arc := range arcs {
				byArc[arc] += b.slots()
			}
		}
	}
	byFiber := make([]int, len(p.Edges))
	for arc, slots := range byArc {
		byFiber[topology.Edge(arc)] = max(byFiber[topology.Edge(arc)], slots)
	}
	return byFiber
}

func (p *problem) addFigures(d *design.Design, s solution) {
	bill := map[string]design.Cost{}
	charge := func(item string, price float64) {
		quantity := bill[item].Quantity + 1
		bill[item] = design.Cost{Item: item, Quantity: quantity, Cost: quantity * price}
	}
	for _, c := range s {
		for _, l := range c.Lightpaths {
			m := p.modeOf(c, l)
			if m.name == "" {
				charge("lightpaths", m.cost)
			} else {
				charge("lightpaths in mode "+m.name, m.cost)
			}
			for range l.Segments[1:] {
				charge("regenerators", p.regeneratorCost)
			}
		}
	}
	d.Metrics = map[string]float64{
		maxSlot:        float64(p.score(s...).MaxSlot),
		"lightpaths":   float64(len(d.Lightpaths)),
		"regenerators": bill["regenerators"].Quantity,
	}
	for _, item := range slices.Sorted(maps.Keys(bill)) {
		d.Costs = append(d.Costs, bill[item])
		d.Metrics[cost] += bill[item].Cost
	}
	for _, l := range d.Lightpaths {
		d.Metrics["slot_links"] += float64(l.Slots * len(l.Fibers))
	}
}
