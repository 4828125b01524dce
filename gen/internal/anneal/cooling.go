package anneal

import (
	"context"
	"math/rand/v2"
	"time"
)

// Cooling says how fast an annealing cools: by its moves, or by the clock if that is faster.
type Cooling struct {
	// Moves is how many it makes at most, or +Inf.
	Moves float64
	// The clock alone would cool it between these parts of the time until the context's deadline. With 0 and 0 it does not count.
	ClockFrom, ClockUntil float64
	// Precooled is the part of the cooling that is skipped, so that more of the start remains.
	Precooled float64
}

// Start returns a function that says how far the annealing has cooled after so many moves. It is 1 at the end, or once the context has ended.
func (c Cooling) Start(ctx context.Context) (cooled func(made int) float64) {
	began := time.Now()
	deadline, limited := ctx.Deadline()
	return func(made int) float64 {
		done := float64(made) / c.Moves
		if limited && c.ClockUntil > 0 {
			elapsed := time.Since(began).Seconds() / max(deadline.Sub(began), 1).Seconds()
			done = max(done, (elapsed-c.ClockFrom)/(c.ClockUntil-c.ClockFrom))
		}
		if done >= 1 || c.Moves == 0 || ctx.Err() != nil {
			return 1
		}
		return c.Precooled + float64(done*(1-c.Precooled))
	}
}

// Threshold draws by how much a move may raise the objective and still be kept: the rule of Metropolis.
func Threshold(random *rand.Rand, temperature float64) float64 {
	return float64(temperature * random.ExpFloat64())
}
