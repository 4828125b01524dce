package grooming

// Elimination is the second search, for traffic that may split over lightpaths that all cost the same. Good
// solutions then fill their lightpaths almost completely, which rerouting whole demands seldom achieves.
// It takes one lightpath from the best solution, moves the others until all traffic fits again, and repeats.
//
// Moves: shift a lightpath, shift one of its ends, or swap the ends of two. They are accepted by the rule
// of Metropolis at a constant temperature.
//
// Objective: the overflow of the links once the traffic is balanced, which is to say spread as evenly as
// it can be (eliminate_balance.go). Balancing gives each link a price, which is its overflow.

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

const (
	// The temperature and the balancer's margin are in lightpaths.
	eliminationTemperature, eliminationMargin = 0.025, 0.045
	// movesPerSweep is how many moves are accepted before all demands are balanced again.
	movesPerSweep = 5
	// Whether all traffic fits is tried at each lowest overflow so far. It is also tried up
	// to nearLowest above that, for as long as this takes less than fitShare of the work.
	nearLowest, fitShare = 4 * eliminationTemperature, 0.15
)

// eliminator looks for a solution with one lightpath fewer.
type eliminator struct {
	*balancer
	random    *rand.Rand
	direct    directTraffic
	demandsAt [][]int
	surplus   surplusDegree
	// total is the number of lightpaths.
	total int
	// settled holds each link's price when its users were last balanced in this move.
	settled []float64
	// fitWork is the work spent on trying whether all traffic fits.
	fitWork int
}

func (p *Problem) canEliminate() bool {
	limitsHops := slices.ContainsFunc(p.Demands, func(d Demand) bool { return d.MaxHops > 0 })
	return p.Sharing == Split && p.countsLightpaths() && !limitsHops && len(p.Limits) == 0
}

// eliminate improves a solution over a phase of the budget.
func (n *network) eliminate(best *Solution, random *rand.Rand, phase *phase) *Solution {
	work := 0
	for best.Cost > phase.Enough && phase.progress(work) < 1 {
		e := newEliminator(n, best, random)
		e.router.work += work
		found := e.search(phase)
		work = e.router.work
		if !found.Better(best) {
			break
		}
		best = found
		phase.report(best.Cost)
	}
	phase.spend(work)
	return best
}

func newEliminator(n *network, from *Solution, random *rand.Rand) *eliminator {
	e := &eliminator{balancer: newBalancer(n, from), random: random, direct: newDirectTraffic(n), surplus: newSurplusDegree(n),
		demandsAt: n.demandsByEnd(), settled: make([]float64, len(n.Links))}
	for link, count := range from.Lightpaths {
		e.total += count
		e.surplus.add(link, count)
	}
	e.refresh(eliminationMargin)
	return e
}

// search returns a solution with one lightpath fewer, or nil if the budget ends first.
func (e *eliminator) search(phase *phase) *Solution {
	if !e.dropLeastUseful() {
		return nil
	}
	lowest := math.Inf(1)
	for accepted := 0; phase.progress(e.router.work) < 1; accepted++ {
		if accepted%movesPerSweep == 0 {
			e.sweep(newRoutes)
			e.keep()
			e.refresh(e.margin)
		}
		overflow := e.overflow()
		affordable := float64(e.fitWork) < fitShare*float64(e.router.work)
		if overflow < lowest || affordable && overflow < lowest+nearLowest {
			lowest = min(lowest, overflow)
			began := e.router.work
			found := e.fit()
			e.fitWork += e.router.work - began
			if found != nil {
				return found
			}
		}
		for moved := false; !moved && phase.progress(e.router.work) < 1; {
			moved = e.try(e.propose())
		}
	}
	return nil
}

// overflow is the objective. If the prices were all equal, it would be their sum.
func (e *eliminator) overflow() float64 { return math.Sqrt(max(0, e.squares) * float64(e.total)) }

// dropLeastUseful removes the lightpath that is missed least, of those that no demand depends on.
func (e *eliminator) dropLeastUseful() bool {
	links := lists.Places(len(e.Links), func(link int) bool { return e.lightpaths[link] > 0 })
	use := func(link int) float64 {
		return e.load[link] - float64(e.lightpaths[link]) + e.direct.on(link, e.lightpaths[link])
	}
	slices.SortStableFunc(links, func(a, b int) int { return cmp.Compare(use(a), use(b)) })
	for _, link := range links {
		drop := noRewiring
		drop.dropped[0] = link
		if !e.surplus.allows(&drop) {
			continue
		}
		e.addLightpaths(link, -1)
		routed := e.sweep(newRoutes)
		if routed {
			e.keep()
			e.surplus.add(link, -1)
			e.total--
			return true
		}
		e.addLightpaths(link, 1)
		e.revert()
	}
	return false
}

