package capex

// The heuristic gets a first design from the paper's genetic algorithm (heuristic_brkga.go), and
// then refines it in rounds, which are our own. This file makes a round. Its objective is the
// design's cost, and it is a series of attempts to beat the best design. An attempt has three steps:
//
//  1. It anneals the channels of the best design's working network, in which nothing has failed,
//     under an estimate of what the failures will add (heuristic_annealing.go).
//  2. It finds a recovery for each failure, and so the spare equipment (heuristic_protection.go).
//  3. It prunes the spare equipment (heuristic_pruning.go), which gives the true cost.
//
// For an overlay the estimate is exact, and step 1 is all. A round's first attempt starts so hot that
// it finds a new network. As the estimate errs, the others try variations of the best one: a brief
// annealing, a few moves whatever the estimate says, or only more pruning. A new network needs much pruning
// to beat a well-pruned one. So a search that gains nothing restarts: it puts its best design aside.

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/parallel"
)

// Settings found by trial on polska, nobel-germany, janos-us and cost266 of SNDlib.
const (
	// Temperatures are shares of a channel's mean cost.
	hottest, coldest    = 0.35, 0.025
	workingLengthWeight = 0.5
	// annealingShare of the time left is the most that a joint design's working network gets.
	annealingShare = 0.65
	// laterGain is what all further batches of pruning are thought to gain, in units of the last one's gain.
	laterGain = 2
	// The search restarts after so many rounds in a row gain nothing.
	idleRounds = 6
)

var workingOverloadWeights = anneal.Ramp{1.5, 20}

// effort sizes a round.
type effort struct {
	// stepsPerChannel is the length of the working network's annealing, and recoverySteps that of a recovery's.
	stepsPerChannel, recoverySteps int
	// prunings is the most batches of pruning for one working network; a batch has a try for each channel.
	prunings, variations int
}

// fullEffort is for a run that uses its time limit. A small network gains more from many rounds than from long ones.
func fullEffort(p *problem) effort {
	return effort{stepsPerChannel: min(900, 80+len(p.demands)), recoverySteps: 500, prunings: 20, variations: 4}
}

// modestEffort is for a run that ends by counts of work. With many demands it has no prunings or variations.
func modestEffort(p *problem) effort {
	return effort{stepsPerChannel: countFor(p, 50_000, 100), recoverySteps: countFor(p, 200_000, 200),
		prunings: min(3, 1000/len(p.demands)), variations: min(9, 300/len(p.demands))}
}

// briefEffort is for a first design.
func briefEffort(p *problem) effort {
	return effort{stepsPerChannel: countFor(p, 10_000, 50), recoverySteps: countFor(p, 10_000, 100),
		prunings: min(1, 100/len(p.demands)), variations: min(9, 100/len(p.demands))}
}

// countFor returns a count, from 1 to the most, that is about so much work if each takes time for every demand.
func countFor(p *problem, work, most int) int { return min(most, 1+work/len(p.demands)) }

// refiner makes rounds on one thread.
type refiner struct {
	*problem
	effort
	random *rand.Rand
	// anytime means that annealing ends cold by the deadline of its context.
	anytime bool
	// improved is told of every solution that may be the best so far.
	improved func(*solution)
}

// refine makes rounds on several chains side by side, each time from the best solution since the last
// restart. It returns the best of all, after so many rounds or once that is good enough.
func (r *refiner) refine(ctx context.Context, best *solution, rounds, chains, threads int, enough func(*solution) bool) *solution {
	refiners := slices.Repeat([]refiner{*r}, chains)
	for i := range refiners {
		refiners[i].random = rand.New(rand.NewPCG(r.random.Uint64(), 0))
	}
	current, idle, found := best, 0, make([]*solution, chains)
	for round := 0; round < rounds && ctx.Err() == nil && !enough(best); round++ {
		rival := current
		if idle == idleRounds {
			rival = nil
		}
		parallel.Each(threads, chains, func(i int) { found[i] = refiners[i].round(ctx, current, rival) })
		current = rival
		for _, s := range found {
			current = better(s, current)
		}
		idle++
		if current.beats(rival) {
			idle = 0
		}
		best = better(best, current)
	}
	return best
}

