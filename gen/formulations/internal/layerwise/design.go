package layerwise

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/design"
)

func (p *problem) design(s solution) *design.Design {
	routes, traffic := s.fiberRoutes, p.logical.Paths(s.logical)
	if p.approach == wavelengthsOnly { // each lightpath is cut at the nodes that it passes, and traffic keeps its fibers
		traffic = p.logical.Unfold(traffic, lists.Map(routes, p.NodesOn))
		routes = slices.Collect(slices.Chunk(slices.Concat(routes...), 1))
	}
	d := p.NewPooledDesign(routes, design.Lightpath{Directed: true, Gbps: p.lightpathGbps, Role: design.Working})
	for _, demand := range p.oneWays {
		ofPair := traffic[p.logical.demandOf[demand.pair]]
		total := grooming.TotalShare(ofPair)
		for _, path := range ofPair {
			d.AddFlow(design.Flow{Demand: demand.id, Directed: true, Gbps: demand.gbps * path.Share / total}, path.Nodes)
		}
	}
	ports, used := float64(len(routes)), p.usage(routes)
	d.Metrics = map[string]float64{"cost": ports, "ports": ports, "max_wavelengths": float64(used.busiest), "wavelength_links": float64(used.links)}
	d.Costs = []design.Cost{{Item: "router ports", Quantity: ports, Cost: ports}}
	return d.Design
}
