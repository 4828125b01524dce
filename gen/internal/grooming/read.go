package grooming

// A model of split traffic on one-way links routes it by flows or by detours (detours.go). This
// file turns a solver's point of either into a solution, and a solution into a point with detours.

import (
	"cmp"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/parse/paths"
)

// DetourPoint returns a solution as a start. A path is a detour at each of its transit nodes.
func (p *Problem) DetourPoint(s *Solution, label func(nodes ...int) string) gen.Point {
	point := gen.Point{}
	for link, count := range s.Lightpaths {
		if count > 0 {
			point.Add(float64(count), "lightpaths", label(p.Links[link].From, p.Links[link].To))
		}
	}
	for demand, traffic := range p.Paths(s) {
		d := p.Demands[demand]
		for _, path := range traffic {
			transit := path.Nodes[1 : len(path.Nodes)-1]
			for hop, via := range transit {
				point.Add(path.Share*d.Size, "detour", label(path.Nodes[hop], via, d.To))
			}
		}
	}
	return point
}

func (p *Problem) lightpathsAt(point gen.Solution, label func(nodes ...int) string) []int {
	return lists.Map(p.Links, func(l Link) int { return point.Int("lightpaths", label(l.From, l.To)) })
}

// ReadDetours puts each pair's own traffic on its lightpaths first, and what is left on the detours.
func (p *Problem) ReadDetours(point gen.Solution, label func(nodes ...int) string) *Solution {
	lightpaths := p.lightpathsAt(point, label)
	u, traffic := unfolding{}, make([][]Path, len(p.Demands))
	carryAll := func() {
		for demand, d := range p.Demands {
			traffic[demand] = u.carry(traffic[demand], d.Size, Path{Nodes: []int{d.From, d.To}, Share: 1})
		}
	}
	for link, l := range p.Links {
		u.add(way{nodes: []int{l.From, l.To}, room: float64(lightpaths[link])})
	}
	carryAll()
	for _, l := range p.Links {
		for via := range p.Nodes {
			u.add(way{nodes: []int{l.From, via, l.To}, room: point.Value("detour", label(l.From, via, l.To)), isDetour: true})
		}
	}
	carryAll()
	return p.mended(lightpaths, traffic)
}

// ReadFlows takes the paths of each demand from its share on each link.
func (p *Problem) ReadFlows(point gen.Solution, label func(nodes ...int) string, share func(demand, link int) float64) *Solution {
	lightpaths, traffic := p.lightpathsAt(point, label), make([][]Path, len(p.Demands))
	for demand, d := range p.Demands {
		flow := p.flowOver(lightpaths, func(link int) float64 { return share(demand, link) })
		for _, path := range flow.Take(d.From, d.To, 1) {
			traffic[demand] = addPath(traffic[demand], Path{Nodes: p.NodesAlong(d.From, path.Arcs), Share: path.Amount})
		}
	}
	return p.mended(lightpaths, traffic)
}

// flowOver returns a flow on the links that have lightpaths.
func (p *Problem) flowOver(lightpaths []int, amount func(link int) float64) *paths.Flow {
	return paths.NewFlow(len(lightpaths), func(link int) (int, int, float64) {
		ends := p.Links[link]
		return ends.From, ends.To, amount(link) * float64(min(1, lightpaths[link]))
	})
}

// mended returns a solution in spite of what a solver's tolerances hid. What is missing of a demand joins its largest path, or
// takes the fewest lightpaths if it has none. Lightpaths are added only where they are plainly too few.
func (p *Problem) mended(lightpaths []int, traffic [][]Path) *Solution {
	for demand, d := range p.Demands {
		if len(traffic[demand]) == 0 {
			traffic[demand] = []Path{{Nodes: p.shortestOver(lightpaths, d)}}
		}
		slices.SortStableFunc(traffic[demand], func(a, b Path) int { return cmp.Compare(b.Share, a.Share) })
		traffic[demand][0].Share = 1 - TotalShare(traffic[demand][1:])
	}
	s, trusted := p.SolutionAlong(traffic), p.holdsOwnTraffic(lightpaths)
	for link, needed := range s.Lightpaths {
		if trusted {
			needed = min(needed, 1)
		}
		count := max(lightpaths[link], needed)
		s.Cost += float64(p.Links[link].Cost * float64(count-s.Lightpaths[link]))
		s.Lightpaths[link] = count
	}
	return s
}

// shortestOver returns the nodes that a demand passes on the fewest lightpaths, or just its ends if no lightpaths connect them.
func (p *Problem) shortestOver(lightpaths []int, d Demand) []int {
	found := p.flowOver(lightpaths, topology.Hops).Take(d.From, d.To, 1)
	if len(found) == 0 {
		return []int{d.From, d.To}
	}
	return p.NodesAlong(d.From, found[0].Arcs)
}

// holdsOwnTraffic reports whether each node has the lightpaths that its own traffic fills. Unlike
// the loads of a solver's routes, that is free of the solver's rounding.
func (p *Problem) holdsOwnTraffic(lightpaths []int) bool {
	leaving, entering := p.OwnLightpaths()
	for link, count := range lightpaths {
		leaving[p.Links[link].From] -= count
		entering[p.Links[link].To] -= count
	}
	return slices.Max(leaving) <= 0 && slices.Max(entering) <= 0
}
