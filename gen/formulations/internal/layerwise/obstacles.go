package layerwise

import "fmt"

// obstacles names the demands with no fiber route, or else the nodes whose fibers
// have too few wavelengths for their own traffic.
func (p *problem) obstacles() []string {
	var reasons []string
	for _, d := range p.Scenario.Demands {
		if !p.connects(p.Node[d.From], p.Node[d.To]) {
			reasons = append(reasons, fmt.Sprintf("No fiber route joins %s and %s, the ends of demand %s.", d.From, d.To, d.ID))
		}
	}
	if len(reasons) > 0 {
		return reasons
	}
	return p.LackingWavelengths(p.logical.ownLightpaths(), " in one direction")
}
