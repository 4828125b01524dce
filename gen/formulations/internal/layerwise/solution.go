package layerwise

import (
	"cmp"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// solution is both layers.
type solution struct {
	logical *grooming.Solution
	// fiberRoutes holds one for each lightpath, in the order of their links.
	fiberRoutes []topology.Path
}

// usage is what the routes of lightpaths take of the fibers, in order of importance.
type usage struct{ overLimit, busiest, links int }

func (p *problem) usage(routes []topology.Path) (u usage) {
	for arc, load := range p.ArcLoads(routes) {
		u.overLimit += int(max(0, float64(load)-p.wavelengthsOn(arc)))
		u.busiest = max(u.busiest, load)
		u.links += load
	}
	return u
}

// better returns the first routes unless the second take less.
func (p *problem) better(first, second []topology.Path) []topology.Path {
	a, b := p.usage(first), p.usage(second)
	if cmp.Or(b.overLimit-a.overLimit, b.busiest-a.busiest, b.links-a.links) < 0 {
		return second
	}
	return first
}

// fits reports whether there are routes, and they keep within the wavelengths.
func (p *problem) fits(routes []topology.Path) bool {
	return routes != nil && p.usage(routes).overLimit == 0
}

// linkOfEach lists the link of each lightpath of a logical layer.
func linkOfEach(logical *grooming.Solution) (links []int) {
	for link, count := range logical.Lightpaths {
		links = append(links, slices.Repeat([]int{link}, count)...)
	}
	return links
}
