package mapping

import (
	"math"
	"math/big"
	"sort"
)

// need is the survivable fraction that a layout must reach. It is exact, since at
// 1/3 the difference between reaching and missing it is a rounding error.
type need struct{ fraction *big.Rat }

// nothing is the need that every layout meets.
var nothing = need{ratio(0, 1)}

// moreThan returns the need that just the larger fractions meet. Those of layouts have
// denominators below 10^9, so no two are as close as 10^-18.
func moreThan(fraction *big.Rat) need { return need{new(big.Rat).Add(fraction, big.NewRat(1, 1e18))} }

func (n need) metBy(fraction *big.Rat) bool { return fraction.Cmp(n.fraction) >= 0 }

func (n need) equals(other need) bool {
	return other.fraction != nil && n.fraction.Cmp(other.fraction) == 0
}

// mostDown returns how much of a total may be lost with the need still met.
func (n need) mostDown(total int) int {
	return sort.Search(total, func(down int) bool { return !n.metBy(ratio(total-down-1, total)) })
}

// mostDetours returns how many pieces of rerouted traffic a surviving IP link can
// take beside its own, up to a limit, when each link's traffic is that many pieces.
func (n need) mostDetours(pieces, limit int) int {
	return sort.Search(limit, func(detours int) bool { return !n.metBy(ratio(pieces, pieces+detours+1)) })
}

func ratio(a, b int) *big.Rat { return big.NewRat(int64(a), int64(b)) }

func decimal(r *big.Rat) float64 {
	value, _ := r.Float64()
	return value
}

// simplest returns the first convergent of a value's continued fraction that is
// within a distance of it, which is how 0.33333334 from a solver becomes 1/3.
func simplest(value, within float64) *big.Rat {
	type convergent struct{ above, below int64 }
	before, now := convergent{0, 1}, convergent{1, 0}
	for rest := value; ; rest = 1 / (rest - math.Floor(rest)) {
		whole := int64(rest)
		before, now = now, convergent{whole*now.above + before.above, whole*now.below + before.below}
		if math.Abs(float64(now.above)/float64(now.below)-value) <= within {
			return big.NewRat(now.above, now.below)
		}
	}
}
