package layerwise

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// paperData is what ports-paper.tmpl sees.
type paperData struct {
	LightpathGbps float64
	// Pairs are the ordered pairs of routers that lightpaths may join.
	Pairs []string
	// Nodes are the routers, each with the Pairs that leave and enter it.
	Nodes []algebra.Junction
	// Demands are one-way: a symmetric demand d1 is here as d1 and d1.back.
	Demands []demandEnds
	// DemandGbps weighs each demand's label by its traffic.
	DemandGbps []algebra.Weighted
	// Tiny are the labels of the demands that a solver's tolerances could hide.
	Tiny []string
}

type demandEnds struct{ Label, From, To string }

// paperStage is the published model of the logical layer.
func (p *problem) paperStage() gen.Stage {
	data := paperData{LightpathGbps: p.lightpathGbps}
	data.Pairs, data.Nodes = p.logical.Junctions(p.NodeLabels)
	for _, d := range p.oneWays {
		data.Demands = append(data.Demands, demandEnds{d.label, p.NodeLabels[d.from], p.NodeLabels[d.to]})
		data.DemandGbps = append(data.DemandGbps, algebra.Weighted{Index: d.label, Weight: d.gbps})
		if d.gbps < tolerance.TinyShare*p.lightpathGbps {
			data.Tiny = append(data.Tiny, d.label)
		}
	}
	return gen.Stage{Name: "ports", Template: "layerwise/ports-paper.tmpl", Data: data, Tracked: p.countsPorts()}
}
