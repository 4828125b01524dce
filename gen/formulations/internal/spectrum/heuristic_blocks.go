package spectrum

// A move of the search (heuristic_moves.go) must find a block of adjacent slots for a segment, which
// is a part of a route that stays optical and so keeps its slots. There are two ways to find one.
//
// The usual one may take slots that others hold. It finds the block for which the penalties for
// ejecting those are least in sum.
//
// First fit takes the lowest block that is vacant. It tests 64 slots at a time, and so serves to
// finish a first design once the time is up.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// forbidden is the penalty for a block that cannot be had.
const forbidden = 1 << 44

// blockQuery asks for so many slots for a demand, none of them above the highest.
type blockQuery struct {
	demand, slots, highest int
	// fromTop breaks ties towards high slots, which packs blocks from both ends.
	fromTop bool
}

// blockFinder is given a segment arc by arc, and can tell the best block for the arcs so far.
type blockFinder interface {
	begin(blockQuery)
	extend(arc int)
	best() (firstSlot int, penalty int64)
}

// penaltyFinder finds the block of least penalty.
type penaltyFinder struct {
	*occupancy
	query blockQuery
	// queries counts them. A block that the segment meets on several arcs is charged only once.
	queries int
	// lastStart is the last slot at which the block may begin. changes holds, for each slot, the penalty for
	// beginning there less that for beginning one slot lower, so charging a range of slots takes two steps.
	lastStart int
	changes   []int64
}

func (f *penaltyFinder) begin(q blockQuery) {
	f.query, f.lastStart = q, q.highest-q.slots+1
	f.queries++
	f.changes = slices.Grow(f.changes[:0], q.highest+2)[:q.highest+2]
	clear(f.changes)
}

func (f *penaltyFinder) extend(arc int) {
	fiber := topology.Edge(arc)
	f.lastStart = min(f.lastStart, f.limits[fiber]-f.query.slots+1)
	for _, run := range f.reserved[fiber] {
		f.charge(run, forbidden)
	}
	f.chargeHoldings(arc)
	if !f.demands[f.query.demand].oneWay {
		f.chargeHoldings(topology.Reverse(arc))
	}
}

func (f *penaltyFinder) chargeHoldings(arc int) {
	for _, h := range f.holdings[arc] {
		if h.chargedIn != f.queries && f.mayClash(f.query.demand, h.owner.Demand) {
			h.chargedIn = f.queries
			f.charge(block{h.first - f.guard, h.last + f.guard}, h.owner.penalty)
		}
	}
}

// charge adds a penalty to every first slot from which the block would overlap another.
func (f *penaltyFinder) charge(other block, penalty int64) {
	from, to := max(1, other.first-f.query.slots+1), min(f.lastStart, other.last)
	if from <= to {
		f.changes[from] += penalty
		f.changes[to+1] -= penalty
	}
}

func (f *penaltyFinder) best() (firstSlot int, least int64) {
	least = forbidden
	var penalty int64
	for slot := 1; slot <= f.lastStart; slot++ {
		penalty += f.changes[slot]
		if penalty < least || f.query.fromTop && penalty == least {
			firstSlot, least = slot, penalty
		}
	}
	return firstSlot, least
}

// firstFit finds the lowest vacant block. It must be told of each connection that comes or goes.
type firstFit struct {
	*problem
	// taken holds, by arc, the slots of each block and of the guard band above it.
	taken []bitset.Set
	query blockQuery
	// closed holds the slots that some arc of the segment lacks.
	closed bitset.Set
	// lowest is the best first slot so far. More arcs can only raise it.
	lowest int
}

func (f *firstFit) take(c connection) {
	for b, arcs := range f.blocksOf(c) {
		for _, arc := range arcs {
			f.taken[arc] = f.taken[arc].Grown(b.last + f.guard + 1)
			for slot := b.first; slot <= b.last+f.guard; slot++ {
				f.taken[arc].Add(slot)
			}
		}
	}
}

func (f *firstFit) free(c connection) {
	for b, arcs := range f.blocksOf(c) {
		for _, arc := range arcs {
			for slot := b.first; slot <= b.last+f.guard; slot++ {
				f.taken[arc].Remove(slot)
			}
		}
	}
}

func (f *firstFit) begin(q blockQuery) {
	f.query, f.lowest = q, 1
	f.closed = f.closed[:0].Grown(max(q.highest+f.guard, f.highestReserved) + 1)
}

func (f *firstFit) extend(arc int) {
	fiber := topology.Edge(arc)
	f.query.highest = min(f.query.highest, f.limits[fiber])
	for _, run := range f.reserved[fiber] {
		for slot := run.first; slot <= run.last; slot++ {
			f.closed.Add(slot)
		}
	}
	f.closed.Include(f.taken[arc])
	if !f.demands[f.query.demand].oneWay {
		f.closed.Include(f.taken[topology.Reverse(arc)])
	}
}

func (f *firstFit) best() (firstSlot int, penalty int64) {
	f.lowest = f.closed.Gap(f.lowest, f.query.slots+f.guard)
	if blockAt(f.lowest, f.query.slots).last > f.query.highest {
		return 0, forbidden
	}
	return f.lowest, 0
}
