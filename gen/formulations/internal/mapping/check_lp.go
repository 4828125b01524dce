package mapping

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/parse/paths"
)

// longestLength keeps the coefficients of a metric cut small.
const longestLength = 60

// rerouteData is the data of reroute.tmpl.
type rerouteData struct {
	// Outages are the failures in doubt.
	Outages []outageData
}

type outageData struct {
	Label string
	// Links are the IP links that are up, and Nodes the routers with their arcs.
	Links []edge
	Nodes []algebra.Junction
	// Sources are the routers that send the traffic of the links that are down.
	Sources []source
}

type source struct {
	algebra.Commodity
	// Targets are the far ends of those links, each with how many there are.
	Targets []algebra.Weighted
}

// decide checks a layout exactly: what the checker leaves in doubt goes to an LP.
// It returns the solution if the layout meets the need, or else the cuts that it
// violates; neither if time ran out first.
func (p *planner) decide(l layout, n need) (*solution, []cut) {
	outages := p.checker.check(l, n)
	if len(violatedCuts(outages, n)) == 0 {
		settleDoubts(p, outages, n)
	}
	return p.checker.solution(l, outages, n), violatedCuts(outages, n)
}

// settleDoubts solves one LP for all the outages that are in doubt.
func settleDoubts(p *planner, outages []*outage, n need) {
	var doubtful []*outage
	var data rerouteData
	for _, o := range inDoubt(outages, n) {
		if !slices.Contains(doubtful, o) {
			doubtful = append(doubtful, o)
			data.Outages = append(data.Outages, o.data(p.labels.failures[slices.Index(outages, o)]))
		}
	}
	if len(doubtful) == 0 {
		return
	}
	point := p.Solve(gen.Stage{Name: "reroute", Template: "mapping/reroute.tmpl", Data: data})
	for i, o := range doubtful {
		label := data.Outages[i].Label
		congestion, complete := o.readDetours(point, label)
		if complete && !o.meets(n) {
			o.readLengths(point, label, congestion, n)
		}
	}
}

func (o *outage) data(label string) outageData {
	isUp := func(arc int) bool { return !o.isDown[topology.Edge(arc)] }
	data := outageData{Label: label, Nodes: o.ip.JunctionsOver(isUp)}
	data.Links = lists.At(o.labels.ipEdges, lists.Places(o.links(), func(link int) bool { return !o.isDown[link] }))
	for _, lost := range lists.GroupBy(lists.At(o.labels.ipEdges, o.down), func(e edge) string { return e.A }) {
		s := source{Commodity: algebra.Commodity{Label: lost[0].A, Supply: map[string]float64{}}}
		for _, e := range lost {
			s.Supply[e.A]++
			s.Supply[e.B]--
			s.Targets = append(s.Targets, algebra.Weighted{Index: e.B, Weight: 1})
		}
		data.Sources = append(data.Sources, s)
	}
	return data
}

// readDetours keeps the LP's rerouting if it is the best, and returns the most that it puts on a link.
func (o *outage) readDetours(point gen.Solution, label string) (congestion float64, complete bool) {
	flows, load := map[int]topology.Flow{}, make([]float64, o.links())
	var detours []detour
	for _, link := range o.down {
		from, to := o.ends(link)
		if _, known := flows[from]; !known {
			flows[from] = o.ip.FlowOf(point, "detour", algebra.Join(label, o.NodeLabels[from]))
		}
		taken := flows[from].Take(from, to, 1)
		total := lists.Sum(taken, func(path paths.Path) float64 { return path.Amount })
		if total == 0 {
			return 0, false
		}
		for _, path := range taken {
			detours = append(detours, detour{link, path.Arcs, path.Amount / total})
			for _, arc := range path.Arcs {
				load[topology.Edge(arc)] += path.Amount / total
			}
		}
	}
	congestion = slices.Max(load)
	fraction := 1 / (1 + congestion)
	if exact := simplest(fraction, tolerance.Congestion*fraction); exact.Cmp(o.fraction) > 0 {
		o.fraction, o.detours = exact, detours
	}
	return congestion, true
}

// readLengths turns the LP's dual into a cut that rules out the need.
func (o *outage) readLengths(point gen.Solution, label string, congestion float64, n need) {
	lengths := lists.Map(o.labels.links, func(link string) float64 { return point.Value("length", label, link) })
	total := algebra.Total(lengths)
	if total == 0 {
		return
	}
	longest := slices.Max(lengths)
	for scale := 1.0; scale <= longestLength; scale++ {
		rounded := lists.Map(lengths, func(length float64) float64 { return math.Round(scale * length / longest) })
		if b := o.metricCut(rounded); !n.metBy(b.allows) {
			o.restrict(b)
			return
		}
	}
	// No small whole lengths show it. If the LP's own prove that no rerouting is
	// less congested, these links at least must not all go down together.
	between := o.ip.Between(o.ip.Edges, o.surviving(topology.ByEdge(lengths)))
	leastCongestion := algebra.Total(lists.At(between, o.down)) / total
	if leastCongestion >= congestion*(1-tolerance.Congestion) {
		proven := o.notAllDown()
		proven.Assumed = false
		o.restrict(bottleneck{proven, o.fraction})
	}
}
