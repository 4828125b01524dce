package spectrum

// Two lightpaths of a design may share a wavelength if they are never lit together, as when each stands by
// for another failure. This file works out when each lightpath is lit, from what the design does about each failure.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// schedule says in which states of the network a lightpath is lit. The states are
// numbers, each for one failure with what the design does about it.
type schedule struct {
	// usual means that it is lit when nothing has failed. The states, in rising order,
	// are then those in which it is dark, and otherwise those in which it is lit.
	usual  bool
	states []int
}

func (s schedule) litIn(state int) bool {
	_, listed := slices.BinarySearch(s.states, state)
	return listed != s.usual
}

// meets reports whether some state has both lightpaths lit.
func (s schedule) meets(other schedule) bool {
	switch {
	case s.usual && other.usual:
		return true
	case s.usual:
		return slices.ContainsFunc(other.states, s.litIn)
	default:
		return slices.ContainsFunc(s.states, other.litIn)
	}
}

type scheduledLightpath struct {
	*design.Lightpath
	schedule
}

// scheduled lists the lightpaths of a design and of its recoveries. Protection is
// always lit, as the designs count it, unless it is drawn from a shared pool.
func scheduled(network *topology.Network, d *design.Design) []scheduledLightpath {
	f := newFailures(network, d)
	all := make([]scheduledLightpath, len(d.Lightpaths))
	for i := range d.Lightpaths {
		all[i] = scheduledLightpath{&d.Lightpaths[i], schedule{usual: true}}
	}
	if network.Scenario.Params.Text("survivability") == "shared-pool" {
		f.schedulePool(all)
		return all
	}
	for state, r := range d.Recoveries {
		gone := map[string]bool{}
		for _, id := range r.Released {
			gone[id] = true
		}
		for i, l := range r.Lightpaths {
			gone[l.ID] = true
			all = append(all, scheduledLightpath{&r.Lightpaths[i], schedule{states: []int{state}}})
		}
		for i := range d.Lightpaths {
			if gone[all[i].ID] || f.breaks(r.Failure, all[i].Lightpath) {
				all[i].states = append(all[i].states, state)
			}
		}
	}
	return all
}

// failures knows what each failure does to a design.
type failures struct {
	design *design.Design
	// all lists the failures of fibers, risk groups, nodes and routers.
	all []design.Failure
	// down holds the fibers that each takes down, by the numbers in fiber.
	down    map[design.Failure]bitset.Set
	fiber   map[string]int
	twinned map[string]bool
}

func newFailures(network *topology.Network, d *design.Design) *failures {
	f := &failures{design: d, down: map[design.Failure]bitset.Set{}, fiber: network.Fiber, twinned: map[string]bool{}}
	for _, optical := range survive.OfFibersAndNodes(network).List {
		f.all = append(f.all, optical.Failure)
		f.down[optical.Failure] = optical.Down
	}
	for _, r := range d.Routers {
		f.twinned[r.ID] = r.Twinned
		f.all = append(f.all, design.Failure{Kind: design.RouterFailure, ID: r.ID})
	}
	return f
}

func (f *failures) breaks(failure design.Failure, l *design.Lightpath) bool {
	switch failure.Kind {
	case design.PortFailure:
		return failure.ID == l.ID
	case design.RouterFailure:
		return !f.twinned[failure.ID] && (failure.ID == l.From || failure.ID == l.To)
	default:
		down := f.down[failure]
		return slices.ContainsFunc(l.Fibers, func(id string) bool { return down.Has(f.fiber[id]) })
	}
}

// schedulePool lights each spare and protection lightpath in the failures that draw on
// it, and in a state of its own, which stands for the failure of a port.
func (f *failures) schedulePool(all []scheduledLightpath) {
	for state, failure := range f.all {
		drawn := f.drawn(failure)
		for i, l := range all {
			if drawn[l.ID] {
				all[i].states = append(l.states, state)
			}
		}
	}
	for i, l := range all {
		if l.Role != design.Working {
			all[i].schedule = schedule{states: append(l.states, len(f.all)+i)}
		}
	}
}

// drawn returns the lightpaths of the pool that a failure puts to use: the protection
// of broken lightpaths, and then the spare ones under the flows that are still down.
func (f *failures) drawn(failure design.Failure) map[string]bool {
	down, drawn := map[string]bool{}, map[string]bool{}
	for i, l := range f.design.Lightpaths {
		down[l.ID] = f.breaks(failure, &f.design.Lightpaths[i])
	}
	for _, l := range f.design.Lightpaths {
		if l.Role == design.Protection && down[l.Protects] && !down[l.ID] {
			drawn[l.ID], down[l.Protects] = true, false
		}
	}
	isDown := func(flow design.Flow) bool {
		return slices.ContainsFunc(flow.Hops, func(hop design.Hop) bool { return down[hop.Lightpaths[0]] })
	}
	switched := map[string]bool{}
	for _, flow := range f.design.Flows {
		if flow.Role == design.Working && isDown(flow) {
			switched[flow.Demand] = true
		}
	}
	for _, flow := range f.design.Flows {
		if flow.Role == design.Protection && switched[flow.Demand] && !isDown(flow) {
			for _, hop := range flow.Hops {
				drawn[hop.Lightpaths[0]] = true
			}
		}
	}
	return drawn
}

// busiestLoad returns the most lightpaths that any state has lit on one arc.
func (a *assigner) busiestLoad(schedules []schedule) int {
	usual := make([]int, a.arcs())
	type place struct{ arc, state int }
	change := map[place]int{}
	for i, d := range a.demands {
		for _, arc := range a.heldArcs(d.route, d.oneWay) {
			step := 1
			if schedules[i].usual {
				usual[arc]++
				step = -1
			}
			for _, state := range schedules[i].states {
				change[place{arc, state}] += step
			}
		}
	}
	busiest := slices.Max(append(usual, 0))
	for at, more := range change {
		busiest = max(busiest, usual[at.arc]+more)
	}
	return busiest
}
