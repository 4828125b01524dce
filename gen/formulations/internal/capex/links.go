package capex

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// link is a virtual link: two sites that may be joined by channels.
type link struct {
	ends, nodes [2]int
	accessKm    float64
	shortest    *fiberRoute
	// bridges lists the fibers that every route of the link takes.
	bridges []int
}

func (e *link) other(site int) int { return topology.OtherEnd(e.ends, site) }

// fiberRoute is a channel's way over the fibers: one path, or an overlay's two.
type fiberRoute struct {
	Paths []topology.Path
	// Km adds up the paths, access fibers included.
	Km float64
}

// takes reports whether any of the route's fibers passes a test.
func (r *fiberRoute) takes(test func(fiber int) bool) bool {
	return slices.ContainsFunc(r.Paths, func(path topology.Path) bool {
		return slices.ContainsFunc(path, func(arc int) bool { return test(topology.Edge(arc)) })
	})
}

func sameFibers(a, b *fiberRoute) bool {
	return a == b || slices.EqualFunc(a.Paths, b.Paths, slices.Equal)
}

// fiberLayer finds fiber routes for links.
type fiberLayer struct {
	*topology.Network
	failures             *survive.Failures
	finder               *survive.Finder
	wavelengths          []float64
	lightpathsPerChannel int
}

func newFiberLayer(s *scenarios.Scenario, lightpathsPerChannel int) *fiberLayer {
	network := topology.New(s)
	failures, km := survive.OfFibers(network), lists.Map(s.Fibers, func(f scenarios.Fiber) float64 { return *f.Km })
	return &fiberLayer{network, failures, survive.NewFinder(failures, km), network.AllWavelengths(), lightpathsPerChannel}
}

func (f *fiberLayer) isBridge(fiber int) bool { return f.failures.List[fiber].Splits() }
func (f *fiberLayer) allFibers() []int        { return lists.UpTo(len(f.Edges)) }
func (f *fiberLayer) bridges() []int          { return lists.Where(f.allFibers(), f.isBridge) }

// findFibers returns a link's shortest fiber route that avoids some fibers, or nil.
func (f *fiberLayer) findFibers(e *link, avoided ...int) *fiberRoute {
	kind := survive.Single
	if f.lightpathsPerChannel > 1 {
		kind = survive.Paired
	}
	found := f.finder.Cheapest(e.nodes, f.failures.Set(avoided...), kind)
	if found == nil {
		return nil
	}
	return f.newFiberRoute(e, []topology.Path{found.Route, found.Backup}[:f.lightpathsPerChannel]...)
}

func (f *fiberLayer) newFiberRoute(e *link, paths ...topology.Path) *fiberRoute {
	return &fiberRoute{paths, lists.Sum(paths, func(path topology.Path) float64 { return path.Length(f.Km) + e.accessKm })}
}

// distance is the length of a link's shortest route, whatever wavelengths it has.
func (f *fiberLayer) distance(e *link) float64 {
	path, _ := f.Shortest(e.nodes[0], e.nodes[1], f.Km)
	return path.Length(f.Km) + e.accessKm
}

// addLinks creates the virtual links that some demand could take.
func addLinks(p *problem) {
	for a, near := range p.sites {
		demands := p.demandsAt[near.router]
		bypassesToExit := slices.ContainsFunc(demands, func(d int) bool { return p.demands[d].bypass && p.demands[d].to == none })
		for _, b := range p.backbone {
			far := p.sites[b]
			fromMetro := near.metro && demands != nil && (far.transit || bypassesToExit)
			fromTransit := near.transit && near.router != far.router && (far.transit && a < b || far.exit() && p.demandsAt[far.router] != nil)
			if fromMetro || fromTransit {
				addLink(p, a, b)
			}
		}
	}
	bypasses := lists.Where(p.demands, func(d demand) bool { return d.bypass && d.to != none })
	for _, alike := range lists.GroupBy(bypasses, func(d demand) [2]int { return topology.Ordered(d.from, d.to) }) {
		for _, a := range p.sitesOf[alike[0].from] {
			for _, b := range p.sitesOf[alike[0].to] {
				addLink(p, min(a, b), max(a, b))
			}
		}
	}
}

// addLink links two sites, unless they are too far apart or the fibers offer no route between them.
func addLink(p *problem, a, b int) {
	e := link{ends: [2]int{a, b}, nodes: [2]int{p.sites[a].node, p.sites[b].node}, accessKm: p.router(a).AccessKm + p.router(b).AccessKm}
	e.shortest = p.findFibers(&e)
	reach := p.Scenario.Params.Limit("max_virtual_link_km")
	if e.shortest == nil || !math.IsInf(reach, 1) && tolerance.Less(reach, p.distance(&e)) {
		return
	}
	e.bridges = p.failures.Separating(e.nodes[0], e.nodes[1])
	for _, v := range e.ends {
		p.sites[v].links = append(p.sites[v].links, len(p.links))
	}
	p.links = append(p.links, e)
}
