// Package stress simulates failures in a design and ranks them by the traffic lost.
// It uses only the recovery that the design itself holds, and never looks for a
// new route.
package stress

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/internal/audit"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Rule says what a simulation assumes. It belongs beside every result.
const Rule = "Only the design's own recovery is used: protection lightpaths and flows, twinned routers, " +
	"parallel lightpaths that pool their capacity, and listed recoveries. No new route is sought. " +
	"A failure that has no listed recovery of its own, such as a double cut, takes the best one listed " +
	"for any one element that it brings down, or none; two are never combined."

// guaranteeMetric is the share of each demand that a design promises to keep, where
// it promises less than all.
const guaranteeMetric = "survivable_fraction"

// Network is a design that is ready to be failed. It is not safe for concurrent use.
type Network struct {
	// Demands is the traffic: the scenario's IP links, one unit each, where it has
	// those, and otherwise its demands.
	Demands []scenarios.Demand
	// Unit is "Gbps" or "IP links".
	Unit string
	// Guarantee is the share of each demand that a recovery is meant to carry.
	Guarantee float64

	audit       *audit.Audit
	demandIndex map[string]int
	recoveries  map[design.Failure]*design.Recovery
	// pools holds the wavelengths that standby lightpaths share, for each fiber
	// that has too few to light them all.
	pools  map[string]int
	intact *plan
	plans  map[design.Failure]*plan
}

// New prepares a design and its resolved scenario. The design need not meet its
// formulation's rules, but its routes must be whole.
func New(s *scenarios.Scenario, d *design.Design) (*Network, error) {
	a := audit.New(s, d)
	if a.CheckStructure(); len(a.Violations) > 0 {
		return nil, scenarios.BadInput("the design is malformed: %s", a.Violations[0])
	}
	n := &Network{
		Guarantee: 1, audit: a, demandIndex: map[string]int{},
		recoveries: map[design.Failure]*design.Recovery{}, plans: map[design.Failure]*plan{},
	}
	n.Demands, n.Unit = a.Traffic()
	for i, demand := range n.Demands {
		n.demandIndex[demand.ID] = i
	}
	if share, ok := d.Metrics[guaranteeMetric]; ok {
		n.Guarantee = min(max(share, 0), 1)
	}
	for i, r := range d.Recoveries {
		n.recoveries[r.Failure] = &d.Recoveries[i]
	}
	n.pools = sharedPools(a)
	n.intact = n.compile(design.Recovery{})
	return n, nil
}

func sharedPools(a *audit.Audit) map[string]int {
	working := slices.DeleteFunc(slices.Clone(a.Design.Lightpaths), func(l design.Lightpath) bool { return l.Role != design.Working })
	all, taken := a.Wavelengths(a.Design.Lightpaths), a.Wavelengths(working)
	pools := map[string]int{}
	for _, f := range a.Design.Fibers {
		if f.Wavelengths < all[f.ID] {
			pools[f.ID] = f.Wavelengths - taken[f.ID]
		}
	}
	return pools
}

// Offered returns the sum of the demands. One that flows both ways counts once.
func (n *Network) Offered() float64 {
	total := 0.0
	for _, d := range n.Demands {
		total += d.Gbps
	}
	return total
}

// planFor returns the network as the recovery listed for a failure leaves it.
func (n *Network) planFor(failure design.Failure) *plan {
	p := n.plans[failure]
	if p == nil {
		p = n.compile(*n.recoveries[failure])
		// Ports are many, and their recoveries serve no other failure.
		if failure.Kind != design.PortFailure {
			n.plans[failure] = p
		}
	}
	return p
}

// elements returns the failures with the fibers and routers that they bring down.
func (n *Network) elements(failures []design.Failure) []design.Failure {
	elements := slices.Clone(failures)
	for _, failure := range failures {
		if failure.Kind != design.NodeFailure && failure.Kind != design.RiskFailure {
			continue
		}
		atNode := failure.Kind == design.NodeFailure
		for _, r := range n.audit.Design.Routers {
			if atNode && r.Node == failure.ID {
				elements = append(elements, design.Failure{Kind: design.RouterFailure, ID: r.ID})
			}
		}
		for _, f := range n.audit.Scenario.Fibers {
			if atNode && (f.A == failure.ID || f.B == failure.ID) || !atNode && slices.Contains(f.Risks, failure.ID) {
				elements = append(elements, design.Failure{Kind: design.FiberFailure, ID: f.ID})
			}
		}
	}
	return elements
}

// stranded reports whether a failure takes down one of a demand's own ends.
func (n *Network) stranded(d scenarios.Demand, failures []design.Failure) bool {
	for _, failure := range failures {
		if failure.Kind != design.NodeFailure && failure.Kind != design.RouterFailure {
			continue
		}
		for _, end := range [2]string{d.From, d.To} {
			router, exists := n.audit.Routers[end]
			if exists && (failure.Kind == design.NodeFailure && router.Node == failure.ID ||
				failure.Kind == design.RouterFailure && end == failure.ID && !router.Twinned) {
				return true
			}
		}
	}
	return false
}

// usedFibers lists the fibers that carry a lightpath in the design or in a recovery.
// The failure of any other changes nothing.
func (n *Network) usedFibers() []scenarios.Fiber {
	used := map[string]bool{}
	mark := func(lightpaths []design.Lightpath) {
		for _, l := range lightpaths {
			for _, id := range l.Fibers {
				used[id] = true
			}
		}
	}
	mark(n.audit.Design.Lightpaths)
	for _, r := range n.audit.Design.Recoveries {
		mark(r.Lightpaths)
		if r.Failure.Kind == design.FiberFailure {
			used[r.Failure.ID] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(n.audit.Scenario.Fibers), func(f scenarios.Fiber) bool { return !used[f.ID] })
}
