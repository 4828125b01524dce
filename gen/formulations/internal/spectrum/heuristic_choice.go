package spectrum

// A move of the search (heuristic_moves.go) gives a demand one more connection, and this file chooses it. A
// candidate is a route in a mode. An option is the candidate of a connection, or its two candidates under protection.
//
// Objective: the least sum of the price of the option's slots, the price of the traffic that it leaves
// to later connections, and the penalties for ejecting those in its way and for its regenerators.
//
// The options are tried in the order of their prices, which bound that sum from below. For each route,
// dynamic programming places the regenerators, and heuristic_blocks.go finds the slots between them.

import (
	"cmp"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// A regenerator is priced as a few slots, or, when the budget is tight, above any
// ejection and below what is forbidden.
const (
	regeneratorPrice     = 2 * slotPrice
	dearRegeneratorPrice = forbidden >> 12
)

// fitting is the best place for a lightpath on one route in one mode.
type fitting struct {
	// segments is nil if there is none.
	segments []segment
	// penalty is for the connections in the way, and for the regenerators.
	penalty int64
}

// chooser compares the options of one demand, and fits each candidate at most once.
type chooser struct {
	*partial
	state            *demandState
	regeneratorPrice int64
	finder           blockFinder
	// fromTop is that of each blockQuery.
	fromTop  bool
	fittings []*fitting
}

// bestConnection returns the best connection within the target, or nil, and those in its way.
func bestConnection(p *partial, state *demandState) (*connection, []*placed) {
	c := &chooser{partial: p, state: state, regeneratorPrice: regeneratorPrice, finder: p.byPenalty,
		fromTop: !p.mayGrow && p.random.IntN(2) == 0, fittings: make([]*fitting, len(state.candidates))}
	if p.firstFit != nil {
		c.finder = p.firstFit
	}
	if !math.IsInf(p.budget, 1) && (!p.affords(p.regeneratorCost) || p.random.IntN(2) == 0) {
		c.regeneratorPrice = dearRegeneratorPrice
	}
	prices := c.optionPrices()
	order := p.random.Perm(len(prices))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(prices[a], prices[b]) })
	var best *connection
	least, penalised := math.Inf(1), false
	for _, i := range order {
		if prices[i] >= least {
			break
		}
		found, penalty := c.fitOption(state.options[i], least-prices[i])
		if found != nil {
			best, least, penalised = found, prices[i]+penalty, penalty > 0
		}
	}
	if !penalised || p.firstFit != nil {
		return best, nil
	}
	return best, p.occupancy.inTheWay(*best)
}

// optionPrices returns the price of each option's slots and of the traffic that it
// leaves, or +Inf for one that the budget rules out.
func (c *chooser) optionPrices() []float64 {
	state := c.state
	ofCandidate := make([]float64, len(state.candidates))
	for i, candidate := range state.candidates {
		ofCandidate[i] = c.occupancy.price(candidate.route, state.modeAt(i))
	}
	prices, rest := make([]float64, len(state.options)), newKnapsack(state.demand)
	for i, option := range state.options {
		prices[i] = lists.Sum(option, func(candidate int) float64 { return ofCandidate[candidate] })
		rest.add(state.optionGbps(option), prices[i])
	}
	lacking := state.lacking()
	for i, option := range state.options {
		prices[i] += rest.least(lacking - state.optionGbps(option))
		if !c.affordsConnection(state.optionGbps(option), state.optionCost(option)) {
			prices[i] = math.Inf(1)
		}
	}
	return prices
}

func (c *chooser) affordsConnection(gbps, cost float64) bool {
	if math.IsInf(c.budget, 1) {
		return true
	}
	lacking, costs := c.state.lacking(), c.state.costs
	return c.affords(cost + costs.least(lacking-gbps) - costs.least(lacking))
}

// fitOption returns a connection whose penalty is below the limit, or nil.
func (c *chooser) fitOption(option []int, limit float64) (*connection, float64) {
	found, penalty := connection{Demand: c.state.index}, 0.0
	for _, candidate := range option {
		f := c.fitBeside(found, candidate)
		penalty += float64(f.penalty)
		if f.segments == nil || penalty >= limit {
			return nil, 0
		}
		found.Lightpaths = append(found.Lightpaths, lightpath{Mode: c.state.candidates[candidate].mode, Segments: f.segments})
	}
	if !c.affordsConnection(c.gbpsOf(found), c.score(found).Cost) {
		return nil, 0
	}
	return &found, penalty
}

// fitBeside fits a candidate clear of the lightpaths that its connection has so far.
// They can meet only on a fiber whose failure is excused.
func (c *chooser) fitBeside(partial connection, candidate int) *fitting {
	route, m := c.state.candidates[candidate].route, c.state.modeAt(candidate)
	if len(partial.Lightpaths) > 0 && c.failures.Carry && len(c.failures.Breaking(partial.Lightpaths[0].route(), route)) > 0 {
		working := &placed{connection: partial, penalty: forbidden}
		c.occupy(working)
		defer c.vacate(working)
		return c.fit(route, m)
	}
	if c.fittings[candidate] == nil {
		c.fittings[candidate] = c.fit(route, m)
	}
	return c.fittings[candidate]
}

// fit cuts a route into segments of least penalty in sum, by dynamic programming
// over the nodes at which a segment may end.
func (c *chooser) fit(route topology.Path, m mode) *fitting {
	// upTo holds the best fitting of the route's first arcs, by their number.
	upTo := make([]fitting, len(route)+1)
	upTo[0].segments = []segment{}
	for start := range route {
		before := upTo[start]
		if before.segments == nil {
			continue
		}
		if start > 0 {
			before.penalty += c.regeneratorPrice
		}
		c.finder.begin(blockQuery{demand: c.state.index, slots: m.slots, highest: c.highest, fromTop: c.fromTop})
		km := 0.0
		for end := start + 1; end <= len(route); end++ {
			km += c.Km(route[end-1])
			if !m.reaches(km) {
				break
			}
			c.finder.extend(route[end-1])
			if end < len(route) && !c.regenerates {
				continue
			}
			firstSlot, penalty := c.finder.best()
			cheaper := upTo[end].segments == nil || before.penalty+penalty < upTo[end].penalty
			if penalty < forbidden && cheaper {
				segments := append(slices.Clip(before.segments), segment{route[start:end], firstSlot})
				upTo[end] = fitting{segments, before.penalty + penalty}
			}
		}
	}
	return &upTo[len(route)]
}
