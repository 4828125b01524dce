package mapping

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/internal/audit"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

func checkFigures(a *audit.Audit, protectedLinks int, fraction float64) {
	working, protection := design.Cost{Item: "working wavelength links"}, design.Cost{Item: "protection wavelength links"}
	for _, l := range a.Design.Lightpaths {
		item := &working
		if l.Role == design.Protection {
			item = &protection
		}
		for _, id := range l.Fibers {
			item.Quantity++
			item.Cost += wavelengthCost(a.Fibers[id])
		}
	}
	metrics := map[string]float64{
		"cost":                working.Cost + protection.Cost,
		"wavelength_links":    working.Quantity + protection.Quantity,
		"protected_links":     float64(protectedLinks),
		"survivable_fraction": fraction,
	}
	if position, length, isRing := walkRing(a.Scenario); isRing {
		if params := a.Scenario.Params; params.Text("guarantee") == "bandwidth" {
			fraction = params.Number("survivable_fraction")
		}
		shortest := 0.0
		for _, link := range a.Scenario.IPLinks {
			oneWay := max(position[link.A], position[link.B]) - min(position[link.A], position[link.B])
			shortest += min(oneWay, length-oneWay)
		}
		metrics["shared_ring_cost"] = (1 + fraction) * shortest
	}
	a.CheckMetrics(metrics)
	a.CheckCosts(working, protection)
}

func wavelengthCost(f scenarios.Fiber) float64 {
	if f.Cost == nil {
		return 1
	}
	return *f.Cost
}

// walkRing returns the cost of reaching each node one way round and of the whole
// round, if the fibers form one ring.
func walkRing(s *scenarios.Scenario) (position map[string]float64, length float64, isRing bool) {
	if len(s.Fibers) == 0 {
		return nil, 0, false
	}
	position = map[string]float64{}
	start, left := s.Fibers[0].A, slices.Clone(s.Fibers)
	at := start
	for len(left) > 0 {
		next := slices.IndexFunc(left, func(f scenarios.Fiber) bool { return f.A == at || f.B == at })
		if _, visited := position[at]; visited || next < 0 {
			return nil, 0, false
		}
		fiber := left[next]
		position[at] = length
		length += wavelengthCost(fiber)
		if at == fiber.A {
			at = fiber.B
		} else {
			at = fiber.A
		}
		left = slices.Delete(left, next, next+1)
	}
	return position, length, at == start
}
