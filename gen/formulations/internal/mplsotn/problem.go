package mplsotn

import (
	"cmp"
	"math"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// option is a value of the survivability parameter.
type option struct {
	// protectsAll gives every LSP a protection LSP. Otherwise only multi-hop LSPs
	// get one, and only if working lightpaths are backed.
	protectsAll bool
	// A backed lightpath has a protection lightpath.
	backsWorking, backsSpare bool
	// pooled lets spare and protection lightpaths share wavelengths.
	pooled bool
}

var options = map[string]option{
	"none":              {},
	"single-layer":      {protectsAll: true},
	"double":            {backsWorking: true, backsSpare: true},
	"spare-unprotected": {backsWorking: true},
	"shared-pool":       {backsWorking: true, pooled: true},
}

func (o option) survives() bool { return o.protectsAll || o.backsWorking }

func (o option) backs(role design.Role) bool {
	return o.backsSpare || o.backsWorking && role == design.Working
}

// needsProtection reports whether a working LSP of so many hops needs a protection LSP.
func (o option) needsProtection(hops int) bool { return o.protectsAll || o.backsWorking && hops > 1 }

// lsp is a demand, from its lower-numbered end.
type lsp struct {
	from, to int
	// size is the part of a lightpath that its gbps take.
	gbps, size float64
	// excused holds the failures that it need not survive.
	excused bitset.Set
}

func (l lsp) ends() [2]int { return [2]int{l.from, l.to} }

// problem is a scenario in numbers. LSP k is demand k. Goroutines may share it.
type problem struct {
	*topology.Network
	failures *survive.Failures
	finder   *survive.Finder
	// price and wavelengths are by fiber. limited means that some fiber's wavelengths are not +Inf.
	price, wavelengths []float64
	limited            bool
	dearestFiber       float64
	// pairs lists the node pairs, each from its lower-numbered end.
	pairs [][2]int
	// distance is the price of the cheapest fiber route between two nodes, or +Inf.
	distance [][]float64

	option
	lsps     []lsp
	capacity float64
	perPair  int
	// interfaces is the most at one router, or +Inf.
	interfaces                   float64
	lightpathPrice, transitPrice float64
	approach                     string
	breaksTies                   bool
}

func newProblem(s *scenarios.Scenario) *problem {
	params := s.Params
	card, port := params.Number(interfaceCost), params.Number(oxcPortCost)
	p := &problem{
		Network:        topology.New(s),
		option:         options[params.Text(survivability)],
		capacity:       params.Number(lightpathGbps),
		perPair:        int(min(params.Limit(maxLightpathsPerPair), math.MaxInt32)),
		interfaces:     params.Limit(maxInterfaces),
		lightpathPrice: 2 * (card + port),
		transitPrice:   card / params.Number(lightpathGbps),
		approach:       params.Text(approach),
		breaksTies:     params.Bool(breakTies),
	}
	p.addFibers(2 * (port + params.Number(transponderCost)))
	if p.approach == joint && !p.survives() {
		p.approach = integrated // with nothing to protect, its one stage is the whole problem
	}
	for _, d := range s.Demands {
		ends := topology.Ordered(p.Node[d.From], p.Node[d.To])
		p.lsps = append(p.lsps, lsp{ends[0], ends[1], d.Gbps, d.Gbps / p.capacity, p.failures.Excused(ends)})
	}
	return p
}

func (p *problem) addFibers(wavelengthPrice float64) {
	for e, fiber := range p.Scenario.Fibers {
		p.price = append(p.price, *cmp.Or(fiber.Cost, &wavelengthPrice))
		p.dearestFiber = max(p.dearestFiber, p.price[e])
		p.limited = p.limited || fiber.Wavelengths != nil
	}
	for a := range p.Nodes {
		for b := a + 1; b < p.Nodes; b++ {
			p.pairs = append(p.pairs, [2]int{a, b})
		}
	}
	p.wavelengths, p.distance = p.AllWavelengths(), p.Distances(p.Usable(topology.ByEdge(p.price)))
	p.failures = survive.OfFibersAndNodes(p.Network)
	p.finder = survive.NewFinder(p.failures, p.price)
}

// joined reports whether some fiber route outlives all of these failures.
func (p *problem) joined(ends [2]int, failures bitset.Set) bool {
	return p.finder.Cheapest(ends, failures, survive.Single) != nil
}

// pricesRoutes reports whether wavelength links count in the choice of lightpaths.
func (p *problem) pricesRoutes() bool { return p.approach != sequential }

// oneStage reports whether the working layer's objective is the whole cost.
func (p *problem) oneStage() bool { return p.pricesRoutes() && !p.survives() }

func (p *problem) allLSPs() []int { return lists.UpTo(len(p.lsps)) }

// protected returns the LSPs of a working layer that need a protection LSP.
func (p *problem) protected(working *layer) []int {
	return lists.Where(p.allLSPs(), func(k int) bool { return len(working.Hops[k]) > 0 && p.needsProtection(len(working.Hops[k])) })
}

// fits reports whether one lightpath holds so much traffic.
func (p *problem) fits(gbps float64) bool { return gbps <= p.capacity*(1+tolerance.Arithmetic) }

func (p *problem) gbpsOf(lsps []int) float64 {
	return lists.Sum(lsps, func(k int) float64 { return p.lsps[k].gbps })
}

// asDemands returns some LSPs as a grooming problem that has no links yet.
func (p *problem) asDemands(lsps []int) *grooming.Problem {
	demands := lists.Map(lists.At(p.lsps, lsps), func(l lsp) grooming.Demand { return grooming.Demand{From: l.from, To: l.to, Size: min(1, l.size)} })
	return &grooming.Problem{Nodes: p.Nodes, Demands: demands, Sharing: grooming.Packed}
}

// fewestLightpaths bounds those that carry some LSPs, if any two routers may be joined.
func (p *problem) fewestLightpaths(lsps []int) int {
	counted := p.asDemands(lsps)
	counted.Links = lists.Map(p.pairs, func(ends [2]int) grooming.Link { return grooming.Link{From: ends[0], To: ends[1]} })
	return counted.FewestLightpaths()
}

// leastAtNodes bounds, for each node, the lightpaths that its own LSPs fill.
func (p *problem) leastAtNodes() []int {
	least, _ := p.asDemands(p.allLSPs()).OwnLightpaths()
	return least
}

// byPair groups LSPs by their ends.
func (p *problem) byPair(lsps []int) [][]int {
	return lists.GroupBy(lsps, func(k int) [2]int { return p.lsps[k].ends() })
}
