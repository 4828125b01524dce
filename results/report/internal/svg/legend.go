package svg

// Entry is one item of a legend: a line, a symbol, both, or only text.
type Entry struct {
	Label       string
	Line        Style
	Symbol      func(centre Point, radius float64) string
	SymbolStyle Style
}

// Legend sets entries in rows below a corner, and returns the height that they take.
func (c *Canvas) Legend(corner Point, width float64, entries []Entry) float64 {
	const rowHeight, gap = 16, 12
	if len(entries) == 0 {
		return 0
	}
	at := corner.Add(0, rowHeight/2)
	for _, e := range entries {
		sample := 0.0
		if e.Line != (Style{}) {
			sample = 24
		} else if e.Symbol != nil {
			sample = 15
		}
		label := Shorten(e.Label, width-sample)
		if at.X > corner.X && at.X+sample+TextWidth(label) > corner.X+width {
			at = Point{corner.X, at.Y + rowHeight}
		}
		if e.Line != (Style{}) {
			c.Path(Line(at, at.Add(sample-4, 0)), e.Line)
		}
		if e.Symbol != nil {
			c.Path(e.Symbol(at.Add((sample-4)/2, 0), 4), e.SymbolStyle)
		}
		font := Font{}
		if sample == 0 {
			font.Colour = Grey
		}
		c.Text(at.Add(sample, 0), label, font)
		at.X += sample + TextWidth(label) + gap
	}
	return at.Y + rowHeight/2 - corner.Y
}
