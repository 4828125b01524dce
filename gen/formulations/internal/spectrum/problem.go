package spectrum

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// defaultCost is that of a lightpath whose mode has none, or that has no mode.
const defaultCost = 1

// mode is a way to run a lightpath. That of a demand with its own slots has no name.
type mode struct {
	name                string
	gbps, reachKm, cost float64
	slots               int
	// regenerators is the fewest with which the mode joins its demand's ends.
	regenerators int
}

func (m mode) reaches(km float64) bool { return !math.IsInf(km, 1) && !tolerance.Less(m.reachKm, km) }

func readModes(params scenarios.Params) []mode {
	var modes []mode
	for i, row := range params.Table("modes") {
		m := mode{name: params["modes"].RowNames[i], gbps: row["gbps"], slots: int(row["slots"]), reachKm: math.Inf(1), cost: defaultCost}
		if reach, given := row["reach_km"]; given {
			m.reachKm = reach
		}
		if price, given := row["cost"]; given {
			m.cost = price
		}
		modes = append(modes, m)
	}
	return modes
}

// modesOf returns the modes as a demand's own slots and max_km leave them.
func modesOf(d scenarios.Demand, modes []mode) []mode {
	modes = slices.Clone(modes)
	if d.Slots != nil {
		modes = []mode{{gbps: d.Gbps, slots: *d.Slots, reachKm: math.Inf(1), cost: defaultCost}}
	}
	if d.MaxKm != nil {
		for i := range modes {
			modes[i].reachKm = min(modes[i].reachKm, *d.MaxKm)
		}
	}
	return modes
}

type demand struct {
	from, to int
	gbps     float64
	oneWay   bool
	// modes holds those that can join the demand's ends.
	modes []mode
	// route is nil unless it is given.
	route topology.Path
}

// roundUp raises the traffic to a multiple of what divides every rate, where the rates
// are whole Mbps. The same connections carry it, and no solver's tolerance can then
// take those that fall short by a few kbps for enough.
func (d *demand) roundUp() {
	const mbpsPerGbps = 1000
	var divisor int64
	for _, m := range d.modes {
		mbps := m.gbps * mbpsPerGbps
		if mbps != math.Trunc(mbps) {
			return
		}
		divisor = commonDivisor(divisor, int64(mbps))
	}
	if divisor > 0 {
		step := float64(divisor) / mbpsPerGbps
		d.gbps = step * float64(d.connectionsAt(step))
	}
}

// connectionsAt returns how many connections of one rate carry the demand.
func (d *demand) connectionsAt(gbps float64) int { return max(1, int(tolerance.Ceil(d.gbps/gbps))) }

// connectionRange returns the fewest connections that carry the demand, and the most
// of which none can be spared.
func (d *demand) connectionRange() (fewest, most int) {
	fewest = math.MaxInt
	for _, m := range d.modes {
		fewest, most = min(fewest, d.connectionsAt(m.gbps)), max(most, d.connectionsAt(m.gbps))
	}
	return fewest, most
}

func (d *demand) longestReach() (km float64) {
	for _, m := range d.modes {
		km = max(km, m.reachKm)
	}
	return km
}

// problem is the indexed scenario. Nothing changes it once it is made.
type problem struct {
	*topology.Network
	band
	demands         []demand
	regenerates     bool
	regeneratorCost float64
	// failures is nil unless lightpaths are protected.
	failures *survive.Failures
	// kmFrom holds the length of the shortest route between two nodes.
	kmFrom [][]float64
	// anyOneWay means that the two directions of a fiber may differ.
	anyOneWay bool
	widest    int
	// step divides the highest slot plus a guard band in some optimal design.
	step int
	// horizon is a number of slots within which any design can be placed at its cost.
	horizon int
	// litApart, if set, reports whether two demands may share slots, as they are never
	// lit together. Only the search heeds it, and a given route.
	litApart func(one, other int) bool
}

func newProblem(s *scenarios.Scenario) *problem {
	p := &problem{Network: topology.New(s), band: newBand(s),
		regenerates: s.Params.Has("regenerator_cost"), regeneratorCost: s.Params.Number("regenerator_cost")}
	if s.Params.Text("protection") == "dedicated" {
		p.failures = survive.OfFibers(p.Network)
	}
	p.kmFrom = p.Distances(p.Usable(p.Km))
	modes := readModes(s.Params)
	for _, listed := range s.Demands {
		d := demand{from: p.Node[listed.From], to: p.Node[listed.To], gbps: listed.Gbps, oneWay: listed.Directed}
		for _, m := range modesOf(listed, modes) {
			regenerators, joins := p.fewestRegenerators(d.from, d.to, m)
			if joins {
				m.regenerators = regenerators
				d.modes = append(d.modes, m)
				p.widest = max(p.widest, m.slots)
			}
		}
		d.roundUp()
		p.demands = append(p.demands, d)
		p.anyOneWay = p.anyOneWay || d.oneWay
	}
	p.horizon, p.step = p.safeHorizon(), p.slotStep()
	return p
}

func (p *problem) mayClash(one, other int) bool { return p.litApart == nil || !p.litApart(one, other) }

func (p *problem) protects() bool { return p.failures != nil }

// perConnection is the number of lightpaths of a connection.
func (p *problem) perConnection() int {
	if p.protects() {
		return 2
	}
	return 1
}

func (p *problem) arcs() int { return 2 * len(p.Edges) }

func (p *problem) fewestConnections() int {
	return lists.Sum(p.demands, func(d demand) int {
		fewest, _ := d.connectionRange()
		return fewest
	})
}

// fewestRegenerators searches breadth first, with a step to every node within reach.
func (p *problem) fewestRegenerators(from, to int, m mode) (count int, joins bool) {
	if m.reaches(p.kmFrom[from][to]) || !p.regenerates {
		return 0, m.reaches(p.kmFrom[from][to])
	}
	seen := make([]bool, p.Nodes)
	seen[from] = true
	for frontier := []int{from}; len(frontier) > 0; count++ {
		var next []int
		for _, node := range frontier {
			for other, km := range p.kmFrom[node] {
				if !seen[other] && m.reaches(km) {
					seen[other] = true
					next = append(next, other)
				}
			}
		}
		if seen[to] {
			return count, true
		}
		frontier = next
	}
	return 0, false
}

// safeHorizon stacks every block that there could be above the reserved slots. Sliding
// the blocks of any design down until they touch brings them within that height.
func (p *problem) safeHorizon() int {
	stacked := 0
	for _, d := range p.demands {
		_, most := d.connectionRange()
		widest := 0
		for _, m := range d.modes {
			widest = max(widest, m.slots)
		}
		stacked += most * p.perConnection() * (widest + p.guard)
	}
	// Where no fiber has a limit, a lightpath can keep one block across its regenerators.
	if p.regenerates && slices.ContainsFunc(p.limits, func(limit int) bool { return limit != unlimited }) {
		stacked *= p.Nodes - 1
	}
	highestLimit := slices.Max(append([]int{0}, p.limits...))
	return min(p.highestReserved+stacked, highestLimit)
}

// heldArcs returns the arcs on which a lightpath holds its slots, leaving out opposite
// arcs where every lightpath would hold both: the forward arc then stands for its fiber.
func (p *problem) heldArcs(route topology.Path, oneWay bool) []int {
	if oneWay {
		return route
	}
	arcs := make([]int, 0, 2*len(route))
	for _, arc := range route {
		forward := topology.Forward(topology.Edge(arc))
		arcs = append(arcs, forward)
		if p.anyOneWay {
			arcs = append(arcs, topology.Reverse(forward))
		}
	}
	return arcs
}
