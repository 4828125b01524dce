package layerwise

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// pair is two nodes in order.
type pair struct{ from, to int }

// oneWay is one direction of a scenario's demand.
type oneWay struct {
	pair
	id, label string
	gbps      float64
}

// logicalProblem is the choice of lightpaths. It has a link for any two routers that
// fibers connect, and one demand for each pair's traffic, which demandOf finds.
type logicalProblem struct {
	*grooming.Problem
	demandOf map[pair]int
}

// problem is a scenario in numbers.
type problem struct {
	*topology.Network
	approach      string
	lightpathGbps float64
	// published means that the design is to come from the paper's models.
	published bool
	oneWays   []oneWay
	logical   logicalProblem
	// fewest has the routes of fewest usable fibers from each node.
	fewest []topology.Tree
}

func newProblem(run *gen.Run) *problem {
	s := run.Scenario
	p := &problem{Network: topology.New(s), approach: s.Params.Text(approach), lightpathGbps: s.Params.Number(lightpathGbps),
		published: run.Paper() && run.HasSolver}
	p.logical = logicalProblem{&grooming.Problem{Nodes: p.Nodes, Directed: true, Sharing: grooming.Split}, map[pair]int{}}
	// A router without traffic saves no port, since it could merge with any other. It can save wavelengths, though.
	hasRouter := slices.Repeat([]bool{run.Paper() || run.EditedTemplates || p.Limited}, p.Nodes)
	for i, d := range s.Demands {
		from, to := p.Node[d.From], p.Node[d.To]
		hasRouter[from], hasRouter[to] = true, true
		p.addTraffic(oneWay{pair{from, to}, d.ID, p.DemandLabels[i], d.Gbps})
		if !d.Directed {
			p.addTraffic(oneWay{pair{to, from}, d.ID, p.DemandLabels[i] + ".back", d.Gbps})
		}
	}
	for from := range p.Nodes {
		p.fewest = append(p.fewest, p.ShortestTree(from, p.Usable(topology.Hops)))
		for to := range p.Nodes {
			if from != to && hasRouter[from] && hasRouter[to] && p.connects(from, to) {
				p.logical.Links = append(p.logical.Links, grooming.Link{From: from, To: to, Cost: 1})
			}
		}
	}
	return p
}

func (p *problem) addTraffic(d oneWay) {
	if _, known := p.logical.demandOf[d.pair]; !known {
		p.logical.demandOf[d.pair] = len(p.logical.Demands)
		p.logical.Demands = append(p.logical.Demands, grooming.Demand{From: d.from, To: d.to})
	}
	p.logical.Demands[p.logical.demandOf[d.pair]].Size += d.gbps / p.lightpathGbps
	p.oneWays = append(p.oneWays, d)
}

func (p *problem) connects(from, to int) bool { return !math.IsInf(p.fewest[from].Distance[to], 1) }

// countsPorts reports whether the design's ports are those of the logical layer.
func (p *problem) countsPorts() bool { return p.approach != wavelengthsOnly }

// wavelengthsOn returns how many lightpaths a fiber arc may carry, or +Inf.
func (p *problem) wavelengthsOn(arc int) float64 { return p.Wavelengths(topology.Edge(arc)) }

// allows reports whether a lightpath from a node may take a fiber arc.
func (p *problem) allows(from, arc int) bool {
	hops := p.fewest[from].Distance
	return p.wavelengthsOn(arc) > 0 && (p.approach != portsOnly || hops[p.Tail(arc)]+1 == hops[p.Head(arc)])
}

func (p logicalProblem) endsOf(link int) pair { return pair{p.Links[link].From, p.Links[link].To} }

// ownLightpaths returns, for each node, the lightpaths that its own traffic fills in the busier direction.
func (p logicalProblem) ownLightpaths() []int {
	leaving, entering := p.OwnLightpaths()
	return lists.Map(lists.UpTo(p.Nodes), func(node int) int { return max(leaving[node], entering[node]) })
}
