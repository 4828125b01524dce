package capex

// The search for the multipliers of the Lagrangian bound (bound.go), by the volume algorithm of Barahona and
// Anbil (2000): where it starts, and how far and fast each multiplier may move. The first ones count each metro
// router's cheapest channels on its shortest link, and each demand's cheapest route beyond that. On a large
// network there is time for few steps, so the start decides the bound.

import (
	"context"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/gen/internal/volume"
)

var volumeSettings = volume.Settings{FirstStep: 0.02, Growth: 1.3, Shrinkage: 0.7, Patience: 10, LeastWeight: 0.005, MostWeight: 0.05}

// ascent holds what the volume algorithm needs to know of each row. It starts from the lagrangian's point.
// A row's scale is the traffic for which one unit of it stands. The limits of a row that does not apply stay 0.
type ascent struct {
	*lagrangian
	scale, lower, upper *multipliers
}

// lagrangianBound returns the bound after up to so many steps. It stops at one that is enough.
func lagrangianBound(ctx context.Context, p *problem, steps int, enough float64) float64 {
	l := &lagrangian{problem: p, knapsack: newKnapsack(p), at: newMultipliers(p)}
	l.configurations = lists.Map(lists.UpTo(len(p.sitesOf)), func(router int) []configuration { return configurationsOf(p, router) })
	l.transit, l.exit = p.backboneRoles()
	a := &ascent{l, newMultipliers(p), newMultipliers(p), newMultipliers(p)}
	for router, configurations := range l.configurations {
		if configurations != nil {
			a.startMetro(router)
		}
	}
	a.startRole(l.transit)
	a.startRole(l.exit)
	a.startPotentials()
	r := volume.Relaxation{Evaluate: l.evaluate, Start: l.at.all, Lower: a.lower.all, Upper: a.upper.all, Scale: a.scale.all}
	bound, _ := volume.Maximise(ctx, r, volumeSettings, steps, enough)
	return bound
}

// startMetro charges a router's packing for its shortest link, and the ports at the far end. Two metro routers share a bypass.
func (a *ascent) startMetro(router int) {
	copies := float64(a.lightpathsPerChannel)
	nearest, farPorts := math.Inf(1), copies
	for _, v := range a.sitesOf[router] {
		for _, e := range lists.At(a.links, a.sites[v].links) {
			price := a.pricePerKm * e.shortest.Km
			if a.sites[e.other(v)].metro {
				price, farPorts = price/2, 0
			}
			nearest = min(nearest, price)
		}
	}
	for r, rate := range a.rates {
		scale := min(a.gbpsOf(a.demandsAt[router]), rate.gbps)
		a.at.packing[router][r], a.upper.packing[router][r], a.scale.packing[router][r] = farPorts*rate.step, math.Inf(1), scale
		a.upper.port[router][r], a.scale.port[router][r] = copies*rate.step, scale
	}
	a.at.packing[router][0] += nearest
}

// startRole charges for the ports of some backbone routers what they cost.
func (a *ascent) startRole(role backboneRole) {
	const slowness = 0.1 // as each of these ports bears on many links
	traffic := 2 * a.gbpsOf(a.largestFirst)
	for _, router := range role.routers {
		for r, rate := range a.rates {
			a.at.port[router][r] = float64(a.lightpathsPerChannel) * rate.step
			a.upper.port[router][r], a.scale.port[router][r] = math.Inf(1), slowness*min(rate.gbps, traffic)
		}
		scale := 1 / max(role.gbps, a.classGbps(len(a.classes)-1))
		if role.gbps > 0 {
			a.upper.switching[router], a.scale.switching[router] = math.Inf(1), scale
		}
		if role.gbps > 0 && a.joint {
			a.upper.reserve[router], a.scale.reserve[router] = math.Inf(1), scale
		}
	}
}

// startPotentials sets them by shortest paths, where a link costs its least price per Gbps.
// No link then gains, and the bound counts each demand's cheapest route.
func (a *ascent) startPotentials() {
	graph := topology.NewGraph(len(a.sites), lists.Map(a.links, func(e link) [2]int { return e.ends }))
	perGbps := lists.Map(lists.UpTo(len(a.links)), func(link int) float64 {
		a.priceChannels(link)
		return max(0, a.leastPricePerGbps())
	})
	distances := map[int][]float64{none: a.distancesFrom(graph, slices.Concat(lists.At(a.sitesOf, a.exit.routers)...), perGbps)}
	for router, configurations := range a.configurations {
		if configurations != nil {
			distances[router] = a.distancesFrom(graph, a.sitesOf[router], perGbps)
		}
	}
	for d, dem := range a.demands {
		fromSource, fromTarget := distances[dem.from], distances[dem.to]
		length := math.Inf(1)
		for v, s := range a.sites {
			if s.transit || dem.bypass && s.router == dem.from {
				length = min(length, fromSource[v]+fromTarget[v])
			}
		}
		start := func(potentials func(*multipliers) []float64, distance float64) {
			potentials(a.at)[d], potentials(a.scale)[d] = dem.gbps*distance, dem.gbps
			potentials(a.lower)[d], potentials(a.upper)[d] = math.Inf(-1), math.Inf(1)
		}
		// The mean of the potentials from both ends treats the two alike.
		start(func(m *multipliers) []float64 { return m.source }, -length/2)
		start(func(m *multipliers) []float64 { return m.target }, length/2)
		for _, v := range a.backbone {
			if a.sites[v].transit {
				start(func(m *multipliers) []float64 { return m.leaving[v] }, (min(length, fromSource[v])-min(length, fromTarget[v]))/2)
			}
		}
	}
}

// distancesFrom returns each site's distance from the nearest of some sites, by way of transit sites only.
func (a *ascent) distancesFrom(graph *topology.Graph, starts []int, lengths []float64) []float64 {
	distances := slices.Repeat([]float64{math.Inf(1)}, len(a.sites))
	for _, start := range starts {
		tree := graph.ShortestTree(start, func(arc int) float64 {
			if tail := graph.Tail(arc); tail != start && !a.sites[tail].transit {
				return math.Inf(1)
			}
			return lengths[topology.Edge(arc)]
		})
		for v, distance := range tree.Distance {
			distances[v] = min(distances[v], distance)
		}
	}
	return distances
}
