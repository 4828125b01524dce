package capex

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
)

// protector finds a recovery for each failure of a working layout, in the paper's
// order: it restores a lightpath where it can, and otherwise routes the affected
// demands again, over the channels that are left or over new ones.
type protector struct {
	*layout
	prices prices
	random *rand.Rand
	// order is the order in which demands are rerouted at the first try.
	order []int
	// earlier holds recoveries whose moves are kept where they still fit. If the working
	// layout is unchanged since, one that needs nothing more is not even replayed.
	earlier   map[failure]*recovery
	unchanged bool
	// tries is how often a recovery that buys equipment is attempted; restless is the
	// chance that part of an earlier recovery is redone although it fits.
	tries    int
	restless float64
	// thrift is the share of a backbone spare port's price that rerouting must beat.
	// It is below 1 as other failures may use that port too; at 0 the port is always bought.
	thrift float64

	working  equipment
	standing []route
}

// attempt is one way to recover from a failure.
type attempt struct {
	moves []move
	lost  int
	// needs is the equipment in use, and extra the price of what is not yet owned.
	needs equipment
	extra float64
	// kept marks an earlier recovery that was taken over as it stood.
	kept bool
}

// newProtector starts from equipment that counts as paid for, though only what is used is kept.
func (l *layout) newProtector(owned equipment, order []int, random *rand.Rand) *protector {
	p := &protector{layout: l, prices: l.plainPrices(owned), random: random, order: order, tries: 1,
		working: l.used.clone(), standing: slices.Clone(l.routes)}
	p.prices.owned.cover(l.used)
	p.prices.perKm, p.prices.reuse = 0, 0.05
	return p
}

// protect returns the layout with a recovery for every failure, and the equipment for all of them.
func (p *protector) protect() *blueprint {
	b := p.snapshot()
	if b.Lost > 0 {
		b.Lost *= len(p.demands) * (len(p.sites) + len(p.Edges)) // worse than any trouble in failures
		return b
	}
	adopt := func(f failure, a attempt) {
		if b.Lost += a.lost; a.moves != nil {
			b.Recoveries = append(b.Recoveries, recovery{f, a.moves, a.needs})
			if b.Equipment.cover(a.needs); !a.kept {
				p.prices.owned.cover(a.needs)
			}
		}
	}
	for _, f := range p.elementFailures(p.limited) {
		adopt(f, p.revisit(f, math.Inf(1)))
	}
	for _, f := range p.workingPorts() {
		spare := p.sparePrice(f)
		if !p.sites[f.Index].metro && !math.IsInf(spare, 1) {
			spare *= p.thrift
		}
		if spare > 0 {
			if a := p.revisit(f, spare); math.IsInf(spare, 1) || a.lost == 0 && a.extra < spare-negligible {
				adopt(f, a)
				continue
			}
		}
		p.addSpare(b.Equipment, f)
		p.addSpare(p.prices.owned, f)
	}
	if b.Cost = p.equipmentCost(b.Equipment) + float64(p.km*p.pricePerKm); math.IsInf(b.Cost, 1) {
		b.Lost++
	}
	return b
}

// workingPorts lists the failures of the ports in use, the fastest first.
func (p *protector) workingPorts() []failure {
	var failures []failure
	for rate := len(p.rates) - 1; rate >= 0; rate-- {
		for e, channels := range p.channels {
			for i := range channels {
				if channels[i].rate == rate {
					both := p.portFailures(channelID{e, i})
					failures = append(failures, both[:]...)
				}
			}
		}
	}
	return failures
}

// addSpare provides a port to which the lightpath of a failed one can move.
func (p *protector) addSpare(e equipment, f failure) {
	levels, working := e.at(f.Index), p.working.at(f.Index)
	for r := range p.channel(f.Channel).rate + 1 {
		levels[r] = max(levels[r], working[r]+1)
	}
}

// sparePrice is 0 only if the spare port is owned.
func (p *protector) sparePrice(f failure) float64 {
	owned, working := p.prices.owned.at(f.Index), p.working.at(f.Index)
	price := 0.0
	for r := range p.channel(f.Channel).rate + 1 {
		if owned[r] <= working[r] {
			price += larger(p.rates[r].step, negligible)
		}
	}
	if gbps := p.prices.owned.Gbps[f.Index]; owned[0] <= working[0] {
		upgraded := p.classCost(owned[0]+1, gbps)
		if math.IsInf(upgraded, 1) {
			return upgraded
		}
		price += upgraded - p.classCost(owned[0], gbps)
	}
	return price
}

// revisit returns a recovery that builds on the earlier one, if there is any.
func (p *protector) revisit(f failure, budget float64) attempt {
	old := p.earlier[f]
	if old == nil {
		return p.recover(f, nil, budget)
	}
	if p.unchanged && old.needs.Ports != nil && p.owns(old.needs) && p.random.Float64() >= p.restless {
		return attempt{moves: old.Moves, needs: old.needs, kept: true}
	}
	return p.recover(f, old.Moves, budget)
}

func (p *protector) owns(needs equipment) bool {
	if !covers(p.prices.owned.Ports, needs.Ports) {
		return false
	}
	for v, gbps := range needs.Gbps {
		if gbps > p.prices.owned.Gbps[v] && p.shortfall(v, needs) > 0 {
			return false
		}
	}
	return true
}

