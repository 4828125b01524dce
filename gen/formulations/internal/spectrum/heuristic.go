package spectrum

// The search looks for a design without a solver, by ejection (Fang et al., IEEE SMC 2020).
//
// Objective: the highest slot in use and the cost, in the order of the run's goals.
//
// Moves: the search sets a target just below the best design in one goal, which is a highest slot
// or a budget. It tears down the connections that miss the target, and places their traffic again,
// ejecting what is in the way (heuristic_moves.go). Once all is placed, it has a better design.
// It turns to the other goal when a target is not met within some moves, and allows twice as many
// in the next round. Plain wavelength assignment has a faster search (heuristic_wavelengths.go).

import (
	"context"
	"hash/crc32"
	"math"
	"math/rand/v2"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/parallel"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// A search that ends by its work makes so many moves.
const (
	movesPerConnection = 400
	maxMoves           = 200_000
)

// ending says what ends a search, if neither the bounds nor its context do.
type ending int

const (
	// byWork is a count of moves, so that equal seeds give equal designs.
	byWork ending = iota
	byClock
)

// search says what is to be searched for.
type search struct {
	*problem
	// start may be nil.
	start     solution
	costFirst bool
	// bounds are not to be beaten. That of the second goal holds while the first is no worse than the start's.
	bounds   score
	ends     ending
	improved func(score)
}

// better ranks two scores by the goals.
func (s search) better(a, b score) bool {
	cheaper, dearer := tolerance.Less(a.Cost, b.Cost), tolerance.Less(b.Cost, a.Cost)
	if s.costFirst {
		return cheaper || !dearer && a.MaxSlot < b.MaxSlot
	}
	return a.MaxSlot < b.MaxSlot || a.MaxSlot == b.MaxSlot && cheaper
}

// beats ranks two solutions, of which nil is the worst.
func (s search) beats(a, b solution) bool {
	return a != nil && (b == nil || s.better(s.score(a...), s.score(b...)))
}

// run returns the best solution of one search on each thread, or nil, and stops them all when one
// meets the bounds. A search that ends by its work takes one thread, so that its result does not
// depend on their number. The step's name varies the random numbers.
func (s search) run(ctx context.Context, run *gen.Run, step string) solution {
	threads := 1
	if s.ends == byClock {
		threads = method.Threads(run)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	firstStream := uint64(crc32.ChecksumIEEE([]byte(step)))
	return parallel.Best(threads, func(thread int) solution {
		found := s.onOneThread(ctx, run.Random(firstStream+uint64(thread)))
		if found != nil && !s.better(s.bounds, s.score(found...)) {
			stop()
		}
		return found
	}, s.beats)
}

func (s search) onOneThread(ctx context.Context, random *rand.Rand) solution {
	if s.start != nil && ctx.Err() != nil {
		return s.start
	}
	plain := suitsWavelengthSearch(s.problem, s.bounds.MaxSlot)
	if plain && !s.regenerates {
		return s.searchWavelengths(ctx, random)
	}
	if plain && s.start == nil {
		brief := s
		brief.ends = byWork
		s.start = brief.searchWavelengths(ctx, random)
	}
	d := &descent{search: s, ctx: ctx, partial: newPartial(ctx, s.problem, random), best: s.start}
	return d.descend()
}

// descent sets ever lower targets for a partial solution.
type descent struct {
	search
	ctx       context.Context
	partial   *partial
	best      solution
	movesLeft int
}

func (d *descent) descend() solution {
	const firstMovesPerConnection = 25
	connections := d.fewestConnections()
	d.movesLeft = connections + min(movesPerConnection*connections, maxMoves)
	if d.ends == byClock {
		d.movesLeft = math.MaxInt
	}
	if d.best == nil {
		d.meet(target{highest: d.bounds.MaxSlot, mayGrow: true, budget: math.Inf(1)}, d.movesLeft)
	}
	first, second := d.lowerSlots, d.lowerCost
	if d.costFirst {
		first, second = second, first
	}
	for patience := firstMovesPerConnection * connections; d.best != nil && !d.spent(); patience *= 2 {
		firstOpen := first(patience)
		secondPatience := patience
		if firstOpen {
			secondPatience /= 4
		}
		secondOpen := second(secondPatience)
		if !firstOpen && !secondOpen {
			break
		}
	}
	return d.best
}

func (d *descent) spent() bool { return d.movesLeft <= 0 || d.ctx.Err() != nil }

// lowerSlots reports whether more moves could lower the highest slot further.
func (d *descent) lowerSlots(patience int) (open bool) {
	for {
		best := d.score(d.best...)
		if best.MaxSlot <= d.bounds.MaxSlot {
			return false
		}
		next := target{highest: d.roundedToStep(best.MaxSlot) - d.step, budget: math.Inf(1)}
		if d.costFirst {
			next.budget = best.Cost
		}
		met := d.meet(next, patience)
		if !met {
			return true
		}
	}
}

// lowerCost reports whether more moves could lower the cost further. It first aims
// at the least that the known routes allow.
func (d *descent) lowerCost(patience int) (open bool) {
	for ambitious := true; ; ambitious = false {
		best, floor := d.score(d.best...), max(d.bounds.Cost, d.partial.leastKnownCost())
		if !tolerance.Less(floor, best.Cost) {
			return false
		}
		next := target{highest: best.MaxSlot, mayGrow: d.costFirst, budget: floor}
		if !ambitious {
			next.budget = max(floor, best.Cost*(1-tolerance.Objective))
		}
		met := d.meet(next, patience)
		if !met && !ambitious {
			return true
		}
	}
}

// meet makes up to so many moves towards a target, and reports whether that gave a better design.
// Even an ended context leaves first fit, and then the moves that a first design usually takes.
func (d *descent) meet(t target, patience int) bool {
	if d.best != nil && d.spent() {
		return false
	}
	p, triedFirstFit := d.partial, false
	possible := p.restart(d.best, t)
	if !possible {
		return false
	}
	for moves := min(patience, d.movesLeft); !p.complete(); moves-- {
		late := d.ctx.Err() != nil
		switch {
		case moves <= 0, late && (d.best != nil || p.setbacks > len(d.demands)):
			return false
		case late && !triedFirstFit:
			p.placeByFirstFit()
			triedFirstFit = true
		default:
			p.move()
		}
		d.movesLeft--
	}
	found := p.solution()
	if d.best != nil && !d.beats(found, d.best) {
		return false
	}
	d.best = found
	d.improved(d.score(found...))
	return true
}
