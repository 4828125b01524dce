package own

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/labels"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
)

const mostRoutes = 1000

// Route is a loopless path over fibers.
type Route struct {
	// Label is its rank by length among the routes between its ends, from 1.
	Label               string
	Arcs, Fibers, Nodes []string
	Hops                int

	data *Data
	path topology.Path
}

// DisjointPair is two routes that no one fiber or risk group takes down together.
type DisjointPair struct {
	Label           string
	Working, Backup Route
}

// Failure is the failure of a fiber, a risk group or a node.
type Failure struct {
	Label, Kind, ID string
	Fibers, Arcs    []string
}

func (r Route) String() string        { return r.Label }
func (p DisjointPair) String() string { return p.Label }
func (f Failure) String() string      { return f.Label }

// Km returns the route's length, and fails if that of a fiber is unknown.
func (r Route) Km() (float64, error) {
	total := 0.0
	for _, arc := range r.path {
		km, err := r.data.OneWayFibers[arc].Km()
		if err != nil {
			return 0, err
		}
		total += km
	}
	return total, nil
}

func (d *Data) route(rank int, path topology.Path) Route {
	r := Route{Label: strconv.Itoa(rank), Nodes: []string{d.OneWayFibers[path[0]].From}, Hops: len(path), data: d, path: path}
	for _, arc := range path {
		fiber := d.OneWayFibers[arc]
		r.Arcs, r.Fibers, r.Nodes = append(r.Arcs, fiber.Label), append(r.Fibers, fiber.FiberLabel), append(r.Nodes, fiber.To)
	}
	return r
}

type routeQuery struct {
	from, to, count int
	reach           float64
}

func (d *Data) routeQuery(from, to string, wanted any, reach []any) (q routeQuery, err error) {
	source, isSource := d.node[from]
	target, isTarget := d.node[to]
	if !isSource || !isTarget || source == target {
		return q, fmt.Errorf("%q and %q are not the labels of two nodes", from, to)
	}
	q = routeQuery{from: source, to: target, reach: math.Inf(1)}
	q.count, err = count(wanted, mostRoutes)
	switch {
	case err != nil || len(reach) == 0:
		return q, err
	case len(reach) > 1:
		return q, errors.New("expected two nodes, a count, and at most a reach in km")
	}
	q.reach, err = algebra.Number(reach[0])
	if err == nil && !math.IsInf(q.reach, 1) {
		_, err = d.FiberKm()
	}
	return q, err
}

// length ranks routes: in km if every fiber has a length, and else in fibers. A fiber
// with no wavelengths is no route.
func (d *Data) length() topology.Weight {
	if slices.ContainsFunc(d.Fibers, func(f Fiber) bool { return f.km == nil }) {
		return d.network.Usable(topology.Hops)
	}
	return d.network.Usable(d.network.Km)
}

// Routes returns the shortest routes between two nodes, as many as are wanted and within the reach.
func (d *Data) Routes(from, to string, wanted any, reach ...any) ([]Route, error) {
	q, err := d.routeQuery(from, to, wanted, reach)
	if err != nil {
		return nil, err
	}
	return d.shortestRoutes(q), nil
}

func (d *Data) shortestRoutes(q routeQuery) []Route {
	routes, known := d.routes[q]
	if known {
		return routes
	}
	length := d.length()
	for i, path := range d.network.KShortest(q.from, q.to, q.count, length) {
		if !tolerance.Less(q.reach, path.Length(length)) {
			routes = append(routes, d.route(i+1, path))
		}
	}
	d.routes[q] = routes
	return routes
}

// DisjointPairs returns pairs of routes within the reach, by total length. The candidates
// are each of the shortest routes with its shortest backup, and the pair of least total
// length, which exists even where the shortest route leaves no backup.
func (d *Data) DisjointPairs(from, to string, wanted any, reach ...any) ([]DisjointPair, error) {
	q, err := d.routeQuery(from, to, wanted, reach)
	if pairs, known := d.disjointPairs[q]; known || err != nil {
		return pairs, err
	}
	length, failures := d.length(), d.failures()
	var candidates []survive.Pair
	offer := func(pair survive.Pair) {
		same := func(other survive.Pair) bool {
			return slices.Equal(pair[0], other[0]) && slices.Equal(pair[1], other[1])
		}
		longer := max(pair[0].Length(length), pair[1].Length(length))
		if failures.Safe(pair, q.from, q.to) && !tolerance.Less(q.reach, longer) && !slices.ContainsFunc(candidates, same) {
			candidates = append(candidates, pair)
		}
	}
	if least, found := failures.DisjointPair(q.from, q.to, length); found {
		offer(least)
	}
	for _, working := range d.shortestRoutes(q) {
		if backup, found := failures.Protection(working.path, q.from, q.to, length); found {
			offer(survive.Pair{working.path, backup})
		}
	}
	total := func(pair survive.Pair) float64 { return pair[0].Length(length) + pair[1].Length(length) }
	slices.SortStableFunc(candidates, func(a, b survive.Pair) int { return cmp.Compare(total(a), total(b)) })
	var pairs []DisjointPair
	for i, pair := range candidates[:min(len(candidates), q.count)] {
		pairs = append(pairs, DisjointPair{Label: algebra.Ordinal(i), Working: d.route(i+1, pair[0]), Backup: d.route(i+1, pair[1])})
	}
	d.disjointPairs[q] = pairs
	return pairs, nil
}

// Failures returns the failure of each fiber, and then that of each risk group.
func (d *Data) Failures() []Failure {
	var failures []Failure
	var risks []string
	for _, failure := range d.failures().List {
		failures = append(failures, d.failure(failure.Failure, failure.Fibers))
		if failure.Kind == design.RiskFailure {
			risks = append(risks, failure.ID)
		}
	}
	for e, fiber := range d.Fibers {
		failures[e].Label = fiber.Label
	}
	for i, label := range labels.OfLinks(risks) {
		failures[len(d.Fibers)+i].Label = label + labels.Risk
	}
	return failures
}

// NodeFailures returns the failure of each node, which takes its fibers down.
func (d *Data) NodeFailures() []Failure {
	failures := make([]Failure, len(d.Nodes))
	for i, node := range d.Nodes {
		failures[i] = d.failure(design.Failure{Kind: design.NodeFailure, ID: node.ID}, topology.Path(d.network.Out[i]).Edges())
		failures[i].Label = node.Label + labels.Node
	}
	return failures
}

func (d *Data) failure(what design.Failure, fibers []int) Failure {
	failure := Failure{Kind: string(what.Kind), ID: what.ID}
	for _, e := range fibers {
		failure.Fibers = append(failure.Fibers, d.Fibers[e].Label)
		failure.Arcs = append(failure.Arcs, d.Fibers[e].Arcs...)
	}
	return failure
}
