package mplsotn

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// routesData is what routes.tmpl sees.
type routesData struct {
	Optical    opticalData
	Lightpaths []routeData
	// Supplies is 1 at the first node of each and -1 at its second.
	Supplies []algebra.Commodity
	// Priced are those whose wavelength links count in the objective, and Lit those
	// that take a wavelength of their own.
	Priced, Lit []string
	Apart       []apart
	// Pooled means that the lightpaths in Spare and in Protection share wavelengths.
	Pooled            bool
	Spare, Protection []string
	Failures          []failureData
}

// routeData is a lightpath that may take the Open arcs, and not the Closed.
type routeData struct {
	Label        string
	Open, Closed []string
}

// apart is two routes that none of the Clashes may take together, but for the
// failure of the second's Ends and the clashes that are Excused.
type apart struct {
	First, Second string
	Ends          map[string]float64
	Excused       map[string]bool
	Clashes       []clash
}

// failureData is a failure with the lightpaths that it puts InUse.
type failureData struct {
	Label string
	InUse []string
}

// routesModel finds routes, and writes them where its lightpaths keep them. Both the
// paper's method and the tuned one use it.
type routesModel struct {
	*problem
	data  routesData
	ends  [][2]int
	paths []*topology.Path
	seen  map[string]int
}

func newRoutesModel(p *problem, room []float64) *routesModel {
	return &routesModel{problem: p, data: routesData{Optical: newOpticalData(p, room)}, seen: map[string]int{}}
}

// add adds a route to find, and returns its label, such as "spare,Paris,Lyon,2".
func (m *routesModel) add(kind string, ends [2]int, avoided bitset.Set, path *topology.Path) string {
	label := algebra.Join(kind, m.Label(ends[:]...))
	m.seen[label]++
	r := routeData{Label: algebra.Join(label, strconv.Itoa(m.seen[label]))}
	weight := m.finder.Avoiding(avoided)
	for arc, name := range m.ArcLabels {
		if math.IsInf(weight(arc), 1) {
			r.Closed = append(r.Closed, name)
		} else {
			r.Open = append(r.Open, name)
		}
	}
	m.data.Lightpaths = append(m.data.Lightpaths, r)
	m.data.Supplies = append(m.data.Supplies, algebra.Commodity{Label: r.Label, Supply: m.Supply(ends[0], ends[1])})
	m.ends = append(m.ends, ends)
	m.paths = append(m.paths, path)
	return r.Label
}

func (m *routesModel) keepApart(first, second string, ends [2]int, clashes []clash) {
	m.data.Apart = append(m.data.Apart, apart{first, second, m.Supply(ends[0], ends[1]), excusedClashes(m.problem, ends, clashes), clashes})
}

// routesNonzeros estimates the size of a model of so many routes, of which so many pairs are kept apart.
func routesNonzeros(p *problem, routes, pairs int) float64 {
	const perRouteArc, perPairArc = 6, 4
	return float64(len(p.ArcLabels)) * float64(perRouteArc*routes+perPairArc*pairs)
}

func (m *routesModel) stage(name string, share float64) gen.Stage {
	return gen.Stage{Name: name, Template: "mpls-otn/routes.tmpl", Data: &m.data, Share: share}
}

// point writes the present routes in the model's variables.
func (m *routesModel) point() gen.Point {
	point := gen.Point{}
	for i, path := range m.paths {
		m.AddPath(point, "route", m.data.Lightpaths[i].Label, *path)
	}
	return point
}

// read replaces the routes by those of a solver's point.
func (m *routesModel) read(point gen.Solution) error {
	for i, path := range m.paths {
		label := m.data.Lightpaths[i].Label
		route := m.FlowOf(point, "route", label).TakeOne(m.ends[i][0], m.ends[i][1])
		if route == nil {
			return scenarios.BadInput("the solution has no whole route for lightpath %s; a template must keep route whole and conserved", label)
		}
		*path = route
	}
	return nil
}

// workingRoutesModel is step III for the working lightpaths. With lookahead, it leaves a
// way for every protection lightpath and protection LSP that these routes could block.
func workingRoutesModel(t *task, working *layer, lookahead bool, under rules) *routesModel {
	m, clashes := newRoutesModel(t.problem, t.room), allClashes(t.problem)
	for i := range working.Lightpaths {
		lightpath := &working.Lightpaths[i]
		label := m.add("working", lightpath.Ends, nil, &lightpath.Route)
		m.data.Priced = append(m.data.Priced, label)
		m.data.Lit = append(m.data.Lit, label)
		if lookahead && t.backsWorking {
			backup := m.add("backup", lightpath.Ends, nil, &lightpath.Backup)
			m.data.Lit = append(m.data.Lit, backup)
			m.keepApart(label, backup, lightpath.Ends, clashes)
		}
	}
	switch {
	case lookahead && t.protectsAll:
		m.leaveWays(working, under, clashes)
	case lookahead && under == paperRules && t.backsWorking && !t.backsSpare:
		m.leaveWays(working, under, nodeClashes(t.problem))
	}
	return m
}

