package mplsotn

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

func (p *problem) design(s solution) *design.Design {
	d := &design.Design{}
	p.addLayer(d, s.Working, design.Working, design.Working)
	p.addLayer(d, s.Spare, design.Spare, design.Protection)
	d.Routers = topology.DesignRouters(d.Lightpaths)

	used, wavelengths := p.usageOf(s), make([]int, len(p.Edges))
	var links, extra int
	optical := 0.0
	for e, price := range p.price {
		wavelengths[e] = used.working[e] + used.reserved(e)
		links += wavelengths[e]
		optical += float64(price * float64(wavelengths[e]))
		if p.pooled {
			extra += used.reserved(e) - used.protection[e]
		}
	}
	d.Fibers = p.DesignFibers(wavelengths)

	lightpaths := float64(len(d.Lightpaths))
	transit := s.Working.transitGbps(p) + s.Spare.transitGbps(p)
	d.Costs = []design.Cost{
		{Item: "lightpaths", Quantity: lightpaths, Cost: lightpaths * p.lightpathPrice},
		{Item: "transit Gbps", Quantity: transit, Cost: transit * p.transitPrice},
		{Item: "wavelength links", Quantity: float64(links), Cost: optical},
	}
	packet := d.Costs[0].Cost + d.Costs[1].Cost
	d.Metrics = map[string]float64{
		"cost":                  packet + optical,
		"packet_cost":           packet,
		"optical_cost":          optical,
		"working_packet_cost":   s.Working.packetCost(p),
		"transit_gbps":          transit,
		"lightpaths":            lightpaths,
		"spare_lightpaths":      float64(len(s.Spare.Lightpaths)),
		"protection_lightpaths": lightpaths - float64(len(s.Working.Lightpaths)+len(s.Spare.Lightpaths)),
		"wavelength_links":      float64(links),
		"extra_wavelengths":     float64(extra),
	}
	return d
}

func (p *problem) cost(s *solution) float64 { return p.design(*s).Metrics["cost"] }

func (p *problem) addLayer(d *design.Design, l *layer, lightpathRole, flowRole design.Role) {
	id := func(i int) string { return fmt.Sprint(lightpathRole, "-", i) }
	for i, lightpath := range l.Lightpaths {
		own := design.Lightpath{ID: id(i), From: p.NodeID(lightpath.Ends[0]), To: p.NodeID(lightpath.Ends[1]),
			Fibers: p.Route(lightpath.Route), Gbps: p.capacity, Role: lightpathRole}
		d.Lightpaths = append(d.Lightpaths, own)
		if lightpath.Backup != nil {
			d.Lightpaths = append(d.Lightpaths, topology.Protecting(own, own.ID+"-backup", p.Route(lightpath.Backup)))
		}
	}
	for k, hops := range l.Hops {
		if len(hops) > 0 {
			flow := design.Flow{Demand: p.Scenario.Demands[k].ID, Role: flowRole, Gbps: p.lsps[k].gbps}
			d.Flows = append(d.Flows, topology.Routed(flow, lists.Map(l.routers(p, k), p.NodeID), lists.Map(hops, id)))
		}
	}
}
