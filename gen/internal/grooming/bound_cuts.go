package grooming

// Divide the nodes into groups. The links between different groups are a cut, and need a whole number of lightpaths:
// enough for the traffic that leaves each group, enough to connect the groups, and enough to carry each demand as often
// as it must pass from group to group. These inequalities hold whatever the hop limits.
//
// This file finds cuts that fractional lightpaths violate. It merges nodes along random links, most likely
// along those with many lightpaths (random contraction). It tries each partition on the way, and each new group against the rest.

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

const (
	// contractions is the number of random orders in which nodes are merged into ever
	// fewer groups, and separationWork caps the work on them.
	contractions, separationWork = 100, 10_000_000
	// mostCuts is how many are returned at a time, or two for each node if that is more.
	mostCuts = 60
	// metricGroups is the most groups between which distances are computed.
	metricGroups = 24
	// leastViolation is the shortfall, in lightpaths, that makes a cut worth adding.
	leastViolation = 0.02
)

// Cut says that some links need at least so many lightpaths between them.
type Cut struct {
	Links  []int `json:"links"`
	Needed int   `json:"needed"`
}

// separate returns the cuts on which these lightpaths fall short by at least a margin,
// deepest first. Transits are nodes without demands that some route is known to pass.
func (p *Problem) separate(random *rand.Rand, lightpaths []float64, transits []int, margin float64) []Cut {
	s := newSeparator(p, lightpaths, transits, margin)
	for node := range p.Nodes {
		s.tryGroup(singletons(p.Nodes), node)
	}
	s.tryPartition(singletons(p.Nodes))
	keys := make([]float64, len(p.Links))
	for trial := 0; trial < contractions && s.work < separationWork; trial++ {
		for _, link := range s.support {
			keys[link] = random.ExpFloat64() / lightpaths[link]
		}
		slices.SortFunc(s.support, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
		groups := singletons(p.Nodes)
		for _, link := range s.support {
			ends := p.Links[link]
			if groups[ends.From] != groups[ends.To] {
				groups.merge(ends.From, ends.To)
				s.tryPartition(groups)
				s.tryGroup(groups, ends.From)
			}
		}
	}
	slices.SortStableFunc(s.found, func(a, b deepCut) int { return cmp.Compare(b.depth, a.depth) })
	most := max(mostCuts, 2*p.Nodes)
	return lists.Map(s.found[:min(len(s.found), most)], func(c deepCut) Cut { return c.Cut })
}

// partition gives each node its group, named after the group's first node.
type partition []int

// singletons returns the partition with each node in a group of its own.
func singletons(nodes int) partition { return lists.UpTo(nodes) }

// merge joins the groups of two nodes.
func (p partition) merge(a, b int) {
	kept, gone := min(p[a], p[b]), max(p[a], p[b])
	for node, group := range p {
		if group == gone {
			p[node] = kept
		}
	}
}

// separator looks for the cuts that some lightpaths violate.
type separator struct {
	*Problem
	weights    []float64
	lightpaths []float64
	// support lists the links that have lightpaths.
	support  []int
	transits []int
	// isEnd marks the ends of demands, and connected means that demands tie them all together.
	isEnd     []bool
	connected bool
	margin    float64
	seen      map[string]bool
	found     []deepCut
	work      int
}

// deepCut is a cut with the squared distance by which it cuts off the lightpaths.
type deepCut struct {
	Cut
	depth float64
}

func newSeparator(p *Problem, lightpaths []float64, transits []int, margin float64) *separator {
	s := &separator{Problem: p, weights: p.Weights(), lightpaths: lightpaths, transits: transits, margin: margin,
		isEnd: make([]bool, p.Nodes), seen: map[string]bool{}}
	s.support = lists.Places(len(p.Links), func(link int) bool { return lightpaths[link] > 0 })
	groups := singletons(p.Nodes)
	for _, d := range p.Demands {
		s.isEnd[d.From], s.isEnd[d.To] = true, true
		if groups[d.From] != groups[d.To] {
			groups.merge(d.From, d.To)
		}
	}
	s.connected = !slices.ContainsFunc(p.Demands, func(d Demand) bool { return groups[d.From] != groups[p.Demands[0].From] })
	return s
}

// tryGroup tries the cut-set between a node's group and the rest.
func (s *separator) tryGroup(groups partition, member int) {
	sides := make(partition, s.Nodes)
	for node, group := range groups {
		if (group == groups[member]) != (groups[0] == groups[member]) {
			sides[node] = 1
		}
	}
	if !s.Directed {
		s.tryPartition(sides)
		return
	}
	isNew := s.visit(sides)
	if !isNew {
		return
	}
	leaving, _ := s.neededAt(sides, s.weights)
	for side := range 2 {
		s.add(leaving[side], func(l Link) bool { return sides[l.From] == side && sides[l.To] != side })
	}
}

// visit notes a partition, and reports whether it is new.
func (s *separator) visit(groups partition) bool {
	key := string(lists.Map(groups, func(group int) rune { return rune(group) }))
	seen := s.seen[key]
	s.seen[key] = true
	s.work += 4*s.Nodes + len(s.Demands)
	return !seen
}

func (s *separator) tryPartition(groups partition) {
	isNew := s.visit(groups)
	if isNew {
		needed := max(s.neededForEnds(groups), s.neededForHops(groups))
		s.add(needed, func(l Link) bool { return groups[l.From] != groups[l.To] })
	}
}

func (s *separator) add(needed int, crosses func(Link) bool) {
	shortfall := float64(needed)
	for _, link := range s.support {
		if crosses(s.Links[link]) {
			shortfall -= s.lightpaths[link]
		}
	}
	s.work += len(s.support)
	if needed == 0 || shortfall < s.margin {
		return
	}
	cut := Cut{Needed: needed}
	for link, ends := range s.Links {
		if crosses(ends) {
			cut.Links = append(cut.Links, link)
		}
	}
	s.work += len(s.Links)
	const leastDepth = 0.1
	depth := shortfall - s.margin + leastDepth
	if len(cut.Links) > 0 {
		s.found = append(s.found, deepCut{cut, depth * depth / float64(len(cut.Links))})
	}
}

// neededAt returns the lightpaths that must leave and enter each group. Two-way lightpaths do both.
func (p *Problem) neededAt(groups partition, weights []float64) (leaving, entering []int) {
	leaving, entering = make([]int, p.Nodes), make([]int, p.Nodes)
	out, in := make([]float64, p.Nodes), make([]float64, p.Nodes)
	if !p.Directed {
		entering, in = leaving, out
	}
	for demand, d := range p.Demands {
		if from, to := groups[d.From], groups[d.To]; from != to {
			leaving[from], entering[to] = 1, 1 // even for a demand without weight
			out[from] += weights[demand]
			in[to] += weights[demand]
		}
	}
	for group := range p.Nodes {
		leaving[group] = max(leaving[group], Needed(out[group]))
		entering[group] = max(entering[group], Needed(in[group]))
	}
	return leaving, entering
}

// neededForEnds counts the lightpaths between groups by their ends: each group needs
// enough for its own traffic, and all groups in use must be connected.
func (s *separator) neededForEnds(groups partition) int {
	leaving, entering := s.neededAt(groups, s.weights)
	hasEnd, hasTransit := make([]bool, s.Nodes), make([]bool, s.Nodes)
	for node, isEnd := range s.isEnd {
		hasEnd[groups[node]] = hasEnd[groups[node]] || isEnd
	}
	for _, node := range s.transits {
		hasTransit[groups[node]] = true
	}
	starts, ends, inUse := 0, 0, 0
	for group := range s.Nodes {
		starts += leaving[group]
		ends += entering[group]
		if hasTransit[group] && !hasEnd[group] && !s.Directed {
			ends += 2 // a route enters and leaves
		}
		if hasTransit[group] || hasEnd[group] {
			inUse++
		}
	}
	needed := max(starts, ends)
	if !s.Directed {
		needed = (ends + 1) / 2
	}
	if s.connected {
		return max(needed, inUse-1)
	}
	return needed
}

// neededForHops is a rounded metric inequality: the links between groups carry each
// demand as often as it must pass from one group to another.
func (s *separator) neededForHops(groups partition) int {
	number, count := make([]int, s.Nodes), 0
	for _, group := range lists.Distinct(groups) {
		number[group] = count
		count++
	}
	if count > metricGroups || count < 3 {
		return 0
	}
	hops := square(count, math.Inf(1))
	for _, ends := range s.Links {
		from, to := number[groups[ends.From]], number[groups[ends.To]]
		hops[from][to] = 1
		if !s.Directed {
			hops[to][from] = 1
		}
	}
	s.work += closeDistances(hops) + len(s.Links) + len(s.Demands)
	load, longest := 0.0, 0.0
	for demand, d := range s.Demands {
		crossings := hops[number[groups[d.From]]][number[groups[d.To]]]
		if !math.IsInf(crossings, 1) {
			load += float64(s.weights[demand] * crossings)
			longest = max(longest, crossings)
		}
	}
	return max(Needed(load), int(longest))
}