// leaveWays adds a route for each protection LSP, apart from those of its working lightpaths.
func (m *routesModel) leaveWays(working *layer, under rules, clashes []clash) {
	for _, alike := range lists.GroupBy(m.protected(working), func(k int) string { return fmt.Sprint(working.Hops[k]) }) {
		k := alike[0]
		ends := m.lsps[k].ends()
		way, _ := m.Shortest(ends[0], ends[1], m.finder.Avoiding(m.exclusionsOf(working, k, under).failures))
		label := m.add("way", ends, m.routerFailures(k, working.transitRouters(m.problem, k)), &way)
		for _, i := range working.Hops[k] {
			m.keepApart(m.data.Priced[i], label, ends, clashes)
		}
	}
}

// reserveStep is what a model of spare and protection routes decides and pays for.
type reserveStep int

const (
	// spareOnly and then protectionOnly are the paper's steps III and IV.
	spareOnly reserveStep = iota
	protectionOnly
	// spareAhead is spareOnly with a way left for each protection lightpath.
	spareAhead
	// together decides both, and asks of a shared pool only that it suffices.
	together
)

func reserveRoutesModel(r *reserves, step reserveStep) *routesModel {
	room := lists.Map(lists.UpTo(len(r.Edges)), func(e int) float64 { return r.wavelengths[e] - float64(r.used.working[e]) })
	m := newRoutesModel(r.problem, room)
	labels := m.addReserves(r, step)
	d := &m.data
	d.Pooled = r.pooled && step != spareOnly
	if !d.Pooled {
		d.Lit = slices.Concat(d.Spare, d.Protection)
	}
	switch {
	case step == spareOnly || step == spareAhead:
		d.Priced = d.Spare
		for e := range d.Optical.Fibers {
			d.Optical.Fibers[e].Price = 0
		}
	case step == protectionOnly && !d.Pooled:
		d.Priced = d.Protection
	default:
		d.Priced = d.Lit
	}
	switch {
	case d.Pooled && step == together:
		m.addFailures(r, labels)
	case d.Pooled:
		fibers := lists.Where(fiberClashes(r.problem), func(c clash) bool { return slices.Equal(c.First, c.Second) })
		for _, pair := range r.rivals() {
			d.Apart = append(d.Apart, apart{First: labels[pair[0]], Second: labels[pair[1]], Ends: r.Supply(pair[1].Ends[0], pair[1].Ends[1]), Clashes: fibers})
		}
	}
	return m
}

// addReserves adds the routes of a step, and returns their labels.
func (m *routesModel) addReserves(r *reserves, step reserveStep) map[*reserve]string {
	labels, clashes := map[*reserve]string{}, allClashes(r.problem)
	for i, x := range r.list {
		switch {
		case x.role == design.Spare:
			avoided := x.avoided
			if step == protectionOnly {
				avoided = r.failures.Set(lists.UpTo(len(r.Edges))...)
				avoided.Exclude(r.failures.Hitting(x.Route))
			}
			labels[x] = m.add("spare", x.Ends, avoided, x.path())
			m.data.Spare = append(m.data.Spare, labels[x])
		case step != spareOnly:
			labels[x] = m.add("backup", x.Ends, x.avoided, x.path())
			m.data.Protection = append(m.data.Protection, labels[x])
			if i > 0 && r.list[i-1].lightpath == x.lightpath {
				m.keepApart(labels[r.list[i-1]], labels[x], x.Ends, clashes)
			}
		}
	}
	return labels
}

// addFailures lists the failures that put both kinds of lightpath to use.
func (m *routesModel) addFailures(r *reserves, labels map[*reserve]string) {
	for _, f := range r.critical {
		called := lists.Where(r.list, func(x *reserve) bool { return slices.Contains(x.calledBy, f) })
		if len(lists.GroupBy(called, func(x *reserve) design.Role { return x.role })) > 1 {
			inUse := lists.Map(called, func(x *reserve) string { return labels[x] })
			m.data.Failures = append(m.data.Failures, failureData{failureLabel(r.problem, f), inUse})
		}
	}
}
