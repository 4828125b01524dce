package spectrum

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// tunedData counts the connections of each option, cuts their routes into segments,
// and lights each segment in as many blocks as there are lightpaths on it. Demands
// share segments, so no two solutions differ only in which lightpath has which block.
type tunedData struct {
	commonData
	grid
	Options    []string
	Candidates []*candidateRows
	Segments   []*segmentRows

	problem *problem
	choices []*choices
	cells   *gridBuilder
	// candidates holds the entries of Candidates by demand.
	candidates [][]*candidateRows
	segments   map[string]*segmentRows
}

// candidateRows describes a route in a mode as a flow from its first node to its last,
// in which each arc is a span: a part of the route that one segment could cover.
type candidateRows struct {
	Label string
	// Options lists those that include the candidate, weighted by how often.
	Options []algebra.Weighted
	// Start is the first node, and Stops are the nodes at which a span may end short of the last.
	Start algebra.Junction
	Stops []algebra.Junction
	Spans []string

	spans []span
}

// span covers the arcs of a route from one position up to another.
type span struct {
	from, to int
	segment  *segmentRows
}

func (s span) label() string { return algebra.Join(strconv.Itoa(s.from), strconv.Itoa(s.to)) }

// segmentRows describes blocks of one width on one set of arcs.
type segmentRows struct {
	Label string
	// Spans lists those that the segment serves, and FirstSlots the blocks that its fibers offer.
	Spans, FirstSlots []string

	firstSlots []int
}

// optionRows returns the rows of a demand whose connections are its options.
func optionRows(c *choices, demand int) demandRows {
	rows := newDemandRows(c.problem, demand)
	for i, option := range c.options {
		rows.add(algebra.Join(rows.Label, algebra.Ordinal(i)), c.optionGbps(option)/c.demand.gbps)
	}
	return rows
}

// tunedModel starts the solver from a known solution, which may be nil.
func tunedModel(routes routeSet, s scope, known solution) model {
	p := routes.problem
	m := &tunedData{commonData: commonData{scope: s, Guard: p.guard}, problem: p, choices: routes.choices,
		cells: newGridBuilder(p, s.Horizon), segments: map[string]*segmentRows{}}
	transponders, regenerators := term{Variable: "take"}, term{Variable: "span"}
	for i, c := range routes.choices {
		demand := optionRows(c, i)
		var candidates []*candidateRows
		for j := range c.candidates {
			rows := m.newCandidateRows(c, j, algebra.Join(demand.Label, algebra.Ordinal(j)))
			for _, stop := range rows.Stops {
				for _, out := range stop.Out {
					regenerators.add(algebra.Join(rows.Label, out), p.regeneratorCost)
				}
			}
			candidates = append(candidates, rows)
		}
		for j, option := range c.options {
			label := demand.Connections[j]
			for _, rows := range lists.At(candidates, option) {
				rows.Options = append(rows.Options, algebra.Weighted{Index: label, Weight: 1})
			}
			transponders.add(label, lists.Sum(option, func(candidate int) float64 { return c.modeAt(candidate).cost }))
		}
		m.Demands = append(m.Demands, demand)
		m.Options = append(m.Options, demand.Connections...)
		m.candidates = append(m.candidates, candidates)
	}
	m.Candidates = slices.Concat(m.candidates...)
	m.setCosts(transponders, regenerators)
	m.grid = m.cells.grid("light")
	stage := gen.Stage{Name: "spectrum", Template: "spectrum/tuned.tmpl", Data: m, Start: m.start(known)}
	return model{Stage: stage, scope: s, exact: routes.complete, read: m.read}
}

func (m *tunedData) newCandidateRows(c *choices, candidate int, label string) *candidateRows {
	route, mode := c.candidates[candidate].route, c.modeAt(candidate)
	rows := &candidateRows{Label: label}
	nodes := make([]algebra.Junction, len(route)+1)
	for from := range route {
		nodes[from].Label = strconv.Itoa(from)
		for to := from + 1; to <= len(route); to++ {
			whole := from == 0 && to == len(route)
			if !whole && !c.regenerates || !mode.reaches(route[from:to].Length(c.Km)) {
				continue
			}
			s := span{from, to, m.segment(route[from:to], mode.slots, c.demand.oneWay)}
			s.segment.Spans = append(s.segment.Spans, algebra.Join(label, s.label()))
			rows.spans = append(rows.spans, s)
			nodes[from].Out = append(nodes[from].Out, s.label())
			nodes[to].In = append(nodes[to].In, s.label())
		}
	}
	rows.Spans = lists.Map(rows.spans, span.label)
	rows.Start = nodes[0]
	if c.regenerates {
		rows.Stops = nodes[1:len(route)]
	}
	return rows
}

// segment returns the one that holds so many slots along a route, and makes it if it is new.
func (m *tunedData) segment(route topology.Path, slots int, oneWay bool) *segmentRows {
	arcs := slices.Sorted(slices.Values(m.problem.heldArcs(route, oneWay)))
	key := fmt.Sprint(slots, arcs)
	if m.segments[key] != nil {
		return m.segments[key]
	}
	s := &segmentRows{Label: "g" + strconv.Itoa(len(m.Segments)+1)}
	for b := blockAt(1, slots); b.last <= m.Horizon; b = blockAt(b.first+1, slots) {
		if m.problem.offers(b, route...) {
			s.firstSlots = append(s.firstSlots, b.first)
			m.cells.add(algebra.Join(s.Label, strconv.Itoa(b.first)), b, arcs)
		}
	}
	s.FirstSlots = lists.Map(s.firstSlots, strconv.Itoa)
	m.segments[key] = s
	m.Segments = append(m.Segments, s)
	return s
}

// start returns a solution as a point, or nil if the model lacks a part of it.
func (m *tunedData) start(known solution) gen.Point {
	if known == nil {
		return nil
	}
	point := gen.Point{}
	for _, c := range known {
		option, candidates := m.choices[c.Demand].optionOf(c)
		if option < 0 {
			return nil
		}
		point.Add(1, "take", m.Demands[c.Demand].Connections[option])
		for i, l := range c.Lightpaths {
			rows, from := m.candidates[c.Demand][candidates[i]], 0
			for _, s := range l.Segments {
				to := from + len(s.Route)
				at := slices.IndexFunc(rows.spans, func(s span) bool { return s.from == from && s.to == to })
				if at < 0 {
					return nil
				}
				point.Add(1, "span", rows.Label, rows.Spans[at])
				point.Add(1, "light", rows.spans[at].segment.Label, strconv.Itoa(s.FirstSlot))
				from = to
			}
		}
	}
	highest := max(m.LeastSlot, m.problem.score(known...).MaxSlot)
	point.Add(float64(highest), "max_slot")
	for slot := 1; slot <= highest; slot++ {
		point.Add(1, "used", strconv.Itoa(slot))
	}
	return point
}

// optionOf returns a connection's option, or -1, and the candidate of each of its lightpaths.
func (c *choices) optionOf(made connection) (option int, candidates []int) {
	for _, l := range made.Lightpaths {
		route := l.route()
		candidates = append(candidates, slices.IndexFunc(c.candidates, func(other candidate) bool {
			return other.mode == l.Mode && slices.Equal(other.route, route)
		}))
	}
	wanted := slices.Sorted(slices.Values(candidates))
	return slices.IndexFunc(c.options, func(option []int) bool {
		return slices.Min(option) == wanted[0] && slices.Max(option) == wanted[len(wanted)-1]
	}), candidates
}
