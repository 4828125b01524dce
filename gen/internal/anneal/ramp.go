// Package anneal holds what the simulated annealings have in common.
package anneal

import "math"

// Ramp moves from its first value to its last by equal factors, as a search cools from 0 to 1.
type Ramp [2]float64

// At returns the value at a point of the cooling. A ramp from 0 stays there.
func (r Ramp) At(cooled float64) float64 {
	if r[0] == 0 {
		return 0
	}
	return r[0] * math.Pow(r[1]/r[0], cooled)
}

// Last returns the value at the end of the cooling.
func (r Ramp) Last() float64 { return r[1] }
