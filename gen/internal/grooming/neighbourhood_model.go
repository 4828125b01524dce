package grooming

// The model of a neighbourhood (neighbourhood.go) has a variable for each route that a freed demand may
// choose, and one for the lightpaths of each pool on those routes. A pool is the lightpaths of a
// link or, under Packed, one of them. This file makes the template's data, and reads the solver's point.

import (
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// neighbourhoodData is what neighbourhood.tmpl sees.
type neighbourhoodData struct {
	// Prices weighs the pools by the cost of a lightpath, and Transit the routes by theirs.
	Prices, Transit []algebra.Weighted
	Demands         []routeGroup
	Pools           []poolData
	Limits          []limitData
	Unsplit         bool
}

// routeGroup is a demand with some of its routes.
type routeGroup struct {
	Label  string
	Routes []string
}

type poolData struct {
	Label string
	// Staying is the load of the demands that are not freed, and Load weighs the routes over the pool by their traffic.
	Staying float64
	Load    []algebra.Weighted
	// Least and Most bound its lightpaths.
	Least int
	Most  float64
	// Crossings has each demand's routes over a pool that may be left without lightpaths.
	Crossings []routeGroup

	name poolName
}

type limitData struct {
	Pools []string
	Most  int
}

func routeLabel(demand, choice int) string {
	return algebra.Join(algebra.Ordinal(demand), algebra.Ordinal(choice))
}

// stage returns the neighbourhood's model, started from the known solution.
func (h *neighbourhood) stage(name string, nodeLabels []string) gen.Stage {
	data, start := neighbourhoodData{Unsplit: h.Sharing != Split}, gen.Point{}
	for i, demand := range h.freed {
		group := routeGroup{Label: algebra.Ordinal(demand)}
		for choice, route := range h.choices[i] {
			label := routeLabel(demand, choice)
			group.Routes = append(group.Routes, label)
			transit := h.TransitCost * h.Demands[demand].Size * float64(len(route.Links)-1)
			if transit > 0 {
				data.Transit = append(data.Transit, algebra.Weighted{Index: label, Weight: transit})
			}
			start.Add(route.Share, "take", label)
		}
		data.Demands = append(data.Demands, group)
	}
	data.Pools = h.pools(nodeLabels)
	for _, pool := range data.Pools {
		data.Prices = append(data.Prices, algebra.Weighted{Index: pool.Label, Weight: h.Links[pool.name.link].Cost})
		start.Add(float64(h.lightpathsOf(pool.name)), "lightpaths", pool.Label)
	}
	data.Limits = h.limits(data.Pools)
	return gen.Stage{Name: name, Template: "grooming/neighbourhood.tmpl", Data: data, Start: start}
}

// lightpathsOf returns the lightpaths of a pool in the known solution.
func (h *neighbourhood) lightpathsOf(pool poolName) int {
	count := h.known.Lightpaths[pool.link]
	if h.Sharing == Packed {
		return min(1, max(0, count-pool.lightpath))
	}
	return count
}

// pools returns the pools that some choice takes.
func (h *neighbourhood) pools(nodeLabels []string) []poolData {
	var pools []poolData
	index := map[poolName]int{}
	for i, demand := range h.freed {
		for choice, route := range h.choices[i] {
			for hop, link := range route.Links {
				name := route.pool(hop)
				if _, known := index[name]; !known {
					index[name] = len(pools)
					ends, staying := h.Links[link], h.staying[name]
					label := algebra.Join(nodeLabels[ends.From], nodeLabels[ends.To], algebra.Ordinal(name.lightpath))
					pools = append(pools, poolData{Label: label, Staying: staying, Least: Needed(staying), Most: h.most(name), name: name})
				}
				pools[index[name]].add(algebra.Ordinal(demand), routeLabel(demand, choice), h.Demands[demand].Size)
			}
		}
	}
	return pools
}

func (p *poolData) add(demand, route string, size float64) {
	p.Load = append(p.Load, algebra.Weighted{Index: route, Weight: size})
	if p.Least > 0 {
		return
	}
	if len(p.Crossings) == 0 || p.Crossings[len(p.Crossings)-1].Label != demand {
		p.Crossings = append(p.Crossings, routeGroup{Label: demand})
	}
	last := &p.Crossings[len(p.Crossings)-1]
	last.Routes = append(last.Routes, route)
}

// limits returns the limits on these pools, less the lightpaths of all others.
func (h *neighbourhood) limits(pools []poolData) []limitData {
	limits := make([]limitData, len(h.Limits))
	for i, limit := range h.Limits {
		limits[i].Most = limit.Most - algebra.Total(lists.At(h.known.Lightpaths, limit.Links))
	}
	for _, pool := range pools {
		for _, i := range h.limitsOf[pool.name.link] {
			limits[i].Pools = append(limits[i].Pools, pool.Label)
			limits[i].Most += h.lightpathsOf(pool.name)
		}
	}
	return slices.DeleteFunc(limits, func(l limitData) bool { return len(l.Pools) == 0 })
}

// read returns the solution at a point of the model. The search's layer adds up the
// loads exactly, so a pool that the solver overfilled within its tolerance gets its extra lightpath.
func (h *neighbourhood) read(point gen.Solution) *Solution {
	routes := slices.Clone(h.known.Routes)
	for i, demand := range h.freed {
		routes[demand] = nil
		for choice, route := range h.choices[i] {
			route.Share = point.Value("take", routeLabel(demand, choice))
			if route.Share > tolerance.Arithmetic {
				routes[demand] = append(routes[demand], route)
			}
		}
	}
	a := newAnnealer(h.network, &Solution{Routes: routes}, rand.New(rand.NewPCG(0, 0)))
	return a.solution(a.routings)
}
