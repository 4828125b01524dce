// Package volume raises a Lagrangian bound by the volume algorithm (Barahona and Anbil, 2000).
// It steps from the best multipliers so far along a running average of the subgradients, which
// zigzags far less than the latest one alone. The step grows while the bound rises, and shrinks
// while it does not.
package volume

import (
	"context"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

const (
	// A step aims at a bound that is enough, but at no less than leastAim of the bound above it.
	leastAim = 0.05
	// Its length, as a part of the way to that aim, stays between these. Below the first, the search ends.
	shortestStep, longestStep = 1e-6, 2
	// A relaxation with no solution has bounds without end. One that has grown by this factor is taken for such.
	runaway = 1e9
)

// Relaxation is a problem with some rows moved into the cost. Each slice has a number for each such row.
type Relaxation struct {
	// Evaluate returns the bound that some multipliers give, and overwrites slope with a subgradient there.
	Evaluate func(multipliers, slope []float64) float64
	// Start holds the first multipliers. Like all later ones, they lie between Lower and Upper.
	Start, Lower, Upper []float64
	// Scale says how fast each multiplier moves, compared with the others.
	Scale []float64
}

// Settings are found by trial for each kind of relaxation.
type Settings struct {
	// The step starts as FirstStep. It is multiplied by Growth after a rise, and by
	// Shrinkage after Patience steps in a row without one.
	FirstStep, Growth, Shrinkage float64
	Patience                     int
	// A new subgradient gets a weight in the average between these.
	LeastWeight, MostWeight float64
}

// ascent is the state of the algorithm.
type ascent struct {
	Relaxation
	Settings
	// direction is the average of the subgradients, and slope the one at trial.
	best, trial, direction, slope []float64
}

// Maximise returns the best bound of up to so many steps, and its multipliers. It stops at
// a bound that is enough, such as the cost of a design, which may be +Inf. If the bound
// then grows without end, it returns the first one.
func Maximise(ctx context.Context, r Relaxation, s Settings, steps int, enough float64) (bound float64, multipliers []float64) {
	rows := len(r.Start)
	a := &ascent{r, s, slices.Clone(r.Start), make([]float64, rows), make([]float64, rows), make([]float64, rows)}
	bound = a.Evaluate(a.best, a.direction)
	first, step, failures := bound, a.FirstStep, 0
	for ; steps > 0 && step > shortestStep && bound < enough && ctx.Err() == nil; steps-- {
		size := math.Abs(bound)
		aim := max(leastAim*size, min(enough, 2*size)-bound)
		if aim == 0 && !math.IsInf(enough, 1) {
			aim = enough
		}
		if !a.moveTrial(step * aim) {
			break
		}
		value := a.Evaluate(a.trial, a.slope)
		if math.IsInf(enough, 1) && value > runaway*math.Abs(first) {
			return first, r.Start
		}
		agrees := a.average()
		if value > bound && isAboveRounding(value, a.trial) {
			bound, failures = value, 0
			a.best, a.trial = a.trial, a.best
			if agrees {
				step = min(longestStep, step*a.Growth)
			}
			continue
		}
		failures++
		if failures == a.Patience {
			step, failures = step*a.Shrinkage, 0
		}
	}
	return bound, a.best
}

// isAboveRounding reports whether a bound is large enough beside its multipliers to be believed. A direction
// that is nearly 0 leads to vast ones, and their terms then cancel to nothing but rounding errors.
func isAboveRounding(value float64, multipliers []float64) bool {
	return lists.Sum(multipliers, math.Abs) <= tolerance.Cancellation*math.Abs(value)
}

// blocked reports whether a row's multiplier is at the limit towards which the direction points.
func (a *ascent) blocked(row int) bool {
	at, slope := a.best[row], a.direction[row]
	return slope <= 0 && at <= a.Lower[row] || slope >= 0 && at >= a.Upper[row]
}

// moveTrial steps from the best multipliers so far that the bound would rise by so much,
// if it were linear. It reports whether there is a direction to step in.
func (a *ascent) moveTrial(rise float64) bool {
	norm := 0.0
	for row, slope := range a.direction {
		if !a.blocked(row) {
			norm += float64(a.Scale[row] * slope * slope)
		}
	}
	if norm == 0 {
		return false
	}
	length := rise / norm
	for row, slope := range a.direction {
		moved := a.best[row] + float64(length*a.Scale[row]*slope)
		a.trial[row] = min(max(moved, a.Lower[row]), a.Upper[row])
	}
	return true
}

// average mixes the new subgradient into the direction, by the weight that makes the mix
// shortest, within limits. It reports whether the two pointed the same way.
func (a *ascent) average() bool {
	var oldSquare, product, newSquare float64
	for row, old := range a.direction {
		if !a.blocked(row) {
			scale, slope := a.Scale[row], a.slope[row]
			oldSquare += float64(scale * old * old)
			product += float64(scale * old * slope)
			newSquare += float64(scale * slope * slope)
		}
	}
	weight := a.MostWeight
	distance := oldSquare - float64(2*product) + newSquare
	if distance > 0 {
		weight = min(a.MostWeight, max(a.LeastWeight, (oldSquare-product)/distance))
	}
	for row, slope := range a.slope {
		a.direction[row] += float64(weight * (slope - a.direction[row]))
	}
	return product >= 0
}