// propose returns, of some random rewirings, the one that lets most traffic go direct.
func (e *eliminator) propose() rewiring {
	// Their number is up to a random power of two: many suit a design that is close to
	// the bound, and few keep the moves varied.
	const leastPower, powers = 3, 6
	proposals := 1 << (leastPower + e.random.IntN(powers))
	best, most := noRewiring, math.Inf(-1)
	kind := e.random.IntN(rewiringKinds)
	for range 1 + e.random.IntN(proposals) {
		r := e.randomRewiring(kind)
		gain := r.gain(e.lightpaths, e.direct.on)
		e.router.work += 10
		if r != noRewiring && gain > most && e.surplus.allows(&r) {
			best, most = r, gain
		}
	}
	return best
}

// The kinds of rewiring that an elimination draws.
const (
	shiftAnywhere = iota
	shiftEnd
	shiftStart
	swapTwo
	rewiringKinds
)

func (e *eliminator) randomRewiring(kind int) rewiring {
	a, b := e.randomLightpath(), e.randomLightpath()
	switch kind {
	case shiftAnywhere:
		return moveOne(a.link, e.link(b.from, e.random.IntN(e.Nodes)))
	case shiftEnd:
		return moveOne(a.link, e.link(a.from, b.from))
	case shiftStart:
		return moveOne(a.link, e.link(b.from, a.to))
	default:
		return e.swapEnds(a, b)
	}
}

func (e *eliminator) randomLightpath() lightpathEnds {
	for {
		from := e.random.IntN(e.Nodes)
		if arcs := e.open[from]; len(arcs) > 0 {
			a := lists.Pick(e.random, arcs)
			return lightpathEnds{a.link, from, a.head}
		}
	}
}

// try makes a move and balances ever more demands around it, until the overflow is
// low enough to keep the move, or seems unable to get there.
func (e *eliminator) try(r rewiring) bool {
	// Another pass is made if the overflow is too high by less than hope times the last pass's
	// gain. It takes in the demands on links whose price has moved by priceChange.
	const maxPasses, hope, priceChange = 8, 0.8, 0.03
	e.router.work += 10
	if r == noRewiring {
		return false
	}
	threshold := e.overflow() + anneal.Threshold(e.random, eliminationTemperature)
	e.eachOpen(func(link int) { e.settled[link] = e.price[link] })
	r.apply(e.addLightpaths)
	r.apply(func(link, count int) {
		e.markUsers(link)
		if count > 0 {
			e.markBeneficiaries(link)
		}
	})
	before := math.Inf(1)
	for pass := range maxPasses {
		routed := e.balanceTwice(pass)
		if !routed {
			break
		}
		overflow := e.overflow()
		if overflow <= threshold {
			r.apply(e.surplus.add)
			e.keep()
			return true
		}
		if overflow-threshold > hope*(before-overflow) {
			break
		}
		before = overflow
		e.eachOpen(func(link int) {
			if math.Abs(e.price[link]-e.settled[link]) > priceChange {
				e.markUsers(link)
			}
		})
	}
	r.undo(e.addLightpaths)
	e.revert()
	return false
}

func (e *eliminator) eachOpen(visit func(link int)) {
	for node, arcs := range e.open {
		for _, a := range arcs {
			if e.Links[a.link].From == node {
				visit(a.link)
			}
		}
		e.router.work += len(arcs) / 2
	}
}

func (e *eliminator) markUsers(link int) {
	e.settled[link] = e.price[link]
	for _, demand := range e.users[link] {
		e.mark(demand)
	}
}

// markBeneficiaries marks the demands that a link carries alone or with one open link more.
func (e *eliminator) markBeneficiaries(link int) {
	for _, node := range e.Links[link].ends() {
		for _, demand := range e.demandsAt[node] {
			d, far := &e.Demands[demand], e.Links[link].Other(node)
			from, to := far, d.To
			if d.To == node {
				from, to = d.From, far
			}
			onward := e.link(from, to)
			if from == to || onward != noLink && e.lightpaths[onward] > 0 {
				e.mark(demand)
			}
		}
		e.router.work += len(e.demandsAt[node])
	}
}

// balanceTwice balances the marked demands twice, and reports whether each has a route.
// After the first passes, only every other one looks for new routes.
func (e *eliminator) balanceTwice(pass int) bool {
	first := newRoutes
	if pass >= 2 && pass%2 == 0 {
		first = knownRoutes
	}
	return e.balanceMarked(first) && e.balanceMarked(knownRoutes)
}
