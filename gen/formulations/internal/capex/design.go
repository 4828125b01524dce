package capex

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// designWriter writes a complete solution in the scenario's terms.
type designWriter struct {
	*problem
	solution *solution
	working  []usedChannel
}

func toDesign(p *problem, s *solution) *design.Design {
	w := designWriter{p, s, workingChannels(p, s)}
	d := &design.Design{}
	wavelengths, km := make([]int, len(p.Edges)), 0.0
	failures := lists.Where(elementFailures(p, p.allFibers()), func(f failure) bool {
		return f.Kind != design.RouterFailure || s.Equipment.at(s.Sites[f.Index]).total() > 0
	})
	for _, ch := range w.working {
		fibers := s.fibersOf(p, ch.id, recovery{})
		d.Lightpaths = append(d.Lightpaths, w.lightpaths(ch, fibers)...)
		for _, fiber := range slices.Concat(fibers.Paths...).Edges() {
			wavelengths[fiber]++
		}
		km += fibers.Km
		failures = append(failures, portFailures(p, ch.id)...)
	}
	d.Fibers = p.DesignFibers(wavelengths)
	d.Flows = lists.Map(lists.UpTo(len(s.Routes)), func(demand int) design.Flow { return w.flow(demand, s.Routes[demand]) })
	w.equip(d, km)
	if p.joint {
		d.Recoveries = lists.Map(failures, w.recovery)
	}
	return d
}

// classAt returns the class of a site's router. Should an edited model ask for more
// than any class holds, the verifier will say so.
func (s *solution) classAt(p *problem, site int) routerClass {
	class, given := s.chosenClasses[site]
	if !given {
		ports := s.Equipment.at(site).total() * p.portsPerEnd(site)
		class = max(0, p.classFor(ports, s.Equipment.Gbps[site]))
	}
	return p.classes[class]
}

// equip adds the routers, the bill and the metrics.
func (w designWriter) equip(d *design.Design, km float64) {
	ports, routers := design.Cost{Item: "ports"}, design.Cost{Item: "routers"}
	portGbps, switching := 0.0, 0.0
	for v, s := range w.sites {
		installed := w.solution.Equipment.at(v)
		if installed.total() == 0 {
			continue
		}
		class := w.solution.classAt(w.problem, v)
		copies := float64(w.copies(v))
		router := design.Router{ID: w.router(v).ID, Node: w.NodeID(s.node), Role: w.router(v).Role, Class: class.name, Twinned: copies > 1}
		for r, count := range installed.byRate() {
			if count == 0 {
				continue
			}
			router.Ports = append(router.Ports, design.Ports{Gbps: w.rates[r].gbps, Count: w.portsPerEnd(v) * count})
			bought := float64(w.lightpathsPerChannel * count)
			ports.Quantity += bought
			ports.Cost += bought * w.rates[r].cost
			portGbps += bought * w.rates[r].gbps
		}
		d.Routers = append(d.Routers, router)
		routers.Quantity += copies
		routers.Cost += copies * class.cost
		switching += copies * class.gbps
	}
	lightpaths := design.Cost{Item: "lightpath km", Quantity: km, Cost: km * w.pricePerKm}
	d.Costs = []design.Cost{ports, routers, lightpaths}
	d.Metrics = map[string]float64{
		"cost":           ports.Cost + routers.Cost + lightpaths.Cost,
		"port_cost":      ports.Cost,
		"router_cost":    routers.Cost,
		"lightpath_cost": lightpaths.Cost,
		"ports":          ports.Quantity,
		"recovery_ports": ports.Quantity - float64(2*len(w.working)),
		"mean_port_gbps": portGbps / ports.Quantity,
		"switching_gbps": switching,
	}
}

func lightpathID(c channelID) string { return fmt.Sprintf("c%d.%d", c.link(), c.index()) }

// lightpaths writes a channel's lightpath, and in an overlay its twin.
func (w designWriter) lightpaths(ch usedChannel, fibers *fiberRoute) []design.Lightpath {
	ends := w.links[ch.id.link()].ends
	first := design.Lightpath{
		ID: lightpathID(ch.id), From: w.router(ends[0]).ID, To: w.router(ends[1]).ID,
		Fibers: w.Route(fibers.Paths[0]), Gbps: w.rates[ch.rate].gbps, Role: design.Working,
	}
	if ch.ports[0] > ch.rate {
		first.FromPortGbps = w.rates[ch.ports[0]].gbps
	}
	if ch.ports[1] > ch.rate {
		first.ToPortGbps = w.rates[ch.ports[1]].gbps
	}
	if w.joint {
		return []design.Lightpath{first}
	}
	return []design.Lightpath{first, topology.Protecting(first, first.ID+"'", w.Route(fibers.Paths[1]))}
}

