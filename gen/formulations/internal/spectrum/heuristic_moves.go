package spectrum

// The search (heuristic.go) works on a partial solution: connections whose blocks of slots do not clash and keep
// within a target, and a queue of the demands that still lack some. A connection is a lightpath with any that
// protects it.
//
// Moves: the first demand in the queue gets its best connection (heuristic_choice.go), even in slots that others
// hold. Those are ejected, and their demands join the queue. Under a budget, a move sometimes also tears down a
// demand that costs more than it must.
//
// Objective: an empty queue. The penalty for ejecting a connection grows each time that its demand
// is ejected, which keeps the search from going in circles (Fang et al., IEEE SMC 2020).

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

const (
	// A demand starts with all its routes if they are as few as fewRoutes, and else
	// with the firstRoutes shortest. It gains others as prices change, up to mostRoutes.
	fewRoutes   = 12
	firstRoutes = 4
	mostRoutes  = 32
	// One move in so many looks for a new route, and one frees some of the budget.
	movesPerNewRoute = 8
	movesPerTearDown = 20
	// ejectionPenalty is what each ejection adds to a demand's penalty, for each of its slots.
	ejectionPenalty = slotPrice / 8
	// After each epoch of moves, prices follow the scarcity of slots and old ejections
	// count less, both at this rate.
	leastEpoch   = 300
	learningRate = 0.05
)

// target is what a partial solution must keep to.
type target struct {
	highest int
	// mayGrow lets the highest slot rise wherever that spares an ejection.
	mayGrow bool
	budget  float64
}

// demandState is a demand with its present connections.
type demandState struct {
	*choices
	index       int
	connections []*placed
	queued      bool
	// hasEveryRoute means that there is no new route to look for.
	hasEveryRoute bool
	ejections     float64
	// costs finds the least cost of some traffic on the known routes.
	costs *knapsack
	// committed is the cost of the connections, and the least cost of those still lacking.
	committed float64
}

func (c *demandState) lacking() float64 {
	gbps := c.demand.gbps
	for _, held := range c.connections {
		gbps -= c.gbpsOf(held.connection)
	}
	return gbps
}

func (c *demandState) satisfied() bool { return c.lacking() <= c.costs.negligible }

func (c *demandState) overspends() bool {
	return tolerance.Less(c.costs.least(c.demand.gbps), c.committed)
}

type partial struct {
	*problem
	target
	random    *rand.Rand
	occupancy *occupancy
	// Blocks are found by least penalty, unless firstFit is set.
	byPenalty *penaltyFinder
	firstFit  *firstFit
	// highestHeld is the highest slot held since the latest restart.
	highestHeld int
	states      []*demandState
	queue       []*demandState
	committed   float64
	// setbacks counts the ejections, and the moves that placed nothing.
	moves, setbacks int
}

func newPartial(ctx context.Context, problem *problem, random *rand.Rand) *partial {
	p := &partial{problem: problem, random: random, occupancy: newOccupancy(problem)}
	p.byPenalty = &penaltyFinder{occupancy: p.occupancy}
	for i := range problem.demands {
		c := &demandState{choices: newChoices(problem, i), index: i, costs: newKnapsack(&problem.demands[i])}
		c.addFirstRoutes(ctx)
		c.noteOptions(0)
		p.states = append(p.states, c)
	}
	return p
}

// addFirstRoutes adds as few as it can once the context has ended.
func (c *demandState) addFirstRoutes(ctx context.Context) {
	late := ctx.Err() != nil
	if !late || c.demand.route != nil {
		c.hasEveryRoute = c.addEvery(fewRoutes)
	}
	if c.hasEveryRoute {
		return
	}
	c.addShortest(1, c.Km)
	if !late {
		c.addShortest(firstRoutes, topology.Hops)
	}
	if len(c.options) == 0 {
		c.addShortest(mostRoutes, c.Km)
	}
}

// noteOptions takes account of the options from an index on.
func (c *demandState) noteOptions(from int) {
	for _, option := range c.options[from:] {
		c.costs.add(c.optionGbps(option), c.optionCost(option))
	}
}

func (p *partial) leastKnownCost() float64 {
	return lists.Sum(p.states, func(c *demandState) float64 { return c.costs.least(c.demand.gbps) })
}

// restart places what a solution has within a target, and reports whether the known
// routes could meet that target. The largest demands come first in the queue.
func (p *partial) restart(s solution, t target) bool {
	if slices.ContainsFunc(p.states, func(c *demandState) bool { return len(c.options) == 0 }) {
		return false
	}
	p.target, p.queue, p.committed, p.highestHeld = t, nil, 0, 0
	clear(p.occupancy.holdings)
	for _, c := range p.states {
		c.connections, c.queued, c.committed = nil, false, 0
	}
	for _, c := range s {
		if p.score(c).MaxSlot <= t.highest {
			p.hold(c)
		}
	}
	for _, c := range p.states {
		p.update(c)
	}
	size := func(c *demandState) float64 {
		return c.lacking() / c.optionGbps(c.options[0]) * float64(len(c.routes[0])*c.modeAt(0).slots)
	}
	slices.SortStableFunc(p.queue, func(a, b *demandState) int { return cmp.Compare(size(b), size(a)) })
	for !p.affords(0) {
		found := p.tearDownOverspender()
		if !found {
			return false
		}
	}
	return true
}

func (p *partial) complete() bool { return len(p.queue) == 0 }

func (p *partial) solution() (s solution) {
	for _, c := range p.states {
		for _, held := range c.connections {
			s = append(s, held.connection)
		}
	}
	return s
}

func (p *partial) affords(extra float64) bool { return !tolerance.Less(p.budget, p.committed+extra) }

