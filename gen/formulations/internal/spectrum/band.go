package spectrum

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const unlimited = math.MaxInt32

// block is a range of adjacent slots, counted from 1.
type block struct{ first, last int }

func blockAt(first, slots int) block { return block{first, first + slots - 1} }

func (b block) slots() int { return b.last - b.first + 1 }

// meets reports whether two blocks have fewer than so many free slots between them.
func (b block) meets(other block, guard int) bool {
	return b.first <= other.last+guard && other.first <= b.last+guard
}

// band describes the slots that the fibers offer.
type band struct {
	guard int
	// limits and reserved are by fiber.
	limits          []int
	reserved        [][]block
	highestReserved int
}

func newBand(s *scenarios.Scenario) band {
	b := band{guard: s.Params.Int("guard_slots")}
	for _, f := range s.Fibers {
		limit := unlimited
		if f.Wavelengths != nil {
			limit = *f.Wavelengths
		}
		var runs []block
		for _, slot := range slices.Sorted(slices.Values(f.Reserved)) {
			if latest := len(runs) - 1; latest >= 0 && runs[latest].last == slot-1 {
				runs[latest].last = slot
			} else {
				runs = append(runs, block{slot, slot})
			}
			b.highestReserved = max(b.highestReserved, slot)
		}
		b.limits, b.reserved = append(b.limits, limit), append(b.reserved, runs)
	}
	return b
}

// offers reports whether the fibers of some arcs have a block, with none of it reserved.
func (b *band) offers(wanted block, arcs ...int) bool {
	for _, arc := range arcs {
		fiber := topology.Edge(arc)
		overlaps := func(run block) bool { return run.meets(wanted, 0) }
		if wanted.last > b.limits[fiber] || slices.ContainsFunc(b.reserved[fiber], overlaps) {
			return false
		}
	}
	return true
}

// lostToReserved counts the slots up to the highest that neither a block nor the guard
// band above one can take. A guard band may lie on reserved slots.
func (b *band) lostToReserved(fiber, highest int) int {
	lost := 0
	for _, run := range b.reserved[fiber] {
		length := min(run.last, highest) - run.first + 1
		lost += max(0, length-b.guard)
	}
	return lost
}

// capacity limits the slots of the blocks on a fiber, each counted with a guard band
// above it, when none ends above the highest slot.
func (b *band) capacity(fiber, highest int) int {
	return min(highest, b.limits[fiber]) + b.guard - b.lostToReserved(fiber, highest)
}
