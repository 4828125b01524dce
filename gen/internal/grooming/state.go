package grooming

// The state of the annealing (anneal.go) is a routing for each demand, over the pools of
// capacity that the layer (layer.go) accounts for. A move chooses some demands, takes them off
// their routings and builds a trial routing for each. It is then kept or reverted as a whole.

import (
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// routing is the routes of one demand. Its buffers are used again.
type routing struct {
	parts []part
	// pools holds the pools of all parts, one route after the other.
	pools []*pool
}

// part is an amount of a demand on one route.
type part struct {
	amount traffic
	pools  []*pool
}

func (r *routing) clear() { r.pools, r.parts = r.pools[:0], r.parts[:0] }

// add adds a part, with a copy of these pools.
func (r *routing) add(amount traffic, pools []*pool) {
	first := len(r.pools)
	r.pools = append(r.pools, pools...)
	r.parts = append(r.parts, part{amount, r.pools[first:]})
}

func (r *routing) lastRoute() []*pool { return r.parts[len(r.parts)-1].pools }

type state struct {
	*network
	layer *layer
	// router's unit costs are what a unit of traffic pays on each link: transit, and the flow share of a lightpath.
	router *router
	random *rand.Rand
	// sizes, routings and trials are by demand.
	sizes            []traffic
	routings, trials []routing
	// flowCost is what all traffic pays at the unit costs, and transit is the traffic through all transit nodes.
	flowCost, transit float64
	// meanCost is that of the lightpaths in use.
	meanCost float64
	// indirect is the least unit cost between each link's ends without it.
	indirect []float64

	// chosen holds the demands of the present move. If that is wide, it may open links anywhere, which takes longer.
	chosen indexSet
	wide   bool
}

func newState(n *network, random *rand.Rand) *state {
	count := len(n.Demands)
	return &state{network: n, layer: newLayer(n), router: newRouter(n), random: random, chosen: newIndexSet(count),
		sizes:    lists.Map(n.Demands, func(d Demand) traffic { return toTraffic(d.Size) }),
		routings: make([]routing, count), trials: make([]routing, count), indirect: make([]float64, len(n.Links))}
}

// load takes over the routes of a solution. Of one without any, it sets up the lightpaths, so that demands fill those first.
func (s *state) load(from *Solution) {
	for demand, routes := range from.Routes {
		left := s.sizes[demand]
		for i, route := range routes {
			amount := min(left, max(1, traffic(route.Share*float64(s.sizes[demand]))))
			if i == len(routes)-1 {
				amount = left
			}
			if amount > 0 {
				s.loadRoute(demand, route, amount)
			}
			left -= amount
		}
		s.chosen.add(demand)
	}
	s.keep()
	s.setPrices(s.layer.prices)
	if len(from.Routes) > 0 {
		return
	}
	for link, count := range from.Lightpaths {
		for range count {
			s.layer.addLightpath(link)
		}
	}
}

func (s *state) loadRoute(demand int, route Route, amount traffic) {
	var pools []*pool
	for hop, link := range route.Links {
		p := &s.layer.first[link]
		for range route.pool(hop).lightpath {
			p = s.layer.nextPool(p)
		}
		s.layer.add(p, amount)
		pools = append(pools, p)
	}
	s.trials[demand].add(amount, pools)
}

// objective is the smoothed cost.
func (s *state) objective() float64 {
	return s.layer.capacityCost + s.flowCost + float64(s.layer.excessCost*float64(s.layer.excess))
}

// setPrices works out afresh all that depends on the prices.
func (s *state) setPrices(prices prices) {
	s.layer.setPrices(prices)
	s.router.setUnitCosts(func(link int) float64 { return s.TransitCost + float64(prices.flowShare*s.Links[link].Cost) })
	lightpaths := lists.Sum(s.layer.pools, func(p *pool) int { return p.load.lightpaths() })
	s.meanCost = s.layer.lightpathCost / float64(max(1, lightpaths))
	for link, ends := range s.Links {
		s.indirect[link] = s.router.around(ends.From, ends.To)
	}
	s.flowCost, s.transit = 0, 0
	for _, r := range s.routings {
		for _, part := range r.parts {
			s.account(part.pools, part.amount)
		}
	}
}

// account adds an amount on a route to the flow cost and the transit.
func (s *state) account(route []*pool, amount traffic) {
	s.flowCost += float64(amount.size() * s.unitCostOf(route))
	s.transit += float64(amount.size() * float64(len(route)-1))
	s.router.work += 8 * len(route)
}

func (s *state) unitCostOf(route []*pool) (cost float64) {
	for _, p := range route {
		cost += s.router.unitCost[p.link]
	}
	return cost
}

// removeChosen takes the chosen demands off their routes.
func (s *state) removeChosen() {
	for _, demand := range s.chosen.members {
		for _, part := range s.routings[demand].parts {
			for _, p := range part.pools {
				s.layer.add(p, -part.amount)
			}
			s.account(part.pools, -part.amount)
		}
		s.trials[demand].clear()
	}
}

// keep makes the trials of the chosen demands their routings.
func (s *state) keep() {
	s.layer.keep()
	for _, demand := range s.chosen.members {
		old, trial := &s.routings[demand], &s.trials[demand]
		if !slices.Equal(old.pools, trial.pools) {
			for _, p := range old.pools {
				p.users = lists.Without(p.users, demand)
			}
			for _, p := range trial.pools {
				p.users = append(p.users, demand)
			}
		}
		*old, *trial = *trial, *old
	}
	s.chosen.clear()
}

func (s *state) coin() bool { return s.random.Uint32()%2 == 0 }

// solution turns routings into a Solution.
func (s *state) solution(routings []routing) *Solution {
	packing, routes := make(packing, len(s.Links)), make([][]Route, len(routings))
	for demand, r := range routings {
		for _, part := range r.parts {
			route := Route{Share: float64(part.amount) / float64(s.sizes[demand])}
			for _, p := range part.pools {
				route.Links = append(route.Links, p.link)
				if s.Sharing == Packed {
					route.Lightpaths = append(route.Lightpaths, packing.place(p, part.amount))
				}
			}
			routes[demand] = addRoute(routes[demand], route)
		}
	}
	return s.NewSolution(routes)
}

// packing numbers the lightpaths of each link. A pool that overflows becomes two, by first fit.
type packing [][]packedLightpath

type packedLightpath struct {
	pool *pool
	load traffic
}

func (k packing) place(p *pool, amount traffic) int {
	at := slices.IndexFunc(k[p.link], func(l packedLightpath) bool { return l.pool == p && l.load+amount <= fullLightpath })
	if at < 0 {
		at = len(k[p.link])
		k[p.link] = append(k[p.link], packedLightpath{pool: p})
	}
	k[p.link][at].load += amount
	return at
}
