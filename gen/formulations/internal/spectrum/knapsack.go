package spectrum

import (
	"math"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// maxKnapsackStates bounds the memory and time of one knapsack.
const maxKnapsackStates = 20_000

// knapsack finds the least price of connections whose rates add up to some traffic, each rate
// any number of times. The price may be money or slots.
type knapsack struct {
	// negligible is the traffic that rounding may leave over.
	negligible float64
	offers     []offer
	known      map[float64]float64
}

type offer struct{ gbps, price float64 }

func newKnapsack(d *demand) *knapsack { return &knapsack{negligible: tolerance.Arithmetic * d.gbps} }

// add offers any number of connections of a rate.
func (k *knapsack) add(gbps, price float64) {
	k.known = nil
	for i := range k.offers {
		if k.offers[i].gbps == gbps {
			k.offers[i].price = min(k.offers[i].price, price)
			return
		}
	}
	k.offers = append(k.offers, offer{gbps, price})
}

// least returns the least price, or +Inf without offers. Past maxKnapsackStates it
// allows fractions of a connection, and so returns a lower bound.
func (k *knapsack) least(gbps float64) float64 {
	if gbps <= k.negligible {
		return 0
	}
	if len(k.offers) == 1 {
		only := k.offers[0]
		return only.price * math.Ceil((gbps-k.negligible)/only.gbps)
	}
	if price, known := k.known[gbps]; known {
		return price
	}
	if k.known == nil {
		k.known = map[float64]float64{}
	}
	price := math.Inf(1)
	if len(k.known) >= maxKnapsackStates {
		for _, o := range k.offers {
			price = min(price, o.price*(gbps-k.negligible)/o.gbps)
		}
		return price
	}
	for _, o := range k.offers {
		price = min(price, o.price+k.least(gbps-o.gbps))
	}
	k.known[gbps] = price
	return price
}
