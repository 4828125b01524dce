package mplsotn

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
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
	*optics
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
		optics:         newOptics(topology.New(s), 2*(port+params.Number(transponderCost))),
		option:         options[params.Text(survivability)],
		capacity:       params.Number(lightpathGbps),
		perPair:        int(min(params.Limit(maxLightpathsPerPair), math.MaxInt32)),
		interfaces:     params.Limit(maxInterfaces),
		lightpathPrice: 2 * (card + port),
		transitPrice:   card / params.Number(lightpathGbps),
		approach:       params.Text(approach),
		breaksTies:     params.Bool(breakTies),
	}
	if p.approach == joint && !p.survives() {
		p.approach = integrated // with nothing to protect, its one stage is the whole problem
	}
	for _, d := range s.Demands {
		ends := ordered(p.Node[d.From], p.Node[d.To])
		p.lsps = append(p.lsps, lsp{ends[0], ends[1], d.Gbps, d.Gbps / p.capacity, p.excused(ends)})
	}
	return p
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

// byPair groups LSPs by their ends.
func (p *problem) byPair(lsps []int) [][]int {
	return lists.GroupBy(lsps, func(k int) [2]int { return p.lsps[k].ends() })
}

func ordered(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

func otherEnd(ends [2]int, node int) int { return ends[0] + ends[1] - node }
