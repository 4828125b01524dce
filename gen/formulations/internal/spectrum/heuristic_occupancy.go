package spectrum

// The occupancy is the search's (heuristic.go) record of the spectrum: which connection holds which
// block of slots on each arc, an arc being one direction of a fiber. It answers two questions.
//
// Who is in the way of a new connection? Those whose blocks come within a guard band of its own.
//
// What does a slot cost on an arc? The search prefers cheap routes, and an arc's price follows the
// scarcity of its free slots, so that routes avoid the arcs that have been full.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

const (
	// slotPrice is the price of one slot on an arc of average scarcity.
	slotPrice = 64
	// flatShare of an arc's price does not depend on its scarcity.
	flatShare = 0.2
)

// placed is a connection that holds its blocks, with the penalty for ejecting it.
type placed struct {
	connection
	cost    float64
	penalty int64
}

// holding is the block of one segment. The arcs of the segment all list the same holding.
type holding struct {
	block
	owner *placed
	// chargedIn is the last query of the penaltyFinder that was charged for this block.
	chargedIn int
}

type occupancy struct {
	*problem
	// holdings and prices are by arc.
	holdings [][]*holding
	prices   []float64
}

func newOccupancy(p *problem) *occupancy {
	return &occupancy{problem: p, holdings: make([][]*holding, p.arcs()), prices: slices.Repeat([]float64{slotPrice}, p.arcs())}
}

func (o *occupancy) hold(p *placed) {
	for b, arcs := range o.blocksOf(p.connection) {
		h := &holding{block: b, owner: p}
		for _, arc := range arcs {
			o.holdings[arc] = append(o.holdings[arc], h)
		}
	}
}

func (o *occupancy) release(p *placed) {
	for _, arcs := range o.blocksOf(p.connection) {
		for _, arc := range arcs {
			o.holdings[arc] = slices.DeleteFunc(o.holdings[arc], func(h *holding) bool { return h.owner == p })
		}
	}
}

func (o *occupancy) inTheWay(c connection) (owners []*placed) {
	for b, arcs := range o.blocksOf(c) {
		for _, arc := range arcs {
			for _, h := range o.holdings[arc] {
				if h.meets(b, o.guard) && o.mayClash(c.Demand, h.owner.Demand) && !slices.Contains(owners, h.owner) {
					owners = append(owners, h.owner)
				}
			}
		}
	}
	return owners
}

// price returns that of a lightpath's slots, with their guard band, along a route.
func (o *occupancy) price(route topology.Path, m mode) float64 {
	return float64(priceOf(route, o.prices) * float64(m.slots+o.guard))
}

// learnScarcity moves each arc's price a step towards the inverse of its free slots up to the highest.
func (o *occupancy) learnScarcity(highest int) {
	scarcity, mean := make([]float64, o.arcs()), 0.0
	for arc := range scarcity {
		fiber, listedUnder := topology.Edge(arc), arc
		if !o.anyOneWay { // both directions are alike, and only one is kept
			listedUnder = topology.Forward(fiber)
		}
		held := lists.Sum(o.holdings[listedUnder], func(h *holding) int { return h.slots() + o.guard })
		free := max(0, o.capacity(fiber, highest)-held)
		scarcity[arc] = 1 / float64(o.widest+free)
		mean += scarcity[arc] / float64(o.arcs())
	}
	for arc := range scarcity {
		due := float64(slotPrice * (flatShare + (1-flatShare)*scarcity[arc]/mean))
		o.prices[arc] += float64(learningRate * (due - o.prices[arc]))
	}
}
