package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const (
	// The joint model is worth a solver's time up to so many nonzeros, and simple routes for a pair.
	usefulJointNonzeros, usefulJointRoutes = 300_000, 70
	// maxJointRoutes ends the listing of routes for a model that must be built.
	maxJointRoutes = 1000
	// jointModelShare is the model's part of the time left, where searches follow.
	jointModelShare = 0.7
)

// planJoint minimises the total cost.
func (m *planner) planJoint() {
	m.offerStaged(sequential)
	m.offerStaged(integrated)
	if best := m.Answer(); best.Working != nil {
		m.searchBoth(best, totalCost(m.problem, pooledWeight), opening, startShare)
	}
	m.boundWhole()
	share, solved := 0.0, false
	if m.Run.Anytime() {
		share = jointModelShare
	}
	if m.Run.HasSolver && (!m.Run.Shortcuts() || !m.Closed()) {
		solved = solveJointModel(m, share)
	}
	if !solved && m.Run.Shortcuts() {
		m.searchRounds()
	}
}

// offerStaged offers the first design of a staged approach. A run that ends by
// counts of work goes on just as a staged run without a solver does.
func (m *planner) offerStaged(approach string) {
	problem := *m.problem
	problem.approach = approach
	staged := &planner{problem: &problem, State: m.State}
	staged.RestartStreams()
	s := newStages(staged, staged.start())
	if m.Run.Anytime() || !m.Run.Shortcuts() {
		return
	}
	s.solves = false
	found := s.solve()
	if found != nil {
		m.Offer(*found)
	}
}

// solveJointModel solves the whole problem if it is small, and reports whether that settled it.
func solveJointModel(m *planner, share float64) (solved bool) {
	copies := usefulCopies(m.problem)
	if m.Run.EditedTemplates {
		copies = min(m.perPair, len(m.lsps)+1) // an edit may ask for lightpaths that no optimum needs
	}
	for model := admitJoint(m, copies); model != nil; model = admitJoint(m, copies) {
		stage := model.stage()
		stage.Share = share
		if best := m.Answer(); best.Working != nil {
			stage.Start = model.point(best)
		}
		point := m.SolveRelaxation(stage)
		if !point.Found() {
			return m.Impossible()
		}
		taken := takeJoint(m, model, point)
		if taken || copies >= m.perPair || m.Closed() {
			return point.Status == record.Optimal && (m.Run.EditedTemplates || m.Closed())
		}
		copies = m.perPair // the point padded its pools, or overfilled a lightpath
	}
	return false
}

// admitJoint returns the joint model, or nil if it is too large.
func admitJoint(m *planner, copies int) *jointModel {
	maxRoutes, maxNonzeros := usefulJointRoutes, float64(usefulJointNonzeros)
	if !m.Run.Shortcuts() {
		maxRoutes, maxNonzeros = maxJointRoutes, gen.MaxNonzeros
	}
	model := newJointModel(m.problem, copies, maxRoutes, maxNonzeros)
	if model == nil && !m.Run.Shortcuts() {
		m.Fail(scenarios.BadInput("the model of %s=%s lists every simple fiber route, and this network is too large for that; "+
			"use `solve` with the built-in templates, or a staged approach", approach, joint))
	}
	return model
}

// takeJoint takes the design of a solver's point, and reports whether there is one.
// Lightpaths that carry nothing stay if an edit may have asked for them, or a pool needs them.
func takeJoint(m *planner, model *jointModel, point gen.Solution) bool {
	s, err := model.read(point)
	if err != nil {
		m.Fail(err)
		return true
	}
	if lean := (solution{s.Working.withoutIdle(), s.Spare.withoutIdle()}); !m.Run.EditedTemplates && holds(m.problem, lean) {
		s = lean
	}
	switch {
	case !m.Run.EditedTemplates && !holds(m.problem, s):
		return false
	case m.Run.Shortcuts():
		m.Offer(s)
	default:
		adopted := m.Adopt(s)
		if adopted && point.Status == record.Optimal {
			m.Prove(record.Global)
		}
	}
	return true
}

// holds checks the size of pools, which the joint model may pad, and the loads, which a solver keeps only within its tolerance.
func holds(p *problem, s solution) bool {
	loads := slices.Concat(s.Working.lspsOn(), s.Spare.lspsOn())
	overloaded := slices.ContainsFunc(loads, func(lsps []int) bool { return !p.fits(p.gbpsOf(lsps)) })
	return !overloaded && newReserves(spareTask(p, s.Working, tunedRules), s).shortage == 0
}
