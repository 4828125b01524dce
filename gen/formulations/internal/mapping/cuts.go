package mapping

import (
	"math/big"
	"reflect"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// cut is a set of IP links that limits what one failure may take down. The links
// that leave a set of routers must carry each other's traffic, so the survivable
// fraction is at most the share of them that survives. The same holds for their
// share of the total length under any metric on the routers (Onaga and Kakusho,
// 1971; Iri, 1971), since no detour is shorter than the link that it replaces.
type cut struct {
	// Links is in ascending order. Their Lengths are all 1 for a set of routers.
	Links, Lengths []int
	// Ceiling, if set, makes this a cut of another kind: with all of Links down,
	// the survivable fraction is at most this.
	Ceiling *big.Rat `json:",omitempty"`
	// Assumed marks a Ceiling that is not proven. The heuristic keeps to it; the bound and the model may not.
	Assumed bool `json:",omitempty"`
	// Group is the one failure for which the cut holds, or everyFailure. A risk group
	// that excuses some links leaves a smaller IP layer, with tighter cuts of its own.
	Group int `json:",omitempty"`
}

// everyFailure is no risk group's index, as the fibers come first.
const everyFailure = 0

func unitCut(links []int, group int) cut {
	return cut{Links: links, Lengths: slices.Repeat([]int{1}, len(links)), Group: group}
}

// singleRouterCuts returns the links of each router as a cut.
func singleRouterCuts(ip *topology.Graph) []cut {
	cuts := lists.Map(ip.Out, func(arcs []int) cut { return unitCut(topology.Path(arcs).Edges(), everyFailure) })
	return withCuts(nil, cuts...)
}

// withCuts returns a list with those cuts added that are new to it.
func withCuts(known []cut, found ...cut) []cut {
	known = slices.Clip(known) // threads share it
	for _, c := range found {
		same := func(other cut) bool { return slices.Equal(c.Links, other.Links) && reflect.DeepEqual(c, other) }
		if len(c.Links) > 0 && !slices.ContainsFunc(known, same) {
			known = append(known, c)
		}
	}
	return known
}

// mostDown returns, by failure, the length that it may take down.
func (c cut) mostDown(n need, failures int) []float64 {
	total := algebra.Total(c.Lengths)
	most := total
	if c.Ceiling == nil {
		most = n.mostDown(total)
	} else if !n.metBy(c.Ceiling) {
		most--
	}
	if c.Group == everyFailure {
		return slices.Repeat([]float64{float64(most)}, failures)
	}
	byFailure := slices.Repeat([]float64{float64(total)}, failures)
	byFailure[c.Group] = float64(most)
	return byFailure
}

// limits is what a layout must keep to under a need, as far as its cuts are known. The
// limits form a table, with a column for each failure. The first row limits the
// lightpaths on each fiber. Each further row limits the length of one cut that is down.
type limits struct {
	*problem
	need need
	cuts []cut
	most table
	// ofLink lists the cuts that each link is in.
	ofLink [][]membership
}

// table holds a number for each limit, row after row.
type table []float64

const wavelengthRow, firstCutRow = 0, 1

// membership is the row of a cut, and a link's length in it.
type membership struct {
	row    int
	length float64
}

func newLimits(p *problem, n need, cuts []cut) *limits {
	l := &limits{problem: p, need: n, most: make(table, len(p.failures.List)), ofLink: make([][]membership, p.links())}
	for fiber := range p.Edges {
		l.most[fiber] = min(p.Wavelengths(fiber), p.mostLightpaths(fiber))
	}
	l.extend(cuts)
	return l
}

// extend takes in the cuts at the end of the list that are new, and reports whether there were any.
func (l *limits) extend(cuts []cut) bool {
	added := cuts[len(l.cuts):]
	for _, c := range added {
		for i, link := range c.Links {
			l.ofLink[link] = append(l.ofLink[link], membership{firstCutRow + len(l.cuts), float64(c.Lengths[i])})
		}
		l.cuts = append(l.cuts, c)
		l.most = append(l.most, c.mostDown(l.need, len(l.failures.List))...)
	}
	return len(added) > 0
}

func (l *limits) row(t table, row int) []float64 {
	width := len(l.failures.List)
	return t[row*width:][:width]
}

// padded returns a copy of a table, with zeros for the limits that it lacks.
func (l *limits) padded(t table) table {
	whole := make(table, len(l.most))
	copy(whole, t)
	return whole
}

// addLoad adds what a link's routes count towards each limit, or takes it off if the sign is -1.
func (l *limits) addLoad(load table, link int, r fiberRoutes, sign float64) {
	for _, route := range r {
		for _, arc := range route {
			l.row(load, wavelengthRow)[topology.Edge(arc)] += sign
		}
	}
	for _, f := range l.takingDown(link, r) {
		for _, member := range l.ofLink[link] {
			l.row(load, member.row)[f] += float64(sign * member.length)
		}
	}
}

// loadOf returns what a layout counts towards each limit.
func (l *limits) loadOf(routesOf layout) table {
	load := l.padded(nil)
	for link, r := range routesOf {
		l.addLoad(load, link, r, 1)
	}
	return load
}
