package chart

import (
	"math"

	"github.com/lambdaplan/lambdaplan/results/report/internal/svg"
)

// Lines is a chart of series over a common axis.
type Lines struct {
	X, Y string
	LogX bool
	// Categories, if given, label the x values 0, 1, 2...
	Categories []string
	// Steps holds each value until the next, and the last until Until.
	Steps bool
	Until float64
	// FromZero starts the x axis at 0, and Percent fixes the y axis at 0 to 100.
	FromZero, Percent bool
	Series            []Series
}

// Series is one line. Its points are in order of X.
type Series struct {
	Name   string
	Points []Point
}

// Point is a value, with a range drawn around it if Low is below High.
type Point struct{ X, Y, Low, High float64 }

// look tells series apart by dash and symbol as well as by colour.
func look(i int) svg.Entry {
	colours := []string{svg.Blue, svg.Vermilion, svg.Green, svg.Ink, svg.Orange, svg.Purple, svg.Sky}
	dashes := []string{"", "6 3", "2 2", "8 2 2 2", "11 3"}
	symbols := []func(svg.Point, float64) string{svg.Circle, svg.Square, svg.Triangle, svg.Diamond}
	colour := colours[i%len(colours)]
	return svg.Entry{
		Line:   svg.Style{Stroke: colour, Width: 1.8, Dash: dashes[i%len(dashes)]},
		Symbol: symbols[i%len(symbols)], SymbolStyle: svg.Style{Fill: colour, Stroke: svg.White, Width: 0.6},
	}
}

func (l Lines) axes() (x, y axis) {
	low, high := svg.Point{X: math.Inf(1), Y: math.Inf(1)}, svg.Point{X: math.Inf(-1), Y: math.Inf(-1)}
	wholeX, wholeY := !l.Steps, true
	for _, s := range l.Series {
		for _, p := range s.Points {
			if p.Low >= p.High {
				p.Low, p.High = p.Y, p.Y
			}
			low, high = svg.Point{X: min(low.X, p.X), Y: min(low.Y, p.Low)}, svg.Point{X: max(high.X, p.X), Y: max(high.Y, p.High)}
			wholeX, wholeY = wholeX && p.X == math.Round(p.X), wholeY && p.Y == math.Round(p.Y)
		}
	}
	if low.X > high.X {
		low, high = svg.Point{X: 1}, svg.Point{X: 1}
	}
	if l.FromZero {
		low.X = 0
	}
	if l.Steps {
		high.X = max(high.X, l.Until)
	}
	if l.Percent {
		low.Y, high.Y = 0, 100
	}
	switch y = linearAxis(low.Y, high.Y, wholeY); {
	case l.Categories != nil:
		return categoryAxis(l.Categories), y
	case l.LogX:
		return logAxis(low.X, high.X), y
	default:
		return linearAxis(low.X, high.X, wholeX), y
	}
}

// SVG draws the chart.
func (l Lines) SVG(title string) []byte {
	const top, height, right, mostSymbols = 10.0, 170.0, 14.0, 25
	x, y := l.axes()
	left := 0.0
	for _, t := range y.ticks {
		left = max(left, svg.TextWidth(t.label)+28)
	}
	origin, span := svg.Point{X: left, Y: top + height}, width-left-right
	place := func(px, py float64) svg.Point { return origin.Add(span*x.share(px), -height*y.share(py)) }
	var c svg.Canvas
	drawTicksBelow(&c, x, origin, span, height, l.X)
	for _, t := range y.ticks {
		at := origin.Add(0, -height*y.share(t.value))
		c.Path(svg.Line(at.Add(-3, 0), at.Add(span, 0)), svg.Style{Stroke: svg.Mist, Width: 1})
		c.Text(at.Add(-6, 0), t.label, svg.Font{Anchor: "end", Colour: svg.Grey})
	}
	c.Text(svg.Point{X: 10, Y: top + height/2}, svg.Shorten(l.Y, height+2*top), svg.Font{Anchor: "middle", Upright: true})

	var legend []svg.Entry
	for i, s := range l.Series {
		entry := look(i)
		if entry.Label = s.Name; s.Name != "" {
			legend = append(legend, entry)
		}
		if len(s.Points) == 0 {
			continue
		}
		c.Group(s.Name, func() {
			c.Path(svg.Line(l.corners(s, place)...), entry.Line)
			for j, p := range s.Points {
				if p.Low < p.High {
					low, high := place(p.X, p.Low), place(p.X, p.High)
					c.Path(svg.Line(low, high)+svg.Line(low.Add(-3, 0), low.Add(3, 0))+svg.Line(high.Add(-3, 0), high.Add(3, 0)),
						svg.Style{Stroke: entry.Line.Stroke, Width: 1})
				}
				if j%(1+len(s.Points)/mostSymbols) == 0 {
					c.Path(entry.Symbol(place(p.X, p.Y), 3), entry.SymbolStyle)
				}
			}
		})
	}
	bottom := origin.Y + axisDepth
	return c.Document(title, width, bottom+c.Legend(svg.Point{X: 8, Y: bottom}, width-16, legend)+2)
}

func (l Lines) corners(s Series, place func(x, y float64) svg.Point) []svg.Point {
	var corners []svg.Point
	for i, p := range s.Points {
		if l.Steps && i > 0 {
			corners = append(corners, place(p.X, s.Points[i-1].Y))
		}
		corners = append(corners, place(p.X, p.Y))
	}
	if last := s.Points[len(s.Points)-1]; l.Steps && l.Until > last.X {
		corners = append(corners, place(l.Until, last.Y))
	}
	return corners
}
