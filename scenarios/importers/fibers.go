package importers

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

func (l *listing) fibers(ids map[string]string) []scenarios.Fiber {
	var fibers []scenarios.Fiber
	loops := 0
	for _, link := range l.links {
		fiber := link.Fiber
		fiber.A, fiber.B = l.end(link.at, ids, link.A, "link"), l.end(link.at, ids, link.B, "link")
		if fiber.Km != nil && *fiber.Km < 0 {
			l.fail(link.at, "the length must be 0 or more, not %g", *fiber.Km)
		}
		if fiber.A == fiber.B {
			loops++
		} else {
			fibers = append(fibers, fiber)
		}
	}
	if loops > 0 {
		l.note("Left out %s from a node to itself.", phrase.Count(loops, "link"))
	}
	if l.oneWayLinks {
		fibers = l.joinOpposite(fibers)
	}
	names := text.Names{}
	for i, fiber := range fibers {
		if id := oneLine(fiber.ID); id != "" {
			fibers[i].ID = names.Unique(id)
		} else {
			fibers[i].ID = ""
		}
	}
	return fibers
}

// joinOpposite makes one fiber of each two opposite links, taking equally long ones first.
func (l *listing) joinOpposite(links []scenarios.Fiber) []scenarios.Fiber {
	type arc struct {
		from, to string
		km       float64
	}
	paired, absorbed := make([]bool, len(links)), make([]bool, len(links))
	joined, unequal := 0, 0
	for _, byLength := range []bool{true, false} {
		waiting := map[arc][]int{}
		for i, link := range links {
			if paired[i] {
				continue
			}
			forward, back := arc{link.A, link.B, 0}, arc{link.B, link.A, 0}
			if byLength && link.Km != nil {
				forward.km, back.km = *link.Km, *link.Km
			}
			if len(waiting[back]) == 0 {
				waiting[forward] = append(waiting[forward], i)
				continue
			}
			first := waiting[back][0]
			waiting[back] = waiting[back][1:]
			paired[first], paired[i], absorbed[i] = true, true, true
			joined++
			if !absorb(&links[first], link) {
				unequal++
			}
		}
	}
	var fibers []scenarios.Fiber
	for i, link := range links {
		if !absorbed[i] {
			fibers = append(fibers, link)
		}
	}
	if joined > 0 {
		l.note("Joined %s of opposite links into bidirectional fibers.", phrase.Count(joined, "pair"))
		if lone := len(fibers) - joined; lone > 0 {
			l.note("Took %s with no opposite as bidirectional too.", phrase.Count(lone, "link"))
		}
	}
	if unequal > 0 {
		l.note("The two directions of %s differ; took the greater length and cost, and the fewer wavelengths.", phrase.Count(unequal, "fiber"))
	}
	return fibers
}

// absorb gives a fiber the worse properties of its two directions, and reports whether they were equal.
func absorb(fiber *scenarios.Fiber, back scenarios.Fiber) bool {
	equal := true
	greater := func(a, b *float64) *float64 {
		switch {
		case a == nil:
			return b
		case b == nil:
			return a
		}
		equal = equal && math.Abs(*a-*b) <= 1e-9**a
		return new(max(*a, *b))
	}
	fiber.Km, fiber.Cost = greater(fiber.Km, back.Km), greater(fiber.Cost, back.Cost)
	if fiber.Wavelengths == nil {
		fiber.Wavelengths = back.Wavelengths
	} else if back.Wavelengths != nil && *back.Wavelengths != *fiber.Wavelengths {
		fiber.Wavelengths, equal = new(min(*fiber.Wavelengths, *back.Wavelengths)), false
	}
	fiber.Risks = slices.Compact(slices.Sorted(slices.Values(slices.Concat(fiber.Risks, back.Risks))))
	return equal
}
