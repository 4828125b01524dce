// Package grooming chooses whole lightpaths for node pairs and routes demands over
// them at least cost, which is known as the network loading problem. It is the
// search and the bounds of layerwise, hop and mpls-otn, which differ only in their
// prices and rules. Traffic is measured in lightpaths, so a lightpath holds 1.
//
// Begin with engine.go, which works on a Problem as steps of a run. The parts that it uses are:
//
//	search.go          the search, which is anneal.go and, for split traffic, eliminate.go
//	bound.go           the bounds that need no solver
//	detours.go         the model of split traffic, whose answers read.go reads
//	neighbourhood.go   the model in which a solver improves a solution
package grooming

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// Sharing says how demands use the lightpaths of a link.
type Sharing int

const (
	// Split lets a demand take several routes; a link's lightpaths pool their capacity.
	Split Sharing = iota
	// Pooled gives each demand one route; a link's lightpaths pool their capacity.
	Pooled
	// Packed gives each demand one route, and one particular lightpath on each link.
	Packed
)

// Problem is a layer to design.
type Problem struct {
	Nodes int
	// Links are the node pairs that lightpaths may join, each at most once.
	Links   []Link
	Demands []Demand
	// Directed makes links and demands one-way.
	Directed bool
	Sharing  Sharing
	// TransitCost is paid for each unit of traffic at each node between a demand's ends.
	TransitCost float64
	Limits      []Limit
}

// Link is a node pair with the cost of each lightpath between its ends.
type Link struct {
	From, To int
	Cost     float64
}

// Demand is traffic between two different nodes. Under Packed, its Size is at most 1.
type Demand struct {
	From, To int
	Size     float64
	// MaxHops is the most links on its route; 0 means any number.
	MaxHops int
}

// Limit allows some links only so many lightpaths between them: those of one node
// pair, at one router or over one fiber.
type Limit struct {
	Links []int
	Most  int
}

// Other returns the end of the link that is not this node.
func (l Link) Other(node int) int { return l.From + l.To - node }

func (l Link) ends() [2]int { return [2]int{l.From, l.To} }

// arc is a link in one direction.
type arc struct{ link, head int }

// noLink marks a node pair that lightpaths may not join.
const noLink = -1

// network is a problem with its indexes.
type network struct {
	*Problem
	// arcs lists the arcs that leave each node, and into[to][from] is the link between two nodes.
	arcs [][]arc
	into [][]int
	// limitsOf lists the limits that count each link.
	limitsOf [][]int
}

func newNetwork(p *Problem) *network {
	n := &network{Problem: p, arcs: make([][]arc, p.Nodes), into: square(p.Nodes, noLink), limitsOf: make([][]int, len(p.Links))}
	for link, ends := range p.Links {
		n.addArcs(n.arcs, link)
		n.into[ends.To][ends.From] = link
		if !p.Directed {
			n.into[ends.From][ends.To] = link
		}
	}
	for limit, l := range p.Limits {
		for _, link := range l.Links {
			n.limitsOf[link] = append(n.limitsOf[link], limit)
		}
	}
	return n
}

// addArcs adds a link to lists of the arcs that leave each node.
func (p *Problem) addArcs(arcs [][]arc, link int) {
	ends := p.Links[link]
	arcs[ends.From] = append(arcs[ends.From], arc{link, ends.To})
	if !p.Directed {
		arcs[ends.To] = append(arcs[ends.To], arc{link, ends.From})
	}
}

func (p *Problem) removeArcs(arcs [][]arc, link int) {
	for _, node := range p.Links[link].ends() {
		arcs[node] = slices.DeleteFunc(arcs[node], func(a arc) bool { return a.link == link })
	}
}

// demandsByEnd lists the demands that start or end at each node.
func (p *Problem) demandsByEnd() [][]int {
	demands := make([][]int, p.Nodes)
	for demand, d := range p.Demands {
		demands[d.From] = append(demands[d.From], demand)
		demands[d.To] = append(demands[d.To], demand)
	}
	return demands
}

// countsLightpaths reports whether all lightpaths cost the same, and nothing else costs anything.
func (p *Problem) countsLightpaths() bool {
	return p.TransitCost == 0 && !slices.ContainsFunc(p.Links, func(l Link) bool { return l.Cost != p.Links[0].Cost || l.Cost == 0 })
}

func (p *Problem) sizes() []float64 {
	return lists.Map(p.Demands, func(d Demand) float64 { return d.Size })
}

// link returns the link from one node to another, or noLink.
func (n *network) link(from, to int) int { return n.into[to][from] }

// square returns a matrix with one value throughout.
func square[T int | float64](size int, value T) [][]T {
	cells := slices.Repeat([]T{value}, size*size)
	return slices.Collect(slices.Chunk(cells, max(1, size)))
}

// indexSet is a set of small numbers that lists them in the order in which they were added.
type indexSet struct {
	members []int
	has     []bool
}

func newIndexSet(size int) indexSet { return indexSet{has: make([]bool, size)} }

func (s *indexSet) add(i int) {
	if !s.has[i] {
		s.has[i] = true
		s.members = append(s.members, i)
	}
}

func (s *indexSet) clear() {
	for _, i := range s.members {
		s.has[i] = false
	}
	s.members = s.members[:0]
}

// traffic counts whole parts of a lightpath, so that loads add up and cancel exactly.
type traffic int64

const fullLightpath traffic = 1 << 40

// toTraffic rounds down, which lets demands that fill a lightpath exactly fit it.
func toTraffic(size float64) traffic {
	return max(1, traffic(size*(1-tolerance.Residue)*float64(fullLightpath)))
}

func (t traffic) size() float64 { return float64(t) * (1 / float64(fullLightpath)) }

// lightpaths returns how many lightpaths the traffic fills.
func (t traffic) lightpaths() int { return int((t + fullLightpath - 1) / fullLightpath) }

// wholePart rounds traffic down to whole lightpaths.
func (t traffic) wholePart() traffic { return t &^ (fullLightpath - 1) }
