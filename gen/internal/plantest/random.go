package plantest

import (
	"math/rand/v2"
	"strconv"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Random returns the generator of a seeded test case.
func Random(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// Network returns nodes n1, n2... on a ring in random order with up to that many
// chords, so it is 2-connected. Fibers are 50 to 499 km long.
func Network(random *rand.Rand, nodes, chords int) *scenarios.Scenario {
	s := &scenarios.Scenario{Version: scenarios.Version, Name: "random"}
	for i := range nodes {
		s.Nodes = append(s.Nodes, scenarios.Node{ID: "n" + strconv.Itoa(i+1)})
	}
	joined := map[[2]int]bool{}
	join := func(a, b int) {
		if pair := [2]int{min(a, b), max(a, b)}; a != b && !joined[pair] {
			joined[pair] = true
			s.Fibers = append(s.Fibers, scenarios.Fiber{A: s.Nodes[a].ID, B: s.Nodes[b].ID, Km: new(float64(50 + random.IntN(450)))})
		}
	}
	ring := random.Perm(nodes)
	for i, node := range ring {
		join(node, ring[(i+1)%nodes])
	}
	for range chords {
		join(random.IntN(nodes), random.IntN(nodes))
	}
	return s
}

// AddDemands adds symmetric demands between random nodes, each of one of the sizes.
func AddDemands(random *rand.Rand, s *scenarios.Scenario, count int, sizes ...float64) {
	for range count {
		ends := random.Perm(len(s.Nodes))
		s.Demands = append(s.Demands, scenarios.Demand{
			From: s.Nodes[ends[0]].ID, To: s.Nodes[ends[1]].ID, Gbps: sizes[random.IntN(len(sizes))],
		})
	}
}
