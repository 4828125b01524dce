package grooming

// This file draws the random parts of a ruin (ruin.go) from the annealing's present state: pools of
// capacity that are in use, and rewirings. A rewiring drops a lightpath, adds one, moves one, swaps the
// ends of two, merges two that meet at a router, or relocates a router. New lightpaths are drawn near present
// ones, or as shortcuts of present routes, since few others are of any use.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// The chances of each kind of rewiring. The rest move a lightpath to another link.
const dropChance, addChance, swapChance, mergeChance = 0.27, 0.1, 0.11, 0.15

type sampler struct{ *state }

// randomRewiring returns one of the kind that a number from 0 to 1 picks, or noRewiring. The highest numbers pick relocations.
func (s sampler) randomRewiring(kind, relocationChance float64) rewiring {
	if kind >= 1-relocationChance {
		return s.relocation()
	}
	r, p := noRewiring, s.randomPool()
	a := s.endsOf(p)
	switch {
	case kind < dropChance:
		r.dropped[0] = s.emptierPool().link
	case kind < dropChance+addChance:
		r.added[0] = s.shortcut(p)
	case kind < dropChance+addChance+swapChance:
		r = s.swapEnds(a, s.endsOf(s.poolAt(s.neighbour(a.to))))
	case kind < dropChance+addChance+swapChance+mergeChance:
		r = s.merge(s.endsOf(p))
	default:
		r = moveOne(a.link, s.alternative(a, p))
	}
	return r
}

// merge replaces two lightpaths at a node by one that passes it, or the other way round.
func (s sampler) merge(a lightpathEnds) rewiring {
	if s.coin() {
		return s.bypass(a)
	}
	return s.stopAt(a, s.neighbour(a.to))
}

func (s sampler) bypass(a lightpathEnds) rewiring {
	next := s.poolAt(a.to).link
	ends := s.Links[next]
	if next == a.link || ends.From != a.to && ends.To != a.to {
		return noRewiring
	}
	return rewiring{dropped: [2]int{a.link, next}, added: [2]int{s.link(a.from, ends.Other(a.to)), noLink}}
}

func (s sampler) stopAt(a lightpathEnds, middle int) rewiring {
	added := [2]int{s.link(a.from, middle), s.link(middle, a.to)}
	if added[0] == noLink || added[1] == noLink {
		return noRewiring
	}
	return rewiring{dropped: [2]int{a.link, noLink}, added: added}
}

// relocation is a merge that keeps the number of lightpaths, as in the Or-opt move for tours (Or, 1976). It takes a
// router out from between two lightpaths and attaches it nearby, or puts one into a lightpath and drops one of its own.
func (s sampler) relocation() rewiring {
	a := s.endsOf(s.randomPool())
	nearby := s.neighbour(s.neighbour(a.to))
	if s.coin() {
		r := s.bypass(a)
		r.added[1] = s.link(a.to, nearby)
		if slices.Contains(r.added[:], noLink) {
			return noRewiring
		}
		return r
	}
	if s.coin() {
		nearby = s.neighbour(a.to)
	}
	r, own := s.stopAt(a, nearby), s.poolAt(nearby).link
	if r == noRewiring || own == a.link || slices.Contains(r.added[:], own) {
		return noRewiring
	}
	r.dropped[1] = own
	return r
}

// alternative returns a link that might take over from a pool's: one with an end
// moved to a neighbour, or a shortcut for a demand there or nearby.
func (s sampler) alternative(a lightpathEnds, p *pool) int {
	const ownChance, nearChance = 0.3, 0.3
	kind := s.random.Float64()
	switch {
	case kind < ownChance:
		return s.shortcut(p)
	case kind < ownChance+nearChance:
		return s.shortcut(s.poolAt(a.from))
	case s.coin():
		return s.link(a.from, s.neighbour(a.to))
	default:
		return s.link(s.neighbour(a.from), a.to)
	}
}

// shortcut returns a link that could replace two or three hops of one of a pool's demands.
func (s sampler) shortcut(p *pool) int {
	demand := lists.Pick(s.random, p.users)
	route := s.routings[demand].lastRoute()
	first := s.random.IntN(max(1, len(route)-1))
	hops := 2 + s.random.IntN(2)
	from := s.nodeAfter(s.Demands[demand].From, route[:first])
	return s.link(from, s.nodeAfter(from, route[first:min(len(route), first+hops)]))
}

// nodeAfter returns the node that these pools lead to from a node.
func (s sampler) nodeAfter(node int, route []*pool) int {
	for _, p := range route {
		node = s.Links[p.link].Other(node)
	}
	return node
}

// endsOf returns the link of a pool, in a random direction if it is two-way.
func (s sampler) endsOf(p *pool) lightpathEnds {
	ends := s.Links[p.link]
	if !s.Directed && s.coin() {
		return lightpathEnds{p.link, ends.To, ends.From}
	}
	return lightpathEnds{p.link, ends.From, ends.To}
}

// neighbour returns a node that a lightpath joins to this one, or the node itself if there is none.
// In a wide move, any link will do.
func (s sampler) neighbour(node int) int {
	arcs := s.layer.open[node]
	if s.wide {
		arcs = s.arcs[node]
	}
	if len(arcs) == 0 {
		return node
	}
	return lists.Pick(s.random, arcs).head
}

// poolAt returns a pool in use at a node, or any if there is none.
func (s sampler) poolAt(node int) *pool {
	if arcs := s.layer.open[node]; len(arcs) > 0 {
		p := s.usedPoolOf(lists.Pick(s.random, arcs).link)
		if p != nil {
			return p
		}
	}
	return s.poolOfAnyDemand()
}

// poolNear returns a pool in use at either end of a link.
func (s sampler) poolNear(link int) *pool {
	if s.coin() {
		return s.poolAt(s.Links[link].From)
	}
	return s.poolAt(s.Links[link].To)
}

// usedPoolOf returns a random one of a link's pools that have users, or nil.
func (s sampler) usedPoolOf(link int) (found *pool) {
	count := 0
	for p := &s.layer.first[link]; p != nil; p = p.next {
		if len(p.users) == 0 {
			continue
		}
		count++
		if count == 1 || s.random.IntN(count) == 0 {
			found = p
		}
	}
	return found
}

func (s sampler) poolOfAnyDemand() *pool {
	demand := s.random.IntN(len(s.routings))
	return lists.Pick(s.random, s.routings[demand].pools)
}

func (s sampler) randomPool() *pool { return s.poolNear(s.poolOfAnyDemand().link) }

// overflowingPool returns a pool that overflows, if a few tries find one.
func (s sampler) overflowingPool() *pool {
	const tries = 5
	p := s.randomPool()
	for try := 0; try < tries && p.load <= p.capacity; try++ {
		p = s.randomPool()
	}
	return p
}

// emptierPool returns the one of two pools whose last lightpath carries less.
func (s sampler) emptierPool() *pool {
	onLast := func(p *pool) traffic { return (p.load - 1) % fullLightpath }
	a, b := s.randomPool(), s.randomPool()
	if onLast(b) < onLast(a) {
		return b
	}
	return a
}
