package audit

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
)

// WorkingLoads returns each lightpath's traffic in its busier direction when nothing
// has failed. A pool's load is spread over its lightpaths by their rates.
func (a *Audit) WorkingLoads() map[string]float64 {
	working := slices.DeleteFunc(slices.Clone(a.Design.Flows), func(f design.Flow) bool { return f.Role != design.Working })
	loads := map[string]float64{}
	for _, pool := range (State{Lightpaths: a.Lightpaths, Flows: working}).Pools() {
		for _, id := range pool.Lightpaths {
			loads[id] = max(loads[id], pool.Load*a.Lightpaths[id].Gbps/pool.Capacity)
		}
	}
	return loads
}