// recover returns the best of some tries at a failure, starting from the wanted moves, and
// leaves the layout as it was. A try is given up once it buys for more than the budget.
func (p *protector) recover(f failure, wanted []move, budget float64) attempt {
	var affected []int
	onePort := f.Kind == design.PortFailure
	for _, d := range p.order {
		if onePort && rides(p.routes[d], f.Channel) || !onePort && p.affects(f, p.routes[d]) {
			affected = append(affected, d)
		}
	}
	if len(affected) == 0 {
		return attempt{}
	}
	lostRate := none
	switch {
	case onePort:
		lostRate = p.channel(f.Channel).rate
		p.rerate(f.Index, none, lostRate) // the failed port counts as taken
	case f.Kind == design.FiberFailure && wanted == nil:
		wanted = p.restorations(affected)
	}
	p.fail(f)
	var best attempt
	for try := range p.tries {
		if try > 0 {
			p.random.Shuffle(len(affected), func(i, j int) { affected[i], affected[j] = affected[j], affected[i] })
			p.prices.seed, p.prices.spread = p.random.Uint64(), p.random.Float64()
		}
		a := p.try(affected, wanted, try > 0 || p.unchanged, lostRate, budget)
		if try == 0 || a.lost < best.lost || a.lost == best.lost && a.extra < best.extra {
			best = a
		}
		if best.lost == 0 && best.extra == 0 {
			break
		}
		if len(affected) <= fewDemands {
			wanted = nil
		} else if best.moves != nil {
			wanted = best.moves
		}
	}
	if p.fail(failure{}); lostRate != none {
		p.rerate(f.Index, lostRate, none)
	}
	for _, d := range affected {
		p.lift(d)
	}
	for _, d := range affected {
		p.board(d, p.standing[d])
	}
	return best
}

// fewDemands are routed afresh at each try; more are improved bit by bit.
const fewDemands = 4

// restorations asks that demands keep their channels, those on the fastest ones first.
func (p *protector) restorations(affected []int) []move {
	fastest := func(m move) int {
		rate := 0
		for _, h := range m.Route {
			rate = max(rate, p.channel(h.channelID).rate)
		}
		return rate
	}
	moves := make([]move, len(affected))
	for i, d := range affected {
		moves[i] = move{d, p.standing[d]}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(fastest(b), fastest(a)) })
	return moves
}

func (p *protector) try(affected []int, wanted []move, stir bool, lostRate int, budget float64) attempt {
	for _, d := range affected {
		p.lift(d)
	}
	for _, m := range wanted {
		if p.routes[m.Demand] == nil {
			p.tryBoard(m.Demand, m.Route)
		}
	}
	if len(wanted) > 0 {
		p.relieve(affected, stir)
	}
	a := attempt{moves: make([]move, 0, len(affected))}
	for _, d := range affected {
		if p.routes[d] == nil && p.route(d, &p.prices) && p.overspent(p.routes[d], budget) {
			return attempt{lost: len(affected)}
		}
		if p.routes[d] == nil {
			a.lost++
		} else {
			a.moves = append(a.moves, move{d, p.routes[d]})
		}
	}
	a.needs = p.used.clone()
	if lostRate != none {
		// The failed channel may have sat on a faster port than it needed, for lack of
		// its own kind, so no more of the faster ones than before can be counted on.
		needs, working := a.needs.at(p.failure.Index), p.working.at(p.failure.Index)
		for r := lostRate + 1; r < len(needs); r++ {
			if needs[r] > working[r] {
				needs[r]++
			}
		}
	}
	for v := range p.sites {
		a.extra += p.shortfall(v, a.needs)
	}
	return a
}

// overspent reports whether any one site on a route needs more than a budget buys.
func (p *protector) overspent(r route, budget float64) bool {
	return !math.IsInf(budget, 1) && slices.ContainsFunc(r, func(h hop) bool {
		ends := p.links[h.Link].ends
		return p.shortfall(ends[0], p.used) > budget || p.shortfall(ends[1], p.used) > budget
	})
}

// shortfall prices what a site needs beyond what it owns. It is 0 only if that is nothing.
func (p *protector) shortfall(site int, needs equipment) float64 {
	first, owned, price := site*len(p.rates), &p.prices.owned, 0.0
	for r := range p.rates {
		if more := needs.Ports[first+r] - owned.Ports[first+r]; more > 0 {
			price += float64(float64(more) * larger(p.rates[r].step, negligible))
		}
	}
	if price > 0 || needs.Gbps[site] > owned.Gbps[site] {
		upgraded := p.classCost(max(needs.Ports[first], owned.Ports[first]), larger(needs.Gbps[site], owned.Gbps[site]))
		if math.IsInf(upgraded, 1) {
			return upgraded
		}
		price += upgraded - p.classCost(owned.Ports[first], owned.Gbps[site])
	}
	return price
}

// relieve empties channels of rerouted demands until no site uses more than it owns,
// and a few more if asked to stir.
func (p *protector) relieve(affected []int, stir bool) {
	vacate := func(c channelID) {
		for _, d := range affected {
			if rides(p.routes[d], c) {
				p.lift(d)
			}
		}
	}
	for v := range p.sites {
		if p.shortfall(v, p.used) == 0 {
			continue
		}
		stir = true
		for i, first := 0, p.random.IntN(len(affected)); i < len(affected); i++ {
			for _, h := range p.routes[affected[(first+i)%len(affected)]] {
				if ends := p.links[h.Link].ends; (ends[0] == v || ends[1] == v) && p.shortfall(v, p.used) > 0 {
					vacate(h.channelID)
				}
			}
		}
	}
	for stir {
		if r := p.routes[affected[p.random.IntN(len(affected))]]; r != nil {
			vacate(r[p.random.IntN(len(r))].channelID)
		}
		stir = p.random.IntN(2) == 0
	}
}

func rides(r route, c channelID) bool {
	for _, h := range r {
		if h.channelID == c {
			return true
		}
	}
	return false
}
