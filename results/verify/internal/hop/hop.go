// Package hop holds the verifier's rules for the hop formulation.
package hop

import (
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/internal/audit"
)

// Check checks bidirectional lightpaths within reach that carry each demand on one
// route within its hop limit, and the price of those lightpaths and of the core routers.
func Check(a *audit.Audit) {
	d := a.Design
	if len(d.Recoveries) > 0 {
		a.Fail("a hop design has no recoveries")
	}
	coreRouters, km, transit := checkRouters(a), checkLightpaths(a), checkFlows(a)
	a.CheckDemands(d.Flows, false)
	a.CheckLoads(audit.State{Lightpaths: a.Lightpaths, Flows: d.Flows})
	a.CheckPorts(d.Lightpaths)
	a.CheckFibers(a.Wavelengths(d.Lightpaths))
	lightpaths := design.Cost{Item: "lightpath km", Quantity: km, Cost: km * a.Scenario.Params.Number("lightpath_cost_per_km")}
	a.CheckMetrics(map[string]float64{
		"cost":                coreRouters.Cost + lightpaths.Cost,
		"core_routers":        coreRouters.Quantity,
		"lightpaths":          float64(len(d.Lightpaths)),
		"lightpath_km":        km,
		"max_transit_routers": float64(transit),
	})
	a.CheckCosts(coreRouters, lightpaths)
}

// checkRouters returns the bill for the routers that end no demand.
func checkRouters(a *audit.Audit) design.Cost {
	a.CheckRoutersAtNodes()
	endsDemand := map[string]bool{}
	for _, d := range a.Scenario.Demands {
		endsDemand[d.From], endsDemand[d.To] = true, true
	}
	bill := design.Cost{Item: "core routers"}
	for _, node := range a.Scenario.Nodes {
		router, installed := a.Routers[node.ID]
		if !installed {
			continue
		}
		role := "edge"
		if !endsDemand[node.ID] {
			price := a.Scenario.Params.Number("core_router_cost")
			if node.CoreRouterCost != nil {
				price = *node.CoreRouterCost
			}
			role, bill.Quantity, bill.Cost = "core", bill.Quantity+1, bill.Cost+price
		}
		if router.Role != role {
			a.Fail("router %s has the role %q, but is %q", router.ID, router.Role, role)
		}
	}
	return bill
}

// checkLightpaths returns their total length.
func checkLightpaths(a *audit.Audit) (total float64) {
	rate, reach := a.Scenario.Params.Number("lightpath_gbps"), a.Scenario.Params.Limit("max_lightpath_km")
	for _, l := range a.Design.Lightpaths {
		if l.Directed || l.Role != design.Working || l.Gbps != rate || l.IPLink != "" || max(l.FromPortGbps, l.ToPortGbps) > rate {
			a.Fail("lightpath %s must be a plain bidirectional working lightpath of %v Gbps", l.ID, rate)
		}
		km := a.Km(l)
		if km > reach && !audit.Equal(km, reach) {
			a.Fail("lightpath %s is %.10g km long, but the reach is %v km", l.ID, km, reach)
		}
		total += km
	}
	return total
}

// checkFlows returns the most transit routers that a flow passes.
func checkFlows(a *audit.Audit) (most int) {
	for _, f := range a.Design.Flows {
		if f.Directed || f.Role != design.Working {
			a.Fail("the flow of %s must be a working flow in both directions", f.Demand)
		}
		limit, transit := a.Scenario.Params.Limit("max_transit_routers"), len(f.Hops)-1
		if own := a.Demands[f.Demand].MaxTransitRouters; own != nil {
			limit = float64(*own)
		}
		if float64(transit) > limit {
			a.Fail("demand %s passes %d transit routers, but may pass %v", f.Demand, transit, limit)
		}
		most = max(most, transit)
	}
	return most
}
