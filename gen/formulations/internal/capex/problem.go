package capex

import (
	"cmp"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// none stands for no index: the rate of a closed channel, a missing link, the internet.
const none = -1

// site is a router at one of the nodes that it may be attached to.
type site struct {
	router, node   int
	metro, transit bool
	links          []int
}

// exit reports whether the site is an interconnection router's, where traffic leaves for the internet.
func (s *site) exit() bool { return !s.metro && !s.transit }

// demand joins two metro routers; to is none for the internet.
type demand struct {
	from, to int
	gbps     float64
	bypass   bool
	// excused lists the bridges whose failure the demand need not survive.
	excused []int
}

// arc is a link in the direction in which a demand may take it.
type arc struct{ link, tail, head int }

// problem is a scenario, indexed for the heuristics, the bound and the models.
type problem struct {
	*fiberLayer
	catalogue
	joint       bool
	pricePerKm  float64
	maxChannels int

	sites []site
	// sitesOf lists each router's sites; backbone those of all but the metro routers.
	sitesOf  [][]int
	backbone []int
	links    []link

	demands []demand
	// largestFirst lists all demands. demandsAt lists, in that order, those that end at
	// each router; for an interconnection router they are all those of the internet.
	largestFirst []int
	demandsAt    [][]int
	meanGbps     float64
	// packings holds each metro router's (see packings.go), and sparePorts the same with a spare port. Other routers have nil.
	packings, sparePorts [][]portLevels
	// dearest is the price of the dearest channel or router, which is the scale of all prices.
	dearest float64
	// limited means that some fiber could run out of wavelengths.
	limited bool
}

func newProblem(s *scenarios.Scenario) *problem {
	joint := s.Params.Text("approach") == "joint"
	lightpathsPerChannel, price := 2, "unprotected_cost_per_km"
	if joint {
		lightpathsPerChannel, price = 1, "restorable_cost_per_km"
	}
	p := &problem{
		fiberLayer:  newFiberLayer(s, lightpathsPerChannel),
		catalogue:   newCatalogue(s.Params),
		joint:       joint,
		pricePerKm:  s.Params.Number(price),
		maxChannels: min(s.Params.Int("max_channels_per_link"), len(s.Demands)),
	}
	p.addSites()
	p.addDemands()
	addLinks(p)
	excuseDemands(p)
	addPackings(p)
	p.dearest = p.classes[len(p.classes)-1].cost + p.rates[p.fastest].cost
	for link := range p.links {
		p.dearest = max(p.dearest, p.channelCost(&p.links[link], p.fastest))
	}
	p.dearest = cmp.Or(p.dearest, 1)
	transits := len(p.routersOf(scenarios.Transit))
	mostChannels := float64(min(len(p.links)*p.maxChannels, len(p.demands)*(transits+1)))
	if p.failures.Carry { // both lightpaths of a channel may share a bridge
		mostChannels *= float64(p.lightpathsPerChannel)
	}
	p.limited = slices.ContainsFunc(p.wavelengths, func(count float64) bool { return count > 0 && count < mostChannels })
	return p
}

func (p *problem) addSites() {
	p.sitesOf = make([][]int, len(p.Scenario.Routers))
	for router, offered := range p.Scenario.Routers {
		for _, node := range offered.At {
			s := site{router: router, node: p.Node[node], metro: offered.Role == scenarios.Metro, transit: offered.Role == scenarios.Transit}
			if !s.metro {
				p.backbone = append(p.backbone, len(p.sites))
			}
			p.sitesOf[router] = append(p.sitesOf[router], len(p.sites))
			p.sites = append(p.sites, s)
		}
	}
}

func (p *problem) addDemands() {
	routers := map[string]int{scenarios.Internet: none}
	for router, offered := range p.Scenario.Routers {
		routers[offered.ID] = router
	}
	bypassGbps := p.Scenario.Params.Limit("bypass_gbps")
	for _, given := range p.Scenario.Demands {
		from, to := routers[given.From], routers[given.To]
		if from == none {
			from, to = to, from
		}
		p.demands = append(p.demands, demand{from: from, to: to, gbps: given.Gbps, bypass: given.Gbps >= bypassGbps})
	}
	p.largestFirst = slices.SortedFunc(slices.Values(lists.UpTo(len(p.demands))), p.largerFirst)
	p.meanGbps = p.gbpsOf(p.largestFirst) / float64(len(p.demands))
	for router, sites := range p.sitesOf {
		ends := func(d int) bool { return p.demands[d].from == router || p.arrives(&p.demands[d], sites[0]) }
		p.demandsAt = append(p.demandsAt, lists.Where(p.largestFirst, ends))
	}
}

// largerFirst compares two demands for sorting.
func (p *problem) largerFirst(a, b int) int {
	return cmp.Or(cmp.Compare(p.demands[b].gbps, p.demands[a].gbps), a-b)
}

// gbpsOf adds up some demands.
func (p *problem) gbpsOf(demands []int) float64 {
	return lists.Sum(demands, func(d int) float64 { return p.demands[d].gbps })
}

// routersOf lists the routers of a role.
func (p *problem) routersOf(role string) []int {
	return lists.Places(len(p.sitesOf), func(router int) bool { return p.Scenario.Routers[router].Role == role })
}

// backboneRole is the routers of one role, and the Gbps that their ports must hold in every state.
type backboneRole struct {
	routers []int
	gbps    float64
}

// backboneRoles returns the transit role and the interconnection role. Transit traffic comes and goes, so it counts twice.
func (p *problem) backboneRoles() (transit, exit backboneRole) {
	passing := lists.Where(p.largestFirst, func(d int) bool { return !p.demands[d].bypass })
	leaving := lists.Where(p.largestFirst, func(d int) bool { return p.demands[d].to == none })
	return backboneRole{p.routersOf(scenarios.Transit), 2 * p.gbpsOf(passing)}, backboneRole{p.routersOf(scenarios.Interconnection), p.gbpsOf(leaving)}
}

// mostPorts is the most that a router has use for: two for each demand, and a spare.
func (p *problem) mostPorts() int { return 2*len(p.demands) + 1 }

func (p *problem) router(site int) *scenarios.Router {
	return &p.Scenario.Routers[p.sites[site].router]
}

func (p *problem) joinsTransits(link int) bool {
	ends := p.links[link].ends
	return p.sites[ends[0]].transit && p.sites[ends[1]].transit
}

// arrives reports whether a demand is at its end when it reaches a site.
func (p *problem) arrives(d *demand, site int) bool {
	s := &p.sites[site]
	return s.router == d.to || d.to == none && s.exit()
}

// mayTake reports whether a demand may take an arc that leaves its source or a transit site.
func (p *problem) mayTake(d *demand, a arc) bool {
	if !p.sites[a.head].transit {
		skipsTransit := p.sites[a.tail].metro
		if !p.arrives(d, a.head) || skipsTransit && !d.bypass {
			return false
		}
	}
	// An overlay cannot reroute, so a demand keeps off the bridges that it has to survive.
	return p.joint || !slices.ContainsFunc(p.links[a.link].bridges, func(fiber int) bool { return !slices.Contains(d.excused, fiber) })
}

// arcsOf lists the arcs that a demand may take, over all sites.
func (p *problem) arcsOf(d *demand) []arc {
	var arcs []arc
	for _, tail := range slices.Concat(p.sitesOf[d.from], p.backbone) {
		if p.sites[tail].exit() {
			continue
		}
		for _, link := range p.sites[tail].links {
			a := arc{link, tail, p.links[link].other(tail)}
			if p.mayTake(d, a) {
				arcs = append(arcs, a)
			}
		}
	}
	return arcs
}

// candidateDemands returns the demands that could take a link, or a few more, the largest first.
func (p *problem) candidateDemands(link int) []int {
	fewest := p.largestFirst
	for _, v := range p.links[link].ends {
		ending := p.demandsAt[p.sites[v].router]
		if !p.sites[v].transit && len(ending) <= len(fewest) {
			fewest = ending
		}
	}
	return fewest
}

// copies is 2 for an overlay's backbone routers, which have twins, and otherwise 1.
func (p *problem) copies(site int) int {
	if p.sites[site].metro {
		return 1
	}
	return p.lightpathsPerChannel
}

// portsPerEnd is how many ports of one router a channel takes at a site.
func (p *problem) portsPerEnd(site int) int {
	if p.sites[site].metro {
		return p.lightpathsPerChannel
	}
	return 1
}

// routerCost prices the router at a site, and its twin, for that many channel ends.
// It is +Inf if no class is large enough.
func (p *problem) routerCost(site, ends int, gbps float64) float64 {
	if ends == 0 {
		return 0
	}
	class := p.classFor(ends*p.portsPerEnd(site), gbps)
	if class == none {
		return math.Inf(1)
	}
	return float64(float64(p.copies(site)) * p.classes[class].cost)
}

// siteCost prices a site's ports and router.
func (p *problem) siteCost(site int, ports portLevels, gbps float64) float64 {
	return float64(float64(p.lightpathsPerChannel)*p.portCost(ports)) + p.routerCost(site, ports.total(), gbps)
}

// channelCost prices a working channel on its link's shortest fibers, with its ports.
func (p *problem) channelCost(e *link, rate int) float64 {
	ports := float64(2 * p.lightpathsPerChannel)
	return float64(p.pricePerKm*e.shortest.Km) + float64(ports*p.rates[rate].cost)
}

func (p *problem) newEquipment() equipment {
	return equipment{Rates: len(p.rates), Ports: make([]int, len(p.sites)*len(p.rates)), Gbps: make([]float64, len(p.sites))}
}

func (p *problem) equipmentCost(e equipment) float64 {
	cost := 0.0
	for v, gbps := range e.Gbps {
		cost += p.siteCost(v, e.at(v), gbps)
	}
	return cost
}