// update follows a change to a demand's connections.
func (p *partial) update(c *demandState) {
	p.committed -= c.committed
	c.committed = c.costs.least(c.lacking())
	for _, held := range c.connections {
		c.committed += held.cost
	}
	p.committed += c.committed
	if !c.queued && !c.satisfied() {
		c.queued = true
		p.queue = append(p.queue, c)
	}
}

func (p *partial) hold(c connection) {
	owner, score := p.states[c.Demand], p.score(c)
	held := &placed{connection: c, cost: score.Cost}
	p.highestHeld = max(p.highestHeld, score.MaxSlot)
	p.setPenalty(held)
	owner.connections = append(owner.connections, held)
	p.occupy(held)
}

func (p *partial) occupy(held *placed) {
	p.occupancy.hold(held)
	if p.firstFit != nil {
		p.firstFit.take(held.connection)
	}
}

func (p *partial) vacate(held *placed) {
	p.occupancy.release(held)
	if p.firstFit != nil {
		p.firstFit.free(held.connection)
	}
}

// setPenalty makes it high for a connection that takes much, as that is hard to place again.
func (p *partial) setPenalty(held *placed) {
	price := lists.Sum(held.Lightpaths, func(path lightpath) float64 {
		return p.occupancy.price(path.route(), p.modeOf(held.connection, path))
	})
	held.penalty = 1 + int64(price/2+p.states[held.Demand].ejections)
}

func (p *partial) remove(held *placed) {
	owner := p.states[held.Demand]
	owner.connections = slices.DeleteFunc(owner.connections, func(other *placed) bool { return other == held })
	p.vacate(held)
	p.update(owner)
}

// tearDownOverspender tears down a random demand that costs more than it must, if there is one.
func (p *partial) tearDownOverspender() bool {
	first := p.random.IntN(len(p.states))
	for i := range p.states {
		c := p.states[(first+i)%len(p.states)]
		if len(c.connections) > 0 && c.overspends() {
			for len(c.connections) > 0 {
				p.remove(c.connections[0])
			}
			return true
		}
	}
	return false
}

func (p *partial) move() {
	c := p.queue[0]
	p.queue = p.queue[1:] // it counts as queued until the move ends
	p.moves++
	if p.moves%max(leastEpoch, len(p.states)) == 0 {
		p.endEpoch()
	}
	if p.firstFit == nil && p.random.IntN(movesPerNewRoute) == 0 {
		p.lookForRoute(c)
	}
	found, inTheWay := bestConnection(p, c)
	for (found == nil || len(inTheWay) > 0) && p.highest < p.ceiling() {
		p.highest = min(p.ceiling(), p.highest+p.widest+p.guard)
		found, inTheWay = bestConnection(p, c)
	}
	for _, held := range inTheWay {
		slots := p.modeOf(held.connection, held.Lightpaths[0]).slots + p.guard
		p.states[held.Demand].ejections += float64(ejectionPenalty * slots)
		p.remove(held)
	}
	if found != nil {
		p.hold(*found)
		p.dropSurplus(c)
	}
	if found == nil || len(inTheWay) > 0 {
		p.setbacks++
	}
	c.queued = false
	p.update(c)
	if !math.IsInf(p.budget, 1) && !p.complete() && (found == nil || p.random.IntN(movesPerTearDown) == 0) {
		p.tearDownOverspender()
	}
}

// placeByFirstFit places what fits, up to the first demand that does not. First fit
// cannot let lightpaths share slots, so it does nothing where some may.
func (p *partial) placeByFirstFit() {
	if p.litApart != nil {
		return
	}
	p.firstFit = &firstFit{problem: p.problem, taken: make([]bitset.Set, p.arcs())}
	for _, c := range p.solution() {
		p.firstFit.take(c)
	}
	for setbacks := p.setbacks; !p.complete() && p.setbacks == setbacks; {
		p.move()
	}
	p.firstFit = nil
}

// ceiling is how far the highest slot may rise. More is of no use where the slots at the top are all vacant.
func (p *partial) ceiling() int {
	if !p.mayGrow {
		return p.highest
	}
	return min(p.horizon, max(p.highestHeld, p.highestReserved)+2*(p.widest+p.guard))
}

// dropSurplus removes the connections that a demand can do without.
func (p *partial) dropSurplus(c *demandState) {
	if !c.satisfied() {
		return
	}
	for _, held := range slices.Clone(c.connections) {
		if c.lacking()+p.gbpsOf(held.connection) <= c.costs.negligible {
			p.remove(held)
		}
	}
}

// lookForRoute adds the cheapest route under the present prices, blurred and mixed
// with a random share of length so that it may come within reach.
func (p *partial) lookForRoute(c *demandState) {
	if c.hasEveryRoute || len(c.routes) >= mostRoutes {
		return
	}
	perKm := 0.0
	if km := p.kmFrom[c.demand.from][c.demand.to]; km > 0 {
		perKm = p.random.Float64() * slotPrice * float64(len(c.routes[0])) / km
	}
	weights := make([]float64, len(p.Edges))
	for fiber := range weights {
		weights[fiber] = 1 + p.random.Float64()
	}
	known := len(c.options)
	c.addShortest(1, func(arc int) float64 {
		return float64(weights[topology.Edge(arc)]*p.occupancy.prices[arc]) + float64(perKm*p.Km(arc))
	})
	c.noteOptions(known)
	p.update(c)
}

func (p *partial) endEpoch() {
	p.occupancy.learnScarcity(p.highest)
	for _, c := range p.states {
		c.ejections *= 1 - learningRate
		for _, held := range c.connections {
			p.setPenalty(held)
		}
	}
}
