package grooming

// The schedule says how the annealing (anneal.go) cools. As "cooled" goes from 0 to 1, the temperature falls
// and the smoothed cost approaches the true one: less of a lightpath's cost is paid by the unit of
// traffic, and overflows and broken limits cost more.

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/anneal"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// coolingSteps is how often the temperature and the prices change in one annealing.
const coolingSteps = 30

// schedule holds the settings of the annealing that depend on how demands share
// lightpaths. They were tuned on SNDlib networks, and the results change little near them.
type schedule struct {
	// temperature is in mean costs of a lightpath. A move's own temperature also
	// follows the cost of its link, to the power costExponent.
	temperature  anneal.Ramp
	costExponent float64
	// These are the fields of prices.
	flowShare, overflowFee, overflowRate anneal.Ramp
	// proposals is the most rewirings from which a move is chosen, and fixedCostWeight how
	// much a lightpath's fixed cost counts in that choice.
	proposals       int
	fixedCostWeight float64
	// relocationChance is the part of the rewirings that are relocations (ruin_rewiring.go).
	relocationChance float64
}

var schedules = map[Sharing]schedule{
	Split: {temperature: anneal.Ramp{0.15, 0.024}, proposals: 22, fixedCostWeight: 0.12,
		flowShare: anneal.Ramp{0.75, 0.3}, overflowFee: anneal.Ramp{0.6, 0.9}, overflowRate: anneal.Ramp{2.5, 6}},
	Pooled: {temperature: anneal.Ramp{0.1, 0.04}, costExponent: 0.42, proposals: 6, fixedCostWeight: 0.09,
		flowShare: anneal.Ramp{0.95, 0.1}, overflowFee: anneal.Ramp{0.22, 1}, overflowRate: anneal.Ramp{2, 8}},
	Packed: {temperature: anneal.Ramp{0.18, 0.032}, costExponent: 0.1, proposals: 18, fixedCostWeight: 0.14,
		flowShare: anneal.Ramp{0.68, 0.06}, overflowFee: anneal.Ramp{0.05, 0.3}, overflowRate: anneal.Ramp{2.3, 6.5}},
}

// trafficLevel is below 1 where pooled traffic is light: it is the traffic for each node, in lightpaths. Good
// designs are then nearly trees, whose cost owes more to connecting the nodes than to the traffic.
func (p *Problem) trafficLevel() float64 {
	const lightest = 0.2
	if p.Sharing != Pooled {
		return 1
	}
	traffic := lists.Sum(p.Demands, func(d Demand) float64 { return d.Size })
	return min(1, max(lightest, traffic/float64(p.Nodes)))
}

// drawFlowShare is for a new annealing. Under light traffic the usual share favours short routes so much that every
// annealing ends at the same design, which is often not the best. So each draws a share of its own, down to a small one.
func (a *annealer) drawFlowShare() {
	if level := a.trafficLevel(); level < 1 {
		usual, factor := schedules[a.Sharing].flowShare, math.Pow(level*level, a.random.Float64())
		a.schedule.flowShare = anneal.Ramp{factor * usual[0], factor * usual[1]}
	}
}

// scheduleFor cools further and relocates nodes under light traffic. It lowers the price of overflow where
// lightpaths are packed with mostly small demands, as moving a few of those then mends it.
func scheduleFor(p *Problem) schedule {
	const usualSize, exponent, leastFactor, mostRelocations = 0.12, 0.3, 0.8, 0.1
	s := schedules[p.Sharing]
	level := p.trafficLevel()
	s.temperature[1] *= math.Sqrt(level)
	s.relocationChance = mostRelocations * (1 - level)
	if p.Sharing != Packed {
		return s
	}
	sizes := p.sizes()
	slices.Sort(sizes)
	median := sizes[len(sizes)/2]
	factor := min(1, max(leastFactor, math.Pow(median/usualSize, exponent)))
	s.overflowRate = anneal.Ramp{factor * s.overflowRate[0], factor * s.overflowRate[1]}
	return s
}

// excessCosts is what a lightpath beyond a limit costs, in costs of the dearest one.
var excessCosts = anneal.Ramp{1, 8}

// pricesAt returns the prices as cooled goes from 0 to 1. In the last step an overflow
// costs a whole lightpath, and hardly anything is paid by the unit.
func (a *annealer) pricesAt(cooled float64) prices {
	const lastFlowPart = 0.25
	dearest := a.TransitCost
	for _, link := range a.Links {
		dearest = max(dearest, link.Cost)
	}
	if dearest == 0 {
		dearest = 1
	}
	p := prices{flowShare: a.schedule.flowShare.At(cooled), overflowFee: a.schedule.overflowFee.At(cooled),
		overflowRate: a.schedule.overflowRate.At(cooled), excessCost: excessCosts.At(cooled) * dearest}
	if cooled == 1 {
		p.flowShare, p.overflowFee = lastFlowPart*p.flowShare, 1
	}
	return p
}

// moveTemperature scales the temperature for a move around a link. Cheap links then
// settle together with dear ones, and not long after them.
func (a *annealer) moveTemperature(temperature float64, link int) float64 {
	// reroutingHeat is for a move that drops and adds no lightpath.
	const reroutingHeat = 1.4
	if len(a.layer.undo) == 0 {
		temperature *= reroutingHeat
	}
	if a.meanCost == 0 || a.Links[link].Cost == 0 {
		return temperature
	}
	return temperature * math.Pow(a.Links[link].Cost/a.meanCost, a.schedule.costExponent)
}

// affordableWideChance is high where most links have lightpaths, as a wide move then takes hardly longer.
func (a *annealer) affordableWideChance() float64 {
	const least, most = 0.02, 0.5
	open := lists.Where(a.layer.isOpen, func(isOpen bool) bool { return isOpen })
	share := float64(len(open)) / float64(len(a.Links))
	return min(most, max(least, share*share*share))
}
