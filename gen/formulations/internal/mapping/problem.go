package mapping

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// problem is a scenario by index. The embedded network is the fiber layer; a "link"
// is always an IP link.
type problem struct {
	*topology.Network
	// ip is the IP layer on the same nodes: edge l is Scenario.IPLinks[l].
	ip         topology.Labelled
	guarantee  string
	protection bool
	failures   *survive.Failures
	// costs is by fiber. costStep is 1 if all are whole numbers, and otherwise 0.
	costs    []float64
	costStep float64
	// usableCost is arcCost with the fibers that have no wavelengths closed.
	usableCost topology.Weight
	// scarce lists the fibers whose wavelengths the links could use up.
	scarce []int
	// shortestCosts is by link, and +Inf for one that has no route.
	shortestCosts []float64
	// cheapestPairs is nil for a link that cannot be protected. With its pair of safePairs a
	// link never goes down; that is nil if none was found among its few shortest routes.
	cheapestPairs, safePairs layout
	narrowest                border
	labels                   labels
}

func newProblem(s *scenarios.Scenario) *problem {
	p := &problem{Network: topology.New(s), guarantee: s.Params.Text("guarantee"), protection: s.Params.Text("protection") == "optional"}
	p.failures, p.usableCost = survive.OfFibers(p.Network), p.Usable(p.arcCost)
	p.ip = topology.NewLabelled(p.NodeLabels, lists.Map(s.IPLinks, func(l scenarios.IPLink) [2]int { return [2]int{p.Node[l.A], p.Node[l.B]} }))
	p.costs = lists.Map(s.Fibers, wavelengthCost)
	if !slices.ContainsFunc(p.costs, func(cost float64) bool { return cost != math.Trunc(cost) }) {
		p.costStep = 1
	}
	p.scarce = lists.Places(len(p.Edges), func(fiber int) bool { return p.Wavelengths(fiber) < p.mostLightpaths(fiber) })
	p.shortestCosts = p.Between(p.ip.Edges, p.usableCost)
	p.labels = newLabels(p)
	p.findPairsAndBorder()
	return p
}

// findPairsAndBorder works out what depends on whether protection is allowed.
func (p *problem) findPairsAndBorder() {
	const shortRoutes = 6
	p.narrowest = narrowestBorder(p)
	p.cheapestPairs, p.safePairs = make(layout, p.links()), make(layout, p.links())
	for link := 0; p.protection && link < p.links(); link++ {
		a, b := p.ends(link)
		p.cheapestPairs[link] = p.pair(link, p.usableCost)
		p.safePairs[link] = asRoutes(p.failures.SafePair(a, b, p.usableCost, shortRoutes))
	}
}

func wavelengthCost(f scenarios.Fiber) float64 {
	if f.Cost == nil {
		return 1
	}
	return *f.Cost
}

func (p *problem) links() int { return len(p.ip.Edges) }

func (p *problem) ends(link int) (a, b int) { return p.ip.Edges[link][0], p.ip.Edges[link][1] }

// unroutable returns the first link that has no route, or -1.
func (p *problem) unroutable() int { return slices.Index(p.shortestCosts, math.Inf(1)) }

// isGroup reports whether a failure is that of a risk group. Any other is that of
// the fiber with the same index.
func (p *problem) isGroup(f int) bool { return f >= len(p.Edges) }

func (p *problem) hasRisks() bool { return len(p.failures.List) > len(p.Edges) }

// excuses reports whether a link need not survive a failure. None is excused unless unprotectable=carry.
func (p *problem) excuses(f, link int) bool {
	return p.failures.Carry && p.failures.List[f].Separates(p.ends(link))
}

// mayExcuse reports whether a failure splits the network under unprotectable=carry.
func (p *problem) mayExcuse(f int) bool { return p.failures.Carry && p.failures.List[f].Splits() }

// mayShare reports whether both routes of a protected link may take a fiber: a bridge whose links are all excused.
func (p *problem) mayShare(fiber int) bool { return p.protection && p.mayExcuse(fiber) }

// mostLightpaths returns how many could ever take a fiber.
func (p *problem) mostLightpaths(fiber int) float64 {
	if p.mayShare(fiber) {
		return float64(2 * p.links())
	}
	return float64(p.links())
}

// arcCost is the Weight of one wavelength on a fiber.
func (p *problem) arcCost(arc int) float64 { return p.costs[topology.Edge(arc)] }

// shortest returns a link's route of least weight, or nil.
func (p *problem) shortest(link int, weight topology.Weight) fiberRoutes {
	a, b := p.ends(link)
	route, found := p.Shortest(a, b, weight)
	if !found {
		return nil
	}
	return fiberRoutes{route}
}

// pair returns a link's two disjoint routes of least weight, or nil.
func (p *problem) pair(link int, weight topology.Weight) fiberRoutes {
	a, b := p.ends(link)
	return asRoutes(p.failures.DisjointPair(a, b, weight))
}

func asRoutes(pair survive.Pair, found bool) fiberRoutes {
	if !found {
		return nil
	}
	return pair[:]
}
