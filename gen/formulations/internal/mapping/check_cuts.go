package mapping

// The search for a cut that one failure violates. The links that leave a set of routers
// must carry each other's traffic, so the objective is the set with the least share of those
// links up. The candidates are the balls around the ends of the links that are down,
// under lengths that are long where detours crowd. A cut that disconnects is always found.

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// surviving returns a Weight on the IP layer with the links closed that are down.
func (o *outage) surviving(weight topology.Weight) topology.Weight {
	return func(arc int) float64 {
		if o.isDown[topology.Edge(arc)] {
			return math.Inf(1)
		}
		return weight(arc)
	}
}

// routerCuts returns the tightest ball around each end of a link that is down.
func (o *outage) routerCuts(lengths []float64) []bottleneck {
	centers := lists.FlatMap(o.down, func(link int) []int { return o.ip.Edges[link][:] })
	weight := o.surviving(topology.ByEdge(lengths))
	return lists.Map(lists.Distinct(centers), func(center int) bottleneck { return o.tightestBall(o.ip.NearestFirst(center, weight)) })
}

// tightestBall adds routers to a set in order, and returns the cut at which the least share is up.
func (o *outage) tightestBall(routers []int) bottleneck {
	// leaves is 1 for a link that leaves the set, which changes with each of its ends.
	leaves := make([]float64, o.links())
	tightest, leastShare, up, total := slices.Clone(leaves), math.Inf(1), 0.0, 0.0
	for _, router := range routers {
		for _, arc := range o.ip.Out[router] {
			link := topology.Edge(arc)
			change := 1 - 2*leaves[link]
			leaves[link] += change
			if !o.isExcused(link) {
				total += change
			}
			if !o.isDown[link] {
				up += change
			}
		}
		if total > 0 && up/total < leastShare {
			leastShare = up / total
			copy(tightest, leaves)
		}
	}
	return o.measure(tightest)
}

// metricCut returns the bottleneck of the metric that whole lengths on the surviving
// links induce. The failure must disconnect only excused links.
func (o *outage) metricCut(lengths []float64) bottleneck {
	return o.measure(o.ip.Between(o.ip.Edges, o.surviving(topology.ByEdge(lengths))))
}

// measure returns the bottleneck of links with these whole lengths. One of no length allows any fraction.
func (o *outage) measure(lengths []float64) bottleneck {
	c, up := cut{Group: o.group}, 0
	for link, length := range lengths {
		if length == 0 || o.isExcused(link) {
			continue
		}
		c.Links, c.Lengths = append(c.Links, link), append(c.Lengths, int(length))
		if !o.isDown[link] {
			up += int(length)
		}
	}
	if len(c.Links) == 0 {
		return bottleneck{c, ratio(1, 1)}
	}
	return bottleneck{c, ratio(up, algebra.Total(c.Lengths))}
}
