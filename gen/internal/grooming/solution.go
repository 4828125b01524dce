package grooming

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// Solution carries every demand of a problem. It is journaled as JSON.
type Solution struct {
	// Lightpaths is the number on each link.
	Lightpaths []int `json:"lightpaths"`
	// Routes lists each demand's routes, of which only Split allows several.
	Routes [][]Route `json:"routes"`
	Cost   float64   `json:"cost"`
	// Excess is the number of lightpaths beyond the limits. A design needs 0.
	Excess int `json:"excess"`
}

// Route takes a share of a demand from its From to its To.
type Route struct {
	Links []int   `json:"links"`
	Share float64 `json:"share"`
	// Lightpaths says, under Packed, which lightpath of each link it takes, counted from 0.
	Lightpaths []int `json:"lightpaths,omitempty"`
}

// poolName is a link with, under Packed, one of its lightpaths.
type poolName struct{ link, lightpath int }

func (r Route) pool(hop int) poolName {
	if r.Lightpaths == nil {
		return poolName{link: r.Links[hop]}
	}
	return poolName{r.Links[hop], r.Lightpaths[hop]}
}

func (r Route) same(other Route) bool {
	return slices.Equal(r.Links, other.Links) && slices.Equal(r.Lightpaths, other.Lightpaths)
}

// addRoute adds a route to those of a demand, or its share to an equal one.
func addRoute(routes []Route, route Route) []Route {
	at := slices.IndexFunc(routes, route.same)
	if at < 0 {
		return append(routes, route)
	}
	routes[at].Share += route.Share
	return routes
}

// NewSolution prices routes, with the lightpaths that they need.
func (p *Problem) NewSolution(routes [][]Route) *Solution {
	s := &Solution{Lightpaths: make([]int, len(p.Links)), Routes: routes}
	loads := make([]traffic, len(p.Links))
	for demand, d := range p.Demands {
		for _, route := range routes[demand] {
			size := d.Size * route.Share
			s.Cost += float64(p.TransitCost * size * float64(len(route.Links)-1))
			for hop, link := range route.Links {
				if p.Sharing == Packed {
					s.Lightpaths[link] = max(s.Lightpaths[link], route.Lightpaths[hop]+1)
					continue
				}
				loads[link] += toTraffic(size)
				s.Lightpaths[link] = max(1, int(tolerance.Ceil(loads[link].size())))
			}
		}
	}
	for link, count := range s.Lightpaths {
		s.Cost += float64(p.Links[link].Cost * float64(count))
	}
	for _, limit := range p.Limits {
		used := algebra.Total(lists.At(s.Lightpaths, limit.Links))
		s.Excess += max(0, used-limit.Most)
	}
	return s
}

// Better reports whether the solution breaks fewer limits than another, or else
// costs less. Either may be nil, which is worst.
func (s *Solution) Better(other *Solution) bool {
	switch {
	case s == nil || other == nil:
		return s != nil
	case s.Excess != other.Excess:
		return s.Excess < other.Excess
	default:
		return tolerance.Less(s.Cost, other.Cost)
	}
}

// Value returns the cost, or +Inf if the solution is nil or breaks a limit.
func (s *Solution) Value() float64 {
	if s == nil || s.Excess > 0 {
		return math.Inf(1)
	}
	return s.Cost
}
