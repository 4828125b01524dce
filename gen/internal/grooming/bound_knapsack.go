package grooming

// The knapsack bound is a Lagrangian relaxation for Packed lightpaths that keeps them whole, and
// the demands too. Each demand's flow conservation gets a price at each node, and so does each cut. What is left is
// one knapsack for each link (knapsack.go; Holmberg and Yuan, 2000). Any prices give a valid bound, and the
// volume algorithm looks for good ones, from those of the linear bound (bound_knapsack_start.go). It ignores hop limits.
//
// It may have a second layer of lightpaths, the spare one. That must carry the demands which take more than
// one link in the first. The relaxation drops any rule that keeps the two routes apart.

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// relaxedLayer is one layer of the relaxation.
type relaxedLayer struct {
	links []Link
	cuts  []Cut
	// Edge i of the graph is links[i].
	graph *topology.Graph
	// first is the place of the layer's prices in a vector of all: for each node one
	// for each demand, and then one for each cut.
	first int
	// By link: its price less those of its cuts, and its lightpaths.
	netPrice   []float64
	lightpaths []int
	// lastRate is, by link, about the rate of the last demand that filled a lightpath of it.
	lastRate []float64
}

// Knapsacks says how far to take the knapsack bound, and what it may assume. The zero value leaves it out.
type Knapsacks struct {
	// Steps is the most that the volume algorithm takes. Each looks at every demand on every link,
	// and there are none if that is more than MaxWork.
	Steps, MaxWork int
	// MostPerLink, if not 0, limits the lightpaths of each link in each layer.
	MostPerLink int
	// Spare, if not nil, holds the links of the spare layer.
	Spare []Link
}

// Suits reports whether the knapsack bound is computed for a problem. It would not hold where demands may split.
func (k Knapsacks) Suits(p *Problem) bool {
	return p.Sharing == Packed && k.Steps > 0 && len(p.Links)*len(p.Demands) <= k.MaxWork
}

type relaxation struct {
	*Problem
	// layers holds the problem's own, and perhaps the spare one.
	layers []*relaxedLayer
	// own lists the demands of each pair of nodes.
	own [][][]int
	// size, weight and transit are by demand. The last is its price at a transit node.
	size, weight, transit  []float64
	dimension, mostPerLink int
	// profits and knapsack are for one link at a time.
	profits  []float64
	knapsack knapsack
}

// newRelaxation has no layer yet.
func newRelaxation(p *Problem) *relaxation {
	// Both measures allow for a load that exceeds its lightpaths by rounding.
	const shrunk = 1 - 2*tolerance.Arithmetic
	r := &relaxation{Problem: p, own: lists.Grid[[]int](p.Nodes, p.Nodes), profits: make([]float64, len(p.Demands))}
	r.knapsack = knapsack{passedOver: make([]int, len(p.Demands))}
	firstOfSize := map[float64]int{}
	for k, weight := range p.knapsackWeights() {
		d := p.Demands[k]
		first, second := p.ordered(d.From, d.To)
		r.own[first][second] = append(r.own[first][second], k)
		r.size = append(r.size, shrunk*d.Size)
		r.weight = append(r.weight, max(shrunk*weight, tolerance.Residue))
		r.transit = append(r.transit, p.TransitCost*d.Size)
		r.mostPerLink += Needed(d.Size)
		if _, known := firstOfSize[d.Size]; !known {
			firstOfSize[d.Size] = k
		}
		r.knapsack.sizeClass = append(r.knapsack.sizeClass, firstOfSize[d.Size])
	}
	return r
}

// knapsackWeights returns the Weights, which count room that packing must waste. Some
// do so by letting small demands weigh nothing. Those cannot guide a knapsack, so the sizes serve instead.
func (p *Problem) knapsackWeights() []float64 {
	const mostIgnored = 0.05
	weights, sizes := p.Weights(), p.sizes()
	ignored := lists.Sum(lists.UpTo(len(sizes)), func(k int) float64 { return max(0, sizes[k]-weights[k]) })
	if ignored > mostIgnored*algebra.Total(sizes) {
		return sizes
	}
	return weights
}

func (r *relaxation) addLayer(links []Link, cuts []Cut) {
	r.layers = append(r.layers, &relaxedLayer{links: links, cuts: cuts, graph: topology.NewGraph(r.Nodes, lists.Map(links, Link.ends)), first: r.dimension,
		netPrice: make([]float64, len(links)), lightpaths: make([]int, len(links)), lastRate: make([]float64, len(links))})
	r.dimension += r.Nodes*len(r.Demands) + len(cuts)
}

