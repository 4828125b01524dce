package capex

import (
	"maps"
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// failures lists what a design must survive. A port that is not in use has no
// effect when it fails.
func (c *checker) failures() []design.Failure {
	all := c.Failures(design.FiberFailure, design.RouterFailure, design.PortFailure)
	return slices.DeleteFunc(all, func(f design.Failure) bool {
		return f.Kind == design.RouterFailure && c.Routers[f.ID].Role == scenarios.Metro
	})
}

// checkTwins checks that each channel of an overlay has two lightpaths, which no
// failure takes down together.
func (c *checker) checkTwins() {
	if len(c.Design.Recoveries) > 0 {
		c.Fail("an overlay design has no recoveries")
	}
	twins := map[string][]design.Lightpath{}
	for _, l := range c.Design.Lightpaths {
		twins[l.Protects] = append(twins[l.Protects], l)
	}
	failures := c.failures()
	for _, l := range twins[""] {
		if len(twins[l.ID]) != 1 {
			c.Fail("lightpath %s has %d twins, but needs one", l.ID, len(twins[l.ID]))
			continue
		}
		for _, failure := range failures {
			if twin := twins[l.ID][0]; c.Breaks(failure, l) && c.Breaks(failure, twin) {
				c.Fail("when %v fails, lightpath %s and its twin %s are both down", failure, l.ID, twin.ID)
			}
		}
	}
}

// checkRecoveries replays every failure of a joint design with its recovery.
func (c *checker) checkRecoveries(loads map[string]float64) {
	recoveries := map[design.Failure]design.Recovery{}
	for _, r := range c.Design.Recoveries {
		recoveries[r.Failure] = r
	}
	for _, failure := range c.failures() {
		c.During(failure, func() { c.replay(failure, recoveries[failure], loads) })
		delete(recoveries, failure)
	}
	for _, r := range c.Design.Recoveries {
		if _, unchecked := recoveries[r.Failure]; unchecked {
			c.Fail("there is a recovery for %v, which is no failure of this formulation", r.Failure)
		}
	}
}

func (c *checker) replay(failure design.Failure, r design.Recovery, workingLoads map[string]float64) {
	before := len(c.Violations)
	c.checkLightpaths(r.Lightpaths)
	rerouted := c.checkFlows(r.Flows)
	if len(c.Violations) > before {
		return
	}
	lightpaths := c.survivors(failure, r)
	up := make(map[string]design.Lightpath, len(lightpaths))
	for _, l := range lightpaths {
		up[l.ID] = l
	}
	loads := maps.Clone(workingLoads)
	for _, old := range c.Design.Flows {
		f, moved := rerouted[old.Demand]
		if moved {
			addLoads(loads, []design.Flow{old}, -1)
			addLoads(loads, []design.Flow{f}, 1)
			if !c.affects(failure, old) && !sameRouters(old, f) {
				c.Fail("demand %s is not affected, so it must keep its routers", f.Demand)
			}
		} else {
			f = old
		}
		at := f.From
		for _, hop := range f.Hops {
			l := up[hop.Lightpaths[0]]
			if (l.From != at || l.To != hop.To) && (l.To != at || l.From != hop.To) {
				c.Fail("demand %s is lost: lightpath %s from %s to %s is down", f.Demand, hop.Lightpaths[0], at, hop.To)
			}
			at = hop.To
		}
	}
	var failed port
	if failure.Kind == design.PortFailure {
		ends := portsOf(c.Lightpaths[failure.ID])
		if failed = ends[0]; failed.router != failure.Router {
			failed = ends[1]
		}
	}
	c.checkEquipment(lightpaths, loads, failed)
	if slices.ContainsFunc(c.Scenario.Fibers, func(f scenarios.Fiber) bool { return f.Wavelengths != nil }) {
		c.CheckWavelengthLimits(c.Wavelengths(lightpaths))
	}
}

// survivors returns the lightpaths that are up once a recovery is made.
func (c *checker) survivors(failure design.Failure, r design.Recovery) []design.Lightpath {
	gone := map[string]bool{}
	for _, id := range r.Released {
		gone[id] = true
	}
	up := make([]design.Lightpath, 0, len(c.Design.Lightpaths)+len(r.Lightpaths))
	for _, l := range r.Lightpaths {
		gone[l.ID] = true
		// One that is set up again after a port failure takes another port, which the port count checks.
		if failure.Kind != design.PortFailure && c.Breaks(failure, l) {
			c.Fail("the recovery's lightpath %s uses what has failed", l.ID)
		} else {
			up = append(up, l)
		}
	}
	for _, l := range c.Design.Lightpaths {
		if !gone[l.ID] && !c.Breaks(failure, l) {
			up = append(up, l)
		}
	}
	return up
}

func (c *checker) affects(failure design.Failure, f design.Flow) bool {
	return slices.ContainsFunc(f.Hops, func(hop design.Hop) bool { return c.Breaks(failure, c.Lightpaths[hop.Lightpaths[0]]) })
}

func sameRouters(a, b design.Flow) bool {
	routers := func(f design.Flow) []string {
		ids := []string{f.From}
		for _, hop := range f.Hops {
			ids = append(ids, hop.To)
		}
		if f.From > f.To() {
			slices.Reverse(ids)
		}
		return ids
	}
	return slices.Equal(routers(a), routers(b))
}
