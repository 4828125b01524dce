package capex

// Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over the channels of one state of the
// network. A step makes a move, which opens, closes or slows a few channels (heuristic_moves.go), and
// then repairs the demands' routes (heuristic_repair.go). The step is kept if the cost rises by less
// than a random threshold, whose mean is the temperature.
//
// The cost is that of the equipment (heuristic_objective.go) and the lightpaths, with a small price
// on the length of routes and a prohibitive one on unrouted demands. A channel may carry more than its
// rate, at a price that rises as the temperature falls. So the search passes through overloaded
// networks, and ends in one that is not.

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// schedule says how an annealing runs.
type schedule struct {
	anneal.Cooling
	temperature, overloadWeight anneal.Ramp
}

// annealer improves a network.
type annealer struct {
	*groomer
	// affected lists the demands that the failure hits, whose channels the moves work on.
	affected []int
	// noise is the share by which the prices of new channels are disturbed in this step.
	noise float64
}

// newAnnealer returns an annealer at a working network, whose objective guesses what failures will add. Each call draws other weights for that.
func newAnnealer(p *problem, working routing, random *rand.Rand) *annealer {
	a := &annealer{groomer: &groomer{
		network:        newNetwork(p),
		random:         random,
		perKm:          p.pricePerKm,
		lengthWeight:   workingLengthWeight,
		overloadWeight: workingOverloadWeights.Last(),
		pinned:         make([]route, len(p.demands)),
		siteCosts:      make([]float64, len(p.sites)),
		labels:         make([]label, len(p.sites)),
	}}
	a.objective = newEstimate(a.network, random)
	a.bias = func(int) float64 { return 1 + float64(a.noise*(2*random.Float64()-1)) }
	a.restore(working)
	return a
}

// evaluation is what a network costs.
type evaluation struct {
	// bill prices the equipment and the lightpaths. The cost adds the routes' lengths and the unrouted demands.
	bill, cost float64
	// penalty prices the overloads at a weight of 1.
	penalty float64
}

func (e evaluation) total(overloadWeight float64) float64 {
	return e.cost + float64(overloadWeight*e.penalty)
}

func (a *annealer) evaluate() evaluation {
	e := evaluation{bill: a.objective.sharedCost()}
	for v := range a.sites {
		e.bill += a.siteCost(v)
	}
	routeLengths := 0.0 // weighted by Gbps, where a channel is as long as its price per Gbps
	for _, c := range a.open {
		price := a.gbpsPrice(c)
		e.bill += float64(a.perKm * c.fibers.Km)
		routeLengths += float64(c.gbps * price)
		e.penalty += float64(a.penalty(a.overload(c)) * price)
	}
	e.cost = e.bill + float64(a.lengthWeight*routeLengths) + float64(float64(len(a.unrouted))*a.prohibitive())
	return e
}

// anneal leaves the network at the cheapest state without overload that it has seen. It must
// start from such a state. It stops early once it has recovered from the failure, or the context ends.
func (a *annealer) anneal(ctx context.Context, s schedule) {
	if s.Moves == 0 || a.recovered() {
		return
	}
	current, progress := a.evaluate(), s.Start(ctx)
	best, lowest := a.save(), current.cost
	for step := 0; ; step++ {
		cooled := progress(step)
		if cooled == 1 {
			break
		}
		a.overloadWeight = s.overloadWeight.At(cooled)
		threshold := anneal.Threshold(a.random, s.temperature.At(cooled))
		current = a.step(current, threshold)
		if current.penalty == 0 && current.cost < lowest {
			if a.recovered() {
				return
			}
			best, lowest = a.save(), current.cost
		}
	}
	a.removeOverloads()
	if a.evaluate().cost >= lowest {
		a.restore(best)
	}
}

// disturb takes steps at a fixed threshold until so many have changed the bill, and leaves no overload.
func (a *annealer) disturb(changes int, threshold float64) {
	const triesPerChange = 20
	current := a.evaluate()
	for tries := triesPerChange * changes; tries > 0 && changes > 0; tries-- {
		next := a.step(current, threshold)
		if math.Abs(next.bill-current.bill) > a.tieBreak() {
			changes--
		}
		current = next
	}
	a.removeOverloads()
}

// recovered reports whether the network survives its failure with the equipment that is paid for.
func (a *annealer) recovered() bool {
	return a.failure != noFailure && len(a.objective.shortSites()) == 0 && len(a.lost()) == 0
}

// step makes one move, and returns the evaluation of the network that it leaves.
func (a *annealer) step(current evaluation, threshold float64) evaluation {
	// A move is not repaired if it raises the bill by more than the repair is likely to
	// save: these shares of the present penalty and of a channel's mean cost.
	const ofPenalty, ofChannel = 0.5, 0.2
	saving := float64(ofPenalty*a.overloadWeight*current.penalty) + ofChannel*current.bill/float64(1+len(a.open))
	if len(a.lost()) > 0 {
		saving = math.Inf(1)
	}
	defer func() { a.noise = 0 }()
	siteOf := a.siteOf // a move may change these, and undo would not take that back
	a.log, a.overloaded = a.log[:0], a.overloaded[:0]
	a.noise = a.random.Float64()
	if len(a.open) > 0 {
		move := lists.Pick(a.random, moves)
		move(a, a.pickChannel())
	}
	if a.evaluate().bill <= current.bill+saving+threshold {
		a.repair()
		if next := a.evaluate(); next.total(a.overloadWeight) <= current.total(a.overloadWeight)+threshold {
			return next
		}
	}
	a.undo(0)
	a.siteOf = siteOf
	return current
}

// pickChannel draws the channel at which a move starts. One time in eight it is an
// overloaded one, and half of the time one at a site that lacks equipment, if there are any.
func (a *annealer) pickChannel() *channel {
	var candidates []*channel
	switch a.random.IntN(8) {
	case 0:
		candidates = lists.Where(a.open, func(c *channel) bool { return a.overload(c) > 0 })
	case 1, 2, 3, 4:
		if short := a.objective.shortSites(); len(short) > 0 {
			candidates = a.openAt[lists.Pick(a.random, short)]
		}
	}
	if len(candidates) == 0 && len(a.affected) > 0 {
		candidates = lists.Map(a.routes[lists.Pick(a.random, a.affected)], a.channel)
	}
	if len(candidates) == 0 {
		candidates = a.open
	}
	return lists.Pick(a.random, candidates)
}
