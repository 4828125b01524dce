package random

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
)

var mplsOTNRecipe = Recipe{
	Name:    "mpls-otn",
	Summary: "A 2-connected national mesh with Internet gateways, and LSPs in proportion to population.",
	Options: []scenarios.Parameter{
		option("nodes", scenarios.Integer, "12", "Number of nodes, with the gateways."),
		option("fibers", scenarios.Integer, "", "Number of fibers. By default twice the nodes."),
		option("gateways", scenarios.Integer, "", "Nodes that only give Internet access. By default 2."),
		option("lsps", scenarios.Integer, "", "Number of LSPs. By default 9 for every 4 demands, which is 126 at 12 nodes."),
		positive("lsp_gbps", "5", "Mean LSP size; the paper has 2.5, 5 and 7.5. Sizes are 0.8, 1 and 1.2 times this."),
		networkSeed,
	},
	draw: drawMPLSOTN,
}

func drawMPLSOTN(d *draft) error {
	n, err := d.whole("nodes", 0, 3, maxNodes)
	if err != nil {
		return err
	}
	gateways, err := d.whole("gateways", 2, 0, n-2)
	if err != nil {
		return err
	}
	if err := d.addNationalMesh(n, 2*n); err != nil {
		return err
	}
	// Cities exchange traffic, as do gateways, and each city uses one gateway.
	cities := n - gateways
	demands := slices.DeleteFunc(allPairs(n), func(p pair) bool { return p[0] < cities && p[1] >= cities && p[1] != cities+p[0]%gateways })
	count, err := d.whole("lsps", len(demands)*9/4, 1, maxDemands)
	if err != nil {
		return err
	}
	rng := stream(d.seed, trafficStream)
	populations := drawPopulations(rng, n)
	var cumulative []int64
	var total int64
	for _, demand := range demands {
		total += populations[demand[0]] * populations[demand[1]]
		cumulative = append(cumulative, total)
	}
	var lsps []pair
	if count >= len(demands) {
		lsps = slices.Clone(demands)
	}
	for len(lsps) < count {
		i, _ := slices.BinarySearch(cumulative, 1+rng.Int64N(total))
		lsps = append(lsps, demands[i])
	}
	slices.SortFunc(lsps, comparePairs)
	for i, turn := range rng.Perm(count) {
		gbps := text.Tidy(d.options.Number("lsp_gbps") * []float64{1, 0.8, 1.2}[turn%3])
		d.Demands = append(d.Demands, scenarios.Demand{From: d.Nodes[lsps[i][0]].ID, To: d.Nodes[lsps[i][1]].ID, Gbps: gbps})
	}
	d.set(map[string]string{"lightpath_gbps": "10"})
	return nil
}
