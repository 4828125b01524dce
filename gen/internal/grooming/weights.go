package grooming

// The bounds count the lightpaths that traffic needs. They count each demand with a weight, which may be
// above its size where lightpaths are packed like bins, since packing must waste some room.

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// finestParts is the largest n for which Weights tries parts of 1/(n+1) of a lightpath.
const finestParts = 100

// Weights returns what each demand takes of a lightpath in the bounds. That is its
// size, unless packing wastes room. Give a demand one part for each 1/(n+1) of a
// lightpath that it strictly exceeds: a lightpath holds at most n parts, so a part may
// weigh 1/n (Fekete and Schepers, 2001). The n that adds most weight is taken.
// Measured traffic often comes in multiples of a unit that does not divide the rate.
func (p *Problem) Weights() []float64 {
	best := p.sizes()
	for n := 1; p.Sharing == Packed && n <= finestParts; n++ {
		weights := lists.Map(p.Demands, func(d Demand) float64 { return float64(Parts(d.Size, n)) / float64(n) })
		if tolerance.Less(algebra.Total(best), algebra.Total(weights)) {
			best = weights
		}
	}
	return best
}

// Parts counts how many pieces of 1/(n+1) of a lightpath a size strictly exceeds.
// The demands of one lightpath have at most n parts, or they would exceed it together.
func Parts(size float64, n int) int { return max(0, Filled(float64(n+1)*size)-1) }

// Filled rounds up an amount of packed traffic. Each lightpath may be too full by rounding, and so
// may the sum, so it allows for both and is safe in a lower bound.
func Filled(size float64) int { return int(math.Ceil(size * (1 - 2*tolerance.Arithmetic))) }

// CoarseParts is the largest n that LeastLightpaths tries: finer parts add little to the rule of volume.
const CoarseParts = 4

// LeastLightpaths bounds the number of lightpaths that demands of these sizes fill.
func (s Sharing) LeastLightpaths(sizes []float64) int {
	if s != Packed {
		return Needed(algebra.Total(sizes))
	}
	least := Filled(algebra.Total(sizes))
	for n := 1; n <= CoarseParts; n++ {
		parts := lists.Sum(sizes, func(size float64) int { return Parts(size, n) })
		least = max(least, Filled(float64(parts)/float64(n)))
	}
	return least
}

// transitPerWeight returns the most that a unit of weight is sure to pay at a transit node.
func (p *Problem) transitPerWeight(weights []float64) float64 {
	least := 1.0
	for demand, d := range p.Demands {
		if weights[demand] > d.Size {
			least = min(least, d.Size/weights[demand])
		}
	}
	return p.TransitCost * least
}

// Needed returns the lightpaths that an amount of traffic fills.
func Needed(size float64) int {
	if size <= 0 {
		return 0
	}
	return max(1, int(tolerance.Ceil(size)))
}

// Remainder returns the part of an amount that the last of its lightpaths carries.
func Remainder(size float64) float64 { return min(1, size-float64(Needed(size)-1)) }
