package importers

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// coordinateKind is what a file says about its coordinates.
type coordinateKind int

const (
	degreesOrPlanar coordinateKind = iota
	degrees
	planar
)

// layoutExtent bounds the positions that graph layout programs produce.
const layoutExtent = 1.5

func (l *listing) placeNodes(n *Network) {
	var placed []int
	var unplaced []string
	var widest, tallest float64
	spread := false
	for i, node := range l.nodes {
		if node.x == nil || node.y == nil {
			unplaced = append(unplaced, n.Nodes[i].ID)
			continue
		}
		placed = append(placed, i)
		first := l.nodes[placed[0]]
		spread = spread || *node.x != *first.x || *node.y != *first.y
		widest, tallest = max(widest, math.Abs(*node.x)), max(tallest, math.Abs(*node.y))
	}
	needsLengths := slices.ContainsFunc(n.Fibers, func(f scenarios.Fiber) bool { return f.Km == nil })
	if !spread {
		if needsLengths {
			l.note("No coordinates give a length to the fibers that state none.")
		}
		return
	}
	geographic := l.options.KmPerUnit == 0 && tallest <= 90 &&
		(l.coordinates == degrees && widest <= 360 || l.coordinates == degreesOrPlanar && widest <= 180 && max(widest, tallest) > layoutExtent)
	for _, i := range placed {
		x, y := l.nodes[i].x, l.nodes[i].y
		switch scale := l.options.KmPerUnit; {
		case geographic:
			n.Nodes[i].Lon, n.Nodes[i].Lat = x, y
		case scale > 0:
			n.Nodes[i].X, n.Nodes[i].Y = new(text.Tidy(*x*scale)), new(text.Tidy(*y*scale))
		default:
			n.Nodes[i].X, n.Nodes[i].Y, n.Unscaled = x, y, true
		}
	}
	if needsLengths && geographic && l.coordinates == degreesOrPlanar {
		l.note("Took the coordinates as longitude and latitude; --km-per-unit makes them planar.")
	}
	if len(unplaced) > 0 {
		l.note("Found no coordinates for %s: %s.", phrase.Count(len(unplaced), "node"), phrase.Some(unplaced, 4))
	}
}
