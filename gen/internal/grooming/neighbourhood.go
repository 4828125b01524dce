package grooming

// A neighbourhood is a small part of the problem that a solver can search exactly, around a known solution
// (large neighbourhood search). A region grows from a random node along the solution's lightpaths. Its links
// may gain and lose lightpaths, and some of the demands that pass it are freed: each may choose among its present
// routes and a few other cheap ones. All else stays. neighbourhood_model.go turns that into a model.

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// routesPerDemand is how many routes a neighbourhood looks for, beside a demand's present ones.
const routesPerDemand = 6

type neighbourhood struct {
	*network
	known *Solution
	// inside marks the nodes of the region.
	inside []bool
	// freed lists the demands that may move, and choices the routes of each.
	freed   []int
	choices [][]Route
	// staying is the load of the other demands.
	staying map[poolName]float64
}

// newNeighbourhood frees about so many demands.
func newNeighbourhood(n *network, known *Solution, random *rand.Rand, demands int) *neighbourhood {
	h := &neighbourhood{network: n, known: known, inside: make([]bool, n.Nodes), staying: map[poolName]float64{}}
	h.growRegion(random, demands)
	h.free(random, demands)
	h.listChoices(random)
	return h
}

func (h *neighbourhood) within(link int) bool {
	return h.inside[h.Links[link].From] && h.inside[h.Links[link].To]
}

// takes reports whether a demand's present routes have such a link.
func (h *neighbourhood) takes(demand int, such func(link int) bool) bool {
	return slices.ContainsFunc(h.known.Routes[demand], func(r Route) bool { return slices.ContainsFunc(r.Links, such) })
}

// growRegion adds nodes along lightpaths until half as many demands as wanted use the links within.
func (h *neighbourhood) growRegion(random *rand.Rand, demands int) {
	h.inside[lists.Pick(random, h.Demands).From] = true
	all := lists.UpTo(len(h.Demands))
	for users := 0; 2*users < demands; {
		var border []Link
		for link, ends := range h.Links {
			if h.known.Lightpaths[link] > 0 && h.inside[ends.From] != h.inside[ends.To] {
				border = append(border, ends)
			}
		}
		if len(border) == 0 {
			return
		}
		next := lists.Pick(random, border)
		h.inside[next.From], h.inside[next.To] = true, true
		users = len(lists.Where(all, func(demand int) bool { return h.takes(demand, h.within) }))
	}
}

// free frees the demands on the region's links, and then others that pass it.
func (h *neighbourhood) free(random *rand.Rand, demands int) {
	touches := func(link int) bool { return h.inside[h.Links[link].From] || h.inside[h.Links[link].To] }
	isFree, order := make([]bool, len(h.Demands)), random.Perm(len(h.Demands))
	for _, such := range []func(int) bool{h.within, touches} {
		for _, demand := range order {
			if len(h.freed) < demands && !isFree[demand] && h.takes(demand, such) {
				isFree[demand] = true
				h.freed = append(h.freed, demand)
			}
		}
	}
	for demand, routes := range h.known.Routes {
		if isFree[demand] {
			continue
		}
		for _, route := range routes {
			for hop := range route.Links {
				h.staying[route.pool(hop)] += float64(route.Share * h.Demands[demand].Size)
			}
		}
	}
}

// most returns how many lightpaths a pool may have.
func (h *neighbourhood) most(pool poolName) float64 {
	switch {
	case h.Sharing == Packed:
		return 1
	case h.within(pool.link):
		return math.Inf(1)
	default:
		return float64(h.known.Lightpaths[pool.link])
	}
}

// poolsWithRoom returns the pools of a link on which a demand could fit.
func (h *neighbourhood) poolsWithRoom(link, demand int) []poolName {
	count := h.known.Lightpaths[link]
	if h.within(link) {
		count++
	}
	if h.Sharing != Packed {
		count = min(count, 1)
	}
	size := h.Demands[demand].Size
	if h.Sharing == Split {
		const leastUsefulPart = 0.02
		size = min(size, leastUsefulPart)
	}
	var pools []poolName
	for lightpath := range count {
		pool := poolName{link, lightpath}
		if h.staying[pool]+size <= h.most(pool) {
			pools = append(pools, pool)
		}
	}
	return pools
}

// listChoices finds cheap routes for each freed demand. The links of one route cost more in the search for the next.
func (h *neighbourhood) listChoices(random *rand.Rand) {
	router := h.fullCostRouter()
	for _, demand := range h.freed {
		choices, surcharge := slices.Clone(h.known.Routes[demand]), map[int]float64{}
		q := h.anyRoute(h.Demands[demand])
		q.extra = func(link int) float64 {
			if h.poolsWithRoom(link, demand) == nil {
				return math.Inf(1)
			}
			return surcharge[link]
		}
		for range routesPerDemand {
			links, _ := router.cheapest(&q)
			route := Route{Links: slices.Clone(links)}
			for _, link := range links {
				surcharge[link] += router.unitCost[link] * (1 + random.Float64()) / 2
				if h.Sharing == Packed {
					pool := lists.Pick(random, h.poolsWithRoom(link, demand))
					route.Lightpaths = append(route.Lightpaths, pool.lightpath)
				}
			}
			if links != nil && !slices.ContainsFunc(choices, route.same) {
				choices = append(choices, route)
			}
		}
		h.choices = append(h.choices, choices)
	}
}
