package random

import "github.com/lambdaplan/lambdaplan/scenarios"

var mappingRecipe = Recipe{
	Name:    "mapping",
	Summary: "A random 2-connected IP topology over a ring, three joined cycles, NSFNET or a random mesh.",
	Options: []scenarios.Parameter{
		{
			Name: "topology", Kind: scenarios.Choice, Choices: []string{"ring", "three-cycle", "nsfnet", "mesh"}, Default: scenarios.Value{Text: "mesh"},
			Help: "Fiber topology. A mesh is drawn as the IP topology is.",
		},
		option("nodes", scenarios.Integer, "", "Number of nodes. By default 12, and 14 for NSFNET."),
		networkSeed,
	},
	draw: drawMapping,
}

// nsfnet is the T1 backbone of 14 nodes and 21 links.
var nsfnet = []pair{
	{0, 1}, {0, 2}, {0, 7}, {1, 2}, {1, 3}, {2, 5}, {3, 4}, {3, 10}, {4, 5}, {4, 6}, {5, 9},
	{5, 13}, {6, 7}, {7, 8}, {8, 9}, {8, 11}, {8, 12}, {10, 11}, {10, 12}, {11, 13}, {12, 13},
}

func drawMapping(d *draft) error {
	topology, least, most := d.options.Text("topology"), 3, maxNodes
	switch topology {
	case "nsfnet":
		least, most = 14, 14
	case "three-cycle":
		least = 6
	}
	n, err := d.whole("nodes", 12, least, most)
	if err != nil {
		return err
	}
	links := ring(n)
	switch topology {
	case "nsfnet":
		links = nsfnet
	case "three-cycle":
		// Two chords cut the ring into three cycles in a row, the outer two of equal size.
		span := min((n+4)/3-1, n/2-1)
		links = append(links, pair{0, span}, pair{n / 2, n/2 + span})
	case "mesh":
		links = twoConnected(stream(d.networkSeed, networkStream), n)
	}
	d.addNodes(n)
	for _, link := range links {
		d.Fibers = append(d.Fibers, scenarios.Fiber{A: d.Nodes[link[0]].ID, B: d.Nodes[link[1]].ID})
	}
	d.set(map[string]string{"guarantee": "bandwidth", "survivable_fraction": "1/3"})
	d.IPLinks, err = IPLinks(d.Nodes, d.seed)
	return err
}
