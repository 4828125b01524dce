package grooming

// Two steps of the engine call a solver. One bounds the problem by a relaxation with whole lightpaths and
// split routes (detours.go). The other improves the best solution in one region at a time (neighbourhood.go).

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// relaxationData is what relaxation.tmpl sees.
type relaxationData struct {
	DetourData
	// Prices weighs the Pairs by the cost of a lightpath.
	Prices []algebra.Weighted
	// TransitCost is for each unit on a detour.
	TransitCost float64
}

const (
	// A solver gets through the first relaxation of about variablesPerSecond, and needs
	// about rootsToGain times that long to add to the linear bound.
	variablesPerSecond, rootsToGain = 2000, 3
	// fewVariables are always worth solving, and manyVariables never.
	fewVariables, manyVariables = 5000, 1_000_000
	// solverPart is the part of a turn on the relaxation that the solver may take.
	solverPart = 0.8
)

// WorthSolving reports whether a solver is likely to get anywhere in the run's time with a model of so many variables.
func (e *Engine) WorthSolving(variables int) bool {
	most := float64(manyVariables)
	if limit := e.Run.Settings.TimeLimit; limit > 0 {
		most = min(most, max(fewVariables, variablesPerSecond*limit/rootsToGain))
	}
	return float64(variables) <= most
}

// RelaxationStep has the solver bound the problem with whole lightpaths and split routes.
// The search then tries to fit whole routes to the solver's lightpaths.
func (e *Engine) RelaxationStep() method.Step {
	return method.Step{Weight: 0.35, Restarts: true, Take: func(share float64) bool {
		relaxed := e.withoutHopLimits()
		if math.IsInf(e.Best.Value(), 1) || !e.WorthSolving(relaxed.Detours()) {
			return false
		}
		data := e.relaxationData(relaxed)
		point := e.Solve(gen.Stage{Name: "split-bound", Template: "grooming/relaxation.tmpl", Data: data,
			Share: solverPart * share, Attained: new(e.Best.Cost)})
		if point.Bound != nil {
			e.Bound = max(e.Bound, *point.Bound)
		}
		solved := point.Status == record.Optimal
		if !point.Found() || point.Objective >= e.Best.Cost || point.Objective == e.seeded || e.Gap() == 0 {
			return !solved
		}
		e.seeded = point.Objective
		searchPart := 1 - solverPart
		if solved {
			searchPart = solverPart
		}
		start := e.readLightpaths(relaxed, data, point)
		e.search(searchPart*share, start, Effort{Threads: method.Threads(e.Run), Near: true})
		return !solved
	}}
}

func (e *Engine) relaxationData(relaxed *Problem) relaxationData {
	data := relaxationData{DetourData: relaxed.DetourData(e.NodeLabels, e.relaxedCuts), TransitCost: e.transitPerWeight(e.Weights())}
	data.Nodes = slices.DeleteFunc(data.Nodes, func(n algebra.Junction) bool { return len(n.Out)+len(n.In) == 0 })
	for link, label := range data.Pairs {
		data.Prices = append(data.Prices, algebra.Weighted{Index: label, Weight: relaxed.Links[link].Cost})
	}
	return data
}

// readLightpaths returns the lightpaths at a point of the relaxation, as a start without routes.
func (e *Engine) readLightpaths(relaxed *Problem, data relaxationData, point gen.Solution) *Solution {
	n, start := newNetwork(e.Problem), &Solution{Lightpaths: make([]int, len(e.Links))}
	for link, ends := range relaxed.Links {
		start.Lightpaths[n.link(ends.From, ends.To)] = point.Int("lightpaths", data.Pairs[link])
	}
	return start
}

const (
	// firstFreed is the number of demands in the first neighbourhood.
	firstFreed = 40
	// neighbourhoodsPerTurn is how many are solved in a turn at least.
	neighbourhoodsPerTurn = 3
)

// NeighbourhoodStep has the solver improve the best solution region by region. The
// regions grow while it proves them and shrink while it does not, so a better solver gets larger ones.
func (e *Engine) NeighbourhoodStep() method.Step {
	return method.Step{Weight: 0.1, Take: func(share float64) bool {
		if e.freed == 0 {
			e.freed = firstFreed
		}
		for range neighbourhoodsPerTurn {
			if math.IsInf(e.Best.Value(), 1) || e.Gap() == 0 || e.Expired() {
				break
			}
			e.solveNeighbourhood(share / neighbourhoodsPerTurn)
		}
		return true
	}}
}

func (e *Engine) solveNeighbourhood(share float64) {
	h := newNeighbourhood(newNetwork(e.Problem), e.Best, e.newRandom(), e.freed)
	stage := h.stage("neighbourhood", e.NodeLabels)
	stage.Share = share
	solution := e.Solve(stage)
	if solution.Found() {
		e.Offer(h.read(solution))
	}
	if solution.Status == record.Optimal {
		e.freed = min(len(e.Demands), e.freed*3/2+1)
	} else {
		e.freed = max(firstFreed/4, e.freed*3/4)
	}
}
