package spectrum

// These bounds follow from each demand by itself. A demand needs lightpaths whose rates add up to its traffic,
// and the least cost or the fewest slots of those are a small knapsack problem over its modes (knapsack.go).
// The sum of those costs bounds the cost. The slots are the traffic of the load bound (bound_load.go),
// which is also rounded up to a slot at which a block can end.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// leastPrice returns that of the demand's working lightpaths, given that of one lightpath
// in each mode. It holds for their protection too, whose rates are no lower.
func (d *demand) leastPrice(price func(mode) float64) float64 {
	c := newKnapsack(d)
	for _, m := range d.modes {
		c.add(m.gbps, price(m))
	}
	return c.least(d.gbps)
}

// leastCost gives every demand its cheapest lightpaths, as if spectrum were unlimited.
func (p *problem) leastCost() float64 {
	working := lists.Sum(p.demands, func(d demand) float64 {
		return d.leastPrice(func(m mode) float64 { return p.lightpathCost(m, m.regenerators) })
	})
	return float64(p.perConnection()) * working
}

// leastWidth returns the fewest slots of the demand's working lightpaths, each with a guard band.
func (d *demand) leastWidth(guard int) float64 {
	return d.leastPrice(func(m mode) float64 { return float64(m.slots + guard) })
}

// widestNeeded returns a width that some block of every design has.
func (p *problem) widestNeeded() int {
	widest := 0
	for _, d := range p.demands {
		widths := lists.Map(d.modes, func(m mode) int { return m.slots })
		widest = max(widest, slices.Min(widths))
	}
	return widest
}

// slotStep returns a number that divides the highest slot plus a guard band in every
// design whose blocks have been slid down until they touch, which costs nothing.
// A block that rests on a reserved slot may end anywhere.
func (p *problem) slotStep() int {
	if p.highestReserved > 0 {
		return 1
	}
	var step int64
	for _, d := range p.demands {
		for _, m := range d.modes {
			step = commonDivisor(step, int64(m.slots+p.guard))
		}
	}
	return int(max(1, step))
}

// roundedToStep raises a bound on the highest slot to the next at which a block can end.
func (p *problem) roundedToStep(slot int) int {
	steps := (slot + p.guard + p.step - 1) / p.step
	return steps*p.step - p.guard
}

func commonDivisor(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
