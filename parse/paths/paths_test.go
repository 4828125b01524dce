package paths

import (
	"math/rand/v2"
	"testing"
)

func TestFlowFromOneSourceSplitsIntoItsDemands(t *testing.T) {
	const nodes = 7
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		var values [nodes * nodes]float64
		var demand [nodes]float64
		for range 10 { // random walks from node 0, loops and all
			at, amount := 0, float64(1+random.IntN(4))
			for range 1 + random.IntN(6) {
				next := (at + 1 + random.IntN(nodes-1)) % nodes
				values[at*nodes+next] += amount
				at = next
			}
			demand[at] += amount
		}
		flow := NewFlow(len(values), func(a int) (int, int, float64) { return a / nodes, a % nodes, values[a] })
		for to := 1; to < nodes; to++ {
			for _, path := range flow.Take(0, to, demand[to]) {
				at := 0
				for _, a := range path.Arcs {
					if values[a] -= path.Amount; a/nodes != at || values[a] < 0 {
						t.Fatalf("seed %d: %v is broken or overdraws arc %d", seed, path, a)
					}
					at = a % nodes
				}
				demand[at] -= path.Amount
			}
			if demand[to] != 0 {
				t.Fatalf("seed %d: %v is left of the demand to %d", seed, demand[to], to)
			}
		}
	}
}
