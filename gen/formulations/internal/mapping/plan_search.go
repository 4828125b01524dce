package mapping

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/parallel"
)

// Work is counted in steps of about one arc searched. A core takes some 70 million a second.
const (
	// leastSteps are spent even when time is up, so that there is a design.
	leastSteps  = 30_000_000
	searchSteps = 400_000_000
	// persistenceAlone lengthens a search that no solver will follow.
	persistenceAlone = 5
	searchShare      = 0.3
)

// budget ends a search after the most steps, or after the least if time is up.
type budget struct {
	ctx                context.Context
	spent, least, most int
}

func (b *budget) exhausted() bool {
	return b.spent > b.most || b.spent >= b.least && b.ctx.Err() != nil
}

func newHeuristic(p *planner, start findings, b *budget, random *rand.Rand) *heuristic {
	h := &heuristic{findings: start, limits: &limits{problem: p.problem}, checker: newChecker(p.problem, b),
		typicalCost: typicalCost(p.costs), budget: b, random: random, persistence: 1, gap: p.Run.Settings.Gap, report: p.report}
	if !p.Run.HasSolver {
		h.persistence = persistenceAlone
	}
	return h
}

// search runs the heuristic once.
func (p *planner) search(look func(*heuristic)) {
	share := searchShare
	if !p.Run.HasSolver {
		share *= 2
	}
	p.journalSearch(share, func(ctx context.Context, stream uint64) findings {
		h := newHeuristic(p, p.known, &budget{ctx: ctx, most: searchSteps}, p.Run.Random(stream))
		if h.Best == nil {
			h.budget.least = leastSteps
		}
		look(h)
		return h.findings
	})
}

// searchOn runs the heuristic again and again for a share of the time left, or until a
// result is final. Each thread goes on from its own findings.
func (p *planner) searchOn(share float64, look func(*heuristic) (final bool)) {
	p.journalSearch(share, func(ctx context.Context, firstStream uint64) findings {
		ctx, stopAll := context.WithCancel(ctx)
		threads := method.Threads(p.Run)
		results := slices.Repeat([]findings{p.known}, threads)
		parallel.Each(threads, threads, func(thread int) {
			defer stopAll()
			random := p.Run.Random(firstStream + uint64(thread))
			for final := false; !final && ctx.Err() == nil; {
				h := newHeuristic(p, results[thread], &budget{ctx: ctx, most: searchSteps}, random)
				final = look(h)
				results[thread] = h.findings
			}
		})
		merged := slices.MaxFunc(results, func(a, b findings) int { return cmp.Compare(a.LeastCost, b.LeastCost) })
		for _, result := range results {
			if p.ranksAbove(result.Best, merged.Best) {
				merged.Best = result.Best
			}
		}
		return merged
	})
}

// journalSearch records a search and takes in its findings. There is none under edited
// templates, of which the heuristic knows nothing, or where a link has no route.
func (p *planner) journalSearch(share float64, search func(ctx context.Context, firstStream uint64) findings) {
	if p.Failed() || p.Run.EditedTemplates || p.unroutable() >= 0 {
		return
	}
	firstStream := p.NextStream() << 32 // each thread takes one
	p.known.Best = p.Answer()
	p.known = method.Timed(p.Steps, "search", share, func(ctx context.Context) findings { return search(ctx, firstStream) })
	if p.ranksAbove(p.known.Best, p.Answer()) {
		p.offer(p.known.Best)
	}
}

// report feeds a solution's first goal to the progress line.
func (p *planner) report(s *solution) {
	if p.guarantee == maxBandwidth {
		p.Run.Improved(decimal(s.Fraction))
	} else {
		p.Run.Improved(s.Cost)
	}
}
