package mplsotn

import (
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// prices is the cost model of the paper's section 4.2.
type prices struct{ lightpath, wavelengthLink, transitGbps float64 }

func pricesOf(params scenarios.Params) prices {
	card, port := params.Number("interface_cost"), params.Number("oxc_port_cost")
	return prices{
		lightpath:      2 * (card + port),
		wavelengthLink: 2 * (port + params.Number("transponder_cost")),
		transitGbps:    card / params.Number("lightpath_gbps"),
	}
}

func (p prices) packetCost(lightpaths, transitGbps float64) float64 {
	return lightpaths*p.lightpath + transitGbps*p.transitGbps
}

func (n *network) checkFigures() {
	price := pricesOf(n.Scenario.Params)
	lightpaths, transit := map[design.Role]float64{}, map[design.Role]float64{}
	for _, l := range n.Design.Lightpaths {
		lightpaths[l.Role]++
	}
	for _, f := range n.Design.Flows {
		transit[f.Role] += f.Gbps * float64(len(f.Hops)-1)
	}

	used := map[string]int{}
	var links, extra, optical float64
	for _, f := range n.Scenario.Fibers {
		used[f.ID] = n.wavelengths[design.Working][f.ID] + n.reserved(f.ID)
		each := price.wavelengthLink
		if f.Cost != nil {
			each = *f.Cost
		}
		links += float64(used[f.ID])
		optical += each * float64(used[f.ID])
		if n.option == "shared-pool" {
			extra += float64(n.reserved(f.ID) - n.wavelengths[design.Protection][f.ID])
		}
	}
	n.CheckFibers(used)

	allLightpaths, allTransit := float64(len(n.Design.Lightpaths)), transit[design.Working]+transit[design.Protection]
	packet := price.packetCost(allLightpaths, allTransit)
	n.CheckMetrics(map[string]float64{
		"cost": packet + optical, "packet_cost": packet, "optical_cost": optical, "transit_gbps": allTransit,
		"lightpaths": allLightpaths, "spare_lightpaths": lightpaths[design.Spare], "protection_lightpaths": lightpaths[design.Protection],
		"wavelength_links": links, "extra_wavelengths": extra,
		"working_packet_cost": price.packetCost(lightpaths[design.Working], transit[design.Working]),
	})
	n.CheckCosts(
		design.Cost{Item: "lightpaths", Quantity: allLightpaths, Cost: allLightpaths * price.lightpath},
		design.Cost{Item: "transit Gbps", Quantity: allTransit, Cost: allTransit * price.transitGbps},
		design.Cost{Item: "wavelength links", Quantity: links, Cost: optical},
	)
}
