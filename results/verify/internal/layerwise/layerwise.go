// Package layerwise holds the verifier's rules for the layerwise formulation.
package layerwise

import (
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/internal/audit"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Check checks one-way lightpaths of one rate that carry all traffic, split or not.
func Check(a *audit.Audit) {
	d, params := a.Design, a.Scenario.Params
	a.CheckRoutersAtNodes()
	if len(d.Recoveries) > 0 {
		a.Fail("a layerwise design has no recoveries")
	}
	rate, wavelengthLinks := params.Number("lightpath_gbps"), 0
	for _, l := range d.Lightpaths {
		if !l.Directed || l.Role != design.Working || l.Gbps != rate {
			a.Fail("lightpath %s must be a one-way working lightpath of %v Gbps", l.ID, rate)
		}
		if params.Text("approach") == "wavelengths-only" && len(l.Fibers) != 1 {
			a.Fail("lightpath %s spans %d fibers, but must end at every hop", l.ID, len(l.Fibers))
		}
		if params.Text("approach") == "ports-only" && len(l.Fibers) > 1 {
			if fewest := fewestFibers(a.Scenario, l.From, l.To); len(l.Fibers) > fewest {
				a.Fail("lightpath %s spans %d fibers, but the fewest possible is %d", l.ID, len(l.Fibers), fewest)
			}
		}
		wavelengthLinks += len(l.Fibers)
	}
	a.CheckDemands(d.Flows, true)
	a.CheckLoads(audit.State{Lightpaths: a.Lightpaths, Flows: d.Flows})
	a.CheckPorts(d.Lightpaths)
	wavelengths, busiest := a.Wavelengths(d.Lightpaths), 0
	a.CheckFibers(wavelengths)
	for _, count := range wavelengths {
		busiest = max(busiest, count)
	}
	ports := float64(len(d.Lightpaths))
	a.CheckMetrics(map[string]float64{
		"cost": ports, "ports": ports, "max_wavelengths": float64(busiest), "wavelength_links": float64(wavelengthLinks),
	})
	a.CheckCosts(design.Cost{Item: "router ports", Quantity: ports, Cost: ports})
}

// fewestFibers counts the fibers with a wavelength on a shortest route between two nodes.
func fewestFibers(s *scenarios.Scenario, from, to string) int {
	hops := map[string]int{from: 1} // plus one, so that 0 means not reached
	for level := 1; hops[to] == 0 && level < len(s.Nodes); level++ {
		for _, f := range s.Fibers {
			for _, ends := range [][2]string{{f.A, f.B}, {f.B, f.A}} {
				if hops[ends[0]] == level && hops[ends[1]] == 0 && (f.Wavelengths == nil || *f.Wavelengths > 0) {
					hops[ends[1]] = level + 1
				}
			}
		}
	}
	return hops[to] - 1
}
