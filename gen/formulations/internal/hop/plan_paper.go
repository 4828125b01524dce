package hop

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// paperPlanner runs the published method: the two phases, and then the whole model with their design as its start.
type paperPlanner struct {
	*planner
	// heuristic is ours, or nil. It only checks the solver's claims.
	heuristic *solution
	// staged is the best solution of the stages, which may break wavelength limits.
	staged *solution
}

// Shares of the time left.
const phasesShare, linkingShare = 0.4, 0.15

func (p *paperPlanner) solve() {
	if p.inTwoPhases() {
		p.Note(twoPhaseNote)
		p.solvePhases(1)
	} else {
		p.solveWhole()
	}
	if p.staged != nil && !p.Holds(p.staged.Lightpaths) {
		p.Note("The paper model ignores wavelength limits, and its design breaks one; --model tuned keeps to them.")
	}
}

func (p *paperPlanner) take(found *solution) {
	if found.cost() < p.staged.cost() {
		p.staged = found
		p.Adopt(found)
	}
}

func (p *paperPlanner) solveWhole() {
	m := newPaperModel(p.planner, nodeSet{}, p.sites)
	if p.Run.Shortcuts() && !p.sites.Empty() {
		p.solvePhases(phasesShare)
	}
	p.generateLinking(m, "linking", linkingShare, p.solveRelaxation)
	stage := m.stage("design")
	stage.Tracked = true
	if p.staged != nil {
		stage.Start = m.point(p.staged)
	}
	point := p.solveRelaxation(stage)
	p.take(m.read(point))
	p.takeProof(point)
}

func (p *paperPlanner) solveRelaxation(stage gen.Stage) gen.Solution {
	if p.heuristic != nil && !p.edited {
		stage.Attained = new(p.heuristic.Cost)
	}
	return p.SolveRelaxation(stage)
}

// solvePhases runs the heuristic of section IV in about that share of the time left.
func (p *paperPlanner) solvePhases(share float64) {
	var cores nodeSet
	if !p.sites.Empty() {
		m := newPaperModel(p.planner, nodeSet{}, p.sites)
		m.usable = nil // phase 1 has no lightpaths
		stage := m.stage("phase-1")
		stage.Share = share / 2
		point := p.Solve(stage)
		cores = m.readCores(point)
		if !point.Found() || !p.serves(cores) {
			return
		}
	}
	m := newPaperModel(p.planner, cores, nodeSet{})
	p.generateLinking(m, "phase-2-linking", share/4, p.Solve)
	stage := m.stage("phase-2")
	stage.Share = share
	point := p.Solve(stage)
	p.take(m.read(point))
}

// generateLinking chooses the model's rows (1.5). The loop of section V solves the
// relaxation and adds the violated ones until there are none. Each round has a
// share of the time left; the rows are not needed, so the loop may end early.
func (p *paperPlanner) generateLinking(m *paperModel, name string, share float64, solve func(gen.Stage) gen.Solution) {
	choice := p.Scenario.Params.Text(linking)
	if choice == generatedLinking && p.Run.Settings.External {
		p.Note("A model that is solved elsewhere has all rows (1.5), since generating them takes many rounds.")
		choice = allLinking
	}
	if choice == allLinking {
		return
	}
	m.linked = map[[2]string]bool{}
	for round := 1; choice == generatedLinking && !p.Expired(); round++ {
		stage, rows := m.stage(fmt.Sprint(name, "-", round)), len(m.linked)
		stage.Relax, stage.Share = true, share
		point := solve(stage)
		if point.Status != record.Optimal {
			return
		}
		m.addViolated(point)
		if len(m.linked) == rows {
			break
		}
	}
}
