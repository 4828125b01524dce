package rwa

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

const vacant = -1

// grid knows which request holds each wavelength of each arc, and the penalty for
// ejecting it.
//
// Penalties are kept by turn, which is an arc with the arc before it. A route that
// follows a lightpath for several arcs then pays for it once, where it joins.
type grid struct {
	graph              *topology.Graph
	wavelengths, words int
	// holders is by arc, then wavelength.
	holders []int32
	// load counts the wavelengths of each arc that are held or cannot be used.
	load []int
	// The turns into an arc are firstTurn[arc], for a route that starts there, and
	// that plus entry[before] for a route that comes by the arc before.
	firstTurn, entry []int
	penalties        lanes
}

func newGrid(p *Problem, wavelengths int) *grid {
	arcs := 2 * len(p.Graph.Edges)
	g := &grid{
		graph: p.Graph, wavelengths: wavelengths, words: wordsFor(wavelengths),
		holders: slices.Repeat([]int32{vacant}, arcs*wavelengths),
		load:    make([]int, arcs), firstTurn: make([]int, arcs+1), entry: make([]int, arcs),
	}
	for _, leaving := range p.Graph.Out {
		for i, arc := range leaving {
			opposite := topology.Reverse(arc)
			g.entry[opposite] = i + 1
		}
	}
	for arc := range arcs {
		degree := len(p.Graph.Out[p.Graph.Tail(arc)])
		g.firstTurn[arc+1] = g.firstTurn[arc] + 1 + degree
	}
	g.penalties = make(lanes, g.firstTurn[arcs]*g.words)
	for arc := range arcs {
		for wavelength := range g.words * lanesPerWord {
			if wavelength >= wavelengths {
				g.setPenalty(arc, wavelength, closed)
			} else if !p.Usable(arc, wavelength) {
				g.setPenalty(arc, wavelength, closed)
				g.load[arc]++
			}
		}
	}
	return g
}

// turn returns the penalties for taking an arc from an entry, which is 0 at a route's start.
func (g *grid) turn(entry, arc int) lanes {
	start := (g.firstTurn[arc] + entry) * g.words
	return g.penalties[start : start+g.words]
}

func (g *grid) setPenalty(arc, wavelength, penalty int) {
	for entry := range g.firstTurn[arc+1] - g.firstTurn[arc] {
		g.turn(entry, arc).set(wavelength, penalty)
	}
}

// cell returns the place of an arc's wavelength in holders.
func (g *grid) cell(arc, wavelength int) int { return arc*g.wavelengths + wavelength }

func (g *grid) holder(arc, wavelength int) int { return int(g.holders[g.cell(arc, wavelength)]) }

func (g *grid) hold(route topology.Path, wavelength, request, penalty int) {
	for i, arc := range route {
		g.holders[g.cell(arc, wavelength)] = int32(request)
		g.load[arc]++
		g.setPenalty(arc, wavelength, penalty)
		if i > 0 {
			g.turn(g.entry[route[i-1]], arc).set(wavelength, 0)
		}
	}
}

func (g *grid) release(route topology.Path, wavelength int) {
	for _, arc := range route {
		g.holders[g.cell(arc, wavelength)] = vacant
		g.load[arc]--
		g.setPenalty(arc, wavelength, 0)
	}
}
