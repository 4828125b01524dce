package grooming

import (
	"maps"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// FiberLimits returns the limits that keep lightpaths within the wavelengths, when all those of a link
// take one route. The routes are by link, and list fibers or their directions. An unlimited one has +Inf wavelengths.
func FiberLimits[R ~[]int](routes []R, wavelengths func(fiber int) float64) []Limit {
	linksOver := map[int][]int{}
	for link, route := range routes {
		for _, fiber := range route {
			linksOver[fiber] = append(linksOver[fiber], link)
		}
	}
	var limits []Limit
	for _, fiber := range slices.Sorted(maps.Keys(linksOver)) {
		if most := wavelengths(fiber); !math.IsInf(most, 1) {
			limits = append(limits, Limit{Links: linksOver[fiber], Most: int(most)})
		}
	}
	return limits
}

// OwnLightpaths returns, for each node, the lightpaths that its own demands fill as they leave
// and enter it. Two-way demands do both.
func (p *Problem) OwnLightpaths() (leaving, entering []int) {
	sent, received := make([][]float64, p.Nodes), make([][]float64, p.Nodes)
	if !p.Directed {
		received = sent
	}
	for _, d := range p.Demands {
		sent[d.From] = append(sent[d.From], d.Size)
		received[d.To] = append(received[d.To], d.Size)
	}
	return lists.Map(sent, p.Sharing.LeastLightpaths), lists.Map(received, p.Sharing.LeastLightpaths)
}

// LinksFrom lists the links on which traffic may leave a node.
func (p *Problem) LinksFrom(node int) []int {
	leaves := func(link int) bool { return p.Links[link].From == node || !p.Directed && p.Links[link].To == node }
	return lists.Places(len(p.Links), leaves)
}
