package layerwise

import "slices"

const (
	// overRelaxation lengthens each step of relax, which then converges several times sooner.
	overRelaxation = 1.5
	// fitTolerance is the squared overflow, in lightpaths, that counts as none.
	fitTolerance = 1e-18
)

// grooming is a logical layer with its traffic routed by detours: a detour sends
// part of the load of a pair (i,j) over the pairs (i,k) and (k,j) instead, whose
// loads may be detoured in turn. Every routing can be written so, and the overflow
// then responds to each detour in just three places.
type grooming struct {
	*traffic
	lightpaths []int
	// excess is each pair's load less its capacity; over is its positive part.
	excess, over []float64
	// detours holds pair's detour through k at pair*n+k.
	detours []float64
	// steps counts the work done, which bounds a search without a clock.
	steps int
}

func newGrooming(t *traffic) *grooming {
	return &grooming{
		traffic: t, lightpaths: make([]int, t.n*t.n), detours: make([]float64, t.n*t.n*t.n),
		excess: slices.Clone(t.demand), over: slices.Clone(t.demand),
	}
}

func (g *grooming) copyFrom(other *grooming) {
	copy(g.lightpaths, other.lightpaths)
	copy(g.excess, other.excess)
	copy(g.over, other.over)
	copy(g.detours, other.detours)
}

func (g *grooming) clone() *grooming {
	c := newGrooming(g.traffic)
	c.copyFrom(g)
	return c
}

func (g *grooming) ports() int {
	total := 0
	for _, count := range g.lightpaths {
		total += count
	}
	return total
}

func (g *grooming) load(pair int, amount float64) {
	excess := g.excess[pair] + amount
	if g.excess[pair], g.over[pair] = excess, 0; excess > 0 {
		g.over[pair] = excess
	}
}

func (g *grooming) addLightpaths(pair, count int) {
	g.lightpaths[pair] += count
	g.load(pair, -float64(count))
}

func (g *grooming) detour(i, k, j int, amount float64) {
	g.detours[(i*g.n+j)*g.n+k] += amount
	g.load(i*g.n+j, -amount)
	g.load(i*g.n+k, amount)
	g.load(k*g.n+j, amount)
}

// reroute moves an amount from the direct pair onto a path of nodes.
func (g *grooming) reroute(path []int, amount float64) {
	for at := 1; at < len(path)-1; at++ {
		g.detour(path[at-1], path[at], path[len(path)-1], amount)
	}
}

// fitLightpaths gives each pair just the lightpaths that its load needs.
func (g *grooming) fitLightpaths() {
	for _, pair := range g.pairs {
		load := g.excess[pair] + float64(g.lightpaths[pair])
		if load < roundingSlack*g.demand[pair] || load < roundingSlack && g.demand[pair] == 0 {
			load = 0
		}
		g.addLightpaths(pair, needed(load)-g.lightpaths[pair])
	}
}

// relax makes one pass of coordinate descent on the sum of squared overflows
// (Hildreth, 1957), and returns that sum. It is convex, and zero where all fits.
func (g *grooming) relax() float64 {
	n, over := g.n, g.over
	for _, group := range g.groups {
		for _, i := range group {
			fromI := over[i*n : (i+1)*n]
			for _, j := range group {
				detours := g.detours[(i*n+j)*n : (i*n+j+1)*n]
				for _, k := range group {
					// Where k is i or j, or i is j, the diagonal's zero rules out a gain.
					gain := fromI[j] - fromI[k] - over[k*n+j]
					if gain > 0 || detours[k] > 0 {
						g.detour(i, k, j, max(float64(gain*(overRelaxation/3)), -detours[k]))
					}
				}
			}
		}
		g.steps += len(group) * len(group) * len(group)
	}
	total := 0.0
	for _, amount := range over {
		total += float64(amount * amount)
	}
	return total
}

// settle relaxes until the overflow is at most the goal or seems unable to get
// there, and returns it. Patience is how many more passes at the latest rate of
// progress it is willing to hope for.
func (g *grooming) settle(goal, patience float64) float64 {
	overflow := g.relax()
	for overflow > goal {
		before := overflow
		if overflow = g.relax(); overflow-float64(patience*(before-overflow)) > goal {
			break
		}
	}
	return overflow
}
