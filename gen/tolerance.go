package gen

const (
	// FeasibilityTolerance is how far a point may break a row or bound, relative to
	// the size of its terms (at least 1). The solvers work to 1e-6 on scaled rows,
	// and text solution files can carry as few as 8 digits.
	FeasibilityTolerance = 1e-5
	// integralityTolerance is the loosest of the solvers' own, GLPK's, with room for printing.
	integralityTolerance = 2e-5
	// arithmeticTolerance covers the rounding of a sum of products, relative to its terms.
	arithmeticTolerance = 1e-9
	// zeroTolerance is the size below which a returned value is rounding noise.
	zeroTolerance = 1e-11
	// largestNumber is the most that all three solvers read as finite.
	largestNumber = 1e15
	// boundTolerance is the error allowed in a dual bound before it is rounded up.
	boundTolerance = 1e-5
)
