package layerwise

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// temperature is the mean rise in overflow that a move may cause, times the nodes.
	temperature = 0.15
	// proposals is how many random moves compete to be tried.
	proposals = 6
	// A trial is given up sooner than a layer that has been accepted.
	trialPatience, acceptedPatience, fullPatience = 15, 50, 1000
)

// search looks for a logical layer with few ports.
type search struct {
	ctx    context.Context
	random *rand.Rand
	// steps is the work that is left, in detours looked at; it bounds the search without a clock.
	steps int
}

// fewestPorts drops lightpaths from a layer that fits, and anneals whenever the
// rest no longer do, until the lower bound or the end of its work.
func (s *search) fewestPorts(best *grooming) *grooming {
	for least := best.leastPorts(); best.ports() > least; {
		next := best.clone()
		if next.addLightpaths(next.leastUsed(), -1); next.ports() < least || !s.anneal(next) {
			break
		}
		next.fitLightpaths()
		if next.dropLightpaths(); next.ports() >= best.ports() { // a tiny demand needed the lightpath after all
			break
		}
		best = next
	}
	return best
}

// own returns how much of a pair's own demand its count-th lightpath carries.
// That much takes an extra hop without it.
func (g *grooming) own(pair, count int) float64 {
	return min(1, max(0, g.demand[pair]-float64(count-1)))
}

func (g *grooming) leastUsed() int {
	use := func(pair int) float64 {
		if g.lightpaths[pair] == 0 {
			return math.Inf(1)
		}
		return g.excess[pair] + g.own(pair, g.lightpaths[pair])
	}
	return slices.MinFunc(g.pairs, func(a, b int) int { return cmp.Compare(use(a), use(b)) })
}

// anneal moves lightpaths between pairs until all traffic fits, and reports whether it does.
func (s *search) anneal(current *grooming) bool {
	trial := current.clone()
	overflow := s.settle(current, fitTolerance, fullPatience)
	for overflow > fitTolerance && !s.over() {
		trial.copyFrom(current)
		for _, shift := range s.move(current) {
			trial.addLightpaths(shift.from, -1)
			trial.addLightpaths(shift.to, 1)
		}
		goal := math.Sqrt(overflow) + float64(temperature*s.random.ExpFloat64())/float64(current.n)
		if s.settle(trial, goal*goal, trialPatience) <= goal*goal {
			overflow = s.settle(trial, fitTolerance, acceptedPatience)
			current.copyFrom(trial)
		}
	}
	return overflow <= fitTolerance
}

func (s *search) over() bool { return s.steps <= 0 || s.ctx.Err() != nil }

// settle relaxes until the overflow is at most the goal or seems unable to get
// there, and returns it. Patience is how many more passes at the latest rate of
// progress it is willing to hope for.
func (s *search) settle(g *grooming, goal, patience float64) float64 {
	overflow := math.Inf(1)
	for overflow > goal && !s.over() {
		before := overflow
		s.steps -= len(g.pairs) * g.n
		if overflow = g.relax(); overflow-float64(patience*(before-overflow)) > goal {
			break
		}
	}
	return overflow
}

// shift takes a lightpath from one pair to another.
type shift struct{ from, to int }

// move picks, of a few random ones, the move that seems to relieve the most overflow.
// A move shifts a lightpath anywhere, shifts one of its ends, or swaps the ends of two.
func (s *search) move(g *grooming) (best []shift) {
	n := g.n
	pick := func() int { return g.pairs[s.random.IntN(len(g.pairs))] }
	pickUsed := func() int {
		for {
			if pair := pick(); g.lightpaths[pair] > 0 {
				return pair
			}
		}
	}
	worth := func(pair, count int) float64 { return float64((g.over[pair] + 1e-3) * (g.own(pair, count) + 0.1)) }
	kind, bestScore := s.random.IntN(4), math.Inf(-1)
	for tries := 0; tries < proposals && g.ports() > 0; tries++ {
		a, b := pickUsed(), pick()
		move := []shift{{a, []int{b, a/n*n + b%n, b/n*n + a%n, b}[kind]}}
		if kind == 3 {
			if b = pickUsed(); b == a || b == g.reverse(a) {
				continue
			}
			move = []shift{{a, a/n*n + b%n}, {b, b/n*n + a%n}}
		}
		score := 0.0
		for _, shift := range move {
			if score += worth(shift.to, g.lightpaths[shift.to]+1) - worth(shift.from, g.lightpaths[shift.from]); !g.joinable[shift.to] {
				score = math.Inf(-1)
			}
		}
		if score > bestScore {
			best, bestScore = move, score
		}
	}
	return best
}
