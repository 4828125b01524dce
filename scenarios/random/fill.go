package random

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// maxDemands is the most demands that are drawn.
const maxDemands = 1_000_000

// Traffic describes symmetric demands to draw.
type Traffic struct {
	// Model is "gravity": in proportion to the product of two random populations,
	// "uniform": all equal, or "random": evenly spread from 0 to twice the mean.
	Model    string
	MeanGbps float64
	// Pairs is the number of pairs that get a demand. Zero means every pair.
	Pairs int
}

// Draw returns demands between the given ends.
func (t Traffic) Draw(ends []string, seed uint64) ([]scenarios.Demand, error) {
	all := pairCount(len(ends))
	switch count := cmp.Or(t.Pairs, all); {
	case t.Model != "gravity" && t.Model != "uniform" && t.Model != "random":
		return nil, scenarios.BadInput("the traffic model is gravity, uniform or random, not %q", t.Model)
	case !(t.MeanGbps > 0):
		return nil, scenarios.BadInput("the mean demand must be above 0 Gbps, not %g", t.MeanGbps)
	case all == 0:
		return nil, scenarios.BadInput("traffic needs two ends or more")
	case count < 0 || count > all:
		return nil, scenarios.BadInput("cannot draw %d demands: there are %s of ends", count, phrase.Count(all, "pair"))
	case count > maxDemands:
		return nil, scenarios.BadInput("that would be %d demands, and the limit is %d; choose fewer with --fill-demands", count, maxDemands)
	}
	rng := stream(seed, trafficStream)
	populations := drawPopulations(rng, len(ends))
	pairs := somePairs(rng, len(ends), t.Pairs)
	weights := make([]int64, len(pairs))
	for i, p := range pairs {
		switch t.Model {
		case "gravity":
			weights[i] = populations[p[0]] * populations[p[1]]
		case "random":
			weights[i] = 1 + rng.Int64N(1000)
		default:
			weights[i] = 1
		}
	}
	demands := make([]scenarios.Demand, len(pairs))
	for i, gbps := range share(t.MeanGbps*float64(len(pairs)), weights) {
		if t.Model == "uniform" {
			gbps = t.MeanGbps
		}
		demands[i] = scenarios.Demand{From: ends[pairs[i][0]], To: ends[pairs[i][1]], Gbps: gbps}
	}
	return demands, nil
}

// drawPopulations returns sizes within a factor of five of each other.
func drawPopulations(rng *rand.Rand, n int) []int64 {
	populations := make([]int64, n)
	for i := range populations {
		populations[i] = 20 + rng.Int64N(81)
	}
	return populations
}

func somePairs(rng *rand.Rand, n, count int) []pair {
	if count == 0 || count == pairCount(n) {
		return allPairs(n)
	}
	var pairs []pair
	for taken := map[pair]bool{}; len(pairs) < count; {
		if p := drawPair(rng, n); !taken[p] {
			taken[p], pairs = true, append(pairs, p)
		}
	}
	slices.SortFunc(pairs, comparePairs)
	return pairs
}

// share divides traffic in proportion to the weights.
func share(totalGbps float64, weights []int64) []float64 {
	var sum int64
	for _, weight := range weights {
		sum += weight
	}
	shares := make([]float64, len(weights))
	for i, weight := range weights {
		shares[i] = roundGbps(totalGbps * float64(weight) / float64(sum))
	}
	return shares
}

// IPLinks joins random pairs of nodes until the IP topology is 2-connected.
func IPLinks(nodes []scenarios.Node, seed uint64) ([]scenarios.IPLink, error) {
	if len(nodes) < 3 {
		return nil, scenarios.BadInput("a 2-connected IP topology needs three nodes or more")
	}
	var links []scenarios.IPLink
	for _, link := range twoConnected(stream(seed, ipStream), len(nodes)) {
		links = append(links, scenarios.IPLink{A: nodes[link[0]].ID, B: nodes[link[1]].ID})
	}
	return links, nil
}

// Routers places a metro router at every node, under the node's id so that demands
// between nodes become demands between metro routers. It adds transit routers at a
// quarter of the nodes, and two interconnection routers.
func Routers(s *scenarios.Scenario, seed uint64) ([]scenarios.Router, error) {
	if len(s.Nodes) < 2 {
		return nil, scenarios.BadInput("routers that survive a failure need two nodes or more")
	}
	var routers []scenarios.Router
	names := text.Names{}
	for _, node := range s.Nodes {
		names.Reserve(node.ID)
		routers = append(routers, scenarios.Router{ID: node.ID, Role: scenarios.Metro, At: []string{node.ID}})
	}
	hubs := bestConnected(stream(seed, routerStream), s)
	for _, node := range hubs[:max(2, len(hubs)/4)] {
		routers = append(routers, scenarios.Router{ID: names.Unique("transit-" + node), Role: scenarios.Transit, At: []string{node}})
	}
	for _, node := range hubs[:2] {
		routers = append(routers, scenarios.Router{ID: names.Unique("gateway-" + node), Role: scenarios.Interconnection, At: []string{node}})
	}
	return routers, nil
}

// bestConnected orders the nodes by falling number of fibers, and at random among equals.
func bestConnected(rng *rand.Rand, s *scenarios.Scenario) []string {
	degree := map[string]int{}
	for _, fiber := range s.Fibers {
		degree[fiber.A]++
		degree[fiber.B]++
	}
	var ids []string
	for _, i := range rng.Perm(len(s.Nodes)) {
		ids = append(ids, s.Nodes[i].ID)
	}
	slices.SortStableFunc(ids, func(a, b string) int { return cmp.Compare(degree[b], degree[a]) })
	return ids
}
