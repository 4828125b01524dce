package grooming

import (
	"math"
	"math/rand/v2"
	"testing"
)

// bestSubset returns the most profit of any items in any number of lightpaths, up to the most.
func bestSubset(items []item, price float64, most int) (best float64) {
	for subset := range 1 << len(items) {
		for lightpaths := 1; lightpaths <= most; lightpaths++ {
			n := float64(lightpaths)
			left, profit := spareRoom{n, n, lightpaths}, -price*n
			for i := range items {
				if subset>>i&1 == 1 {
					left, profit = left.less(&items[i]), profit+items[i].profit
				}
			}
			if !left.overdrawn() {
				best = max(best, profit)
			}
		}
	}
	return best
}

func TestTheKnapsackEqualsBruteForce(t *testing.T) {
	// No sum of these is a whole number, at which rounding would decide.
	sizes := []float64{0.0701, 0.2301, 0.2901, 0.4101, 0.5301, 0.6701, 0.9701}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := knapsack{passedOver: make([]int, len(sizes))}
		for k := range 8 {
			class, rate := random.IntN(len(sizes)), 0.5+random.Float64()
			size := sizes[class]
			s.sizeClass = append(s.sizeClass, class)
			s.items = append(s.items, item{k, rate * size, size, size, rate, 1})
		}
		price, most := 1.6*random.Float64()-0.2, 1+random.IntN(4)
		want, got := bestSubset(s.items, price, most), s.solve(price, most)
		paid := -price * float64(got.lightpaths)
		for _, it := range got.items {
			paid += it.share * it.profit
		}
		if math.Abs(got.profit-want) > 1e-9 || math.Abs(paid-want) > 1e-9 {
			t.Errorf("seed %d: the profit is %v and its items pay %v, but the best is %v", seed, got.profit, paid, want)
		}
	}
}
