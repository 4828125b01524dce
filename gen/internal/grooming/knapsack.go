package grooming

// A knapsack is one link in the relaxation of bound_knapsack.go: it buys a whole number of lightpaths and
// fills them with demands, at the most profit. It tries each number that might pay.
//
// It searches depth first, from the demands that pay most for their weight, and prunes by the profit of split ones
// (Horowitz and Sahni, 1974). The lightpaths pool their room, but hold only one demand each of those above half their size.

import (
	"cmp"
	"slices"
)

// maxKnapsackSteps ends a search. Demands may then split, which only raises the profit.
const maxKnapsackSteps = 300

// item is a demand that would pay to take the link.
type item struct {
	demand int
	profit float64
	// size is its part of a lightpath. The weight is another such measure, which counts room that packing must waste.
	size, weight float64
	// rate is the profit for each unit of weight, and share the part that is taken.
	rate, share float64
}

// spareRoom is what some lightpaths have left, by each measure.
type spareRoom struct {
	size, weight float64
	large        int
}

func (r spareRoom) less(it *item) spareRoom {
	r.size, r.weight = r.size-it.size, r.weight-it.weight
	if it.size > 0.5 {
		r.large--
	}
	return r
}

func (r spareRoom) overdrawn() bool { return r.size < 0 || r.weight < 0 || r.large < 0 }

// filling is the best way found to fill a link.
type filling struct {
	lightpaths int
	profit     float64
	items      []item
}

type knapsack struct {
	// items are filled in by the caller.
	items []item
	best  filling
	// sizeClass is the same for demands of one size, and passedOver counts by class those that the search has left out.
	sizeClass, passedOver []int

	// The search in progress.
	lightpaths, stepsLeft int
	taken                 []item
}

// solve returns the best filling of at most so many lightpaths. It holds until the next call.
func (s *knapsack) solve(price float64, most int) filling {
	slices.SortFunc(s.items, func(a, b item) int { return cmp.Or(cmp.Compare(b.rate, a.rate), a.demand-b.demand) })
	s.best = filling{items: s.best.items[:0]}
	paying := 0.0
	for _, it := range s.items {
		if it.rate > price {
			paying += it.weight
		}
	}
	// With split demands, the profit falls away on both sides of what the paying ones fill.
	peak := min(most, int(paying))
	if price < 0 {
		peak = most
	}
	for n := peak; n > 0 && s.mayPay(n, price); n-- {
		s.fill(n, price)
	}
	for n := peak + 1; n <= most && s.mayPay(n, price); n++ {
		s.fill(n, price)
	}
	return s.best
}

// lastRate returns the rate of the item with which the best ones fill one lightpath, or 0 if they do not.
func (s *knapsack) lastRate() float64 {
	filled := 0.0
	for _, it := range s.items {
		filled += it.weight
		if filled >= 1 {
			return it.rate
		}
	}
	return 0
}

func (s *knapsack) mayPay(lightpaths int, price float64) bool {
	return s.splitProfit(0, float64(lightpaths))-float64(price*float64(lightpaths)) > s.best.profit
}

// splitProfit returns the most that the items from the first on pay for some weight, if they may split.
func (s *knapsack) splitProfit(first int, weight float64) (profit float64) {
	for i := first; i < len(s.items); i++ {
		it := &s.items[i]
		if it.weight > weight {
			return profit + float64(it.rate*weight)
		}
		profit += it.profit
		weight -= it.weight
	}
	return profit
}

// fill keeps the best filling of so many lightpaths, if it is the best so far.
func (s *knapsack) fill(lightpaths int, price float64) {
	s.lightpaths, s.stepsLeft = lightpaths, maxKnapsackSteps
	n := float64(lightpaths)
	s.search(0, spareRoom{n, n, lightpaths}, float64(-price*n))
	if s.stepsLeft > 0 {
		return
	}
	s.best = filling{lightpaths, s.splitProfit(0, n) - float64(price*n), s.best.items[:0]}
	for i, left := 0, n; i < len(s.items) && left > 0; i++ {
		it := s.items[i]
		it.share = min(1, left/it.weight)
		left -= it.weight
		s.best.items = append(s.best.items, it)
	}
}

// search adds items from the first on to those taken. Once it has left one out, it
// leaves out the later ones of that size too, as they pay less for the same room.
func (s *knapsack) search(first int, left spareRoom, profit float64) {
	if profit > s.best.profit {
		s.best = filling{s.lightpaths, profit, append(s.best.items[:0], s.taken...)}
	}
	next := first
	for ; next < len(s.items) && s.stepsLeft > 0; next++ {
		it := &s.items[next]
		if after := left.less(it); !after.overdrawn() && s.passedOver[s.sizeClass[it.demand]] == 0 {
			if profit+s.splitProfit(next, left.weight) <= s.best.profit {
				break
			}
			s.stepsLeft--
			s.taken = append(s.taken, *it)
			s.search(next+1, after, profit+it.profit)
			s.taken = s.taken[:len(s.taken)-1]
		}
		s.passedOver[s.sizeClass[it.demand]]++
	}
	for _, it := range s.items[first:next] {
		s.passedOver[s.sizeClass[it.demand]]--
	}
}
