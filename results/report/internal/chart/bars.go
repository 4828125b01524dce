package chart

import (
	"math"

	"github.com/lambdaplan/lambdaplan/results/report/internal/svg"
)

// Bars is a chart of horizontal bars.
type Bars struct {
	Axis string
	// Parts names the stacked parts of a bar, if there are several; at most three.
	Parts []string
	Rows  []Bar
}

// Bar is one row. Its note follows it, and is its total unless given.
type Bar struct {
	Label, Note string
	Values      []float64
}

// The parts differ in lightness too, for print in grey.
var partColours = []string{svg.Blue, svg.Orange, svg.Silver}

// SVG draws the chart.
func (b Bars) SVG(title string) []byte {
	const rowHeight, top, widestLabel = 17.0, 6.0, 170
	left, right, longest, whole := 0.0, 0.0, 0.0, true
	notes, used := make([]string, len(b.Rows)), make([]bool, len(partColours))
	for i, row := range b.Rows {
		total := 0.0
		for part, value := range row.Values {
			total, used[part] = total+value, used[part] || value > 0
		}
		if notes[i] = row.Note; row.Note == "" {
			notes[i] = Number(total)
		}
		left, right = max(left, min(svg.TextWidth(row.Label), widestLabel)+12), max(right, svg.TextWidth(notes[i])+10)
		longest, whole = max(longest, total), whole && total == math.Round(total)
	}
	scale, span, bottom := linearAxis(0, longest, whole), width-left-right, top+rowHeight*float64(len(b.Rows))
	var c svg.Canvas
	drawTicksBelow(&c, scale, svg.Point{X: left, Y: bottom}, span, bottom-top, b.Axis)
	for i, row := range b.Rows {
		at := svg.Point{X: left, Y: top + rowHeight*(float64(i)+0.5)}
		c.Group(row.Label+": "+notes[i], func() {
			c.Text(at.Add(-6, 0), svg.Shorten(row.Label, widestLabel), svg.Font{Anchor: "end"})
			for part, value := range row.Values {
				if length := span * scale.share(value); length > 0 {
					c.Path(svg.Box(at.Add(0, -6), length, 12), svg.Style{Fill: partColours[part]})
					at.X += length
				}
			}
			c.Text(at.Add(4, 0), notes[i], svg.Font{Halo: true})
		})
	}
	var legend []svg.Entry
	for part, name := range b.Parts {
		if used[part] {
			legend = append(legend, svg.Entry{Label: name, Symbol: svg.Square, SymbolStyle: svg.Style{Fill: partColours[part]}})
		}
	}
	bottom += axisDepth
	return c.Document(title, width, bottom+c.Legend(svg.Point{X: 8, Y: bottom}, width-16, legend)+2)
}

// axisDepth is the room below a chart for its ticks and axis title.
const axisDepth = 36

// drawTicksBelow draws a horizontal axis with its grid, thinning labels that would collide.
func drawTicksBelow(c *svg.Canvas, a axis, origin svg.Point, span, height float64, title string) {
	free := math.Inf(-1)
	for _, t := range a.ticks {
		at := origin.Add(span*a.share(t.value), 0)
		c.Path(svg.Line(at.Add(0, 3), at.Add(0, -height)), svg.Style{Stroke: svg.Mist, Width: 1})
		label := svg.Shorten(t.label, max(60, span/float64(len(a.ticks))-4))
		if half := svg.TextWidth(label) / 2; at.X-half > free {
			c.Text(svg.Point{X: min(at.X, width-half-1), Y: at.Y + 11}, label, svg.Font{Anchor: "middle", Colour: svg.Grey})
			free = at.X + half + 3
		}
	}
	half := svg.TextWidth(title) / 2
	c.Text(svg.Point{X: min(origin.X+span/2, width-half-4), Y: origin.Y + 26}, title, svg.Font{Anchor: "middle"})
}
