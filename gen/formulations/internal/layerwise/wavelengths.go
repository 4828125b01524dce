package layerwise

import (
	"math"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// opticalData is what the wavelengths templates see.
type opticalData struct {
	// Sources are the flows to route: each lightpath in the paper's model, and all
	// lightpaths of one router in the tuned one.
	Sources []source
	Arcs    []fiberArc
	// MaxWavelengths is 0 in the stage that minimises it, and its result in the next.
	MaxWavelengths int
}

type source struct {
	Label string
	// Supply is the lightpaths that start at each node, negative where they end.
	Supply map[string]int
	// Arcs are the fiber arcs that they may take; Nodes holds those arcs by node.
	Arcs  []string
	Nodes []algebra.Junction

	from       int
	lightpaths []pair
}

// fiberArc is one direction of a fiber.
type fiberArc struct {
	Label string
	// Sources are the labels of those that may take it.
	Sources []string
	// Wavelengths is its limit, if it is Limited.
	Limited     bool
	Wavelengths float64
}

// sourcesOf returns the flows that route the lightpaths of a logical layer.
func (p *problem) sourcesOf(logical *grooming.Solution) (sources []source) {
	lightpaths := lists.Map(linkOfEach(logical), p.logical.endsOf)
	for _, ofRouter := range lists.GroupBy(lightpaths, func(ends pair) int { return ends.from }) {
		from := ofRouter[0].from
		if !p.published {
			sources = append(sources, source{Label: p.NodeLabels[from], from: from, lightpaths: ofRouter})
			continue
		}
		numbers := map[pair]int{}
		for _, ends := range ofRouter {
			numbers[ends]++
			label := algebra.Join(p.Label(from, ends.to), strconv.Itoa(numbers[ends]))
			sources = append(sources, source{Label: label, from: from, lightpaths: []pair{ends}})
		}
	}
	return sources
}

// opticalStage minimises the busiest fiber or, if that is given, the wavelength links.
func (p *problem) opticalStage(name string, sources []source, known []topology.Path, busiest int) gen.Stage {
	data := p.opticalData(sources)
	data.MaxWavelengths = busiest
	stage := gen.Stage{Name: name, Template: "layerwise/wavelengths-tuned.tmpl", Data: data}
	if p.published {
		stage.Template = "layerwise/wavelengths-paper.tmpl"
	} else if p.fits(known) {
		stage.Start = gen.Point{"busiest": float64(p.usage(known).busiest)}
		p.addRoutes(stage.Start, known)
	}
	return stage
}

// opticalData completes the sources. The paper's model has no wavelength limits, and lets routes return to their start.
func (p *problem) opticalData(sources []source) *opticalData {
	data := &opticalData{}
	for arc, label := range p.ArcLabels {
		limit := p.wavelengthsOn(arc)
		if p.published {
			limit = math.Inf(1)
		}
		data.Arcs = append(data.Arcs, fiberArc{Label: label, Limited: !math.IsInf(limit, 1), Wavelengths: limit})
	}
	for _, s := range sources {
		s.Supply = map[string]int{p.NodeLabels[s.from]: len(s.lightpaths)}
		for _, ends := range s.lightpaths {
			s.Supply[p.NodeLabels[ends.to]]--
		}
		usable := func(arc int) bool {
			return p.connects(s.from, p.Tail(arc)) && p.allows(s.from, arc) && (p.published || p.Head(arc) != s.from)
		}
		s.Nodes = p.JunctionsOver(usable)
		for _, arc := range p.Arcs(usable) {
			s.Arcs = append(s.Arcs, p.ArcLabels[arc])
			data.Arcs[arc].Sources = append(data.Arcs[arc].Sources, s.Label)
		}
		data.Sources = append(data.Sources, s)
	}
	return data
}

// addRoutes adds routes to a start for a model with a source for each router.
func (p *problem) addRoutes(start gen.Point, routes []topology.Path) {
	for _, route := range routes {
		p.AddPath(start, "route", p.NodeLabels[p.Tail(route[0])], route)
	}
}
