package capex

import (
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/internal/audit"
)

// port is a kind of port: those of one rate in one router.
type port struct {
	router string
	gbps   float64
}

func portsOf(l design.Lightpath) [2]port {
	return [2]port{{l.From, max(l.Gbps, l.FromPortGbps)}, {l.To, max(l.Gbps, l.ToPortGbps)}}
}

// checkEquipment checks lightpaths that are up at one moment, and their loads,
// against what is installed, less one failed port.
func (c *checker) checkEquipment(lightpaths []design.Lightpath, loads map[string]float64, failed port) {
	free := map[port]int{failed: -1}
	for _, r := range c.Design.Routers {
		for _, ports := range r.Ports {
			free[port{r.ID, ports.Gbps}] += ports.Count
		}
	}
	channels, switched := map[[2]string]int{}, map[string]float64{}
	for _, l := range lightpaths {
		if audit.Exceeds(loads[l.ID], l.Gbps) {
			c.Fail("lightpath %s carries %.8g Gbps, but its rate is %v", l.ID, loads[l.ID], l.Gbps)
		}
		ends := portsOf(l)
		if l.Role == design.Protection {
			c.takeTwinPorts(l, free)
			continue
		}
		for _, end := range ends {
			c.take(free, end, l)
			switched[end.router] += loads[l.ID]
		}
		link := [2]string{min(l.From, l.To), max(l.From, l.To)}
		if channels[link]++; channels[link] == c.maxChannels+1 {
			c.Fail("there are more than %d channels between %s and %s", c.maxChannels, link[0], link[1])
		}
	}
	for _, r := range c.Design.Routers {
		if audit.Exceeds(switched[r.ID], c.classOf[r.ID].gbps) {
			c.Fail("router %s switches %.8g Gbps, but its class switches %v", r.ID, switched[r.ID], c.classOf[r.ID].gbps)
		}
	}
}

func (c *checker) take(free map[port]int, end port, l design.Lightpath) {
	if free[end]--; free[end] < 0 {
		c.Fail("router %s has no %v Gbps port left for lightpath %s", end.router, end.gbps, l.ID)
	}
}

// takeTwinPorts seats a protection lightpath. At a twinned router it ends on the
// twin, whose ports mirror those that the working lightpaths take.
func (c *checker) takeTwinPorts(l design.Lightpath, free map[port]int) {
	mirrored := portsOf(c.Lightpaths[l.Protects])
	for _, end := range portsOf(l) {
		if !c.Routers[end.router].Twinned {
			c.take(free, end, l)
		} else if end != mirrored[0] && end != mirrored[1] {
			c.Fail("lightpath %s takes another port at the twin of %s than %s takes", l.ID, end.router, l.Protects)
		}
	}
}

// checkFigures recomputes the bill and the metrics.
func (c *checker) checkFigures() {
	ports, routers := design.Cost{Item: "ports"}, design.Cost{Item: "routers"}
	var portGbps, switching, km, workingPorts float64
	for _, r := range c.Design.Routers {
		copies := 1.0
		if r.Twinned {
			copies = 2
		}
		routers.Quantity += copies
		routers.Cost += copies * c.classOf[r.ID].cost
		switching += copies * c.classOf[r.ID].gbps
		for _, p := range r.Ports {
			count := copies * float64(p.Count)
			ports.Quantity += count
			ports.Cost += count * c.portCost[p.Gbps]
			portGbps += count * p.Gbps
		}
	}
	for _, l := range c.Design.Lightpaths {
		if km += c.Km(l) + c.accessKm(l); l.Role == design.Working {
			workingPorts += 2
		}
	}
	price := c.Scenario.Params.Number("restorable_cost_per_km")
	if c.overlay {
		price = c.Scenario.Params.Number("unprotected_cost_per_km")
	}
	c.CheckCosts(ports, routers, design.Cost{Item: "lightpath km", Quantity: km, Cost: km * price})
	c.CheckMetrics(map[string]float64{
		"cost": ports.Cost + routers.Cost + km*price, "port_cost": ports.Cost, "router_cost": routers.Cost,
		"lightpath_cost": km * price, "ports": ports.Quantity, "recovery_ports": ports.Quantity - workingPorts,
		"mean_port_gbps": portGbps / max(1, ports.Quantity), "switching_gbps": switching,
	})
}
