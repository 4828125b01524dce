package method

import (
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// Step is one way to spend time on the design or the bound.
type Step struct {
	// Take spends up to a share of the time left, and reports whether taking it again could gain more.
	Take func(share float64) (again bool)
	// Weight is its part of the time while nothing says that another step pays better.
	Weight float64
	// Restarts means that it begins anew each time, as a solver does, so only a longer turn is worth taking.
	Restarts bool
	// Opening is the part of the time that it gets before the first round. It is for a
	// step that is likely to close the gap at its first try.
	Opening float64
}

// roundShares is the part of the time left that each round takes. The early rounds
// measure what the steps gain; the last one is repeated if steps end early.
var roundShares = []float64{0.15, 0.3, 1}

const (
	// earnedPart is the part of a round that goes to the steps by their last gains, and not by their weights.
	earnedPart = 0.75
	// longerTurn is how much longer than its last turn the next of a step that restarts must be.
	longerTurn = 1.5
)

// turns is what is known of a step.
type turns struct {
	Step
	// length and gain are those of its last turn. Times are parts of the time left at the start.
	length, gain float64
	over         bool
}

// Alternate takes steps in turn for a share of the time left, and gives more of it to
// those that narrow the gap. It ends once the gap is 0. The last step should use all
// the time that it is given, as a local search does.
//
// It reads no clock: it assumes that each step takes its whole turn, so a replay repeats its choices.
func (s *Steps) Alternate(share float64, gap func() float64, steps ...Step) {
	all := lists.Map(steps, func(step Step) *turns { return &turns{Step: step} })
	a := &alternation{Steps: s, gap: gap, all: all, left: 1}
	a.round(lists.Map(steps, func(step Step) float64 { return step.Opening * share }))
	kept, goOn := 1-share, true
	for i := 0; goOn && i < len(roundShares); i++ {
		goOn = a.round(divide(all, (a.left-kept)*roundShares[i]))
	}
	// Steps that ended early have left time, which only the last part of a run may take. It is too short to restart in.
	for _, t := range all {
		t.over = t.over || t.Restarts
	}
	for goOn && share == 1 {
		a.left = 1
		goOn = a.round(divide(all, a.left))
	}
}

// alternation is the state of Alternate.
type alternation struct {
	*Steps
	gap func() float64
	all []*turns
	// left is the part of the time that no turn has had.
	left float64
}

// round gives each step a turn of its length, and reports whether another round could gain more.
func (a *alternation) round(lengths []float64) (goOn bool) {
	for i, t := range a.all {
		if lengths[i] <= 0 {
			continue
		}
		before := a.gap()
		if before == 0 || a.Expired() {
			return false
		}
		// The last turn has all of the time, although the lengths do not add up exactly.
		again := t.Take(min(1, lengths[i]/a.left*(1+tolerance.Objective)))
		t.record(lengths[i], before, a.gap(), again)
		a.left -= lengths[i]
		goOn = true
	}
	return goOn
}

func (t *turns) record(length, gapBefore, gapAfter float64, again bool) {
	t.length, t.gain, t.over = length, 0, !again
	if gapAfter < gapBefore {
		t.gain = min(1, 1-gapAfter/gapBefore)
	}
}

// divide returns the length of each step's turn in a round.
func divide(all []*turns, round float64) []float64 {
	active := lists.Map(all, func(t *turns) bool { return !t.over })
	lengths := shareOut(all, active, round)
	for i, t := range all {
		if t.Restarts && lengths[i] < longerTurn*t.length {
			active[i] = false
		}
	}
	return shareOut(all, active, round)
}

func shareOut(all []*turns, active []bool, round float64) []float64 {
	weights, rates := 0.0, 0.0
	for i, t := range all {
		if active[i] {
			weights += t.Weight
			rates += t.rate()
		}
	}
	lengths := make([]float64, len(all))
	for i, t := range all {
		if !active[i] {
			continue
		}
		part := t.Weight / weights
		if rates > 0 {
			part = float64((1-earnedPart)*part) + float64(earnedPart*t.rate()/rates)
		}
		lengths[i] = part * round
	}
	return lengths
}

func (t *turns) rate() float64 {
	if t.gain == 0 {
		return 0
	}
	return t.gain / t.length
}
