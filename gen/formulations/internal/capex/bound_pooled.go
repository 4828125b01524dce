package capex

// A bound from the solver. The pooled model is the tuned model of the working network, relaxed much as
// in bound.go: demands may split, and a link's channels pool their capacity. Of the failures it keeps
// only the ports that they surely need. A solver's branching and cuts raise it above the Lagrangian bound.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// pooledNonzerosPerSecond is the size of a state's exact model, for each second of the time limit,
// up to which HiGHS gets past the Lagrangian bound in pooledShare of that time.
const pooledNonzerosPerSecond, pooledShare = 12_000, 0.25

// pooledData is what capex/pooled.tmpl sees.
type pooledData struct {
	modelData
	// TransitFailures are the Reserves of the transit routers. Homed are the Metros whose channels all lead to those.
	TransitFailures []reserve
	Homed           []metroSets
}

// solvePooled raises the bound, and reports whether more time could raise it further.
func (p *planner) solvePooled(share float64) (again bool) {
	if p.Finished() {
		return false
	}
	m := newModel(p.problem, pooled)
	transit, _ := p.backboneRoles()
	homed := lists.Where(m.data.Metros, func(metro metroSets) bool {
		return !slices.ContainsFunc(p.demandsAt[metro.router], func(d int) bool { return p.demands[d].bypass })
	})
	data := pooledData{m.over(nil), m.reserves(transit), homed}
	point := p.SolveRelaxation(gen.Stage{Name: "bound", Template: "capex/pooled.tmpl", Data: data, Share: share, MaxSeconds: pooledShare * p.seconds()})
	return point.Status != record.Optimal
}
