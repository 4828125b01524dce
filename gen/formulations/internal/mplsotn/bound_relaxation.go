package mplsotn

// This Lagrangian relaxation bounds the cost of one layer, or of both. It keeps the price
// of each lightpath, that LSPs do not split, and that an LSP needs a protection LSP unless
// it has one hop; it drops the rules that keep the two apart. Each LSP's flow conservation
// gets a price at each router of each layer, and so does each cut. What is left is one
// knapsack for each node pair and layer (Holmberg and Yuan, 2000). Any prices give a valid bound.

import (
	"context"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/volume"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// relaxedLayer is one layer of the relaxation.
type relaxedLayer struct {
	links []grooming.Link
	cuts  []grooming.Cut
	// first is the place of the layer's prices in a vector of all: for each router one
	// for each LSP, and then one for each cut.
	first int
	// By link: its price less those of its cuts, and its lightpaths.
	netPrice   []float64
	lightpaths []int
	// lastRate is, by link, about the rate of the last LSP that filled a lightpath of it.
	lastRate []float64
}

type relaxation struct {
	*problem
	// layers holds the working layer, and perhaps the spare one.
	layers []*relaxedLayer
	// own lists the LSPs of each pair.
	own [][][]int
	// size, weight and transit are by LSP. The last is its price at a transit router.
	size, weight, transit []float64
	dimension             int
	// profits and knapsack are for one link at a time.
	profits  []float64
	knapsack knapsack
}

// newRelaxation has only the working layer. It adds the cut around each router to those that are given.
func newRelaxation(p *problem, working *grooming.Problem, given []grooming.Cut) *relaxation {
	// Both measures allow for the excess that fits does.
	const shrunk = 1 - 2*tolerance.Arithmetic
	r := &relaxation{problem: p, own: lists.Grid[[]int](p.Nodes, p.Nodes), profits: make([]float64, len(p.lsps))}
	r.knapsack.passedOver = make([]int, len(p.lsps))
	firstOfSize := map[float64]int{}
	for k, weight := range packingWeights(working) {
		l := p.lsps[k]
		r.own[l.from][l.to] = append(r.own[l.from][l.to], k)
		r.size = append(r.size, shrunk*min(1, l.size))
		r.weight = append(r.weight, max(shrunk*weight, tolerance.Residue))
		r.transit = append(r.transit, p.transitPrice*l.gbps)
		if _, known := firstOfSize[l.size]; !known {
			firstOfSize[l.size] = k
		}
		r.knapsack.sizeClass = append(r.knapsack.sizeClass, firstOfSize[l.size])
	}
	cuts := slices.Clone(given)
	for router, least := range p.leastAtNodes(p.allLSPs()) {
		at := linksAt(working.Links, router)
		known := slices.ContainsFunc(given, func(cut grooming.Cut) bool { return cut.Needed >= least && slices.Equal(cut.Links, at) })
		if least > 0 && !known {
			cuts = append(cuts, grooming.Cut{Links: at, Needed: least})
		}
	}
	r.addLayer(working.Links, cuts)
	return r
}

// packingWeights returns the engine's weights, which count room that packing must waste. Some
// do so by letting small LSPs weigh nothing. Those cannot guide a knapsack, so the sizes serve instead.
func packingWeights(p *grooming.Problem) []float64 {
	const mostIgnored = 0.05
	weights, sizes := p.Weights(), lists.Map(p.Demands, func(d grooming.Demand) float64 { return d.Size })
	ignored := lists.Sum(lists.UpTo(len(sizes)), func(k int) float64 { return max(0, sizes[k]-weights[k]) })
	if ignored > mostIgnored*algebra.Total(sizes) {
		return sizes
	}
	return weights
}

func (r *relaxation) addLayer(links []grooming.Link, cuts []grooming.Cut) {
	r.layers = append(r.layers, &relaxedLayer{links: links, cuts: cuts, first: r.dimension,
		netPrice: make([]float64, len(links)), lightpaths: make([]int, len(links)), lastRate: make([]float64, len(links))})
	r.dimension += r.Nodes*len(r.lsps) + len(cuts)
}

// maximise returns the best bound that it finds, and stops at one that is enough.
func (r *relaxation) maximise(ctx context.Context, enough float64) float64 {
	const steps = 300
	settings := volume.Settings{FirstStep: 0.05, Growth: 1.1, Shrinkage: 0.66, Patience: 4, LeastWeight: 0.02, MostWeight: 0.2}
	dual := volume.Relaxation{Evaluate: r.evaluate,
		Lower: slices.Repeat([]float64{math.Inf(-1)}, r.dimension), Upper: slices.Repeat([]float64{math.Inf(1)}, r.dimension)}
	dual.Start, dual.Scale = r.firstPrices()
	for _, l := range r.layers {
		clear(r.ofCuts(dual.Lower, l))
	}
	bound, _ := volume.Maximise(ctx, dual, settings, steps, enough)
	return bound
}

// atRouter returns the part of a vector that belongs to the LSPs at one router of a layer.
func (r *relaxation) atRouter(vector []float64, l *relaxedLayer, router int) []float64 {
	start := l.first + router*len(r.lsps)
	return vector[start : start+len(r.lsps)]
}

// ofCuts returns the part of a vector that belongs to the cuts of a layer.
func (r *relaxation) ofCuts(vector []float64, l *relaxedLayer) []float64 {
	start := l.first + r.Nodes*len(r.lsps)
	return vector[start : start+len(l.cuts)]
}

// firstPrices returns those of traffic that pays its share of a direct lightpath, half
// at each end, and the scale of each price's steps.
func (r *relaxation) firstPrices() (prices, scales []float64) {
	const (
		// Smaller LSPs step as one of this weight does.
		lightest = 0.01
		// routerCutScale is that of the cut around one router. A cut of more links steps less.
		routerCutScale = 0.05
	)
	prices, scales = make([]float64, r.dimension), make([]float64, r.dimension)
	for _, l := range r.layers {
		direct := map[[2]int]float64{}
		for _, link := range l.links {
			direct[ordered(link.From, link.To)] = link.Cost
		}
		for router := range r.Nodes {
			price, scale := r.atRouter(prices, l, router), r.atRouter(scales, l, router)
			for k, lsp := range r.lsps {
				price[k] = r.weight[k] * (direct[ordered(lsp.from, router)] - direct[ordered(router, lsp.to)]) / 2
				switch router {
				case lsp.from:
					price[k] -= r.transit[k] / 2
				case lsp.to:
					price[k] += r.transit[k] / 2
				}
				scale[k] = max(r.weight[k], lightest) * max(r.weight[k], lightest)
			}
		}
		for i, cut := range l.cuts {
			r.ofCuts(scales, l)[i] = routerCutScale * float64(r.Nodes) / float64(len(cut.Links))
		}
	}
	return prices, scales
}

// evaluate returns the bound at some prices, and sets how far each priced row is from holding.
func (r *relaxation) evaluate(prices, violation []float64) float64 {
	clear(violation)
	bound := 0.0
	for _, l := range r.layers {
		for k, lsp := range r.lsps {
			bound += r.worth(prices, l, k)
			r.atRouter(violation, l, lsp.to)[k]++
			r.atRouter(violation, l, lsp.from)[k]--
		}
		bound += l.payCuts(r.ofCuts(prices, l))
		for link := range l.links {
			bound -= r.loadLink(prices, violation, l, link)
		}
		l.measureCuts(r.ofCuts(violation, l))
	}
	return bound
}

// payCuts takes the prices of the cuts off their links, and returns what the cuts earn.
func (l *relaxedLayer) payCuts(prices []float64) (earned float64) {
	for link := range l.links {
		l.netPrice[link] = l.links[link].Cost
	}
	for i, cut := range l.cuts {
		if prices[i] == 0 {
			continue
		}
		earned += float64(prices[i] * float64(cut.Needed))
		for _, link := range cut.Links {
			l.netPrice[link] -= prices[i]
		}
	}
	return earned
}

// measureCuts sets the lightpaths that each cut lacks.
func (l *relaxedLayer) measureCuts(violation []float64) {
	for i, cut := range l.cuts {
		violation[i] = float64(cut.Needed - lists.Sum(cut.Links, func(link int) int { return l.lightpaths[link] }))
	}
}

// worth is what LSP k's whole route is paid in a layer. Every hop is charged transit, so one is given back.
func (r *relaxation) worth(prices []float64, l *relaxedLayer, k int) float64 {
	return r.atRouter(prices, l, r.lsps[k].to)[k] - r.atRouter(prices, l, r.lsps[k].from)[k] - r.transit[k]
}

// sparesProtection reports whether an LSP of one hop in this layer is left out of the next.
func (r *relaxation) sparesProtection(l *relaxedLayer) bool {
	return len(r.layers) > 1 && l == r.layers[0]
}

// loadLink gives a link the lightpaths and LSPs that earn most, and returns their profit.
func (r *relaxation) loadLink(prices, violation []float64, l *relaxedLayer, link int) float64 {
	a, b := l.links[link].From, l.links[link].To
	atA, atB := r.atRouter(prices, l, a), r.atRouter(prices, l, b)
	r.listItems(prices, l, link)
	best := r.knapsack.solve(l.netPrice[link], min(r.perPair, len(r.lsps)))
	l.lightpaths[link] = best.lightpaths
	if len(r.knapsack.items) > 0 {
		l.lastRate[link] = r.knapsack.lastRate()
	}
	for _, it := range best.items {
		k, forward := it.lsp, it.share
		own := r.lsps[k].ends() == [2]int{a, b}
		if own && r.sparesProtection(l) {
			r.atRouter(violation, r.layers[1], b)[k] -= forward
			r.atRouter(violation, r.layers[1], a)[k] += forward
		}
		if !own && atB[k] < atA[k] {
			forward = -forward
		}
		r.atRouter(violation, l, b)[k] -= forward
		r.atRouter(violation, l, a)[k] += forward
	}
	return best.profit
}

// listItems hands the knapsack the LSPs that could be part of a profit on a link, each in its
// better direction. Take any rate for capacity, up to the price of a lightpath. The profit is at most
// what LSPs pay above that rate, less what one lightpath costs above it; an LSP that falls
// short of the rate by more is left out.
func (r *relaxation) listItems(prices []float64, l *relaxedLayer, link int) {
	a, b := l.links[link].From, l.links[link].To
	atA, atB := r.atRouter(prices, l, a), r.atRouter(prices, l, b)
	profits, weights := r.profits[:len(atA)], r.weight[:len(atA)]
	rate := max(0, min(l.lastRate[link], l.netPrice[link]))
	most := rate - l.netPrice[link]
	if most > 0 {
		most = math.Inf(1) // each lightpath earns by itself
	}
	for k, transit := range r.transit {
		profits[k] = math.Abs(atB[k]-atA[k]) - transit
	}
	// An LSP on its own link goes forward, and in the working layer that may spare it a protection LSP.
	for _, k := range r.own[a][b] {
		profits[k] = atB[k] - atA[k] - r.transit[k]
		if r.sparesProtection(l) {
			profits[k] += r.worth(prices, r.layers[1], k)
		}
	}
	for k, profit := range profits {
		if above := profit - float64(rate*weights[k]); above > 0 {
			most += above
		}
	}
	items := r.knapsack.items[:0]
	for k := 0; most > 0 && k < len(profits); k++ {
		if profit := profits[k]; profit > 0 && float64(rate*weights[k])-profit < most {
			items = append(items, item{k, profit, r.size[k], weights[k], profit / weights[k], 1})
		}
	}
	r.knapsack.items = items
}
