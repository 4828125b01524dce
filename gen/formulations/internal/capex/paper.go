package capex

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// paperModel is a published model, which offers each link some candidate routes.
type paperModel struct {
	*model
	candidates [][]topology.Path
	// hasAllRoutes means that no link has any other route.
	hasAllRoutes bool
}

// newPaperModel gives each link its shortest routes, and with them its shortest disjoint
// pair for an overlay, or else a restoration route for each fiber of the shortest.
func newPaperModel(p *problem) *paperModel {
	m := &paperModel{model: newModel(p, published), hasAllRoutes: true}
	count := p.Scenario.Params.Int("routes_per_link")
	for _, e := range p.links {
		shortest := p.KShortest(e.nodes[0], e.nodes[1], count+1, p.Usable(p.Km))
		m.hasAllRoutes = m.hasAllRoutes && len(shortest) <= count
		routes := slices.Concat(e.shortest.Paths, shortest[:min(count, len(shortest))])
		for _, fiber := range e.shortest.Paths[0].Edges() {
			if detour := p.findFibers(&e, fiber); detour != nil && p.joint {
				routes = append(routes, detour.Paths...)
			}
		}
		alike := lists.GroupBy(routes, func(path topology.Path) string { return fmt.Sprint(path) })
		m.candidates = append(m.candidates, lists.Map(alike, func(copies []topology.Path) topology.Path { return copies[0] }))
	}
	return m
}

// routedChannel is a channel with its candidate routes, plain and weighted by length.
type routedChannel struct {
	Label   string
	Routes  []string
	RouteKm []algebra.Weighted
	// Fibers are those that any of the routes take.
	Fibers []fiberPaths
}

// fiberPaths is a fiber with each "channel,route" that takes it.
type fiberPaths struct {
	Label       string
	Paths       []string
	Wavelengths float64
	// Sharers is how many lightpaths of one channel may take the fiber.
	Sharers int
}

// opticalData is the data of the overlay's second published model.
type opticalData struct {
	PricePerKm float64
	// Twins numbers a channel's two lightpaths.
	Twins      []string
	Lightpaths []routedChannel
	Fibers     []fiberPaths
}

func (m *paperModel) routedChannel(c channelID) routedChannel {
	e, candidates := &m.links[c.link()], m.candidates[c.link()]
	routes := algebra.Ordinals(len(candidates))
	km := algebra.Weigh(routes, candidates, func(path topology.Path) float64 { return m.newFiberRoute(e, path).Km })
	return routedChannel{m.channelLabel(c), routes, km, lists.Where(m.fiberPaths(c), func(f fiberPaths) bool { return f.Paths != nil })}
}

// fiberPaths lists every fiber with those candidates of some channels that take it.
func (m *paperModel) fiberPaths(channels ...channelID) []fiberPaths {
	fibers := lists.Map(m.allFibers(), func(fiber int) fiberPaths {
		return fiberPaths{Label: m.FiberLabels[fiber], Wavelengths: m.wavelengths[fiber], Sharers: m.sharers(fiber)}
	})
	for _, c := range channels {
		for k, path := range m.candidates[c.link()] {
			for _, fiber := range path.Edges() {
				fibers[fiber].Paths = append(fibers[fiber].Paths, algebra.Join(m.channelLabel(c), algebra.Ordinal(k)))
			}
		}
	}
	return fibers
}

func hasLimit(f fiberPaths) bool { return !math.IsInf(f.Wavelengths, 1) }

// chosenFibers returns the candidates that a point takes for a channel, the shorter first, or nil.
// The function names the variable of a lightpath's number and a candidate's.
func (m *paperModel) chosenFibers(point gen.Solution, c channelID, name func(lightpath, candidate string) string) *fiberRoute {
	var paths []topology.Path
	candidates := m.candidates[c.link()]
	for _, lightpath := range algebra.Ordinals(m.lightpathsPerChannel) {
		k := slices.IndexFunc(algebra.Ordinals(len(candidates)), func(candidate string) bool { return point.Int(name(lightpath, candidate)) > 0 })
		if k == none {
			return nil
		}
		paths = append(paths, candidates[k])
	}
	return m.newFiberRoute(&m.links[c.link()], lists.Ascending(paths, func(path topology.Path) float64 { return path.Length(m.Km) })...)
}

// solvePaper solves the published models. The heuristic's design is no start for them. It can
// disprove a solver's claim, and stands in where the models give no verified design.
func (p *planner) solvePaper() {
	nonzeros, solve := packetNonzeros(p.problem), p.solvePaperOverlay
	if p.joint {
		nonzeros, solve = paperJointNonzeros(p.problem), p.solvePaperJoint
	}
	p.Fail(refuse.Model("the paper model", nonzeros, "use --model tuned, or the paper's genetic algorithm with --set method=brkga"))
	if p.Failed() {
		return
	}
	p.start()
	if !p.Run.EditedTemplates {
		p.OfferBound(lagrangianBound(context.Background(), p.problem, 0, p.Value()))
	}
	heuristic := p.best
	solve(newPaperModel(p.problem))
	if heuristic != nil && p.Answer() == heuristic {
		p.Note("The paper's models gave no design, so this is the heuristic's.")
	}
}

// solvePaperOverlay is the paper's Table I. Its first stage prices no lightpath above
// its real length, so its bound holds for the whole problem.
func (p *planner) solvePaperOverlay(m *paperModel) {
	packet := p.SolveRelaxation(gen.Stage{Name: "packet", Template: "capex/overlay-packet-paper.tmpl", Data: m.over(nil), Share: solverShare})
	if !packet.Found() {
		return
	}
	r := newReader(m.model, packet, p.Run)
	r.installChannels()
	open := lists.Map(channelsOf(p.problem, r.Routes), func(ch usedChannel) channelID { return ch.id })
	data := opticalData{p.pricePerKm, algebra.Ordinals(p.lightpathsPerChannel), lists.Map(open, m.routedChannel), lists.Where(m.fiberPaths(open...), hasLimit)}
	optical := p.Solve(gen.Stage{Name: "optical", Template: "capex/overlay-optical-paper.tmpl", Data: data, Share: solverShare})
	if optical.Status == record.Infeasible {
		p.Note("The channels of the first stage do not fit the wavelengths of their candidate routes; --model tuned chooses both together.")
	}
	if !optical.Found() {
		return
	}
	r.Fibers = r.fibers(r.Routes, func(c channelID) *fiberRoute {
		return m.chosenFibers(optical, c, func(twin, k string) string { return gen.Name("path", m.channelLabel(c), k, twin) })
	})
	r.price(p.problem)
	p.accept(r.solution, record.Feasible)
	if !p.Closed() {
		p.Note("The paper's first stage only estimates the lightpaths' lengths, so a cheaper design may exist; --model tuned prices them exactly.")
	}
}