// atNode returns the part of a vector that belongs to the demands at one node of a layer.
func (r *relaxation) atNode(vector []float64, l *relaxedLayer, node int) []float64 {
	start := l.first + node*len(r.Demands)
	return vector[start : start+len(r.Demands)]
}

// ofCuts returns the part of a vector that belongs to the cuts of a layer.
func (r *relaxation) ofCuts(vector []float64, l *relaxedLayer) []float64 {
	start := l.first + r.Nodes*len(r.Demands)
	return vector[start : start+len(l.cuts)]
}

// evaluate returns the bound at some prices, and sets how far each priced row is from holding.
func (r *relaxation) evaluate(prices, violation []float64) float64 {
	clear(violation)
	bound := 0.0
	for _, l := range r.layers {
		for k, d := range r.Demands {
			bound += r.worth(prices, l, k)
			r.atNode(violation, l, d.To)[k]++
			r.atNode(violation, l, d.From)[k]--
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

// worth is what demand k's whole route is paid in a layer. Every hop is charged transit, so one is given back.
func (r *relaxation) worth(prices []float64, l *relaxedLayer, k int) float64 {
	return r.atNode(prices, l, r.Demands[k].To)[k] - r.atNode(prices, l, r.Demands[k].From)[k] - r.transit[k]
}

// sparesProtection reports whether a demand of one hop in this layer is left out of the next.
func (r *relaxation) sparesProtection(l *relaxedLayer) bool {
	return len(r.layers) > 1 && l == r.layers[0]
}

// loadLink gives a link the lightpaths and demands that earn most, and returns their profit.
func (r *relaxation) loadLink(prices, violation []float64, l *relaxedLayer, link int) float64 {
	a, b := l.links[link].From, l.links[link].To
	atA, atB := r.atNode(prices, l, a), r.atNode(prices, l, b)
	r.listItems(prices, l, link)
	best := r.knapsack.solve(l.netPrice[link], r.mostPerLink)
	l.lightpaths[link] = best.lightpaths
	if len(r.knapsack.items) > 0 {
		l.lastRate[link] = r.knapsack.lastRate()
	}
	for _, it := range best.items {
		k, d := it.demand, r.Demands[it.demand]
		own := l.links[link].ends() == [2]int{d.From, d.To} || !r.Directed && l.links[link].ends() == [2]int{d.To, d.From}
		switch {
		case own && r.sparesProtection(l):
			r.send(violation, r.layers[1], it, d.From, d.To)
			fallthrough
		case own:
			r.send(violation, l, it, d.From, d.To)
		case atB[k] < atA[k]:
			r.send(violation, l, it, b, a)
		default:
			r.send(violation, l, it, a, b)
		}
	}
	return best.profit
}

// send counts an item's share of its demand as sent from one node to another.
func (r *relaxation) send(violation []float64, l *relaxedLayer, it item, from, to int) {
	r.atNode(violation, l, to)[it.demand] -= it.share
	r.atNode(violation, l, from)[it.demand] += it.share
}

// listItems hands the knapsack the demands that could be part of a profit on a link, each in its
// better direction. Take any rate for capacity, up to the price of a lightpath. The profit is at most
// what demands pay above that rate, less what one lightpath costs above it. A demand that falls short
// of the rate by more is left out, as no profit has all of it.
func (r *relaxation) listItems(prices []float64, l *relaxedLayer, link int) {
	a, b := l.links[link].From, l.links[link].To
	atA, atB := r.atNode(prices, l, a), r.atNode(prices, l, b)
	profits, weights := r.profits[:len(atA)], r.weight[:len(atA)]
	rate := max(0, min(l.lastRate[link], l.netPrice[link]))
	most := rate - l.netPrice[link]
	if most > 0 {
		most = math.Inf(1) // each lightpath earns by itself
	}
	for k, transit := range r.transit {
		rise := atB[k] - atA[k]
		if !r.Directed {
			rise = math.Abs(rise)
		}
		profits[k] = rise - transit
	}
	// A demand on its own link goes forward, and in the first layer that may save it a route in the spare layer.
	first, second := r.ordered(a, b)
	for _, k := range r.own[first][second] {
		profits[k] = r.worth(prices, l, k)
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
		profit := profits[k]
		shortfall := float64(rate*weights[k]) - profit
		if profit > 0 && shortfall < most {
			items = append(items, item{k, profit, r.size[k], weights[k], profit / weights[k], 1})
		}
	}
	r.knapsack.items = items
}
