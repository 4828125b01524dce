package layerwise

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

var (
	Temperature = 0.03
	Patience    = 6.0
	Tournament  = 4
	Swap        = 0.3
	Shared      = 0.5
	Own         = 1.0
)

// search looks for a logical layer with few ports.
type search struct {
	ctx    context.Context
	random *rand.Rand
	// steps is the work that is left.
	steps int
}

// fewestPorts drops lightpaths from a layer that fits, and anneals whenever the
// rest no longer do, until the lower bound or the end of its work.
func (s *search) fewestPorts(best *grooming) *grooming {
	least := best.leastPorts()
	for best.ports() > least {
		next := best.clone()
		next.addLightpaths(next.leastUsed(), -1)
		if !s.anneal(next) {
			break
		}
		next.fitLightpaths()
		next.dropLightpaths()
		best = next
	}
	return best
}

// firstLayers returns simple layers that fit: every demand direct, a star around
// the busiest router, and a one-way ring. Heavy, middling and light traffic suit them in turn.
func firstLayers(t *traffic) []*grooming {
	direct, star, ring := newGrooming(t), newGrooming(t), newGrooming(t)
	for _, group := range t.groups {
		volume := func(i int) (total float64) {
			for _, j := range group {
				total += t.demand[i*t.n+j] + t.demand[j*t.n+i]
			}
			return total
		}
		hub := slices.MaxFunc(group, func(a, b int) int { return cmp.Compare(volume(a), volume(b)) })
		twice := slices.Concat(group, group)
		for at, i := range group {
			for hops := 1; hops < len(group); hops++ {
				j := twice[at+hops]
				d := t.demand[i*t.n+j]
				if ring.reroute(twice[at:at+hops+1], d); i != hub && j != hub && d > 0 {
					star.detour(i, hub, j, remainder(d))
				}
			}
		}
	}
	layers := []*grooming{direct, star, ring}
	for _, layer := range layers {
		layer.fitLightpaths()
		layer.dropLightpaths()
	}
	return layers
}

// dropLightpaths removes each lightpath, emptiest first, whose load fits the room
// that is left on detours through one other router.
func (g *grooming) dropLightpaths() {
	for dropped := true; dropped; {
		dropped = false
		order := slices.DeleteFunc(slices.Clone(g.pairs), func(pair int) bool { return g.lightpaths[pair] == 0 })
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(g.excess[a], g.excess[b]) })
		for _, pair := range order {
			i, j := pair/g.n, pair%g.n
			room := func(k int) float64 { return max(0, -max(g.excess[i*g.n+k], g.excess[k*g.n+j])) }
			total, load := 0.0, 1+g.excess[pair]
			for k := range g.n {
				total += room(k)
			}
			if total == 0 || total < load {
				continue
			}
			for k := range g.n {
				if amount := min(load, room(k)); amount > 0 {
					g.detour(i, k, j, amount)
					load -= amount
				}
			}
			g.addLightpaths(pair, -1)
			dropped = true
		}
	}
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
	overflow := current.settle(fitTolerance, 1000)
	for overflow > fitTolerance && s.steps > 0 && s.ctx.Err() == nil {
		trial.copyFrom(current)
		s.move(trial)
		goal := math.Sqrt(overflow) + float64(Temperature*s.random.ExpFloat64())/float64(current.n)
		if trial.settle(goal*goal, Patience) <= goal*goal {
			overflow = trial.settle(fitTolerance, 50)
			current.copyFrom(trial)
		}
		s.steps, trial.steps = s.steps-trial.steps, 0
	}
	return overflow <= fitTolerance
}

// move takes a lightpath from a pair that seems to need it little to one that seems to need it more.
func (s *search) move(g *grooming) {
	n := g.n
	pick := func() int { return g.pairs[s.random.IntN(len(g.pairs))] }
	used := func() int {
		for {
			if pair := pick(); g.lightpaths[pair] > 0 {
				return pair
			}
		}
	}
	price := func(pair int) float64 { return g.over[pair] }
	loss := func(pair int) float64 { return (price(pair) + 1e-3) * (g.own(pair, g.lightpaths[pair])*Own + 0.1) }
	gain := func(pair int) float64 { return (price(pair) + 1e-3) * (g.own(pair, g.lightpaths[pair]+1)*Own + 0.1) }
	var best [4]int
	bestScore := math.Inf(-1)
	kind := s.random.Float64()
	for tries := 0; tries < Tournament || bestScore == math.Inf(-1); {
		a, b := used(), pick()
		m := [4]int{a, b, -1, -1}
		if kind < Swap {
			c := used()
			m = [4]int{a, a/n*n + c%n, c, c/n*n + a%n}
			if a/n == c/n || a%n == c%n || m[1]/n == m[1]%n || m[3]/n == m[3]%n {
				continue
			}
		} else if kind < Swap+Shared {
			if s.random.IntN(2) == 0 {
				m[1] = a/n*n + b%n
			} else {
				m[1] = b/n*n + a%n
			}
		}
		if m[1] == a || m[1]/n == m[1]%n {
			continue
		}
		tries++
		score := gain(m[1]) - loss(a)
		if m[2] >= 0 {
			score += gain(m[3]) - loss(m[2])
		}
		if score > bestScore {
			best, bestScore = m, score
		}
	}
	g.addLightpaths(best[0], -1)
	g.addLightpaths(best[1], 1)
	if best[2] >= 0 {
		g.addLightpaths(best[2], -1)
		g.addLightpaths(best[3], 1)
	}
}

func searchSteps(t *traffic, hasSolver bool) int {
	return min(50_000_000, len(t.pairs)*len(t.pairs)*len(t.pairs)*10)
}
