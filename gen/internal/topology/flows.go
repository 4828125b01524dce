package topology

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/parse/paths"
)

// Flow is a solved flow over a graph.
type Flow struct{ *paths.Flow }

// Flow returns the flow with a value on each arc.
func (g *Graph) Flow(value func(arc int) float64) Flow {
	return Flow{paths.NewFlow(2*len(g.Edges), func(arc int) (int, int, float64) { return g.Tail(arc), g.Head(arc), value(arc) })}
}

// TakeWhole takes up to so many paths of one unit each out of the flow.
func (f Flow) TakeWhole(from, to, most int) (taken []Path) {
	for _, path := range f.Take(from, to, float64(most)) {
		taken = append(taken, slices.Repeat([]Path{path.Arcs}, int(math.Round(path.Amount)))...)
	}
	return taken
}

// TakeOne takes one such path, or returns nil.
func (f Flow) TakeOne(from, to int) Path {
	if taken := f.TakeWhole(from, to, 1); len(taken) > 0 {
		return taken[0]
	}
	return nil
}
