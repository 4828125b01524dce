package layerwise

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

func (p *problem) design(s solution) *design.Design {
	routes, traffic := s.routes, p.logical.Paths(s.logical)
	if p.approach == wavelengthsOnly {
		routes, traffic = p.endAtEveryHop(routes, traffic)
	}
	d := p.NewPooledDesign(routes, design.Lightpath{Directed: true, Gbps: p.lightpathGbps, Role: design.Working})
	for _, demand := range p.oneWays {
		ofPair := traffic[p.logical.demandOf[demand.pair]]
		total := totalShare(ofPair)
		for _, path := range ofPair {
			d.AddFlow(design.Flow{Demand: demand.id, Directed: true, Gbps: demand.gbps * path.Share / total}, path.Nodes)
		}
	}
	ports, used := float64(len(routes)), p.usage(routes)
	d.Metrics = map[string]float64{"cost": ports, "ports": ports, "max_wavelengths": float64(used.busiest), "wavelength_links": float64(used.links)}
	d.Costs = []design.Cost{{Item: "router ports", Quantity: ports, Cost: ports}}
	return d.Design
}

// endAtEveryHop cuts each lightpath at the nodes that it passes. Traffic keeps its
// fibers: it fills a pair's lightpaths one after the other.
func (p *problem) endAtEveryHop(routes []topology.Path, traffic [][]grooming.Path) ([]topology.Path, [][]grooming.Path) {
	u := unfolding{}
	for _, route := range routes {
		u.add(way{nodes: p.NodesOn(route), room: 1})
	}
	for _, ways := range u {
		ways[len(ways)-1].room = math.Inf(1) // the last one also takes what rounding leaves
	}
	cut := make([][]grooming.Path, len(traffic))
	for demand, d := range p.logical.Demands {
		for _, path := range traffic[demand] {
			path.Share += totalShare(cut[demand])
			cut[demand] = u.carry(cut[demand], d.Size, path)
		}
	}
	return lists.Map(slices.Concat(routes...), func(arc int) topology.Path { return topology.Path{arc} }), cut
}