// round makes attempts from a solution's working network. It returns the best that it finds, or a rival that is no worse.
func (r *refiner) round(ctx context.Context, start, rival *solution) *solution {
	a := newAnnealer(r.problem, start.routing, r.random)
	r.anneal(ctx, a, hottest, r.stepsPerChannel)
	best := r.finish(ctx, a, rival, (*protector).stock)
	for i := 0; i < r.variations && ctx.Err() == nil; i++ {
		a, heat := newAnnealer(r.problem, best.routing, r.random), anneal.Ramp{coldest, hottest}.At(r.random.Float64())
		switch draw := r.random.IntN(10); {
		case draw < 2:
			best = r.pruneFurther(ctx, best)
			continue
		case draw < 7:
			a.disturb(1+r.random.IntN(3), heat*meanChannelCost(a.network))
		default:
			r.anneal(ctx, a, heat, 1+r.stepsPerChannel/10)
		}
		best = r.finish(ctx, a, best, func(p *protector) { p.inherit(best) })
	}
	return best
}

func meanChannelCost(n *network) float64 {
	return lists.Sum(n.open, func(c *channel) float64 { return n.channelCost(&c.link, c.rate) / float64(len(n.open)) })
}

// anneal anneals a working network, from a temperature in units of a channel's mean cost.
func (r *refiner) anneal(ctx context.Context, a *annealer, heat float64, stepsPerChannel int) {
	const fewestChannels = 4
	plan := schedule{
		Cooling:        anneal.Cooling{Moves: float64(stepsPerChannel * max(len(a.open), fewestChannels))},
		temperature:    anneal.Ramp{heat * meanChannelCost(a.network), coldest * meanChannelCost(a.network)},
		overloadWeight: workingOverloadWeights,
	}
	switch {
	case r.anytime && r.joint:
		plan.ClockUntil = annealingShare
	case r.anytime:
		plan.ClockUntil = 1
	}
	a.anneal(ctx, plan)
}

// finish turns a working network into a solution, and returns the better of that and the best.
// The function counts some equipment as paid for before the recoveries are looked for.
func (r *refiner) finish(ctx context.Context, a *annealer, best *solution, prepay func(*protector)) *solution {
	if !r.joint {
		s := a.solution()
		r.improved(s)
		return better(best, s)
	}
	p := newProtector(a)
	if best.complete() && !r.isPromising(p, best) {
		return best
	}
	prepay(p)
	return better(best, r.prune(ctx, p, p.protect(ctx, r.recoverySteps), best))
}

// isPromising draws whether a working network is worth protecting. The chance falls with
// the share of the best solution's spare equipment that it must save to beat that.
func (r *refiner) isPromising(p *protector, best *solution) bool {
	ofBest := newProtector(newAnnealer(r.problem, best.routing, r.random))
	spares := best.Cost - ofBest.costWith(ofBest.least)
	return p.costWith(p.least)+float64(r.random.Float64()*spares) < best.Cost
}

// prune prunes a solution in batches, while they gain and it could still beat the best.
func (r *refiner) prune(ctx context.Context, p *protector, s, best *solution) *solution {
	r.improved(s)
	for range r.prunings {
		before := s
		s = p.prune(ctx, s, len(p.open), 1+r.random.IntN(1+r.recoverySteps/4))
		r.improved(s)
		expected := s.Cost - float64(laterGain*(before.Cost-s.Cost))
		if !s.beats(before) || before.complete() && best.complete() && expected > best.Cost {
			break
		}
	}
	return s
}

// pruneFurther prunes a solution that has its recoveries.
func (r *refiner) pruneFurther(ctx context.Context, s *solution) *solution {
	if !r.joint {
		return s
	}
	return r.prune(ctx, newProtector(newAnnealer(r.problem, s.routing, r.random)), s, s)
}
