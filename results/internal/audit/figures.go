package audit

import (
	"maps"
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
)

// CheckFibers checks that the design lists each fiber once, with these wavelength
// counts, and that the fibers have that many.
func (a *Audit) CheckFibers(used map[string]int) {
	a.CheckWavelengthLimits(used)
	listed := byID(a.Design.Fibers, func(f design.Fiber) string { return f.ID })
	if len(a.Design.Fibers) != len(a.Scenario.Fibers) {
		a.Fail("the design lists %d fibers, but the scenario has %d", len(a.Design.Fibers), len(a.Scenario.Fibers))
	}
	for _, f := range a.Scenario.Fibers {
		if entry := listed[f.ID]; entry.A != f.A || entry.B != f.B {
			a.Fail("the design does not list fiber %s from %s to %s", f.ID, f.A, f.B)
		} else if entry.Wavelengths != used[f.ID] {
			a.Fail("fiber %s is listed with %d wavelengths, but needs %d", f.ID, entry.Wavelengths, used[f.ID])
		}
	}
}

// CheckPorts checks that each router lists exactly the ports that these lightpaths
// take: one at each end, or only at its start if it is one-way.
func (a *Audit) CheckPorts(lightpaths []design.Lightpath) {
	needed := map[string]map[float64]int{}
	for _, r := range a.Design.Routers {
		needed[r.ID] = map[float64]int{}
	}
	for _, l := range lightpaths {
		if needed[l.From][max(l.Gbps, l.FromPortGbps)]++; !l.Directed {
			needed[l.To][max(l.Gbps, l.ToPortGbps)]++
		}
	}
	for _, r := range a.Design.Routers {
		listed := map[float64]int{}
		for _, ports := range r.Ports {
			if ports.Count > 0 {
				listed[ports.Gbps] += ports.Count
			}
		}
		if !maps.Equal(listed, needed[r.ID]) {
			a.Fail("router %s lists the ports %v, but its lightpaths take %v (Gbps:count)", r.ID, listed, needed[r.ID])
		}
	}
}

// CheckMetrics checks that the design reports exactly these metrics.
func (a *Audit) CheckMetrics(recomputed map[string]float64) {
	for _, name := range slices.Sorted(maps.Keys(recomputed)) {
		if claimed, ok := a.Design.Metrics[name]; !ok {
			a.Fail("the metric %s is missing", name)
		} else if !Equal(claimed, recomputed[name]) {
			a.Fail("the metric %s is given as %.10g, but is %.10g", name, claimed, recomputed[name])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(a.Design.Metrics)) {
		if _, ok := recomputed[name]; !ok {
			a.Fail("the metric %s is not one of this formulation's", name)
		}
	}
}

// CheckCosts checks that the design's bill has exactly these items, in any order,
// and adds up to its cost.
func (a *Audit) CheckCosts(recomputed ...design.Cost) {
	listed := byID(a.Design.Costs, func(c design.Cost) string { return c.Item })
	for _, want := range recomputed {
		if got := listed[want.Item]; !Equal(got.Quantity, want.Quantity) || !Equal(got.Cost, want.Cost) {
			a.Fail("the bill has %.10g of %q for %.10g, but should have %.10g for %.10g",
				got.Quantity, want.Item, got.Cost, want.Quantity, want.Cost)
		}
		delete(listed, want.Item)
	}
	for _, item := range slices.Sorted(maps.Keys(listed)) {
		a.Fail("the bill has the unknown item %q", item)
	}
	total := 0.0
	for _, c := range a.Design.Costs {
		total += c.Cost
	}
	if !Equal(total, a.Design.Metrics["cost"]) {
		a.Fail("the bill adds up to %.10g, but the cost is given as %.10g", total, a.Design.Metrics["cost"])
	}
}
