package capex

// A Lagrangian bound on the cost, which needs no solver. It relaxes the problem to the working
// network, in which demands may split and a link's channels pool their capacity. Of the failures it keeps
// each metro router's spare ports (see packings.go) and a reserve for the backbone routers. These rows then move
// into the cost, each with a multiplier. A level counts the channels or ports of one rate or faster.
//
//	potential   a demand leaves its source, is conserved at each transit site, and arrives
//	port        a router's channels are at most its ports, at each level
//	packing     a metro router's channels are at least its packing, at each level
//	switching   a backbone router's load is at most its class's capacity
//	reserve     without one backbone router, the ports of the others of its role hold the role's traffic
//
// What is left is a knapsack for each link (bound_links.go) and a choice of equipment for each router (here).
// Any multipliers give a valid bound; the volume algorithm (Barahona and Anbil, 2000) looks for good ones.

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// multipliers holds a number for each relaxed row. The named parts share the memory of all.
type multipliers struct {
	all []float64
	// The potentials are by demand. leaving and entering hold those at each site: a transit site
	// has its own, and any other has those of the source or the target.
	source, target    []float64
	leaving, entering [][]float64
	// port and packing are by router and level; switching and reserve by router.
	port, packing      [][]float64
	switching, reserve []float64
}

func newMultipliers(p *problem) *multipliers {
	places := 2 + len(lists.Where(p.sites, func(s site) bool { return s.transit })) // with the source and the target
	return splitMultipliers(p, make([]float64, places*len(p.demands)+2*len(p.sitesOf)*(len(p.rates)+1)))
}

// splitMultipliers names the parts of a list of numbers.
func splitMultipliers(p *problem, all []float64) *multipliers {
	next := lists.Cutter(all)
	m := &multipliers{all: all, source: next(len(p.demands)), target: next(len(p.demands)), switching: next(len(p.sitesOf)), reserve: next(len(p.sitesOf))}
	for _, s := range p.sites {
		leaving, entering := m.source, m.target
		if s.transit {
			leaving = next(len(p.demands))
			entering = leaving
		}
		m.leaving, m.entering = append(m.leaving, leaving), append(m.entering, entering)
	}
	for range p.sitesOf {
		m.port, m.packing = append(m.port, next(len(p.rates))), append(m.packing, next(len(p.rates)))
	}
	return m
}

// lagrangian evaluates the relaxation.
type lagrangian struct {
	*problem
	*knapsack
	configurations [][]configuration
	transit, exit  backboneRole
	// at is the point to evaluate, and slope receives a subgradient there.
	at, slope *multipliers
}

// evaluate returns the bound that some multipliers give, and writes a subgradient to slope.
func (l *lagrangian) evaluate(at, slope []float64) float64 {
	clear(slope)
	l.at, l.slope = splitMultipliers(l.problem, at), splitMultipliers(l.problem, slope)
	bound := l.solveRole(l.transit) + l.solveRole(l.exit)
	for d := range l.demands {
		bound += l.at.target[d] - l.at.source[d]
		l.slope.target[d], l.slope.source[d] = 1, -1
	}
	for link := range l.links {
		bound += l.solveLink(link)
	}
	for router, configurations := range l.configurations {
		if configurations != nil {
			bound += l.solveMetro(router)
		}
	}
	return bound
}

// solveMetro chooses a metro router's configuration. Further ports never pay, as their
// multipliers are kept within their prices.
func (l *lagrangian) solveMetro(router int) float64 {
	values := lists.Map(l.configurations[router], func(c configuration) float64 {
		value := c.cost
		for r := range l.rates {
			value += float64(l.at.packing[router][r]*float64(c.packing[r])) - float64(l.at.port[router][r]*float64(c.ports[r]))
		}
		return value
	})
	best := max(0, slices.Index(values, slices.Min(values)))
	for r := range l.rates {
		l.slope.packing[router][r] += float64(l.configurations[router][best].packing[r])
		l.slope.port[router][r] -= float64(l.configurations[router][best].ports[r])
	}
	return values[best]
}

// chassis is a backbone router's class, filled with ports of one rate, and its value.
type chassis struct {
	router, class, rate int
	ports, value        float64
}

// solveRole equips the routers of a role that pay, and at least as many as its traffic
// needs: one, and in a joint design another for its failure.
func (l *lagrangian) solveRole(role backboneRole) float64 {
	reserve := algebra.Total(lists.At(l.at.reserve, role.routers))
	choices := lists.Map(role.routers, func(router int) chassis { return l.bestChassis(router, reserve-l.at.reserve[router]) })
	value, portGbps := float64(reserve*role.gbps), 0.0
	for i, c := range lists.Ascending(choices, func(c chassis) float64 { return c.value }) {
		needed := role.gbps > 0 && (i == 0 || i == 1 && l.joint)
		if !needed && c.value >= 0 {
			break
		}
		value += c.value
		l.slope.switching[c.router] -= l.classGbps(c.class)
		for level := range c.rate + 1 {
			l.slope.port[c.router][level] -= c.ports
		}
		own := float64(c.ports * l.rates[c.rate].holds)
		l.slope.reserve[c.router] += own
		portGbps += own
	}
	for _, router := range role.routers {
		l.slope.reserve[router] += role.gbps - portGbps
	}
	return value
}

// bestChassis returns that of least value, when a port's Gbps earn so much as reserve.
func (l *lagrangian) bestChassis(router int, reserve float64) chassis {
	copies := float64(l.lightpathsPerChannel)
	rate, portValue, earned := 0, 0.0, 0.0
	for r, port := range l.rates {
		earned += l.at.port[router][r]
		if value := float64(copies*port.cost) - earned - float64(reserve*port.holds); value < portValue {
			rate, portValue = r, value
		}
	}
	best := chassis{value: math.Inf(1)}
	for k, class := range l.classes {
		c := chassis{router: router, class: k, rate: rate}
		if portValue < 0 {
			c.ports = float64(min(class.ports, l.mostPorts()))
		}
		c.value = float64(copies*class.cost) - float64(l.at.switching[router]*l.classGbps(k)) + float64(c.ports*portValue)
		if c.value < best.value {
			best = c
		}
	}
	return best
}

// classGbps is as much of a class's capacity as a router has use for.
func (l *lagrangian) classGbps(class int) float64 {
	return min(l.classes[class].gbps, float64(l.mostPorts())*l.rates[l.fastest].gbps) * headroom
}
