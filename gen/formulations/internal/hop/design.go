package hop

import "github.com/lambdaplan/lambdaplan/results/design"

func (p *problem) design(s *solution) *design.Design {
	d := p.NewPooledDesign(s.Lightpaths, design.Lightpath{Gbps: p.lightpathGbps, Role: design.Working})
	transits := 0
	for k, demand := range p.Scenario.Demands {
		d.AddFlow(design.Flow{Demand: demand.ID, Gbps: demand.Gbps}, s.Routes[k])
		transits = max(transits, len(d.Flows[k].Hops)-1)
	}
	d.Routers = p.withRoles(d.Routers, s.Cores)
	km, cores := p.lightpathKm(s.Lightpaths), float64(s.Cores.Size())
	d.Metrics = map[string]float64{"cost": s.Cost, "core_routers": cores, "lightpaths": float64(len(s.Lightpaths)),
		"lightpath_km": km, "max_transit_routers": float64(transits)}
	d.Costs = []design.Cost{
		{Item: "core routers", Quantity: cores, Cost: p.coreCost(s.Cores)},
		{Item: "lightpath km", Quantity: km, Cost: km * p.costPerKm},
	}
	return d.Design
}

// withRoles also adds the idle core routers, which an edited template may demand.
func (p *problem) withRoles(routers []design.Router, cores nodeSet) []design.Router {
	idle := cores
	for i, router := range routers {
		node := p.Node[router.Node]
		idle = idle.Without(node)
		routers[i].Role = "edge"
		if cores.Has(node) {
			routers[i].Role = "core"
		}
	}
	for node := range idle.All() {
		routers = append(routers, design.Router{ID: p.NodeID(node), Node: p.NodeID(node), Role: "core"})
	}
	return routers
}
