package capex

// The two objectives under which the heuristic buys equipment. Both are our own.
//
// The estimate is for the working network. It prices the ports and routers in use and, for a joint
// design, guesses what the failures will add. The shortfall is for the network during a failure. It
// prices only what is needed beyond the equipment that is already paid for.

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// objective prices the equipment of a network.
type objective interface {
	// siteCost prices a site that has channels of these rates, with this load in all.
	siteCost(site int, ports portLevels, gbps float64) float64
	// sharedCost is what belongs to no one site.
	sharedCost() float64
	// shortSites lists the sites that take more than is paid for, if that counts.
	shortSites() []int
}

// prohibitive is a price above that of any sensible route.
func (p *problem) prohibitive() float64 { return float64(1e3 * p.dearest) }

// finiteSiteCost prices a site's ports and router. One that outgrows every class gets a
// prohibitive price that grows with its size, so that a search can find its way out.
func finiteSiteCost(p *problem, site int, ports portLevels, gbps float64) float64 {
	if cost := p.siteCost(site, ports, gbps); !math.IsInf(cost, 1) {
		return cost
	}
	size := float64(ports.total()) + gbps/p.rates[p.fastest].gbps
	return float64(p.prohibitive() * (1 + size/100))
}

// estimate is the objective of the working network. For an overlay it is the true cost.
type estimate struct {
	*network
	// margin is the share by which failures are thought to add to each backbone router.
	margin float64
	// reserveWeight scales the ports that are thought to stand by for the worst router failure, and
	// peerCredit is the share of their price that the ports which it sets free are thought to be worth.
	reserveWeight, peerCredit float64
	// standby is what each backbone router is thought to cost even if it carries no working traffic.
	standby float64
	scratch portLevels
}

// newEstimate draws the weights, as no one choice suits every network.
func newEstimate(n *network, random *rand.Rand) *estimate {
	within := func(low, high float64) float64 { return low + float64((high-low)*random.Float64()) }
	return &estimate{
		network:       n,
		margin:        within(0, 0.12),
		reserveWeight: within(0.8, 1.6),
		peerCredit:    within(0.6, 1),
		standby:       float64(max(0, within(-1, 1)) * (n.classes[0].cost + n.rates[n.fastest].cost)),
	}
}

func (e *estimate) siteCost(site int, ports portLevels, gbps float64) float64 {
	switch {
	case !e.joint || ports.total() == 0:
		return finiteSiteCost(e.problem, site, ports, gbps)
	case e.sites[site].metro:
		_, cost := e.cheapestSpares(site, ports, gbps)
		return cost
	}
	const spareSlots = 4 // spare ports are slower than working ones, so they take this many times the slots for their price
	grown := 1 + e.margin
	spares := 1 + int(spareSlots*e.margin*float64(ports.total()))
	router := e.routerCost(site, ports.total()+spares, grown*gbps)
	if math.IsInf(router, 1) {
		return 2 * finiteSiteCost(e.problem, site, ports, gbps)
	}
	return max(0, float64(grown*e.portCost(ports))+router-e.standby)
}

// cheapestSpares chooses, of the ports with which a metro router survives a port's failure,
// those that are cheapest beside its working ones. It also returns the cost of both.
func (e *estimate) cheapestSpares(site int, ports portLevels, gbps float64) (best portLevels, cost float64) {
	cost = math.Inf(1)
	for _, spares := range e.sparePorts[e.sites[site].router] {
		e.scratch = append(e.scratch[:0], ports...)
		e.scratch.raise(spares)
		if both := finiteSiteCost(e.problem, site, e.scratch, gbps); both < cost {
			best, cost = spares, both
		}
	}
	return best, cost
}

// sharedCost prices the reserve for the worst router of each role. When a router fails, its
// channels need ports elsewhere, while those to other transit routers set ports free.
func (e *estimate) sharedCost() float64 {
	if !e.joint {
		return 0
	}
	worstTransit, worstExit := 0.0, 0.0
	for _, v := range e.backbone {
		needed := 0.0
		for _, c := range e.openAt[v] {
			if e.sites[v].transit && e.sites[c.other(v)].transit {
				needed -= float64(e.peerCredit * e.rates[c.rate].cost)
			} else {
				needed += e.rates[c.rate].cost
			}
		}
		if e.sites[v].transit {
			worstTransit = max(worstTransit, needed)
		} else {
			worstExit = max(worstExit, needed)
		}
	}
	return float64(e.reserveWeight * (worstTransit + worstExit))
}

func (e *estimate) shortSites() []int { return nil }

// shortfall is the objective during a failure.
type shortfall struct {
	*network
	// working is what the network takes when nothing has failed, and paid what counts as paid for.
	working, paid equipment
	// failedRate is that of the channel whose port has failed, if one has.
	failedRate int
	scratch    portLevels
}

// needFor returns the equipment that a site needs for some channels, with its failed port if it has one.
func (s *shortfall) needFor(site int, ports portLevels, gbps float64) need {
	if s.failure.Kind != design.PortFailure || s.failure.Index != site {
		return need{site, ports, gbps}
	}
	ports = slices.Clone(ports)
	ports.add(s.failedRate, 1)
	// The failed channel may have sat on a faster port than it needed, for lack of
	// its own kind, so no more of the faster ones than before can be counted on.
	for r := s.fastest; r > s.failedRate; r-- {
		if ports[r] > s.working.at(site)[r] {
			ports[r]++
		}
	}
	for r := s.fastest; r > 0; r-- {
		ports[r-1] = max(ports[r-1], ports[r])
	}
	return need{site, ports, gbps}
}

func (s *shortfall) needAt(site int) need { return s.needFor(site, s.used.at(site), s.used.Gbps[site]) }

// priceOf prices what a need adds to the equipment that is paid for.
func (s *shortfall) priceOf(n need) float64 {
	if s.paid.meets(n) {
		return 0
	}
	ports, gbps := s.paid.at(n.Site), s.paid.Gbps[n.Site]
	s.scratch = append(s.scratch[:0], ports...)
	s.scratch.raise(n.Ports)
	return finiteSiteCost(s.problem, n.Site, s.scratch, max(n.Gbps, gbps)) - finiteSiteCost(s.problem, n.Site, ports, gbps)
}

func (s *shortfall) siteCost(site int, ports portLevels, gbps float64) float64 {
	const reuseShare = 0.05 // of its price is charged for any port in use, so that those paid for are not squandered
	n := s.needFor(site, ports, gbps)
	return s.priceOf(n) + float64(reuseShare*s.portCost(n.Ports))
}

func (s *shortfall) sharedCost() float64 { return 0 }

func (s *shortfall) shortSites() []int {
	return lists.Where(s.siteOf, func(v int) bool { return s.priceOf(s.needAt(v)) > 0 })
}
