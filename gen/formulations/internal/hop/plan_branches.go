package hop

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// branch is a part of the problem with a bound on its designs.
type branch struct {
	*tunedModel
	bound float64
	// prepared means that it has its cuts, and exhausted that solving it again would add nothing.
	prepared, exhausted bool
}

// isRest reports whether this is the branch of the sets that are not listed.
func (b *branch) isRest() bool { return !b.optional.Empty() }

// raise takes a bound on the cost of the branch's lightpaths.
func (b *branch) raise(lightpaths float64) {
	b.bound = max(b.bound, b.coreCost(b.chosen)+b.leastCoreCost+lightpaths)
}

// unsettled returns the branches that could still beat the best design, the lowest bound first.
func (t *tree) unsettled() []*branch {
	branches := lists.Where(t.branches, func(b *branch) bool { return !t.Settles(b.bound) })
	return lists.Ascending(branches, func(b *branch) float64 { return b.bound })
}

// open returns those on which a solver could make progress.
func (t *tree) open() []*branch { return lists.Where(t.unsettled(), t.worthSolving) }

func (t *tree) worthSolving(b *branch) bool {
	return t.Run.HasSolver && !b.exhausted && !t.Settles(b.bound) && t.whole.WorthSolving(b.variables())
}

// prepare gives a branch its cuts and their bound. If that leaves it open and the best
// design is not one of its own, it is searched too, which is far quicker than solving it.
func (t *tree) prepare(b *branch, share float64) {
	if b.prepared {
		return
	}
	b.prepared = true
	b.raise(t.tighten(b.tunedModel, share))
	if !b.isRest() && !b.admits(t.Answer()) && !t.Settles(b.bound) {
		t.offer(t.search([]nodeSet{b.chosen}, share, 1))
	}
}

// prepareLowest prepares the few branches on which the run's bound rests, with or without a solver.
func (t *tree) prepareLowest() {
	const few = 8
	for range few {
		unsettled := t.unsettled()
		if len(unsettled) == 0 || unsettled[0].isRest() {
			break
		}
		t.prepare(unsettled[0], boundShare/2)
	}
}

// solveBranches gives a share of the time left to the open branches. Many end early, so each may take
// twice its part. Given all of the time, those that run out are taken up again with what the others leave.
func (t *tree) solveBranches(share float64) {
	const passes = 3
	for pass := 0; pass < passes && (pass == 0 || share == 1); pass++ {
		open := t.open()
		for i, b := range open {
			waiting := float64(len(open) - i)
			t.close(b, share*2/(waiting+1))
		}
	}
}

// close solves a branch with whole lightpaths but split routes, which usually
// settles it, and then with whole routes.
func (t *tree) close(b *branch, share float64) {
	if t.worthSolving(b) {
		t.prepare(b, share/4)
	}
	for t.worthSolving(b) && !t.Expired() {
		// Wavelength limits are left out for as long as they seem not to bind.
		if b.ignoresLimits() && (b.unsplit || !t.onShortestRoutes(t.Answer())) {
			b.listFiberRoutes()
		}
		point := t.solveBranch(b, share)
		switch {
		case !point.Found():
		case b.unsplit:
			t.takeWhole(b, point)
		case !t.Settles(point.Objective):
			t.makeRoutesWhole(b, point, share)
		}
		if point.Status != record.Optimal {
			// After all of the time left, a second try would have less.
			b.exhausted = point.Status == record.Infeasible || share == 1
			return
		}
		b.exhausted, b.unsplit = b.unsplit, true
	}
}

// solveBranch looks for a design below the best one, and raises the branch's bound.
func (t *tree) solveBranch(b *branch, share float64) gen.Solution {
	// splitPart leaves some of the time for making the routes whole.
	const splitPart = 0.92
	best := t.Answer()
	b.cutoff = best.cost() * (1 + tolerance.Objective/10)
	var attained *float64
	if b.admits(best) {
		b.cutoff, attained = math.Inf(1), new(best.Cost)
	}
	stage := b.stage("lightpaths", best)
	stage.Share, stage.Attained, stage.StrongStart = splitPart*share, attained, !b.isRest() && b.fiberRoutes == nil
	if b.unsplit {
		stage.Name, stage.Share = "design", share
	}
	point := t.Solve(stage)
	switch {
	case b.lacksFiberRoutes:
		t.Note(lackingRoutesNote)
	case point.Status == record.Infeasible:
		b.bound = max(b.bound, b.cutoff)
	case point.Bound != nil:
		b.bound = max(b.bound, min(*point.Bound, b.cutoff))
	}
	return point
}

// takeWhole offers a point with whole routes, and says so if that costs more than the solver thought.
func (t *tree) takeWhole(b *branch, point gen.Solution) {
	found := b.read(point)
	if !b.ignoresLimits() && found.cost() > point.Objective+tolerance.Rounding(point.Objective) {
		t.Note(method.HiddenTrafficNote)
	}
	t.offer(found)
}

// makeRoutesWhole looks for whole routes over the lightpaths of a point with split ones.
func (t *tree) makeRoutesWhole(b *branch, split gen.Solution, share float64) {
	const maxSeconds = 10
	installed := func(link int) int { return split.Int("lightpaths", t.links[link].label) }
	m := *b.tunedModel
	m.subgraph = newSubgraph(t.problem, b.routers, lists.Where(b.usable, func(link int) bool { return installed(link) > 0 }))
	m.unsplit, m.cuts, m.cutoff = true, nil, math.Inf(1)
	if !connects(m.Neighbours, t.sources, m.routers) || !t.whole.WorthSolving(m.variables()) {
		return
	}
	for i, link := range m.usable {
		m.cuts = append(m.cuts, grooming.Cut{Links: []int{i}, Needed: installed(link)})
	}
	stage := m.stage("routes", nil)
	stage.Share, stage.MaxSeconds, stage.Tracked = share/4, maxSeconds, false
	point := t.Solve(stage)
	t.offer(m.read(point))
}
