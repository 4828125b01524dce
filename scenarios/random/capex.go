package random

import (
	"errors"
	"fmt"
	"math"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

var capexRecipe = Recipe{
	Name:    "capex",
	Summary: "A 2-connected national mesh with metro, transit and interconnection routers, and traffic that grows year on year.",
	Options: []scenarios.Parameter{
		option("nodes", scenarios.Integer, "21", "Number of nodes."),
		option("fibers", scenarios.Integer, "", "Number of fibers. By default 5 for every 3 nodes."),
		option("metros", scenarios.Integer, "", "Metro routers. By default 40 for every 21 nodes."),
		option("transits", scenarios.Integer, "", "Transit routers. By default 2 for every 7 nodes, and at least 2."),
		option("interconnections", scenarios.Integer, "", "Interconnection routers; the paper has 3 to 5. By default 1 for every 7 nodes, and at least 2."),
		option("demands", scenarios.Integer, "", "Number of demands. By default twice the metro routers."),
		option("internet_share", scenarios.Fraction, "0.6", "Part of the traffic that leaves the network; the paper has 0.5 to 0.7."),
		positive("metro_gbps", "4", "Total traffic in year 1, divided by the number of metro routers."),
		option("growth", scenarios.Number, "0.45", "Growth of every demand from one year to the next."),
		option("year", scenarios.Integer, "1", "Year to plan for; the paper has 1 to 6."),
		networkSeed,
	},
	draw: drawCapex,
}

func drawCapex(d *draft) error {
	n, err := d.whole("nodes", 0, 3, maxNodes)
	if err != nil {
		return err
	}
	metros, metrosErr := d.whole("metros", n*40/21, 2, 10*maxNodes)
	transits, transitsErr := d.whole("transits", n*2/7, 2, n)
	interconnections, interconnectionsErr := d.whole("interconnections", n/7, 2, n)
	count, countErr := d.whole("demands", 2*metros, 2, maxDemands)
	year, yearErr := d.whole("year", 0, 1, 50)
	if err := errors.Join(metrosErr, transitsErr, interconnectionsErr, countErr, yearErr, d.addNationalMesh(n, n*5/3)); err != nil {
		return err
	}
	rng := stream(d.networkSeed, routerStream)
	hubs := bestConnected(rng, d.Scenario)
	for i := range metros {
		d.Routers = append(d.Routers, scenarios.Router{
			ID: fmt.Sprintf("m%d", i+1), Role: scenarios.Metro, At: []string{d.Nodes[rng.IntN(n)].ID}, AccessKm: float64(1 + rng.IntN(15)),
		})
	}
	for i, node := range hubs[:transits] {
		d.Routers = append(d.Routers, scenarios.Router{ID: fmt.Sprintf("t%d", i+1), Role: scenarios.Transit, At: []string{node}})
	}
	for i, node := range hubs[:interconnections] {
		d.Routers = append(d.Routers, scenarios.Router{ID: fmt.Sprintf("i%d", i+1), Role: scenarios.Interconnection, At: []string{node}})
	}
	totalGbps := d.options.Number("metro_gbps") * float64(metros)
	for range year - 1 {
		totalGbps *= 1 + d.options.Number("growth")
	}
	leaving := d.options.Number("internet_share")
	internet := int(math.Round(leaving * float64(count)))
	if leaving > 0 && leaving < 1 {
		internet = max(1, min(internet, count-1))
	}
	traffic := stream(d.seed, trafficStream)
	// Metro routers take turns as the source, so that each has traffic.
	sources := traffic.Perm(metros)
	add := func(count int, gbps float64, target func(source int) string) {
		weights := make([]int64, count)
		for i := range weights {
			weights[i] = 1 + traffic.Int64N(10)
		}
		for _, size := range share(gbps, weights) {
			source := sources[len(d.Demands)%metros]
			d.Demands = append(d.Demands, scenarios.Demand{From: d.Routers[source].ID, To: target(source), Gbps: size})
		}
	}
	add(internet, totalGbps*leaving, func(int) string { return scenarios.Internet })
	add(count-internet, totalGbps*(1-leaving), func(source int) string { return d.Routers[(source+1+traffic.IntN(metros-1))%metros].ID })
	return nil
}
