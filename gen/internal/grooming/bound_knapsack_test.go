package grooming

import (
	"math/rand/v2"
	"testing"
)

// A link leaves out demands by a trial rate, and at the rate 0 it leaves out none. Too low a profit would be too high a bound.
func TestLeavingOutDemandsLosesNoProfit(t *testing.T) {
	const demands = 5
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		p := &Problem{Nodes: 2 + demands, Directed: true, Sharing: Packed, Links: []Link{{From: 0, To: 1, Cost: 1}}}
		for k := range demands {
			p.Demands = append(p.Demands, Demand{From: 0, To: 2 + k, Size: random.Float64()})
		}
		r := newRelaxation(p)
		r.addLayer(p.Links, nil)
		layer, prices := r.layers[0], make([]float64, r.dimension)
		layer.payCuts(nil)
		for k, d := range p.Demands {
			r.atNode(prices, layer, 1)[k] = d.Size * (0.5 + 0.7*random.Float64())
		}
		profitAt := func(rate float64) float64 {
			layer.lastRate[0] = rate
			return r.loadLink(prices, make([]float64, r.dimension), layer, 0)
		}
		least := profitAt(0)
		if got := profitAt(0.7 + 0.3*random.Float64()); got < least-1e-9 {
			t.Errorf("seed %d: the profit is %v, but %v is possible", seed, got, least)
		}
	}
}
