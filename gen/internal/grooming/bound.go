package grooming

// Four lower bounds need no solver. All ignore the limits.
//
// The flow bound lets each demand pay for just the capacity that it takes on its cheapest route.
// The hop count bound adds that traffic either has whole lightpaths of its own or takes two links at least.
// The linear bound is that of the linear relaxation (bound_linear.go), whose multipliers prove it (bound_dual.go).
// From time to time it gains the cuts that its lightpaths violate (bound_cuts.go).
// The knapsack bound goes on from those cuts, and keeps lightpaths whole (bound_knapsack.go).

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// Bound is what the linear relaxation proves. It is journaled as JSON.
type Bound struct {
	Value float64 `json:"value"`
	// Cuts are those that the relaxation needed. They help a solver too.
	Cuts []Cut `json:"cuts"`
	// Work is what it took, as in Effort.
	Work int `json:"work"`
}

// Goal says how far to take the linear relaxation.
type Goal struct {
	// Enough is the bound at which to stop.
	Enough float64
	// Transits are nodes without demands that some route is known to pass.
	Transits []int
	// Rounds, if not 0, is the most times that routes are priced.
	Rounds int
	// Knapsacks may go on to the knapsack bound.
	Knapsacks Knapsacks
}

const (
	// sweepsPerRound is how often the variables move between two pricings of the routes.
	sweepsPerRound = 3
	// roundsPerSeparation is how many rounds pass between two searches for cuts.
	roundsPerSeparation = 20
	maxRounds           = 30 * roundsPerSeparation
	// The relaxation ends after so many separations in a row that raised the bound by less than leastRise of it.
	patience, leastRise = 3, 1e-4
)

// LinearBound returns the best of the linear bound, the hop count bound and, if the goal asks for it, the knapsack bound.
// Every demand must have a route.
func (p *Problem) LinearBound(ctx context.Context, random *rand.Rand, goal Goal) Bound {
	weights := p.Weights()
	n := newNetwork(p)
	l := newLinear(n, weights)
	d := newDual(l, weights)
	best := max(d.bound(), n.hopCountBound(weights))
	highest, checked, idle := 0.0, 0.0, 0
	for round := 1; round <= cmp.Or(goal.Rounds, maxRounds); round++ {
		if idle == patience || p.roundUp(best) >= goal.Enough || ctx.Err() != nil {
			break
		}
		for range sweepsPerRound {
			l.sweep()
		}
		l.prune()
		highest = max(highest, d.bound())
		best = max(best, highest)
		if round%roundsPerSeparation != 0 {
			continue
		}
		lightpaths := lists.Map(l.links, func(link linearLink) float64 { return link.lightpaths })
		l.addCuts(p.separate(random, lightpaths, goal.Transits, leastViolation))
		idle++
		if highest > checked*(1+leastRise) {
			checked, idle = highest, 0
		}
	}
	if goal.Knapsacks.Suits(p) && p.roundUp(best) < goal.Enough && ctx.Err() == nil {
		best = max(best, d.knapsackBound(ctx, goal.Knapsacks, goal.Enough))
	}
	return Bound{Value: p.roundUp(best), Cuts: l.cutsInUse(), Work: l.work + d.router.work}
}

// FlowBound returns the flow bound, which is the quickest. It is +Inf if a demand has no route.
func (p *Problem) FlowBound() (bound float64) {
	r := newNetwork(p).fullCostRouter()
	for _, d := range p.Demands {
		_, unitCost := r.cheapest(new(r.anyRoute(d)))
		bound += float64(d.Size * (unitCost - p.TransitCost))
	}
	return bound
}

