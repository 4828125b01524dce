package grooming

// The router finds a demand's cheapest route within a hop limit, for all searches and bounds. On each link
// the demand pays a unit cost for each unit of its size, plus an extra that the query works out. The
// algorithm is that of Bellman and Ford, with a round for each hop. The distances by unit cost alone
// are known beforehand, and cut it short as in A*.

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// router is not safe for concurrent use.
type router struct {
	*network
	unitCost []float64
	// toward[to][node] is the least unit cost from a node to a target.
	toward [][]float64
	// work is a clock that is the same on every machine. Each step of a search adds about
	// the time that it takes, in units of one scanned arc.
	work int

	// These are the working space of a query: each node's least distance so far, and its latest label.
	labels   []label
	distance []float64
	latest   []int
	route    []int
}

// label is a route to a node: an earlier label and one more link.
type label struct {
	node, link, previous int
	distance             float64
}

// query asks for the cheapest route that costs less than a budget.
type query struct {
	from, to, maxHops int
	size, budget      float64
	// arcs are those that the route may take. Its last link may be any.
	arcs [][]arc
	// extra is not negative; +Inf closes the link.
	extra func(link int) float64
}

func newRouter(n *network) *router {
	return &router{network: n, unitCost: make([]float64, len(n.Links)), toward: lists.Grid[float64](n.Nodes, n.Nodes),
		distance: slices.Repeat([]float64{math.Inf(1)}, n.Nodes), latest: make([]int, n.Nodes)}
}

// fullCostRouter charges a unit of traffic for a whole lightpath and a transit on each link.
func (n *network) fullCostRouter() *router {
	r := newRouter(n)
	r.setUnitCosts(func(link int) float64 { return n.Links[link].Cost + n.TransitCost })
	return r
}

// anyRoute returns the query for a unit of a demand, over all links and at any cost.
func (n *network) anyRoute(d Demand) query {
	return query{from: d.From, to: d.To, maxHops: d.MaxHops, size: 1, budget: math.Inf(1), arcs: n.arcs, extra: noExtra}
}

func noExtra(int) float64 { return 0 }

// setUnitCosts prices the links and finds all distances.
func (r *router) setUnitCosts(unitCost func(link int) float64) {
	for link := range r.unitCost {
		r.unitCost[link] = unitCost(link)
	}
	for to, row := range r.toward {
		for from, link := range r.into[to] {
			row[from] = math.Inf(1)
			if link != noLink {
				row[from] = r.unitCost[link]
			}
		}
	}
	r.work += closeDistances(r.toward)
}

// around returns at most the unit cost between two nodes without the link that joins them.
func (r *router) around(from, to int) float64 {
	least := math.Inf(1)
	for _, a := range r.arcs[from] {
		if cost := r.unitCost[a.link] + r.toward[to][a.head]; a.head != to && cost < least {
			least = cost
		}
	}
	return least
}

// closeDistances turns the lengths of direct links into least distances (Floyd and
// Warshall), and returns the work that took.
func closeDistances(distances [][]float64) (work int) {
	for node, row := range distances {
		row[node] = 0
	}
	for via, fromVia := range distances {
		for _, row := range distances {
			toVia := row[via]
			if math.IsInf(toVia, 1) {
				continue
			}
			row = row[:len(fromVia)]
			for node, onward := range fromVia {
				if toVia+onward < row[node] {
					row[node] = toVia + onward
				}
			}
			work += 1 + len(row)/8
		}
	}
	return work
}

// cheapest returns the links of the route and its cost, or nil. They hold until the next call.
// Only a strictly cheaper route to a node replaces another, so routes have no loops.
func (r *router) cheapest(q *query) ([]int, float64) {
	r.labels = append(r.labels[:0], label{node: q.from})
	r.distance[q.from] = 0
	arrival := label{link: noLink, distance: q.budget}
	for first, hops := 0, 1; first < len(r.labels); hops++ {
		end := len(r.labels)
		for at := first; at < end; at++ {
			r.arrive(q, at, &arrival)
		}
		for at := first; at < end && hops != q.maxHops; at++ {
			r.extend(q, at, end, arrival.distance)
		}
		first = end
	}
	for _, l := range r.labels {
		r.distance[l.node], r.latest[l.node] = math.Inf(1), 0
	}
	r.work += 4 * len(r.labels)
	if arrival.link == noLink {
		return nil, q.budget
	}
	r.route = append(r.route[:0], arrival.link)
	for at := arrival.previous; at > 0; at = r.labels[at].previous {
		r.route = append(r.route, r.labels[at].link)
	}
	slices.Reverse(r.route)
	return r.route, arrival.distance
}

// arrive tries the link from a label's node to the target.
func (r *router) arrive(q *query, at int, best *label) {
	here := &r.labels[at]
	link := r.link(here.node, q.to)
	if link == noLink {
		return
	}
	distance := here.distance + float64(q.size*r.unitCost[link])
	if distance >= best.distance {
		return
	}
	distance += q.extra(link)
	if distance < best.distance {
		*best = label{q.to, link, at, distance}
	}
}

// extend labels the neighbours of a label's node. Labels from nextRound on have one more hop.
func (r *router) extend(q *query, at, nextRound int, budget float64) {
	here, toward := r.labels[at], r.toward[q.to]
	if here.distance+float64(q.size*toward[here.node]) >= budget {
		return
	}
	r.work += len(q.arcs[here.node])
	for _, a := range q.arcs[here.node] {
		distance := here.distance + float64(q.size*r.unitCost[a.link])
		allowed := budget - float64(q.size*toward[a.head])
		if distance >= allowed || distance >= r.distance[a.head] || a.head == q.to {
			continue
		}
		distance += q.extra(a.link)
		if distance >= allowed || distance >= r.distance[a.head] {
			continue
		}
		if r.latest[a.head] < nextRound {
			r.latest[a.head] = len(r.labels)
			r.labels = append(r.labels, label{})
		}
		r.distance[a.head] = distance
		r.labels[r.latest[a.head]] = label{a.head, a.link, at, distance}
	}
}
