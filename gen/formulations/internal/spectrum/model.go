package spectrum

import (
	"math"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// scope says what a stage minimises, and among which designs.
type scope struct {
	// Goal is the metric to minimise.
	Goal string
	// LeastSlot is a bound on the highest slot, and Horizon a limit.
	LeastSlot, Horizon int
	// budget limits the cost, or is +Inf.
	budget float64
}

// model is a stage with what the method must know of it.
type model struct {
	gen.Stage
	scope
	// exact means that it admits every design within its scope, so that its bound holds for those.
	exact bool
	// read is nil for a model that only gives a bound.
	read func(gen.Solution) solution
}

// commonData is the data that the blocks of every template share.
type commonData struct {
	scope
	Guard int
	// Costs and Budget are the terms of the cost. Those of Budget, and MaxCost, are in
	// a unit that keeps the row well scaled.
	Costs, Budget []term
	MaxCost       float64
	Demands       []demandRows
}

// term is a weighted sum over one variable.
type term struct {
	Variable string
	Indices  []algebra.Weighted
}

func (t *term) add(index string, weight float64) {
	t.Indices = append(t.Indices, algebra.Weighted{Index: index, Weight: weight})
}

// demandRows holds the indices of a demand's connections.
type demandRows struct {
	Label string
	// Shares weights each by the share of the demand that it carries, at most 1.
	Shares       []algebra.Weighted
	Connections  []string
	Fewest, Most int
}

func newDemandRows(p *problem, i int) demandRows {
	fewest, most := p.demands[i].connectionRange()
	return demandRows{Label: p.DemandLabels[i], Fewest: fewest, Most: most}
}

func (r *demandRows) add(index string, share float64) {
	r.Connections = append(r.Connections, index)
	r.Shares = append(r.Shares, algebra.Weighted{Index: index, Weight: min(1, share)})
}

// setCosts also scales the budget to about 1000, or if it is 0, counts what has a cost.
func (c *commonData) setCosts(costs ...term) {
	const scaledBudget = 1000
	c.Costs, c.MaxCost = costs, c.budget
	if math.IsInf(c.budget, 1) {
		return
	}
	if c.budget > 0 {
		c.MaxCost = scaledBudget * (1 + tolerance.Arithmetic)
	}
	for _, t := range costs {
		scaled := term{Variable: t.Variable}
		for _, index := range t.Indices {
			if index.Weight > 0 {
				// One that is beyond the budget alone is as good as twice the budget.
				scaled.add(index.Index, scaledBudget*min(2, index.Weight/c.budget))
			}
		}
		c.Budget = append(c.Budget, scaled)
	}
}

// grid is the data of the rows that keep blocks apart.
type grid struct {
	// Variable is 1 where a block is held.
	Variable string
	// Slots lists the numbers from 1 to the horizon, and Steps each with the one after it.
	Slots []string
	Steps []step
	Cells []cell
}

type step struct{ Slot, Next int }

// cell is one slot of one arc. Slots above the horizon hold only guard bands.
type cell struct {
	Label string
	// Holders lists the blocks that cover the slot, with the guard band above them.
	Holders []string
	// Level is the slot that is in use, at the least, if any of them is held.
	Level int
}

// gridBuilder collects the holders of each arc's slots.
type gridBuilder struct {
	*problem
	highest int
	holders [][][]string
}

func newGridBuilder(p *problem, highest int) *gridBuilder {
	return &gridBuilder{problem: p, highest: highest, holders: make([][][]string, p.arcs())}
}

func (g *gridBuilder) add(index string, b block, arcs []int) {
	for _, arc := range arcs {
		if g.holders[arc] == nil {
			g.holders[arc] = make([][]string, 1+g.highest+g.guard)
		}
		for slot := b.first; slot <= b.last+g.guard; slot++ {
			g.holders[arc][slot] = append(g.holders[arc][slot], index)
		}
	}
}

func (g *gridBuilder) grid(variable string) grid {
	result := grid{Variable: variable}
	for slot := 1; slot <= g.highest; slot++ {
		result.Slots = append(result.Slots, strconv.Itoa(slot))
		if slot < g.highest {
			result.Steps = append(result.Steps, step{slot, slot + 1})
		}
	}
	for arc, bySlot := range g.holders {
		for slot, holders := range bySlot {
			if len(holders) > 0 {
				label := algebra.Join(g.ArcLabels[arc], strconv.Itoa(slot))
				result.Cells = append(result.Cells, cell{Label: label, Holders: holders, Level: max(1, slot-g.guard)})
			}
		}
	}
	return result
}

// modeLabels names a demand's modes. The one of a demand with its own slots is "own".
func modeLabels(p *problem, d *demand) []string {
	names := p.Scenario.Params["modes"].RowNames
	byName := map[string]string{"": "own"}
	for i, label := range algebra.Labels(names) {
		byName[names[i]] = label
	}
	return lists.Map(d.modes, func(m mode) string { return byName[m.name] })
}