// FewestLightpaths bounds their number, whatever they cost: by the hop count bound, by those that must end at
// each node, and by a spanning tree for each group of nodes that demands connect.
func (p *Problem) FewestLightpaths() int {
	counted := &Problem{Nodes: p.Nodes, Demands: p.Demands, Directed: p.Directed, Sharing: p.Sharing}
	counted.Links = lists.Map(p.Links, func(l Link) Link { return Link{l.From, l.To, 1} })
	byEnds := newSeparator(counted, make([]float64, len(p.Links)), nil, 0).neededForEnds(singletons(p.Nodes))
	ends := lists.Map(p.Demands, func(d Demand) [2]int { return [2]int{d.From, d.To} })
	groups := lists.Distinct(topology.NewGraph(p.Nodes, ends).Components(topology.Hops))
	return max(byEnds, p.Nodes-len(groups), Needed(newNetwork(counted).hopCountBound(p.Weights())))
}

// roundUp raises a bound to a whole number of lightpaths, if those all cost the same and nothing else does.
func (p *Problem) roundUp(bound float64) float64 {
	if len(p.Links) == 0 || !p.countsLightpaths() {
		return bound
	}
	cost := p.Links[0].Cost
	return cost * tolerance.Ceil(bound/cost)
}

// hopCountBound needs no iteration, so it serves networks too large for many. Let a share of each
// lightpath's cost be paid by the unit of traffic. A demand then pays that share on a route of two or more
// links, or is on lightpaths of its own pair, which also pays the rest of their cost. That holds for
// any share, and the best of a few is taken.
func (n *network) hopCountBound(weights []float64) (best float64) {
	const shares = 20
	r := newRouter(n)
	r.setUnitCosts(func(link int) float64 { return n.Links[link].Cost })
	transit, pairWeights := n.transitPerWeight(weights), lists.Grid[float64](n.Nodes, n.Nodes)
	for demand, d := range n.Demands {
		first, second := n.ordered(d.From, d.To)
		pairWeights[first][second] += weights[demand]
	}
	var bounds [shares + 1]float64
	for from, row := range pairWeights {
		for to, weight := range row {
			if weight == 0 {
				continue
			}
			around, direct := r.around(from, to), math.Inf(1)
			if link := n.link(from, to); link != noLink {
				direct = n.Links[link].Cost
			}
			for i := range bounds {
				bounds[i] += leastPayment(weight, direct, around, transit, float64(i)/shares)
			}
		}
	}
	return slices.Max(bounds[:])
}

// leastPayment returns the least that a pair's traffic pays at such a share.
// A lightpath of its own costs direct, and those of another route at least around.
func leastPayment(weight, direct, around, transit, share float64) float64 {
	indirectly := func(weight float64) float64 {
		if math.IsInf(around, 1) {
			return around
		}
		return float64(weight * (float64(share*around) + transit))
	}
	least := indirectly(weight)
	if math.IsInf(direct, 1) {
		return least
	}
	needed, remainder := float64(Needed(weight)), Remainder(weight)
	allButLast := float64((needed - 1) * direct)
	last := float64(direct * (1 - share + float64(share*remainder)))
	return min(least, allButLast+indirectly(remainder), allButLast+last)
}

// withoutHopLimits returns a relaxation that has no hop limits, and lacks each link that
// two cheaper ones can replace at no more cost. Where lightpaths are priced by their
// length alone, only the fibers remain.
func (p *Problem) withoutHopLimits() *Problem {
	relaxed := &Problem{Nodes: p.Nodes, Demands: slices.Clone(p.Demands), Directed: p.Directed, Sharing: p.Sharing, TransitCost: p.TransitCost}
	for demand := range relaxed.Demands {
		relaxed.Demands[demand].MaxHops = 0
	}
	n := newNetwork(p)
	for _, link := range p.Links {
		replaces := func(first arc) bool {
			second := n.link(first.head, link.To)
			if second == noLink {
				return false
			}
			a, b := p.Links[first.link].Cost, p.Links[second].Cost
			return tolerance.Less(max(a, b), link.Cost) && !tolerance.Less(link.Cost, a+b+p.TransitCost)
		}
		if !slices.ContainsFunc(n.arcs[link.From], replaces) {
			relaxed.Links = append(relaxed.Links, link)
		}
	}
	return relaxed
}
