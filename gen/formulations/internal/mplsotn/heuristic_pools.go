package mplsotn

// Under shared-pool, a fiber reserves a pool of wavelengths for its spare lightpaths or for its
// protection lightpaths, whichever are more. The pool must also hold all of both kinds that
// one failure puts to use. This search changes the fiber routes of these reserves so that the
// pools suffice and cost little. It is simulated annealing with three moves:
//
//   - A reserve takes the route that adds least to the pools, with some noise.
//   - A reserve is led through a fiber whose pool falls short, which may make that pool larger.
//   - A working lightpath swaps routes with its protection lightpath. That costs no wavelength,
//     but moves the pools to other fibers.
//
// The objective is the price of the wavelengths, plus a high price for each that is lacking.

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

const (
	// The search makes poolSweeps moves for each reserve, but in all at most poolWork over the number of fibers.
	poolSweeps, poolWork  = 300, 3e6
	swapChance, poolNoise = 0.3, 0.3
)

// These, like the noise, are in prices of a typical fiber.
var poolTemperatures, shortagePrices = anneal.Ramp{0.25, 0.08}, anneal.Ramp{0.3, 5}

// keepWorking is the workingWeight at which working routes do not change.
const keepWorking = 0

type poolSearch struct {
	*reserves
	random *rand.Rand
	// workingWeight is how much the price of working routes counts.
	workingWeight float64
	// scale is the typical price of a fiber, and workingCost the weighted change in the price of the working routes.
	scale, workingCost float64
}

// fitPools returns the best solution that it sees, with its shortage as Faults. While that
// is not 0, it makes a few sweeps even after the context's end.
func fitPools(ctx context.Context, random *rand.Rand, r *reserves, workingWeight float64) result {
	const graceSweeps = 6
	s := &poolSearch{reserves: r, random: random, workingWeight: workingWeight}
	s.scale = cmp.Or(algebra.Total(r.price)/float64(len(r.price)), 1)
	best := s.result()
	if !r.pooled || len(r.Spare.Lightpaths) == 0 {
		return best
	}
	sweeps := max(graceSweeps, min(poolSweeps, poolWork/float64(len(r.list)*len(r.Edges))))
	progress := effort{sweeps: sweeps}.cooling(len(r.list)).Start(ctx)
	perfect := result{Cost: r.floor()}
	for made := 0; perfect.better(best); made++ {
		cooled := progress(made + 1)
		if cooled == 1 && (best.Faults == 0 || made >= graceSweeps*len(r.list)) {
			break
		}
		s.try(lists.Pick(random, r.list), cooled)
		if s.score().better(best) {
			best = s.result()
		}
	}
	return best
}

func (s *poolSearch) score() result { return result{Faults: s.shortage, Cost: s.cost + s.workingCost} }

func (s *poolSearch) result() result {
	r := s.score()
	r.Layers = []*layer{s.Working.clone(), s.Spare.clone()}
	return r
}

// try makes a move of one reserve, and keeps it by the rule of Metropolis.
func (s *poolSearch) try(x *reserve, cooled float64) {
	shortagePrice := s.scale * shortagePrices.At(cooled)
	objective := func() float64 { return s.score().Cost + float64(shortagePrice*float64(s.shortage)) }
	limit := objective() + anneal.Threshold(s.random, s.scale*poolTemperatures.At(cooled))
	former, formerRoutes := *x, *x.lightpath
	short := s.shortFiber()
	s.add(x, -1)
	switch {
	case x.role == design.Protection && s.workingWeight != keepWorking && s.random.Float64() < swapChance:
		x.Route, x.Backup = x.Backup, x.Route
		*x = *s.protectionOf(x.lightpath)
	case short >= 0 && s.used.grows(short, x.role):
		if path := s.through(x, short, s.weigh(x, shortagePrice)); path != nil {
			*x.path() = path
		}
	default:
		*x.path(), _ = s.Shortest(x.Ends[0], x.Ends[1], s.weigh(x, shortagePrice))
	}
	s.add(x, 1)
	if objective() > limit {
		s.add(x, -1)
		*x, *x.lightpath = former, formerRoutes
		s.add(x, 1)
	}
}

// shortFiber returns a fiber with a shortage if a few tries find one, and else -1.
func (s *poolSearch) shortFiber() int {
	for try := 0; s.shortage > 0 && try < len(s.Edges)/2; try++ {
		if e := s.random.IntN(len(s.Edges)); s.shortageOn(e) > 0 {
			return e
		}
	}
	return -1
}

// add counts a reserve, and the working lightpath that it protects, or takes them off with a sign of -1.
func (s *poolSearch) add(x *reserve, sign int) {
	for _, arc := range *x.path() {
		e := topology.Edge(arc)
		s.charge(e, -1)
		s.used.of(x.role)[e] += sign
		s.call(e, x, sign)
		s.charge(e, 1)
	}
	for i := 0; x.role == design.Protection && i < len(x.Route); i++ {
		e := topology.Edge(x.Route[i])
		s.charge(e, -1)
		s.used.working[e] += sign
		s.workingCost += float64(s.workingWeight * s.price[e] * float64(sign))
		s.charge(e, 1)
	}
}

// weigh returns about what each fiber would add to the objective, if a reserve that is not counted took it.
func (s *poolSearch) weigh(x *reserve, shortagePrice float64) topology.Weight {
	weights := make([]float64, len(s.Edges))
	for e, price := range s.price {
		weights[e] = float64(poolNoise*s.scale*s.random.Float64()) + s.finder.TieBreak
		lacks := slices.ContainsFunc(x.calledBy, func(f int) bool { return s.inUse[e][f] >= s.used.reserved(e) })
		if s.used.grows(e, x.role) {
			weights[e] += price
			lacks = s.used.left(e) <= 0
		}
		if lacks {
			weights[e] += shortagePrice
		}
	}
	return s.Usable(topology.ByEdge(weights)).Avoiding(s.failures.FibersDown(x.avoided))
}

// through returns a light simple path for a reserve that takes a fiber in a random direction, or nil.
func (s *poolSearch) through(x *reserve, e int, weight topology.Weight) topology.Path {
	arc := lists.Pick(s.random, []int{topology.Forward(e), topology.Reverse(topology.Forward(e))})
	from, to := x.Ends[0], x.Ends[1]
	outside := func(nodes ...int) topology.Weight {
		return weight.Avoiding(s.failures.FibersDown(s.failures.Set(lists.Map(nodes, s.failures.OfNode)...)))
	}
	before, found := s.Shortest(from, s.Tail(arc), outside(s.Head(arc), to))
	path := append(before, arc)
	after, arrives := s.Shortest(s.Head(arc), to, outside(lists.Map(path, s.Tail)...))
	if !found || !arrives || math.IsInf(weight(arc), 1) {
		return nil
	}
	return append(path, after...)
}
