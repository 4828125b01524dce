package random

import "github.com/lambdaplan/lambdaplan/scenarios"

var layerwiseRecipe = Recipe{
	Name:    "layerwise",
	Summary: "Gravity traffic between every pair of nodes, any two of which may get a fiber.",
	Options: []scenarios.Parameter{
		option("nodes", scenarios.Integer, "5", "Number of nodes."),
		positive("mean_gbps", "21", "Mean demand. The default is that of the published five-node matrix."),
	},
	draw: func(d *draft) error {
		n, err := d.whole("nodes", 0, 2, maxNodes)
		if err != nil {
			return err
		}
		d.addNodes(n)
		var ends []string
		for _, node := range d.Nodes {
			ends = append(ends, node.ID)
		}
		d.Demands, err = Traffic{Model: "gravity", MeanGbps: d.options.Number("mean_gbps")}.Draw(ends, d.seed)
		return err
	},
}
