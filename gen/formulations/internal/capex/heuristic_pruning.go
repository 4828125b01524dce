package capex

// Pruning lowers the cost of a joint design's spare equipment, which only failures need. It leaves
// the working network alone. A try takes some spares away, and anneals each recovery that needed
// them so as to do without; it may buy other equipment instead. As in simulated annealing, the try
// is kept if the cost rises by less than a random threshold. The search is our own.

import (
	"context"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// pruningTemperature is the mean threshold, as a share of a working port's mean cost.
const pruningTemperature = 0.05

// prune makes so many tries on a solution of this working network, with so many steps for each annealing.
func (p *protector) prune(ctx context.Context, start *solution, tries, steps int) *solution {
	current, best := start, start
	for try := 0; try < tries && ctx.Err() == nil && p.working.complete(); try++ {
		paid := p.withFewerSpares(current.Equipment)
		p.shortfall.paid = paid
		limit := p.equipmentCost(current.Equipment) + anneal.Threshold(p.random, pruningTemperature*p.meanPortCost)
		recoveries := slices.Clone(current.Recoveries)
		for _, i := range p.random.Perm(len(recoveries)) {
			if !p.lacks(recoveries[i]) {
				continue
			}
			r := p.recover(ctx, recoveries[i], steps)
			paid.provide(r.Needs...)
			if current.complete() && p.equipmentCost(paid) > limit {
				break
			}
			recoveries[i] = r
		}
		next := p.assemble(recoveries)
		if next.Lost < current.Lost || next.Lost == current.Lost && p.equipmentCost(next.Equipment) <= limit {
			current = next
			best = better(next, best) // of equals the later, so that the next call does not retrace this one
		}
	}
	return best
}

// withFewerSpares returns the equipment with some spares taken away. One site loses a port, a port's
// speed, or all that it has beyond its working needs. Some backbone site may be offered slower ports instead.
func (p *protector) withFewerSpares(installed equipment) equipment {
	fewer, site := installed.clone(), p.drawSiteWithSpares(installed)
	ports, working := fewer.at(site), p.working.Equipment.at(site)
	counts := ports.byRate()
	spareRates := lists.Places(len(ports), func(r int) bool { return counts[r] > 0 && ports[r] > working[r] })
	if len(spareRates) == 0 || p.random.IntN(8) == 0 {
		copy(ports, working)
		fewer.Gbps[site] = p.working.Equipment.Gbps[site]
		return fewer
	}
	rate := lists.Pick(p.random, spareRates)
	ports.add(rate, -1)
	if rate > 0 && p.random.IntN(2) == 0 {
		ports.add(rate-1, 1)
	}
	ports.raise(working)
	if rate > 0 && len(p.backbone) > 0 && p.random.IntN(3) == 0 {
		router := p.sites[lists.Pick(p.random, p.backbone)].router
		fewer.at(p.siteOf[router]).add(p.random.IntN(rate), 1+p.random.IntN(2))
	}
	return fewer
}

// drawSiteWithSpares draws a site, in proportion to what it costs beyond the least that it could.
func (p *protector) drawSiteWithSpares(installed equipment) int {
	drawn, total := 0, 0.0
	for v := range p.sites {
		spares := finiteSiteCost(p.problem, v, installed.at(v), installed.Gbps[v]) - finiteSiteCost(p.problem, v, p.least.at(v), p.least.Gbps[v])
		total += spares
		if spares > 0 && p.random.Float64()*total < spares {
			drawn = v
		}
	}
	return drawn
}
