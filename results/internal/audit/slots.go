package audit

import (
	"cmp"
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
)

// Block is the slots that a lightpath holds on one fiber.
type Block struct {
	Fiber string
	// From is the node at which the lightpath enters the fiber.
	From        string
	First, Last int
	// Segment counts the regenerators before the fiber.
	Segment int
}

// Blocks returns a lightpath's block on each fiber of its route, in order.
func (a *Audit) Blocks(l design.Lightpath) []Block {
	nodes := a.Nodes(l)
	blocks := make([]Block, len(nodes)-1)
	first, segment := l.FirstSlot, 0
	for i := range blocks {
		if i > 0 && segment < len(l.Regenerators) && l.Regenerators[segment].Node == nodes[i] {
			first = l.Regenerators[segment].FirstSlot
			segment++
		}
		blocks[i] = Block{Fiber: l.Fibers[i], From: nodes[i], First: first, Last: first + l.Slots - 1, Segment: segment}
	}
	return blocks
}

// mostSlots is far above any real spectrum, and keeps sums of slots from overflowing.
const mostSlots = 1 << 30

// CheckBlocks checks that a lightpath has slots, that its regenerators lie along its
// route, and that its fibers have those slots free. It returns its highest slot.
func (a *Audit) CheckBlocks(l design.Lightpath) (highest int) {
	isSlot := func(slot int) bool { return slot >= 1 && slot <= mostSlots }
	if !isSlot(l.FirstSlot) || !isSlot(l.Slots) || slices.ContainsFunc(l.Regenerators, func(r design.Regenerator) bool { return !isSlot(r.FirstSlot) }) {
		a.Fail("lightpath %s lacks a block of slots, counted from 1", l.ID)
		return 0
	}
	segment := 0
	highest = l.FirstSlot + l.Slots - 1
	for _, b := range a.Blocks(l) {
		fiber := a.Fibers[b.Fiber]
		if fiber.Wavelengths != nil && b.Last > *fiber.Wavelengths {
			a.Fail("lightpath %s takes slot %d of fiber %s, which has %d", l.ID, b.Last, b.Fiber, *fiber.Wavelengths)
		}
		reserved := slices.IndexFunc(fiber.Reserved, func(slot int) bool { return b.First <= slot && slot <= b.Last })
		if reserved >= 0 {
			a.Fail("lightpath %s takes slot %d of fiber %s, which is reserved", l.ID, fiber.Reserved[reserved], b.Fiber)
		}
		segment, highest = b.Segment, max(highest, b.Last)
	}
	if segment < len(l.Regenerators) {
		a.Fail("lightpath %s has a regenerator at %q, which is not the next one between its ends", l.ID, l.Regenerators[segment].Node)
	}
	return highest
}

// Direction is a fiber, and the end at which light enters it.
type Direction struct{ Fiber, From string }

// Holding is a lightpath's block in one direction of a fiber.
type Holding struct {
	Lightpath   string
	First, Last int
}

// Holdings returns the blocks of some lightpaths in each direction, lowest first.
func (a *Audit) Holdings(lightpaths []design.Lightpath) map[Direction][]Holding {
	// A design may have millions of blocks, so each list is made at its full length, and filled nearly in order.
	counts := map[string]int{}
	for _, l := range lightpaths {
		for _, id := range l.Fibers {
			counts[id]++
		}
	}
	lightpaths = slices.SortedFunc(slices.Values(lightpaths), func(a, b design.Lightpath) int { return cmp.Compare(a.FirstSlot, b.FirstSlot) })
	holdings := map[Direction][]Holding{}
	for _, l := range lightpaths {
		for _, b := range a.Blocks(l) {
			fiber := a.Fibers[b.Fiber]
			for _, from := range [2]string{fiber.A, fiber.B} {
				if from != b.From && l.Directed {
					continue
				}
				direction := Direction{b.Fiber, from}
				held := holdings[direction]
				if held == nil {
					held = make([]Holding, 0, counts[b.Fiber])
				}
				holdings[direction] = append(held, Holding{l.ID, b.First, b.Last})
			}
		}
	}
	for _, held := range holdings {
		slices.SortFunc(held, func(a, b Holding) int {
			if a.First != b.First {
				return a.First - b.First
			}
			return design.CompareIDs(a.Lightpath, b.Lightpath)
		})
	}
	return holdings
}

// CheckClashes checks that the blocks of lightpaths that are lit together keep so
// many slots apart. It reports each two lightpaths once.
func (a *Audit) CheckClashes(holdings map[Direction][]Holding, guard int) {
	reported := map[[2]string]bool{}
	for _, f := range a.Scenario.Fibers {
		for _, from := range [2]string{f.A, f.B} {
			var top Holding
			for i, h := range holdings[Direction{f.ID, from}] {
				pair := [2]string{top.Lightpath, h.Lightpath}
				switch {
				case i == 0 || h.First > top.Last+guard || reported[pair]:
				case h.First <= top.Last:
					reported[pair] = true
					a.Fail("lightpaths %s and %s both take slot %d of fiber %s", top.Lightpath, h.Lightpath, h.First, f.ID)
				default:
					reported[pair] = true
					a.Fail("lightpaths %s and %s are %d slots apart on fiber %s, but the guard band has %d", top.Lightpath, h.Lightpath, h.First-top.Last-1, f.ID, guard)
				}
				if h.Last > top.Last {
					top = h
				}
			}
		}
	}
}
