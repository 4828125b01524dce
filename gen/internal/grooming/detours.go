package grooming

// The detour model routes split traffic without commodities. A detour takes part of the load of a node pair (i, j)
// off that pair, and puts it on a link (i, k) and on the pair (k, j), whose load may be detoured in turn. What
// stays on a pair must fit its lightpaths. This file makes the model's sets.

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// DetourData is the routing of split traffic by detours, as the block "detour capacity" sees it.
type DetourData struct {
	// Pairs label the links, and Nodes has each node with those that start and end there.
	Pairs []string
	Nodes []algebra.Junction
	Loads []PairLoad
	Cuts  []LabelledCut
}

// PairLoad is a pair of nodes that links connect, directly or not.
type PairLoad struct {
	Pair string
	// Linked means that lightpaths may join the pair.
	Linked bool
	Demand float64
	// Needed lightpaths hold the Demand alone, and the last of them holds the Remainder.
	Needed    int
	Remainder float64
	// Leaving are the detours that take load off the pair, Entering those that use it.
	Leaving, Entering []string
}

// LabelledCut is a Cut for a template.
type LabelledCut struct {
	Label  string
	Pairs  []string
	Needed int
}

// DetourData returns the sets of a model with these cuts.
func (p *Problem) DetourData(nodeLabels []string, cuts []Cut) DetourData {
	data := DetourData{Loads: newNetwork(p).pairLoads(nodeLabels)}
	data.Pairs, data.Nodes = p.Junctions(nodeLabels)
	data.Cuts = LabelCuts(cuts, data.Pairs)
	return data
}

// LabelCuts returns cuts as the block "lightpath cuts" sees them, given the label of each link.
func LabelCuts(cuts []Cut, pairs []string) (labelled []LabelledCut) {
	for number, cut := range cuts {
		labelled = append(labelled, LabelledCut{Label: algebra.Ordinal(number), Pairs: lists.At(pairs, cut.Links), Needed: cut.Needed})
	}
	return labelled
}

// Junctions returns the label of each link, and each node with the links that start and end there.
func (p *Problem) Junctions(nodeLabels []string) (pairs []string, nodes []algebra.Junction) {
	nodes = lists.Map(nodeLabels, func(label string) algebra.Junction { return algebra.Junction{Label: label} })
	for _, link := range p.Links {
		first, second := p.ordered(link.From, link.To)
		label := algebra.Join(nodeLabels[first], nodeLabels[second])
		pairs = append(pairs, label)
		nodes[first].Out = append(nodes[first].Out, label)
		nodes[second].In = append(nodes[second].In, label)
	}
	return pairs, nodes
}

// ordered gives a two-way pair one order.
func (p *Problem) ordered(from, to int) (int, int) {
	if p.Directed {
		return from, to
	}
	return min(from, to), max(from, to)
}

func (n *network) pairLoads(labels []string) []PairLoad {
	connections := newRouter(n)
	connections.setUnitCosts(func(int) float64 { return 1 })
	var loads []PairLoad
	var pairs [][2]int
	index := square(n.Nodes, -1)
	for from := range n.Nodes {
		for to := range n.Nodes {
			first, _ := n.ordered(from, to)
			if from != to && first == from && !math.IsInf(connections.toward[to][from], 1) {
				index[from][to] = len(loads)
				pairs = append(pairs, [2]int{from, to})
				loads = append(loads, PairLoad{Pair: algebra.Join(labels[from], labels[to]), Linked: n.link(from, to) != noLink})
			}
		}
	}
	loadOf := func(from, to int) *PairLoad {
		first, second := n.ordered(from, to)
		return &loads[index[first][second]]
	}
	for demand, weight := range n.Weights() {
		loadOf(n.Demands[demand].From, n.Demands[demand].To).Demand += weight
	}
	for i, pair := range pairs {
		load, from, to := &loads[i], pair[0], pair[1]
		load.Needed, load.Remainder = Needed(load.Demand), Remainder(load.Demand)
		for _, a := range n.arcs[from] {
			if a.head == to || math.IsInf(connections.toward[to][a.head], 1) {
				continue
			}
			detour := algebra.Join(labels[from], labels[a.head], labels[to])
			firstLeg, secondLeg := loadOf(from, a.head), loadOf(a.head, to)
			load.Leaving = append(load.Leaving, detour)
			firstLeg.Entering = append(firstLeg.Entering, detour)
			secondLeg.Entering = append(secondLeg.Entering, detour)
		}
	}
	return loads
}

// Detours estimates the number of detours, each of which is a variable with four nonzeros.
func (p *Problem) Detours() int { return len(p.Links) * p.Nodes }
