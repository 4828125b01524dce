// Package layout places a network's nodes, lines and labels. Equal inputs give equal
// drawings.
package layout

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/results/report/internal/svg"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Link joins two nodes, by their indices.
type Link [2]int

// Place returns a position for each node, at any scale, and whether those come from
// the nodes' coordinates. A node without any goes among its neighbours.
func Place(nodes []scenarios.Node, links []Link) (points []svg.Point, onMap bool) {
	points, known := project(nodes)
	var given []svg.Point
	for i, p := range points {
		if known[i] {
			given = append(given, p)
		}
	}
	if low, high := bounds(given); low == high || 2*len(given) < len(nodes) {
		return arrange(len(nodes), links), false
	}
	placeAmongNeighbours(points, known, links)
	return points, true
}

// project uses whichever kind of coordinates more nodes have, with north up.
func project(nodes []scenarios.Node) (points []svg.Point, known []bool) {
	var longitudes []float64
	planar, latitude := 0, 0.0
	for _, n := range nodes {
		if n.X != nil && n.Y != nil {
			planar++
		}
		if n.Lon != nil && n.Lat != nil {
			longitudes, latitude = append(longitudes, *n.Lon), latitude+*n.Lat
		}
	}
	west := westernmost(longitudes)
	points, known = make([]svg.Point, len(nodes)), make([]bool, len(nodes))
	for i, n := range nodes {
		if planar > len(longitudes) && n.X != nil && n.Y != nil {
			points[i], known[i] = svg.Point{X: *n.X, Y: -*n.Y}, true
		} else if planar <= len(longitudes) && n.Lon != nil && n.Lat != nil {
			// Equirectangular, true to scale at the mean latitude.
			shrink := math.Cos(latitude / float64(len(longitudes)) * math.Pi / 180)
			points[i], known[i] = svg.Point{X: math.Mod(*n.Lon-west+720, 360) * shrink, Y: -*n.Lat}, true
		}
	}
	return points, known
}

// westernmost returns the longitude east of the widest empty band, so that a network
// across the 180th meridian stays in one piece.
func westernmost(longitudes []float64) (west float64) {
	slices.Sort(longitudes)
	widest := -1.0
	for i, lon := range longitudes {
		gap := lon + 360 - longitudes[len(longitudes)-1]
		if i > 0 {
			gap = lon - longitudes[i-1]
		}
		if gap > widest {
			widest, west = gap, lon
		}
	}
	return west
}

func placeAmongNeighbours(points []svg.Point, known []bool, links []Link) {
	first := points[slices.Index(known, true)]
	for i := range points {
		if !known[i] {
			points[i] = first
		}
	}
	for range 100 {
		counts := make([]float64, len(points))
		previous := slices.Clone(points)
		for _, link := range links {
			for end, i := range link {
				if !known[i] {
					counts[i]++
					points[i] = points[i].Toward(previous[link[1-end]], 1/(counts[i]+1))
				}
			}
		}
	}
}

func bounds(points []svg.Point) (low, high svg.Point) {
	for i, p := range points {
		if i == 0 {
			low, high = p, p
		}
		low, high = svg.Point{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, svg.Point{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	return low, high
}

// Frame is the area of a drawing. Nodes keep Margin from its edges.
type Frame struct {
	Width, Height float64
	Margin        svg.Point
}

// Fit scales points into a frame of this width and whatever height suits them. A flat
// network is made up to half again as tall, or it would have no room for names.
func Fit(points []svg.Point, width float64, margin svg.Point) Frame {
	low, high := bounds(points)
	across, down, inner := high.X-low.X, high.Y-low.Y, width-2*margin.X
	scale := 0.0
	if extent := max(across, down/1.15); extent > 0 {
		scale = inner / extent
	}
	stretch := 1.0
	if down > 0 {
		stretch = min(max(0.7*across/down, 1), 1.5)
	}
	frame := Frame{width, max(down*scale*stretch, 0.3*inner) + 2*margin.Y, margin}
	centre := low.Toward(high, 0.5)
	for i, p := range points {
		points[i] = svg.Point{X: width/2 + (p.X-centre.X)*scale, Y: frame.Height/2 + (p.Y-centre.Y)*scale*stretch}
	}
	return frame
}

// Separate nudges points apart until they are gap from each other, as far as the
// frame allows.
func (f Frame) Separate(points []svg.Point, gap float64) {
	const goldenAngle = 2.399963
	for range 300 {
		moved := false
		for i := range points {
			for j := range i {
				distance := points[i].Distance(points[j])
				if distance >= gap-0.5 {
					continue
				}
				if moved = true; distance < 0.5 {
					sin, cos := math.Sincos(goldenAngle * float64(i))
					points[i] = points[i].Add(cos, sin)
					continue
				}
				push := -0.3 * (gap - distance) / distance
				points[i], points[j] = points[i].Toward(points[j], push), points[j].Toward(points[i], push)
			}
		}
		if !moved {
			return
		}
		for i, p := range points {
			points[i] = svg.Point{X: min(max(p.X, f.Margin.X), f.Width-f.Margin.X), Y: min(max(p.Y, f.Margin.Y), f.Height-f.Margin.Y)}
		}
	}
}
