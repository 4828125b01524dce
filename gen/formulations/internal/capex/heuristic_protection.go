package capex

// Protection turns a working network into a joint design. For each failure of a router, fiber or
// port it finds a recovery: the routes that carry the traffic meanwhile. Demands that the failure
// does not hit are pinned to their routers. The design's equipment is the most that any state needs.
//
// A first recovery is that of Ruiz and others: restore the lightpaths that can be, and reroute the
// other demands. If it needs equipment that is not yet paid for, it is annealed so as to need less.
// What it still needs counts as paid for in the failures that follow.

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// The settings of a recovery's annealing. Temperatures are shares of a working port's mean cost.
const failureHottest, failureColdest, failureLengthWeight = 0.025, 0.005, 0.05

var failureOverloadWeights = anneal.Ramp{1, 15}

// protector finds recoveries for one working network.
type protector struct {
	*annealer
	shortfall *shortfall
	// working is the working network, with only its own equipment.
	working *solution
	// least adds each metro router's cheapest spare ports to that. No design of this network costs less.
	least        equipment
	meanPortCost float64
	// related, if set, is a solution whose recoveries are a start for these.
	related *solution
}

// newProtector takes over an annealer that is at the working network.
func newProtector(a *annealer) *protector {
	p := &protector{annealer: a, working: a.solution()}
	p.least = p.working.Equipment.clone()
	for _, v := range a.siteOf {
		spares, _ := (&estimate{network: a.network}).cheapestSpares(v, p.least.at(v), p.least.Gbps[v])
		p.least.at(v).raise(spares)
	}
	p.meanPortCost = lists.Sum(a.open, func(c *channel) float64 { return a.rates[c.rate].cost / float64(len(a.open)) })
	p.shortfall = &shortfall{network: a.network, working: p.working.Equipment, paid: p.least.clone()}
	a.objective, a.perKm, a.lengthWeight = p.shortfall, 0, failureLengthWeight
	return p
}

// allFailures lists the failures that may need equipment: routers, fibers, and then ports, the fastest first.
func (p *protector) allFailures() []failure {
	failures := elementFailures(p.problem, riskyFibers(p.problem))
	for _, c := range fastestFirst(p.open) {
		failures = append(failures, portFailures(p.problem, c.id)...)
	}
	return failures
}

// protect returns the working network with a recovery for every failure, each annealed for up to so many steps.
func (p *protector) protect(ctx context.Context, steps int) *solution {
	if !p.working.complete() {
		worse := *p.working
		worse.Lost *= len(p.demands) * (len(p.sites) + len(p.Edges)) // than any trouble in failures
		return &worse
	}
	var recoveries []recovery
	for _, f := range p.allFailures() {
		r := p.recover(ctx, recovery{Failure: f}, steps)
		p.shortfall.paid.provide(r.Needs...)
		recoveries = append(recoveries, r)
	}
	return p.assemble(recoveries)
}

// assemble returns the working network with these recoveries, and just the equipment that they need.
func (p *protector) assemble(recoveries []recovery) *solution {
	s := *p.working
	s.Recoveries, s.Equipment = recoveries, s.Equipment.clone()
	for _, r := range recoveries {
		s.Equipment.provide(r.Needs...)
		s.Lost += r.Lost
	}
	s.Cost = p.costWith(s.Equipment)
	if math.IsInf(s.Cost, 1) {
		s.price(p.problem)
	}
	return &s
}

// costWith prices the working network with other equipment.
func (p *protector) costWith(e equipment) float64 {
	return p.working.Cost - p.equipmentCost(p.working.Equipment) + p.equipmentCost(e)
}

