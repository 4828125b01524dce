package capex

import (
	"fmt"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const mostObstacles = 8

// obstacles returns reasons, each of them a proof, why the scenario has no design.
func obstacles(p *problem) []string {
	reasons := sizeObstacles(p)
	failures := []failure{noFailure}
	if p.joint {
		failures = append(failures, elementFailures(p, p.bridges())...)
	}
	type kind struct {
		from, to int
		bypass   bool
	}
	kindOf := func(d int) kind { return kind{p.demands[d].from, p.demands[d].to, p.demands[d].bypass} }
	blamesBridge := false
	for _, alike := range lists.GroupBy(lists.UpTo(len(p.demands)), kindOf) {
		if f, found := fatalFailure(p, &p.demands[alike[0]], failures); found {
			reasons = append(reasons, explainCutOff(p, alike[0], f))
			blamesBridge = blamesBridge || f.Kind == design.FiberFailure || !p.joint && p.bridges() != nil
		}
	}
	reasons = refuse.Fewer(reasons, mostObstacles)
	if blamesBridge && !p.failures.Carry {
		reasons = append(reasons, survive.Advice)
	}
	return reasons
}

func sizeObstacles(p *problem) []string {
	var reasons []string
	for _, d := range p.Scenario.Demands {
		if !p.fits(d.Gbps) {
			reasons = append(reasons, fmt.Sprintf("Demand %s has %v Gbps, but the fastest port has %v Gbps; --set split_demands=true splits it.",
				d.ID, d.Gbps, p.rates[p.fastest].gbps))
		}
	}
	for router, packings := range p.packings {
		if packings == nil || configurationsOf(p, router) != nil {
			continue
		}
		channels := slices.MinFunc(packings, func(a, b portLevels) int { return a.total() - b.total() }).total()
		ports := 2 * channels
		if p.joint {
			ports = channels + 1
		}
		reasons = append(reasons, fmt.Sprintf("Router %s must switch %.8g Gbps on at least %d ports, and no router class does.",
			p.Scenario.Routers[router].ID, p.gbpsOf(p.demandsAt[router]), ports))
	}
	return reasons
}

// fatalFailure returns the first failure that leaves a demand no route, and whether there is one.
func fatalFailure(p *problem, d *demand, failures []failure) (failure, bool) {
	working := anyRoute(p, d, noFailure)
	for _, f := range failures {
		hit := working == nil || slices.ContainsFunc(working, func(link int) bool { return f.severs(p, link) })
		if hit && !f.excuses(d) && anyRoute(p, d, f) == nil {
			return f, true
		}
	}
	return noFailure, false
}

// anyRoute returns the links of some route for a demand during a failure, whatever their capacity, or nil.
func anyRoute(p *problem, d *demand, f failure) []int {
	linksTo := make([][]int, len(p.sites))
	reached := slices.Clone(p.sitesOf[d.from])
	for i := 0; i < len(reached); i++ {
		tail := reached[i]
		for _, link := range p.sites[tail].links {
			head := p.links[link].other(tail)
			if linksTo[head] != nil || !p.mayTake(d, arc{link, tail, head}) || f.severs(p, link) {
				continue
			}
			linksTo[head] = append(slices.Clone(linksTo[tail]), link)
			if p.arrives(d, head) {
				return linksTo[head]
			}
			reached = append(reached, head)
		}
	}
	return nil
}

func explainCutOff(p *problem, d int, f failure) string {
	given := p.Scenario.Demands[d]
	subject := fmt.Sprintf("Demand %s from %s to %s has no route", given.ID, given.From, given.To)
	within := ""
	if p.Scenario.Params.Has("max_virtual_link_km") {
		within = " within max_virtual_link_km"
	}
	switch {
	case f.Kind == design.FiberFailure:
		return fmt.Sprintf("%s%s when %v fails: no other fiber joins the two sides.", subject, within, designFailure(p, f))
	case f.Kind == design.RouterFailure:
		return fmt.Sprintf("%s when %v fails: no other %s router%s can take its place.", subject, designFailure(p, f), p.Scenario.Routers[f.Index].Role, within)
	case p.demands[d].to == none && p.routersOf(scenarios.Interconnection) == nil:
		return subject + ": there is no interconnection router."
	case !p.demands[d].bypass && p.routersOf(scenarios.Transit) == nil:
		return subject + ": there is no transit router, and only demands of at least bypass_gbps do without."
	case p.joint:
		return fmt.Sprintf("%s: no chain of transit routers%s joins its ends over fibers with wavelengths.", subject, within)
	default:
		return fmt.Sprintf("%s: no chain of transit routers%s joins its ends with two fiber-disjoint lightpaths on each link.", subject, within)
	}
}

// limits names those that a design may not fit.
func limits(p *problem) string {
	if p.limited {
		return "the fibers' wavelengths, max_channels_per_link and the router classes"
	}
	return "max_channels_per_link and the router classes"
}

// noDesignWithin is the reason if a relaxation has no solution.
func noDesignWithin(p *problem) string {
	reason := "No design carries every demand through every failure within " + limits(p) + "."
	if p.failures.Carry && len(p.sites) > len(p.sitesOf) {
		reason += " A router with sites behind different bridges can be the cause too; give it one site."
	}
	return reason
}
