package spectrum

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// candidate is a lightpath without its slots and regenerators: a route and a mode.
type candidate struct {
	route topology.Path
	mode  int
	// leastCost includes the fewest regenerators that the route needs.
	leastCost float64
}

// choices holds the ways to make a connection of one demand, over some of its routes.
type choices struct {
	*problem
	demand     *demand
	routes     []topology.Path
	candidates []candidate
	// options lists the candidates of each kind of connection: the working one, and
	// then any that protects it.
	options [][]int
}

func newChoices(p *problem, demand int) *choices {
	return &choices{problem: p, demand: &p.demands[demand]}
}

// add takes a route in every mode that can follow it, unless it is known.
func (c *choices) add(route topology.Path) {
	if len(route) == 0 || slices.ContainsFunc(c.routes, func(known topology.Path) bool { return slices.Equal(known, route) }) {
		return
	}
	before := len(c.candidates)
	for i, m := range c.demand.modes {
		regenerators, possible := c.regeneratorsOn(route, m)
		if possible {
			c.candidates = append(c.candidates, candidate{route, i, c.lightpathCost(m, regenerators)})
			c.addOptions(len(c.candidates) - 1)
		}
	}
	if len(c.candidates) > before {
		c.routes = append(c.routes, route)
	}
}

// addOptions pairs a new candidate with each one up to itself that no failure breaks
// with it. The lower rate is the connection's, so that one works.
func (c *choices) addOptions(latest int) {
	if !c.protects() {
		c.options = append(c.options, []int{latest})
		return
	}
	for other := range latest + 1 {
		pair := survive.Pair{c.candidates[other].route, c.candidates[latest].route}
		if !c.failures.Safe(pair, c.demand.from, c.demand.to) {
			continue
		}
		option := []int{other, latest}
		if c.worksBefore(latest, other) {
			slices.Reverse(option)
		}
		c.options = append(c.options, option)
	}
}

func (c *choices) worksBefore(a, b int) bool {
	if c.modeAt(a).gbps != c.modeAt(b).gbps {
		return c.modeAt(a).gbps < c.modeAt(b).gbps
	}
	return len(c.candidates[a].route) < len(c.candidates[b].route)
}

func (c *choices) modeAt(candidate int) mode { return c.demand.modes[c.candidates[candidate].mode] }

func (c *choices) optionGbps(option []int) float64 { return c.modeAt(option[0]).gbps }

func (c *choices) optionCost(option []int) float64 {
	return lists.Sum(option, func(candidate int) float64 { return c.candidates[candidate].leastCost })
}

// regeneratorsOn goes as far as the reach allows before each regenerator.
func (c *choices) regeneratorsOn(route topology.Path, m mode) (count int, possible bool) {
	km := 0.0
	for _, arc := range route {
		km += c.Km(arc)
		if m.reaches(km) {
			continue
		}
		km = c.Km(arc)
		count++
		if !c.regenerates || !m.reaches(km) {
			return 0, false
		}
	}
	return count, true
}

// within closes the arcs that no mode of the demand can take.
func (c *choices) within(weight topology.Weight) topology.Weight {
	reach := c.demand.longestReach()
	return c.Usable(func(arc int) float64 {
		if tolerance.Less(reach, c.Km(arc)) {
			return math.Inf(1)
		}
		return weight(arc)
	})
}

// addShortest adds so many shortest routes, and routes that protect them.
func (c *choices) addShortest(count int, weight topology.Weight) {
	const pairTries = 3
	from, to, open := c.demand.from, c.demand.to, c.within(weight)
	for _, route := range c.KShortest(from, to, count, open) {
		c.add(route)
		if c.protects() {
			backup, _ := c.failures.Protection(route, from, to, open)
			c.add(backup)
		}
	}
	if c.protects() {
		pair, _ := c.failures.SafePair(from, to, open, pairTries)
		c.add(pair[0])
		c.add(pair[1])
	}
}

// addEvery adds all routes within reach and reports true, or none if there are more than the limit.
func (c *choices) addEvery(limit int) bool {
	const stepsPerRoute = 200
	if c.demand.route != nil {
		c.add(c.demand.route)
		return true
	}
	farthest := c.demand.longestReach()
	if c.regenerates {
		farthest = math.Inf(1)
	}
	routes, whole := c.SimplePaths(c.demand.from, c.demand.to, c.within(c.Km), farthest, &topology.PathLimit{Paths: limit, Steps: stepsPerRoute * limit})
	if !whole {
		return false
	}
	slices.SortStableFunc(routes, func(a, b topology.Path) int { return len(a) - len(b) })
	for _, route := range routes {
		c.add(route)
	}
	return true
}
