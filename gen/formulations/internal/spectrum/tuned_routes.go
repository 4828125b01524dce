package spectrum

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

const (
	// mostOptions limits the options of all demands where every route is listed.
	mostOptions     = 60_000
	mostRoutesOfOne = 2000
	// someRoutes is the number of shortest routes where not every one is.
	someRoutes = 3
)

// routeSet holds the routes that a model may take.
type routeSet struct {
	problem *problem
	// choices is by demand, and complete means that it has every route.
	choices  []*choices
	complete bool
}

// everyRoute returns all routes of all demands, or none if they are too many.
func everyRoute(p *problem) routeSet {
	set := routeSet{problem: p, complete: true}
	options := 0
	for i, d := range p.demands {
		limit := mostRoutesOfOne / len(d.modes)
		if p.protects() { // each two candidates may make an option
			limit = int(math.Sqrt(mostOptions)) / len(d.modes)
		}
		c := newChoices(p, i)
		listed := c.addEvery(limit)
		options += len(c.options)
		if !listed || options > mostOptions {
			return routeSet{}
		}
		set.choices = append(set.choices, c)
	}
	return set
}

// shortRoutes returns the routes of a known solution, and the shortest few.
func shortRoutes(p *problem, known solution) routeSet {
	set := routeSet{problem: p}
	for i := range p.demands {
		c := newChoices(p, i)
		c.addShortest(someRoutes, topology.Hops)
		c.addShortest(1, p.Km)
		set.choices = append(set.choices, c)
	}
	for _, c := range known {
		for _, l := range c.Lightpaths {
			set.choices[c.Demand].add(l.route())
		}
	}
	return set
}

// nonzeros estimates the size of the tuned model over the routes.
func (set routeSet) nonzeros(s scope) (total float64) {
	for _, c := range set.choices {
		for i, candidate := range c.candidates {
			arcs := float64(len(candidate.route))
			if c.regenerates { // the arcs of all its segments
				arcs *= (arcs + 1) * (arcs + 2) / 6
			}
			total += float64(arcs * float64(s.Horizon*(c.modeAt(i).slots+c.guard)))
		}
	}
	return total
}
