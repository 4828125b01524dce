package layerwise

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// tunedData is what ports-tuned.tmpl sees. Traffic is in lightpaths.
type tunedData struct {
	grooming.DetourData
	LightpathGbps float64
	LeastPorts    int
	// Directions is 1: each of Pairs stands for one direction.
	Directions int
	// Tiny are the pairs whose traffic a solver's tolerances could hide.
	Tiny []algebra.Commodity
	// Optical is set only when wavelength limits shape the logical layer.
	Optical *opticalData
}

func isTiny(d grooming.Demand) bool { return d.Size < tolerance.TinyShare }

// tunedStage is the logical layer with detours in place of commodities. Given fibers, it routes
// the lightpaths too, within the wavelengths. The start may be nil.
func (p *planner) tunedStage(start *grooming.Solution, fibers *opticalData) gen.Stage {
	data := tunedData{DetourData: p.logical.DetourData(p.NodeLabels, p.engine.Cuts), LightpathGbps: p.lightpathGbps,
		LeastPorts: int(p.engine.Bound), Directions: 1, Optical: fibers}
	for _, d := range lists.Where(p.logical.Demands, isTiny) {
		data.Tiny = append(data.Tiny, algebra.Commodity{Label: p.Label(d.From, d.To), Supply: p.Supply(d.From, d.To)})
	}
	stage := gen.Stage{Name: "ports", Template: "layerwise/ports-tuned.tmpl", Data: data, Tracked: p.countsPorts() && (fibers != nil || !p.Limited)}
	if start != nil {
		stage.Start = p.point(start)
	}
	return stage
}

// point returns a solution as a start.
func (p *problem) point(start *grooming.Solution) gen.Point {
	point := p.logical.DetourPoint(start, p.Label)
	for demand, d := range p.logical.Demands {
		if isTiny(d) {
			for _, l := range lists.At(p.logical.Links, start.Routes[demand][0].Links) {
				point.Add(1, "share", p.Label(d.From, d.To), p.Label(l.From, l.To))
			}
		}
	}
	return point
}
