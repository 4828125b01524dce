package hop_test

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

// exhaustive finds the least cost of a tiny scenario, or +Inf, by trying every route
// of every demand and every fiber route of every lightpath. It shares no code with the method.
type exhaustive struct {
	*scenarios.Scenario
	routes map[[2]string][]fiberRoute
	load   map[[2]string]float64
	used   []int
	best   float64
}

type fiberRoute struct {
	fibers []int
	km     float64
}

func leastCost(s *scenarios.Scenario) float64 {
	e := &exhaustive{Scenario: s, routes: map[[2]string][]fiberRoute{}, load: map[[2]string]float64{}, used: make([]int, len(s.Fibers)), best: math.Inf(1)}
	for _, node := range s.Nodes {
		e.listFiberRoutes([]string{node.ID}, fiberRoute{})
	}
	e.routeDemand(0, []string{s.Demands[0].From})
	return e.best
}

func (e *exhaustive) listFiberRoutes(nodes []string, route fiberRoute) {
	at := nodes[len(nodes)-1]
	if pair := [2]string{nodes[0], at}; nodes[0] < at {
		e.routes[pair] = append(e.routes[pair], route)
	}
	for i, f := range e.Fibers {
		next, leaves := map[string]string{f.A: f.B, f.B: f.A}[at]
		if km := route.km + *f.Km; leaves && !slices.Contains(nodes, next) && km <= e.Params.Limit("max_lightpath_km") {
			e.listFiberRoutes(append(nodes, next), fiberRoute{append(slices.Clone(route.fibers), i), km})
		}
	}
}

func (e *exhaustive) routeDemand(k int, nodes []string) {
	d, at := e.Demands[k], nodes[len(nodes)-1]
	limit := e.Params.Limit("max_transit_routers")
	if d.MaxTransitRouters != nil {
		limit = float64(*d.MaxTransitRouters)
	}
	switch {
	case at == d.To && k == len(e.Demands)-1:
		e.routeLightpaths(e.equipment())
	case at == d.To:
		e.routeDemand(k+1, []string{e.Demands[k+1].From})
	case float64(len(nodes)-1) <= limit:
		for _, next := range e.Nodes {
			if pair := [2]string{min(at, next.ID), max(at, next.ID)}; len(e.routes[pair]) > 0 && !slices.Contains(nodes, next.ID) {
				e.load[pair] += d.Gbps
				e.routeDemand(k, append(nodes, next.ID))
				e.load[pair] -= d.Gbps
			}
		}
	}
}

func (e *exhaustive) equipment() (lightpaths [][2]string, routerCost float64) {
	for pair, gbps := range e.load {
		for range int(math.Ceil(gbps / e.Params.Number("lightpath_gbps"))) {
			lightpaths = append(lightpaths, pair)
		}
	}
	for _, node := range e.Nodes {
		edge := slices.ContainsFunc(e.Demands, func(d scenarios.Demand) bool { return d.From == node.ID || d.To == node.ID })
		if edge || !slices.ContainsFunc(lightpaths, func(pair [2]string) bool { return slices.Contains(pair[:], node.ID) }) {
			continue
		}
		if node.CoreRouterCost != nil {
			routerCost += *node.CoreRouterCost
		} else {
			routerCost += e.Params.Number("core_router_cost")
		}
	}
	return lightpaths, routerCost
}

func (e *exhaustive) routeLightpaths(lightpaths [][2]string, cost float64) {
	if cost >= e.best {
		return
	}
	if len(lightpaths) == 0 {
		e.best = cost
		return
	}
	full := func(i int) bool { return e.Fibers[i].Wavelengths != nil && e.used[i] >= *e.Fibers[i].Wavelengths }
	for _, route := range e.routes[lightpaths[0]] {
		if slices.ContainsFunc(route.fibers, full) {
			continue
		}
		for _, i := range route.fibers {
			e.used[i]++
		}
		e.routeLightpaths(lightpaths[1:], cost+route.km*e.Params.Number("lightpath_cost_per_km"))
		for _, i := range route.fibers {
			e.used[i]--
		}
	}
}
