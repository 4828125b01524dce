package hop

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// solution is a complete design by index. It is journaled as JSON. Nil stands for none.
type solution struct {
	// Routes holds the routers that each LSP passes, its ends included.
	Routes [][]int `json:"routes"`
	// Lightpaths holds the fiber route of each, from the first end of its link.
	Lightpaths []topology.Path `json:"lightpaths"`
	Cores      nodeSet         `json:"cores"`
	Cost       float64         `json:"cost"`
}

func (p *problem) linkOfLightpath(route topology.Path) int {
	from, to := p.Ends(route)
	return p.linkOf[from][to]
}

// newSolution has so many lightpaths on each link's shortest route, whatever the wavelength
// limits. It has these core routers and any that its lightpaths need.
func (p *problem) newSolution(routes [][]int, counts []int, cores nodeSet) *solution {
	var lightpaths []topology.Path
	for i, l := range p.links {
		for range counts[i] {
			lightpaths = append(lightpaths, l.shortest)
			cores = cores.With(l.From).With(l.To)
		}
	}
	return p.withLightpaths(&solution{Routes: routes, Cores: cores.Within(p.sites)}, lightpaths)
}

// withLightpaths prices a solution's LSPs and routers with these lightpaths.
func (p *problem) withLightpaths(s *solution, lightpaths []topology.Path) *solution {
	cost := p.coreCost(s.Cores) + float64(p.costPerKm*p.lightpathKm(lightpaths))
	return &solution{Routes: s.Routes, Lightpaths: lightpaths, Cores: s.Cores, Cost: cost}
}

func (p *problem) lightpathKm(lightpaths []topology.Path) float64 {
	return lists.Sum(lightpaths, func(route topology.Path) float64 { return route.Length(p.Km) })
}

// needed returns the lightpaths that each link needs for these routes.
func (p *problem) needed(routes [][]int) []int {
	loads := make([]float64, len(p.links))
	for k, route := range routes {
		for hop, node := range route[1:] {
			loads[p.linkOf[route[hop]][node]] += p.lsps[k].Size
		}
	}
	return lists.Map(loads, grooming.Needed)
}

// onShortestRoutes reports whether there is a solution, and none of its lightpaths had to leave its shortest route.
func (p *problem) onShortestRoutes(s *solution) bool {
	longer := func(route topology.Path) bool { return !route.Equal(p.links[p.linkOfLightpath(route)].shortest) }
	return s != nil && !slices.ContainsFunc(s.Lightpaths, longer)
}

// cost returns +Inf for no solution.
func (s *solution) cost() float64 {
	if s == nil {
		return math.Inf(1)
	}
	return s.Cost
}

// cheaper returns the first solution unless the second costs less.
func cheaper(a, b *solution) *solution {
	if b.cost() < a.cost() {
		return b
	}
	return a
}
