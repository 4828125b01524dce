package mplsotn

import (
	"context"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// The efforts of the search: before a solver, without one, and to mend or polish a layer.
var (
	opening  = effort{sweeps: 100, heat: 0.1}
	thorough = effort{sweeps: 600, heat: 0.1}
	mending  = effort{sweeps: 20, heat: 0.02}
)

// search runs the heuristic on a task, from a start that may be nil.
func (m *planner) search(t *task, start *layer, e effort, share float64) (*layer, error) {
	m.searches++
	stream := m.searches << 1
	if m.solves {
		stream++
	}
	found, err := gen.Timed(m.run, string(t.role)+"-search", share, func(ctx context.Context) layer {
		return t.improve(ctx, m.run.Random(stream), start, e)
	})
	return &found, err
}

// share returns the part of the time left that a layer's grooming may take.
func (m *planner) share(t *task) float64 {
	if t.role == design.Working && m.survives() {
		return 0.5
	}
	return 0.8
}

// complete returns a layer if it carries all of a task's LSPs, and else nil.
func (t *task) complete(l *layer) *layer {
	if l == nil || len(t.missing(l)) > 0 {
		return nil
	}
	return l
}

// cheaper returns the first layer unless the second costs less. Either may be nil.
func (p *problem) cheaper(first, second *layer) *layer {
	if first == nil || second != nil && below(p.layerCost(second), p.layerCost(first)) {
		return second
	}
	return first
}

func stageName(t *task) string {
	if t.role == design.Working {
		return "working-lsps"
	}
	return "protection-lsps"
}

// groom solves a task's model, more exactly each time that its answer does not hold,
// and raises the task's bound. It returns the best sound layer, which may be the one
// that it was given, or nil; and whether the model was infeasible.
func (m *planner) groom(t *task, best *layer) (*layer, bool, error) {
	d, start := newDetail(t, m.printed), best
	if m.run.EditedTemplates {
		best = nil
	}
	for range maxRounds {
		if fits, err := m.admit(stageName(t), t.nonzeros(d), best != nil); !fits {
			return best, false, err
		}
		model := newGroomingModel(t, d)
		solution, err := m.solve(model.stage(stageName(t), start), m.share(t))
		if solution.Bound != nil && !model.narrowed && !m.run.EditedTemplates {
			t.bound = max(t.bound, *solution.Bound)
		}
		if !solution.Found() {
			m.noWorkingLayer = m.noWorkingLayer || solution.Status == record.Infeasible && t.role == design.Working && !t.restricted
			return best, solution.Status == record.Infeasible, err
		}
		if best != nil && !below(solution.Objective, m.layerCost(best)) {
			break
		}
		r, err := model.read(solution, m.run.EditedTemplates)
		if err != nil {
			return nil, false, err
		}
		if m.run.EditedTemplates {
			if r.sound {
				best = r.layer
			}
			if len(r.faults) == 0 && solution.Status == record.Optimal && !model.narrowed {
				t.bound = m.layerCost(best) // the objective may be another, so its bound cannot serve
			}
		} else if best, err = m.prefer(t, best, r); err != nil {
			return nil, false, err
		} else {
			start = best
		}
		if best != nil && m.withinGap(m.layerCost(best), t.bound) || !d.refine(r.faults) || m.run.Expired() {
			break
		}
	}
	return best, false, nil
}

// prefer returns the best of a layer, a solver's answer, and that answer after the
// heuristic has mended it and broken its ties.
func (m *planner) prefer(t *task, best *layer, r reading) (*layer, error) {
	if !m.printed && m.run.Shortcuts() {
		mended, err := m.search(t, r.layer, mending, 0.1)
		if err != nil {
			return nil, err
		}
		best = m.cheaper(best, t.complete(mended))
	}
	if r.sound {
		best = m.cheaper(best, r.layer)
	}
	return best, nil
}

// admit decides whether to build a model of this size, given whether there is an answer without it.
func (m *planner) admit(name string, nonzeros float64, answered bool) (bool, error) {
	optional := !m.printed && m.run.Shortcuts()
	switch {
	case optional && (nonzeros > gen.MaxNonzeros || answered && nonzeros > usefulNonzeros):
		m.note("No solver ran for %s: the model would have about %.0f million nonzeros.", name, nonzeros/1e6)
		return false, nil
	case nonzeros > gen.MaxNonzeros:
		return false, scenarios.BadInput("the model of %s would have about %.0f million nonzeros, and the limit is %d million; solve it with --model tuned and the built-in templates",
			name, nonzeros/1e6, gen.MaxNonzeros/1_000_000)
	}
	return true, nil
}

// judge records a doubt unless the task's bound proves the layer.
func (m *planner) judge(t *task, l *layer) {
	subject := "the " + string(t.role) + " layer"
	switch cost := m.layerCost(l); {
	case m.withinGap(cost, t.bound):
	case m.run.EditedTemplates || t.bound == 0:
		m.doubt("%s has no bound", subject)
	case t.restricted || slices.ContainsFunc(t.detours, func(sets [][]int) bool { return sets != nil }):
		m.doubt("%s costs %.10g, and its bound is %.6g; cheaper ones that were tried could not be protected", subject, cost, t.bound)
	default:
		m.doubt("%s costs %.10g, and its bound is %.6g", subject, cost, t.bound)
	}
}
