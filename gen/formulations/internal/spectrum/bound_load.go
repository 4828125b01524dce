package spectrum

// The load bound is the least highest slot at which no resource, such as an arc, is overloaded when
// demands may split over any routes (bound_resources.go). That is a linear program, solved here without a solver.
//
// Under any prices on the resources, the demands must pay at least for their cheapest routes. If that
// is more than all slots up to some height are worth, the height is too low. So any prices give a bound.
//
// Good prices are the overloads of the routing whose squared overloads are least in sum. Each round adds
// the cheapest routes under the present prices, and shifts flow to less overloaded routes (gradient
// projection; Bertsekas and Gallager, Data Networks, section 5.7).

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

const maxBalancingRounds = 400

// loadBound is a lower bound on the highest slot.
type loadBound struct {
	// Slots is above the horizon if the demands cannot fit the fibers.
	Slots int `json:"slots"`
	// Bottleneck lists the fibers whose load proves the bound.
	Bottleneck []int `json:"bottleneck"`
}

// commodity is all the working slots that go from one node to another, split over routes.
type commodity struct {
	to    int
	slots float64
	flows []*flow
}

// flow is the slots on one route, which lists the resources that it takes: under protection,
// those of two routes that are disjoint.
type flow struct {
	route []int
	slots float64
}

// balancer looks for a fractional routing that keeps every resource within its capacity.
type balancer struct {
	resources
	// commodities are by the node that they leave.
	commodities    [][]*commodity
	load, capacity []float64
}

func boundByLoad(ctx context.Context, p *problem) loadBound {
	b := newBalancer(p)
	bound := loadBound{Slots: p.widestNeeded()}
	prices := slices.Repeat([]float64{1}, len(b.load))
	for round := 0; round < maxBalancingRounds && bound.Slots <= p.horizon; round++ {
		paid := b.addCheapestRoutes(ctx, prices)
		slots := sort.Search(p.horizon+1, func(highest int) bool { return !tolerance.Less(b.worth(prices, highest), paid) })
		slots = p.roundedToStep(slots)
		if round == 0 { // equal prices would name every fiber as the bottleneck
			slots = min(slots, p.horizon)
		}
		if slots > bound.Slots {
			bound = loadBound{Slots: slots, Bottleneck: b.dearFibers(prices)}
		}
		for resource := range b.capacity {
			b.capacity[resource] = b.slotsOf(resource, bound.Slots)
		}
		b.balance()
		for resource := range prices {
			prices[resource] = b.overload(resource) + tolerance.Arithmetic // so that fewer arcs are cheaper
		}
		if slices.Max(prices) < tolerance.Overload || ctx.Err() != nil {
			break
		}
	}
	return bound
}

// newBalancer takes a symmetric demand as two one-way ones, which can only lower the bound.
func newBalancer(p *problem) *balancer {
	b := &balancer{resources: newResources(p), commodities: make([][]*commodity, p.Nodes)}
	b.load, b.capacity = make([]float64, b.count()), make([]float64, b.count())
	byEnds := map[[2]int]*commodity{}
	add := func(from, to int, slots float64) {
		ends := [2]int{from, to}
		if byEnds[ends] == nil {
			byEnds[ends] = &commodity{to: to}
			b.commodities[from] = append(b.commodities[from], byEnds[ends])
		}
		byEnds[ends].slots += slots
	}
	for _, d := range p.demands {
		slots := d.leastWidth(p.guard)
		add(d.from, d.to, slots)
		if !d.oneWay {
			add(d.to, d.from, slots)
		}
	}
	return b
}

func (b *balancer) overload(resource int) float64 {
	return max(0, b.load[resource]-b.capacity[resource])
}

func (b *balancer) overloadOn(f *flow) float64 { return lists.Sum(f.route, b.overload) }

// worth prices all the slots up to the highest.
func (b *balancer) worth(prices []float64, highest int) (total float64) {
	for resource, price := range prices {
		total += float64(price * b.slotsOf(resource, highest))
	}
	return total
}

// addCheapestRoutes gives each commodity its cheapest route, unless it has one as
// cheap, and returns what they would all pay on those.
func (b *balancer) addCheapestRoutes(ctx context.Context, prices []float64) (paid float64) {
	price := b.weight(prices)
	for from, commodities := range b.commodities {
		if len(commodities) == 0 {
			continue
		}
		cheapestTo := b.cheapestFrom(ctx, from, price)
		for _, c := range commodities {
			cheapest := cheapestTo(c.to)
			least := priceOf(cheapest, prices)
			paid += float64(c.slots * least)
			isCheapest := func(f *flow) bool { return !tolerance.Less(least, priceOf(f.route, prices)) }
			if slices.ContainsFunc(c.flows, isCheapest) {
				continue
			}
			c.flows = append(c.flows, &flow{route: cheapest})
			if len(c.flows) == 1 {
				b.send(c.flows[0], c.slots)
			}
		}
	}
	return paid
}

// cheapestFrom returns a search for the cheapest route from a node. A pair need only
// share no fiber, as heeding the risk groups too would be NP-hard. Every demand has a
// route, or such a pair, once there are no obstacles. Each pair takes a search of its
// own, so after the context has ended, the cheapest route twice stands in for it.
func (b *balancer) cheapestFrom(ctx context.Context, from int, price topology.Weight) func(to int) []int {
	if b.protects() && ctx.Err() == nil {
		return func(to int) []int {
			pair, _ := b.failures.DisjointPair(from, to, price)
			return b.takenBy(pair[:]...)
		}
	}
	tree := b.ShortestTree(from, price)
	return func(to int) []int {
		route, _ := tree.PathTo(to)
		if b.protects() {
			return b.takenBy(route, route)
		}
		return b.takenBy(route)
	}
}

func priceOf(route []int, prices []float64) float64 {
	return lists.Sum(route, func(resource int) float64 { return prices[resource] })
}

func (b *balancer) send(f *flow, slots float64) {
	f.slots += slots
	for _, resource := range f.route {
		b.load[resource] += slots
	}
}

// balance moves flow to less overloaded routes. Several passes share the cost of finding routes.
func (b *balancer) balance() {
	const passes = 4
	split := lists.Where(slices.Concat(b.commodities...), func(c *commodity) bool { return len(c.flows) > 1 })
	for range passes {
		for _, c := range split {
			b.shift(c)
		}
	}
	for _, c := range split {
		c.flows = slices.DeleteFunc(c.flows, func(f *flow) bool { return f.slots == 0 })
	}
}

// shift moves flow from each route to the least overloaded one, by a step that cannot overshoot.
func (b *balancer) shift(c *commodity) {
	best, least := c.flows[0], math.Inf(1)
	for _, f := range c.flows {
		if overload := b.overloadOn(f); overload < least {
			best, least = f, overload
		}
	}
	for _, f := range c.flows {
		if f == best || f.slots == 0 {
			continue
		}
		gain := b.overloadOn(f) - b.overloadOn(best)
		if gain > 0 {
			slots := min(f.slots, gain/float64(len(f.route)+len(best.route)))
			b.send(f, -slots)
			b.send(best, slots)
		}
	}
}
