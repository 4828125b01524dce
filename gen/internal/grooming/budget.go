package grooming

// A search ends after a count of work, which repeats on every machine, or at a deadline. A budget
// hides which: the search asks only what part of it is used. Each annealing or elimination gets a phase of it.

import (
	"context"
	"time"
)

// budget is the work or the time that one thread of a search has.
type budget struct {
	Effort
	ctx             context.Context
	began, deadline time.Time
	spent           int
}

func newBudget(ctx context.Context, effort Effort) *budget {
	deadline, _ := ctx.Deadline()
	return &budget{Effort: effort, ctx: ctx, began: time.Now(), deadline: deadline}
}

// clockFrom is the part of its time after which a search by work follows the clock too,
// so that it ends cold. One that ends sooner does not depend on the clock.
const clockFrom = 0.5

// used returns the part of the budget that is used once this much more work is spent.
func (b *budget) used(work int) float64 {
	if b.ctx.Err() != nil || b.Work == 0 && b.deadline.IsZero() {
		return 1
	}
	byClock := 0.0
	if !b.deadline.IsZero() {
		byClock = time.Since(b.began).Seconds() / max(time.Microsecond, b.deadline.Sub(b.began)).Seconds()
	}
	if b.Work == 0 {
		return byClock
	}
	return max(float64(b.spent+work)/float64(b.Work), (byClock-clockFrom)/(1-clockFrom))
}

func (b *budget) spend(work int) { b.spent += max(1, work) }

func (b *budget) report(cost float64) {
	if b.Progress != nil {
		b.Progress(cost)
	}
}

// phase is a stretch of a budget.
type phase struct {
	*budget
	// from and length are parts of the budget.
	from, length float64
	maxWork      int
}

// phase returns the next part of what is left, cut short after so much work.
func (b *budget) phase(part float64, maxWork int) *phase {
	used := b.used(0)
	return &phase{budget: b, from: used, length: part * (1 - used), maxWork: maxWork}
}

// progress goes from 0 to 1 with the work done in the phase.
func (p *phase) progress(work int) float64 {
	used := p.used(work)
	if used >= 1 || p.length <= 0 {
		return 1
	}
	return max((used-p.from)/p.length, float64(work)/float64(p.maxWork))
}
