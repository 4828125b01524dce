package mplsotn

import "github.com/lambdaplan/lambdaplan/gen/internal/survive"

// pricing is the objective of a search for one layer.
type pricing struct {
	lightpath, transitGbps float64
	// route and backup weigh the price of a lightpath's wavelength links, and of its protection lightpath's.
	route, backup float64
}

func (p pricing) of(r *survive.FiberRoute) float64 {
	return p.lightpath + float64(p.route*r.Price) + float64(p.backup*r.BackupPrice)
}

// least returns the least price of a lightpath between nodes at some distance.
func (p pricing) least(distance float64) float64 {
	return p.lightpath + float64((p.route+p.backup)*distance)
}

const (
	// tieWeight is what wavelength links count for where they only break ties. The engine leans
	// further towards short routes, which makes its packet layers no dearer as a rule.
	tieWeight, engineTieWeight = 0.01, 0.2
	// pooledWeight is about the part of a spare lightpath's wavelengths that the pools do not hold anyway.
	pooledWeight = 0.12
)

// stagePricing is what a grooming stage minimises. Where that ignores wavelength links and
// ties are to be broken, they get a weight. It guides a search; the stage still judges the result.
func stagePricing(p *problem, tieWeight float64) pricing {
	prices := pricing{lightpath: p.lightpathPrice, transitGbps: p.transitPrice}
	switch {
	case p.pricesRoutes():
		prices.route = 1
	case p.lightpathPrice == 0:
		prices.route = tieWeight
	case p.breaksTies || p.limited:
		prices.route = tieWeight * min(1, p.lightpathPrice/p.dearestFiber)
	}
	return prices
}

// objective is that of a search of both layers.
type objective struct {
	working, spare pricing
	// workingWeight is how much more the working layer counts than the spare one.
	workingWeight float64
}

// totalCost has all that lightpaths cost with their protection lightpaths. In a shared pool a spare wavelength counts with a weight.
func totalCost(p *problem, pooledWeight float64) objective {
	unbacked := pricing{lightpath: p.lightpathPrice, transitGbps: p.transitPrice, route: 1}
	backed := pricing{lightpath: 2 * p.lightpathPrice, transitGbps: p.transitPrice, route: 1, backup: 1}
	o := objective{unbacked, unbacked, 1}
	if p.backsWorking {
		o.working = backed
	}
	if p.backsSpare {
		o.spare = backed
	}
	if p.pooled {
		o.spare.route = pooledWeight
	}
	return o
}

// workingFirst is the objective of a staged approach: that of its first stage, far ahead of the spare layer's cost.
func workingFirst(p *problem) objective {
	weight := 10.0
	if !p.pricesRoutes() {
		weight = 60 // the sequential approach accepts no dearer working layer, whatever that saves
	}
	w := stagePricing(p, tieWeight)
	weighted := pricing{lightpath: weight * w.lightpath, transitGbps: weight * w.transitGbps, route: weight * w.route}
	return objective{weighted, totalCost(p, pooledWeight).spare, weight}
}
