// Package tolerance holds every numerical tolerance of the models, methods and
// solvers, and the one gap test. The verifier has its own, as it shares no code.
//
// The methods write float64(a*b) where a product is added to something. The cast
// forbids a fused multiply-add, which rounds differently and exists on only some
// processors; equal seeds would then give different designs on different machines.
package tolerance

import "math"

const (
	// Feasibility is how far a point may break a row or bound, relative to the size
	// of its terms (at least 1). The solvers work to 1e-6 on scaled rows, and text
	// solution files can carry as few as 8 digits.
	Feasibility = 1e-5
	// Integrality is the loosest of the solvers' own, GLPK's, with room for printing.
	Integrality = 2e-5
	// Arithmetic covers the rounding of a sum of products, relative to its terms.
	Arithmetic = 1e-9
	// Zero is the size below which a value that a solver returns is rounding noise.
	Zero = 1e-11
	// DualBound is the relative error allowed in a solver's bound before it is rounded up.
	DualBound = 1e-5
	// Congestion is the relative error of a rerouting LP's optimum, and well within what
	// the verifier allows on a load.
	Congestion = 2e-7
	// Objective is the solvers' own absolute gap, and relative above 1.
	Objective = 1e-6
	// AbsoluteGap is the loosest of the solvers' own: CBC looks only for points better by this much.
	AbsoluteGap = 1e-5
	// Negligible is the part of a row's largest coefficient that a solver's integrality
	// tolerance can hide, with a margin. A proof that rests on a smaller one is not believed.
	Negligible = 2e-6
	// TinyShare is the part of a lightpath below which a demand needs rows that do not
	// depend on its size: a capacity row alone would let it travel without a lightpath.
	TinyShare = 10 * Feasibility
	// Overload is so small a part of a slot that a fractional routing with no more is taken to fit.
	// It only ends the work on a bound, which is valid whenever it ends.
	Overload = 1e-3
	// Length is relative, and lets decimal lengths add up to exactly a reach.
	Length = 1e-12
	// Residue is what rounding can leave of terms that cancel, relative to their size.
	Residue = 1e-14
	// Cancellation is how many times larger than a Lagrangian bound its multipliers may be in all.
	// Their Residue then stays within Arithmetic of the bound.
	Cancellation = Arithmetic / Residue
)

// Rounding is how far a bound may miss a value by tolerances alone. For a tiny value
// it shrinks too, or any design would pass as optimal where costs are in a huge unit.
func Rounding(value float64) float64 {
	size := math.Abs(value)
	if size == 0 {
		return Arithmetic
	}
	return Objective * max(size, min(1, 10*size))
}

// Gap compares a minimised value with a lower bound. The bound is invalid if it is
// above the value, and becomes the value if they differ only by rounding.
func Gap(value, bound float64) (lower, gap float64, valid bool) {
	if math.Abs(value-bound) <= Rounding(value) {
		return value, 0, true
	}
	scale := math.Abs(value)
	if scale == 0 {
		scale = math.Abs(bound)
	}
	return bound, (value - bound) / scale, bound < value
}

// WithinGap reports whether a relative gap is at most the limit.
func WithinGap(gap, limit float64) bool { return gap <= limit+Objective }

// Proves reports whether a lower bound proves a minimised value within a relative gap.
func Proves(value, bound, limit float64) bool {
	_, gap, valid := Gap(value, bound)
	return valid && WithinGap(gap, limit)
}

// Less reports whether a is below b by more than the rounding of arithmetic.
func Less(a, b float64) bool {
	if math.IsInf(a, 0) || math.IsInf(b, 0) {
		return a < b
	}
	return a < b-Arithmetic*max(math.Abs(a), math.Abs(b))
}

// Ceil rounds up a count, such as traffic over capacity, that may carry rounding.
// It errs downwards, so it is safe in a lower bound.
func Ceil(count float64) float64 { return math.Ceil(count-Arithmetic*max(1, math.Abs(count))) + 0 }
