package grooming

// The search for the prices of the knapsack bound (bound_knapsack.go). It starts where the linear bound ended.
// The cuts keep their prices. A demand's price at a node is how far along its cheapest route the node
// lies, at what the linear bound charges it for each link. The first bound is then about the linear one.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/gen/internal/volume"
)

var knapsackSettings = volume.Settings{FirstStep: 0.05, Growth: 1.1, Shrinkage: 0.66, Patience: 4, LeastWeight: 0.02, MostWeight: 0.2}

// knapsackBound returns the best bound that it finds, and stops at one that is enough.
func (d *dual) knapsackBound(ctx context.Context, goal Knapsacks, enough float64) float64 {
	r := newRelaxation(d.Problem)
	r.mostPerLink = min(r.mostPerLink, cmp.Or(goal.MostPerLink, math.MaxInt))
	r.addLayer(d.Links, d.withNodeCuts(d.cutsInUse()))
	if goal.Spare != nil {
		r.addLayer(goal.Spare, nil)
	}
	ascent := volume.Relaxation{Evaluate: r.evaluate, Start: make([]float64, r.dimension), Scale: r.scales(),
		Lower: slices.Repeat([]float64{math.Inf(-1)}, r.dimension), Upper: slices.Repeat([]float64{math.Inf(1)}, r.dimension)}
	first := r.layers[0]
	clear(r.ofCuts(ascent.Lower, first))
	d.bound() // shares out the links' costs among the rows as they now stand
	copy(r.ofCuts(ascent.Start, first), d.cutPrices)
	for k := 0; k < len(d.Demands) && ctx.Err() == nil; k++ {
		d.chargeCrossings(k)
		r.startDemand(ascent.Start, first, k, func(link int) float64 { return float64(r.weight[k]*d.left[link]) + d.crossingCost[link] })
		d.clearCrossings(k)
		for _, spare := range r.layers[1:] {
			r.startDemand(ascent.Start, spare, k, func(link int) float64 { return r.weight[k] * spare.links[link].Cost })
		}
	}
	bound, _ := volume.Maximise(ctx, ascent, knapsackSettings, goal.Steps, enough)
	return bound
}

// withNodeCuts adds the cut around each node to some others.
func (p *Problem) withNodeCuts(given []Cut) []Cut {
	cuts := slices.Clone(given)
	leaving, _ := p.OwnLightpaths()
	for node, least := range leaving {
		links := p.LinksFrom(node)
		known := slices.ContainsFunc(given, func(cut Cut) bool { return cut.Needed >= least && slices.Equal(cut.Links, links) })
		if least > 0 && !known {
			cuts = append(cuts, Cut{Links: links, Needed: least})
		}
	}
	return cuts
}

// startDemand sets the prices of demand k in a layer, given what it pays for a link. It takes the
// mean of the distances from both ends, so that it treats the two alike.
func (r *relaxation) startDemand(prices []float64, l *relaxedLayer, k int, pays func(link int) float64) {
	forward := func(arc int) float64 {
		link := topology.Edge(arc)
		if r.Directed && arc != topology.Forward(link) {
			return math.Inf(1)
		}
		return pays(link) + r.transit[k]
	}
	backward := func(arc int) float64 { return forward(topology.Reverse(arc)) }
	d := r.Demands[k]
	fromSource, toTarget := l.graph.ShortestTree(d.From, forward).Distance, l.graph.ShortestTree(d.To, backward).Distance
	length := fromSource[d.To]
	for node := 0; node < r.Nodes && !math.IsInf(length, 1); node++ {
		r.atNode(prices, l, node)[k] = (min(fromSource[node], length) - min(toTarget[node], length)) / 2
	}
}

// scales returns the scale of each price's steps.
func (r *relaxation) scales() []float64 {
	const (
		// Smaller demands step as one of this weight does.
		lightest = 0.01
		// nodeCutScale is that of the cut around one node. A cut of more links steps less.
		nodeCutScale = 0.05
	)
	scales := make([]float64, r.dimension)
	ofDemands := lists.Map(r.weight, func(weight float64) float64 { return max(weight, lightest) * max(weight, lightest) })
	for _, l := range r.layers {
		for node := range r.Nodes {
			copy(r.atNode(scales, l, node), ofDemands)
		}
		for i, cut := range l.cuts {
			r.ofCuts(scales, l)[i] = nodeCutScale * float64(r.Nodes) / float64(len(cut.Links))
		}
	}
	return scales
}
