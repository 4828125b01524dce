package layerwise

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// readPaper adds up the shares of the demands between each two routers.
func (p *problem) readPaper(point gen.Solution) *grooming.Solution {
	pairs := lists.Map(p.logical.Links, func(l grooming.Link) string { return p.Label(l.From, l.To) })
	ofPair := lists.GroupBy(p.oneWays, func(d oneWay) pair { return d.pair })
	return p.logical.ReadFlows(point, p.Label, func(demand, link int) float64 {
		gbps := lists.Sum(ofPair[demand], func(d oneWay) float64 { return d.gbps * point.Value("share", d.label, pairs[link]) })
		return gbps / p.lightpathGbps / p.logical.Demands[demand].Size
	})
}

func (p *problem) readTuned(point gen.Solution) *grooming.Solution {
	return p.logical.ReadDetours(point, p.Label)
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