// recover returns a recovery that adds little to what is paid for. It starts from an earlier one, which may be empty.
func (p *protector) recover(ctx context.Context, earlier recovery, steps int) recovery {
	f := earlier.Failure
	if f.Kind == design.PortFailure { // most are settled by a spare port of the same rate
		spare := need{f.Index, slices.Clone(p.working.Equipment.at(f.Index)), 0}
		spare.Ports.add(p.channel(f.Channel).rate, 1)
		if steps == 0 && p.classFor(spare.Ports.total(), 0) != none || p.shortfall.priceOf(spare) == 0 {
			return recovery{Failure: f, Needs: []need{spare}}
		}
	}
	return p.during(f, func() {
		switch {
		case f.Kind != design.RouterFailure || earlier.Routes != nil:
			p.restore(p.working.after(earlier))
		case p.related.complete() && slices.Equal(p.related.Sites, p.siteOf):
			p.restore(p.relatedState())
		default:
			emptySite(p.annealer, p.siteOf[f.Index])
		}
		p.overloadWeight = failureOverloadWeights.Last()
		p.repair()
		p.removeOverloads()
		temperature := anneal.Ramp{failureHottest * p.meanPortCost, failureColdest * p.meanPortCost}
		p.anneal(ctx, schedule{anneal.Cooling{Moves: float64(steps)}, temperature, failureOverloadWeights})
	})
}

// during starts a failure, lets a function change the network, and returns those changes as
// a recovery. It then goes back to the working network.
func (p *protector) during(f failure, react func()) recovery {
	p.affected = p.affected[:0]
	for _, c := range p.open {
		if f.hits(p.problem, c.id, c.fibers) {
			p.affected = append(p.affected, c.demands...)
			p.shortfall.failedRate = c.rate
		}
	}
	if len(p.affected) == 0 {
		return recovery{Failure: f}
	}
	copy(p.pinned, p.working.Routes)
	for _, d := range p.affected {
		p.pinned[d] = nil
	}
	for v := range p.changed { // the failure, and what is paid for, change the prices
		p.changed[v] = true
	}
	p.failure = f
	react()
	r := p.changes()
	p.failure = noFailure
	p.restore(p.working.routing)
	return r
}

// changes lists how the network differs from the working one.
func (p *protector) changes() recovery {
	state := p.save()
	r := recovery{Failure: p.failure, Routes: map[int]route{}, Fibers: state.Fibers, Lost: len(p.lost())}
	maps.DeleteFunc(r.Fibers, func(c channelID, fibers *fiberRoute) bool { return fibers == p.working.Fibers[c] })
	for d, working := range p.working.Routes {
		if !slices.Equal(state.Routes[d], working) {
			r.Routes[d] = state.Routes[d]
		}
	}
	for _, v := range p.siteOf {
		if n := p.shortfall.needAt(v); !p.working.Equipment.meets(n) {
			r.Needs = append(r.Needs, need{v, slices.Clone(n.Ports), n.Gbps})
		}
	}
	return r
}

// lacks reports whether a recovery loses demands, or needs more than is paid for.
func (p *protector) lacks(r recovery) bool {
	return r.Lost > 0 || slices.ContainsFunc(r.Needs, func(n need) bool { return p.shortfall.priceOf(n) > 0 })
}

// inherit counts as paid for the equipment of a solution whose working network is much like this one,
// but not at a metro router whose channels have changed. Its recoveries become the start for these.
func (p *protector) inherit(related *solution) {
	p.related = related
	working := equipmentOf(p.problem, related.Routes)
	for _, v := range p.siteOf {
		if !p.sites[v].metro || slices.Equal(working.at(v), p.working.Equipment.at(v)) {
			p.shortfall.paid.provide(need{v, related.Equipment.at(v), related.Equipment.Gbps[v]})
		}
	}
}

// relatedState returns the related solution's routes during the failure, without those that break a demand's pin.
func (p *protector) relatedState() routing {
	state := p.related.after(p.related.recoveryFrom(p.failure))
	for d, pin := range p.pinned {
		if pin != nil && !slices.EqualFunc(pin, state.Routes[d], func(a, b channelID) bool { return a.link() == b.link() }) {
			state.Routes[d] = nil
		}
	}
	return state
}

// stock counts as paid for half as many ports again at each transit router, of the rate that is
// cheapest for its Gbps. No one recovery would buy those, but many can share them.
func (p *protector) stock() {
	perGbps := lists.Map(p.rates, func(rate portRate) float64 { return rate.cost / rate.gbps })
	rate := slices.Index(perGbps, slices.Min(perGbps))
	for _, v := range p.backbone {
		ports := p.shortfall.paid.at(v)
		class := p.classFor(ports.total(), p.shortfall.paid.Gbps[v])
		if p.sites[v].transit && class != none {
			ports.add(rate, min(p.classes[class].ports-ports.total(), (ports.total()+1)/2))
		}
	}
}
