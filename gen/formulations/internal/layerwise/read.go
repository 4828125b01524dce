package layerwise

import (
	"cmp"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/parse/paths"
)

func (p *problem) readPaper(point gen.Solution) *grooming.Solution {
	pairs := lists.Map(p.logical.Links, func(l grooming.Link) string { return p.Label(l.From, l.To) })
	lightpaths := lists.Map(pairs, func(label string) int { return point.Int("lightpaths", label) })
	traffic := make([][]grooming.Path, len(p.logical.Demands))
	for _, d := range p.oneWays {
		flow := p.logical.flowOver(lightpaths, func(link int) float64 { return point.Value("share", d.label, pairs[link]) })
		demand := p.logical.demandOf[d.pair]
		ofPair := d.gbps / p.lightpathGbps / p.logical.Demands[demand].Size
		for _, path := range flow.Take(d.from, d.to, 1) {
			traffic[demand] = addPath(traffic[demand], grooming.Path{Nodes: p.logical.NodesAlong(d.from, path.Arcs), Share: ofPair * path.Amount})
		}
	}
	return p.logical.mended(lightpaths, traffic)
}

// readTuned puts each pair's own traffic on its lightpaths first, and what is left on the detours.
func (p *problem) readTuned(point gen.Solution) *grooming.Solution {
	lightpaths := lists.Map(p.logical.Links, func(l grooming.Link) int { return point.Int("lightpaths", p.Label(l.From, l.To)) })
	u, traffic := unfolding{}, make([][]grooming.Path, len(p.logical.Demands))
	carryAll := func() {
		for demand, d := range p.logical.Demands {
			traffic[demand] = u.carry(traffic[demand], d.Size, grooming.Path{Nodes: []int{d.From, d.To}, Share: 1})
		}
	}
	for link, l := range p.logical.Links {
		u.add(way{nodes: []int{l.From, l.To}, room: float64(lightpaths[link])})
	}
	carryAll()
	for _, l := range p.logical.Links {
		for via := range p.Nodes {
			u.add(way{nodes: []int{l.From, via, l.To}, room: point.Value("detour", p.Label(l.From, via, l.To)), isDetour: true})
		}
	}
	carryAll()
	return p.logical.mended(lightpaths, traffic)
}

func (p *problem) readRoutes(point gen.Solution, sources []source) (routes []topology.Path) {
	for _, s := range sources {
		flow := p.FlowOf(point, "route", s.Label)
		for _, ends := range s.lightpaths {
			routes = append(routes, flow.TakeWhole(ends.from, ends.to, 1)...)
		}
	}
	return routes
}

// flowOver returns a flow on the links that have lightpaths.
func (p logicalProblem) flowOver(lightpaths []int, amount func(link int) float64) *paths.Flow {
	return paths.NewFlow(len(lightpaths), func(link int) (int, int, float64) {
		ends := p.endsOf(link)
		return ends.from, ends.to, amount(link) * float64(min(1, lightpaths[link]))
	})
}

// mended returns a logical layer in spite of what a solver's tolerances hid. What is missing of a demand joins its largest path, or
// takes the fewest lightpaths if it has none. Lightpaths are added only where they are plainly too few.
func (p logicalProblem) mended(lightpaths []int, traffic [][]grooming.Path) *grooming.Solution {
	for demand, d := range p.Demands {
		if len(traffic[demand]) == 0 {
			traffic[demand] = []grooming.Path{{Nodes: p.fewestLightpaths(lightpaths, d)}}
		}
		slices.SortStableFunc(traffic[demand], func(a, b grooming.Path) int { return cmp.Compare(b.Share, a.Share) })
		traffic[demand][0].Share = 1 - totalShare(traffic[demand][1:])
	}
	logical, trusted := p.SolutionAlong(traffic), p.holdsOwnTraffic(lightpaths)
	for link, needed := range logical.Lightpaths {
		if trusted {
			needed = min(needed, 1)
		}
		logical.Lightpaths[link] = max(lightpaths[link], needed)
	}
	logical.Cost = float64(algebra.Total(logical.Lightpaths))
	return logical
}

// fewestLightpaths returns the routers that a demand passes on them, or just its ends if no lightpaths connect those.
func (p logicalProblem) fewestLightpaths(lightpaths []int, d grooming.Demand) []int {
	found := p.flowOver(lightpaths, topology.Hops).Take(d.From, d.To, 1)
	if len(found) == 0 {
		return []int{d.From, d.To}
	}
	return p.NodesAlong(d.From, found[0].Arcs)
}

// holdsOwnTraffic reports whether each node has the lightpaths that its own traffic fills. Unlike
// the loads of a solver's routes, that is free of the solver's rounding.
func (p logicalProblem) holdsOwnTraffic(lightpaths []int) bool {
	leaving, entering := p.OwnLightpaths()
	for link, count := range lightpaths {
		leaving[p.endsOf(link).from] -= count
		entering[p.endsOf(link).to] -= count
	}
	return slices.Max(leaving) <= 0 && slices.Max(entering) <= 0
}
