package capex

import (
	"cmp"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// failure is a fiber or router by its index, or the port of a working channel at a site.
type failure struct {
	Kind    design.FailureKind
	Index   int
	Channel channelID
}

// noFailure is the working state of the network.
var noFailure = failure{}

func fiberFailure(fiber int) failure { return failure{Kind: design.FiberFailure, Index: fiber} }

// severs reports whether the failure leaves no way to set up a channel on a link.
func (f failure) severs(p *problem, link int) bool {
	e := &p.links[link]
	switch f.Kind {
	case design.RouterFailure:
		return p.sites[e.ends[0]].router == f.Index || p.sites[e.ends[1]].router == f.Index
	case design.FiberFailure:
		return slices.Contains(e.bridges, f.Index)
	default:
		return false
	}
}

// cuts reports whether the failure is that of one of some fibers.
func (f failure) cuts(fibers *fiberRoute) bool {
	return f.Kind == design.FiberFailure && fibers.takes(func(fiber int) bool { return fiber == f.Index })
}

// hits reports whether the failure takes down a working channel on these fibers.
func (f failure) hits(p *problem, c channelID, fibers *fiberRoute) bool {
	return f.Kind == design.PortFailure && f.Channel == c || f.cuts(fibers) || f.severs(p, c.link())
}

// excuses reports whether a demand need not survive the failure.
func (f failure) excuses(d *demand) bool {
	return f.Kind == design.FiberFailure && slices.Contains(d.excused, f.Index)
}

// elementFailures lists the failures of the backbone routers, and of these fibers.
func elementFailures(p *problem, fibers []int) []failure {
	var failures []failure
	for router, sites := range p.sitesOf {
		if !p.sites[sites[0]].metro {
			failures = append(failures, failure{Kind: design.RouterFailure, Index: router})
		}
	}
	return append(failures, lists.Map(fibers, fiberFailure)...)
}

// riskyFibers lists those whose failure may need more than a detour: the bridges, or all if wavelengths may run out.
func riskyFibers(p *problem) []int {
	if p.limited {
		return p.allFibers()
	}
	return p.bridges()
}

// portFailures lists the failures at a working channel's two ends.
func portFailures(p *problem, c channelID) []failure {
	ends := p.links[c.link()].ends
	return []failure{{design.PortFailure, ends[0], c}, {design.PortFailure, ends[1], c}}
}

// excuseDemands applies unprotectable=carry. A demand starts with all bridges excused. From the longest to
// the shortest, each that a route can avoid is taken back. An overlay's route must also avoid those taken
// back before, which mayTake sees to.
func excuseDemands(p *problem) {
	bridges := p.bridges()
	if !p.failures.Carry || bridges == nil {
		return
	}
	km := func(fiber int) float64 { return *p.Scenario.Fibers[fiber].Km }
	slices.SortStableFunc(bridges, func(a, b int) int { return cmp.Compare(km(b), km(a)) })
	for i := range p.demands {
		d := &p.demands[i]
		d.excused = slices.Clone(bridges)
		links := anyRoute(p, d, noFailure)
		for _, bridge := range bridges {
			cut := fiberFailure(bridge)
			if slices.ContainsFunc(links, func(link int) bool { return cut.severs(p, link) }) {
				detour := anyRoute(p, d, cut)
				if detour == nil {
					continue
				}
				links = detour
			}
			d.excused = lists.Without(d.excused, bridge)
		}
	}
}