func (w designWriter) flow(d int, r route) design.Flow {
	routers := lists.Map(sitesOn(w.problem, d, r), func(site int) string { return w.router(site).ID })
	return topology.Routed(design.Flow{Demand: w.Scenario.Demands[d].ID, Role: design.Working, Gbps: w.demands[d].gbps}, routers, lists.Map(r, lightpathID))
}

func designFailure(p *problem, f failure) design.Failure {
	switch f.Kind {
	case design.FiberFailure:
		return design.Failure{Kind: f.Kind, ID: p.Scenario.Fibers[f.Index].ID}
	case design.RouterFailure:
		return design.Failure{Kind: f.Kind, ID: p.Scenario.Routers[f.Index].ID}
	default:
		return design.Failure{Kind: f.Kind, ID: lightpathID(f.Channel), Router: p.router(f.Index).ID}
	}
}

// recovery lists how the network during a failure differs from the working one.
func (w designWriter) recovery(f failure) design.Recovery {
	s, r := w.solution, w.solution.recoveryFrom(f)
	result := design.Recovery{Failure: designFailure(w.problem, f)}
	during, sound := slices.Clone(w.working), s.Equipment.clone()
	if len(r.Routes) > 0 {
		during = channelsOf(w.problem, s.after(r).Routes)
	}
	for _, old := range w.working {
		if f.Kind == design.PortFailure && old.id == f.Channel {
			side := slices.Index(w.links[old.id.link()].ends[:], f.Index)
			sound.at(f.Index).add(old.ports[side], -1)
			old.ports[side] = none
		}
		if ch := findChannel(during, old.id); ch != nil {
			ch.ports = old.ports
		} else if !s.isHit(w.problem, old.id, f) {
			result.Released = append(result.Released, lightpathID(old.id))
		}
	}
	assignPorts(w.problem, during, sound)
	for _, ch := range during {
		old, fibers := findChannel(w.working, ch.id), s.fibersOf(w.problem, ch.id, r)
		kept := old != nil && old.rate == ch.rate && old.ports == ch.ports && sameFibers(s.fibersOf(w.problem, ch.id, recovery{}), fibers)
		if !kept || s.isHit(w.problem, ch.id, f) {
			result.Lightpaths = append(result.Lightpaths, w.lightpaths(ch, fibers)...)
		}
	}
	for _, d := range slices.Sorted(maps.Keys(r.Routes)) {
		if r.Routes[d] != nil && !slices.Equal(r.Routes[d], s.Routes[d]) {
			result.Flows = append(result.Flows, w.flow(d, r.Routes[d]))
		}
	}
	return result
}

// workingChannels returns a solution's channels with their ports.
func workingChannels(p *problem, s *solution) []usedChannel {
	working := channelsOf(p, s.Routes)
	for i, ch := range working {
		for side, v := range p.links[ch.id.link()].ends {
			if rate, given := s.portRates[channelEnd{ch.id, v}]; given {
				working[i].ports[side] = rate
			}
		}
	}
	assignPorts(p, working, s.Equipment)
	return working
}

func findChannel(sorted []usedChannel, c channelID) *usedChannel {
	i, found := slices.BinarySearchFunc(sorted, c, func(ch usedChannel, c channelID) int { return cmp.Compare(ch.id, c) })
	if !found {
		return nil
	}
	return &sorted[i]
}

// portNeed is the rate of a channel, and where to write that of its port at one site.
type portNeed struct {
	rate int
	port *int
}

// assignPorts gives each end of the channels a port. Ends keep the ports that they
// have, unless that leaves another end at their site without.
func assignPorts(p *problem, channels []usedChannel, installed equipment) {
	endsAt := make([][]portNeed, len(p.sites))
	for i := range channels {
		ch := &channels[i]
		for side, v := range p.links[ch.id.link()].ends {
			endsAt[v] = append(endsAt[v], portNeed{ch.rate, &ch.ports[side]})
		}
	}
	for v, ends := range endsAt {
		assignAtSite(ends, installed.at(v).byRate())
		if slices.ContainsFunc(ends, func(end portNeed) bool { return *end.port == none }) {
			for _, end := range ends {
				*end.port = none
			}
			assignAtSite(ends, installed.at(v).byRate())
		}
	}
}

// assignAtSite shares out the free ports of each rate, first to the ends that have one.
func assignAtSite(ends []portNeed, free []int) {
	for _, end := range ends {
		if *end.port >= end.rate && free[*end.port] > 0 {
			free[*end.port]--
		} else {
			*end.port = none
		}
	}
	// Taking the slowest port that will do never strands another end, in whatever order.
	for _, end := range ends {
		for r := end.rate; *end.port == none && r < len(free); r++ {
			if free[r] > 0 {
				*end.port = r
				free[r]--
			}
		}
	}
}
