// Package mplsotn holds the verifier's rules for the mpls-otn formulation.
package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/internal/audit"
)

// network is a design with its LSPs and lightpaths matched to what protects them.
type network struct {
	*audit.Audit
	option string
	// protectionLSP is by demand; protectionLightpath by the lightpath that it backs up.
	protectionLSP       map[string]design.Flow
	protectionLightpath map[string]design.Lightpath
	// wavelengths counts the lightpaths of each role on each fiber.
	wavelengths map[design.Role]map[string]int
}

// Check checks unsplit LSPs on bidirectional lightpaths, the protection that the
// survivability option calls for, the limits and the bill, and tries every failure.
func Check(a *audit.Audit) {
	n := &network{Audit: a, option: a.Scenario.Params.Text("survivability"),
		protectionLSP: map[string]design.Flow{}, protectionLightpath: map[string]design.Lightpath{},
		wavelengths: map[design.Role]map[string]int{}}
	a.CheckRoutersAtNodes()
	if len(a.Design.Recoveries) > 0 {
		a.Fail("an mpls-otn design has no recoveries")
	}
	n.checkLightpaths()
	n.checkLSPs()
	a.CheckLoads(audit.State{Lightpaths: a.Lightpaths, Flows: a.Design.Flows})
	a.CheckPorts(a.Design.Lightpaths)
	n.checkLimits()
	n.checkFigures()
	if n.option != "none" {
		n.simulateFailures()
	}
}

func (n *network) protectsLightpaths(role design.Role) bool {
	if n.option == "double" {
		return role != design.Protection
	}
	return role == design.Working && (n.option == "spare-unprotected" || n.option == "shared-pool")
}

func (n *network) checkLightpaths() {
	rate := n.Scenario.Params.Number("lightpath_gbps")
	byRole, backups := map[design.Role][]design.Lightpath{}, map[string]int{}
	for _, l := range n.Design.Lightpaths {
		if l.Directed || l.Gbps != rate || l.FromPortGbps != 0 || l.ToPortGbps != 0 {
			n.Fail("lightpath %s must be bidirectional, of %v Gbps, on interfaces of that rate", l.ID, rate)
		}
		if l.Role == design.Spare && n.option == "none" {
			n.Fail("lightpath %s is spare, but survivability is none", l.ID)
		}
		byRole[l.Role] = append(byRole[l.Role], l)
		if l.Role == design.Protection {
			n.protectionLightpath[l.Protects] = l
			backups[l.Protects]++
		}
	}
	for role, lightpaths := range byRole {
		n.wavelengths[role] = n.Wavelengths(lightpaths)
	}
	for _, l := range n.Design.Lightpaths {
		wanted := 0
		if n.protectsLightpaths(l.Role) {
			wanted = 1
		}
		if backups[l.ID] != wanted {
			n.Fail("the %s lightpath %s has %d protection lightpaths, but survivability %s gives it %d", l.Role, l.ID, backups[l.ID], n.option, wanted)
		}
	}
}

func (n *network) checkLSPs() {
	n.CheckDemands(n.Design.Flows, false)
	backups := map[string]int{}
	for _, f := range n.Design.Flows {
		if f.Directed || slices.ContainsFunc(f.Hops, func(h design.Hop) bool { return len(h.Lightpaths) != 1 }) {
			n.Fail("the %s LSP of %s must be bidirectional and take one lightpath on each hop", f.Role, f.Demand)
		}
		if f.Role != design.Protection {
			continue
		}
		n.protectionLSP[f.Demand] = f
		backups[f.Demand]++
		if !audit.Equal(f.Gbps, n.Demands[f.Demand].Gbps) {
			n.Fail("the protection LSP of %s has %v Gbps, not the demand's %v", f.Demand, f.Gbps, n.Demands[f.Demand].Gbps)
		}
		for _, hop := range f.Hops {
			if id := hop.Lightpaths[0]; n.Lightpaths[id].Role != design.Spare {
				n.Fail("the protection LSP of %s takes lightpath %s, which is not spare", f.Demand, id)
			}
		}
	}
	for _, f := range n.Design.Flows {
		wanted := 0
		if n.option == "single-layer" || n.option != "none" && len(f.Hops) > 1 {
			wanted = 1
		}
		if f.Role == design.Working && backups[f.Demand] != wanted {
			n.Fail("LSP %s has %d protection LSPs, but survivability %s gives it %d", f.Demand, backups[f.Demand], n.option, wanted)
		}
	}
}

func (n *network) checkLimits() {
	type bundle struct {
		a, b string
		role design.Role
	}
	perPair := n.Scenario.Params.Limit("max_lightpaths_per_pair")
	parallel, interfaces := map[bundle]float64{}, map[string]float64{}
	for _, l := range n.Design.Lightpaths {
		interfaces[l.From]++
		interfaces[l.To]++
		b := bundle{min(l.From, l.To), max(l.From, l.To), l.Role}
		if parallel[b]++; l.Role != design.Protection && parallel[b] == perPair+1 {
			n.Fail("more than %v %s lightpaths join %s and %s", perPair, l.Role, b.a, b.b)
		}
	}
	limit := n.Scenario.Params.Limit("max_interfaces")
	for _, r := range n.Design.Routers {
		if interfaces[r.ID] > limit {
			n.Fail("router %s needs %v interfaces, but may have %v", r.ID, interfaces[r.ID], limit)
		}
	}
}

// reserved returns the wavelengths of a fiber that are not working ones.
func (n *network) reserved(fiber string) int {
	spare, protection := n.wavelengths[design.Spare][fiber], n.wavelengths[design.Protection][fiber]
	if n.option == "shared-pool" {
		return max(spare, protection)
	}
	return spare + protection
}
