package spectrum

import (
	"math"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// paperData has a flow over the arcs for each possible lightpath, mode and block.
type paperData struct {
	commonData
	grid
	Regenerates bool
	Arcs        []paperArc
	ArcLabels   []string
	// ArcKm weights each arc by its length.
	ArcKm      []algebra.Weighted
	Lightpaths []*paperLightpath
	Pairs      []paperPair
	// Closed lists the flows in blocks that a fiber does not have, or has reserved.
	Closed []string

	problem *problem
	cells   *gridBuilder
	// connections holds the lightpaths of each possible connection.
	connections [][]*paperLightpath
}

type paperArc struct {
	Label, From, To string
	Km              float64
}

// paperLightpath is one that a demand may or may not have.
type paperLightpath struct {
	Label, From, To string
	// PreviousModes lists the modes of the demand's working lightpath before this one, if any.
	PreviousModes []string
	Modes         []paperMode
	// ModeLabels and Blocks list the indices of all its modes, and of all their blocks.
	ModeLabels, Blocks []string
	// Reaches weights its modes by their reach. It is empty if none has a limit.
	Reaches []algebra.Weighted
	Reach   float64
	Nodes   []paperNode

	demand int
}

type paperMode struct {
	Label  string
	Blocks []string
}

// paperNode says whether light may enter a block at a node, and leave one.
type paperNode struct {
	Junction    algebra.Junction
	Adds, Drops bool
}

// paperPair is a working lightpath with the one that protects it.
type paperPair struct {
	Working, Protection *paperLightpath
	Rates               []paperRate
	Failures            []paperFailure
}

// paperRate lists the modes of the protection that are as fast as a working mode.
type paperRate struct {
	Working string
	AsFast  []string
}

type paperFailure struct {
	Label string
	// Fibers holds the label and the arcs of each fiber that goes down.
	Fibers []algebra.Fiber
}

func paperNonzeros(p *problem, s scope) (total float64) {
	const rowsOfAFlow = 3 // and those of its slots
	for _, d := range p.demands {
		_, connections := d.connectionRange()
		flows := float64(connections*p.perConnection()) * float64(s.Horizon) * float64(p.arcs())
		for _, m := range d.modes {
			total += float64(flows * float64(rowsOfAFlow+m.slots+p.guard))
		}
	}
	return total
}

// paperModel gives the solver no start, as it is the baseline.
func paperModel(p *problem, s scope) model {
	m := &paperData{commonData: commonData{scope: s, Guard: p.guard}, Regenerates: p.regenerates, ArcLabels: p.ArcLabels,
		problem: p, cells: newGridBuilder(p, s.Horizon)}
	for arc, label := range p.ArcLabels {
		m.Arcs = append(m.Arcs, paperArc{label, p.NodeLabels[p.Tail(arc)], p.NodeLabels[p.Head(arc)], p.Km(arc)})
		m.ArcKm = append(m.ArcKm, algebra.Weighted{Index: label, Weight: p.Km(arc)})
	}
	for demand := range p.demands {
		m.addDemand(demand)
	}
	m.setCosts(m.costTerms()...)
	m.grid = m.cells.grid("flow")
	return model{Stage: gen.Stage{Name: "flows", Template: "spectrum/paper.tmpl", Data: m}, scope: s, exact: true, read: m.read}
}

func (m *paperData) addDemand(demand int) {
	d, rows := m.problem.demands[demand], newDemandRows(m.problem, demand)
	var previous []string
	for number := 1; number <= rows.Most; number++ {
		working := m.addLightpath(demand, algebra.Join(rows.Label, strconv.Itoa(number)))
		working.PreviousModes, previous = previous, working.ModeLabels
		for i, mode := range d.modes {
			rows.add(working.ModeLabels[i], mode.gbps/d.gbps)
		}
		lightpaths := []*paperLightpath{working}
		if m.problem.protects() {
			protection := m.addLightpath(demand, working.Label+"p")
			lightpaths = append(lightpaths, protection)
			m.Pairs = append(m.Pairs, m.newPair(working, protection))
		}
		m.connections = append(m.connections, lightpaths)
	}
	m.Demands = append(m.Demands, rows)
}

func (m *paperData) addLightpath(demand int, label string) *paperLightpath {
	p, d := m.problem, &m.problem.demands[demand]
	l := &paperLightpath{Label: label, From: p.NodeLabels[d.from], To: p.NodeLabels[d.to], demand: demand}
	for node, junction := range p.Junctions() {
		between := p.regenerates && node != d.from && node != d.to
		l.Nodes = append(l.Nodes, paperNode{Junction: junction, Adds: between || node == d.from, Drops: between || node == d.to})
	}
	// No route is longer than all fibers together, so that stands for an unlimited reach.
	allKm := lists.Sum(lists.UpTo(len(p.Edges)), func(fiber int) float64 { return p.Km(topology.Forward(fiber)) })
	limited := slices.ContainsFunc(d.modes, func(m mode) bool { return !math.IsInf(m.reachKm, 1) })
	for i, modeLabel := range modeLabels(p, d) {
		mode := paperMode{Label: algebra.Join(label, modeLabel)}
		mode.Blocks = m.addBlocks(mode.Label, d.modes[i].slots, d.oneWay)
		l.Modes = append(l.Modes, mode)
		l.ModeLabels = append(l.ModeLabels, mode.Label)
		l.Blocks = append(l.Blocks, mode.Blocks...)
		if limited {
			l.Reaches = append(l.Reaches, algebra.Weighted{Index: mode.Label, Weight: min(d.modes[i].reachKm, allKm)})
		}
	}
	l.Reach = min(d.longestReach(), allKm)
	m.Lightpaths = append(m.Lightpaths, l)
	return l
}

func (m *paperData) addBlocks(modeLabel string, slots int, oneWay bool) (labels []string) {
	for b := blockAt(1, slots); b.last <= m.Horizon; b = blockAt(b.first+1, slots) {
		label := algebra.Join(modeLabel, strconv.Itoa(b.first))
		labels = append(labels, label)
		for arc, arcLabel := range m.ArcLabels {
			flow := algebra.Join(label, arcLabel)
			if m.problem.offers(b, arc) {
				m.cells.add(flow, b, m.problem.heldArcs(topology.Path{arc}, oneWay))
			} else {
				m.Closed = append(m.Closed, flow)
			}
		}
	}
	return labels
}

func (m *paperData) newPair(working, protection *paperLightpath) paperPair {
	p, d := m.problem, m.problem.demands[working.demand]
	pair := paperPair{Working: working, Protection: protection}
	for i, mode := range d.modes {
		rate := paperRate{Working: working.ModeLabels[i]}
		for j, other := range d.modes {
			if other.gbps >= mode.gbps {
				rate.AsFast = append(rate.AsFast, protection.ModeLabels[j])
			}
		}
		pair.Rates = append(pair.Rates, rate)
	}
	for f, failure := range p.failures.List {
		if p.failures.Excuses(f, d.from, d.to) {
			continue
		}
		rows := paperFailure{Label: "f" + algebra.Ordinal(f)}
		for _, fiber := range failure.Fibers {
			forward := topology.Forward(fiber)
			arcs := []string{p.ArcLabels[forward], p.ArcLabels[topology.Reverse(forward)]}
			rows.Fibers = append(rows.Fibers, algebra.Fiber{Label: p.FiberLabels[fiber], Arcs: arcs})
		}
		pair.Failures = append(pair.Failures, rows)
	}
	return pair
}

func (m *paperData) costTerms() []term {
	transponders, regenerators := term{Variable: "mode"}, term{Variable: "regenerate"}
	for _, l := range m.Lightpaths {
		for i, label := range l.ModeLabels {
			transponders.add(label, m.problem.demands[l.demand].modes[i].cost)
			for _, node := range l.Nodes {
				if node.Adds && node.Drops {
					regenerators.add(algebra.Join(label, node.Junction.Label), m.problem.regeneratorCost)
				}
			}
		}
	}
	return []term{transponders, regenerators}
}
