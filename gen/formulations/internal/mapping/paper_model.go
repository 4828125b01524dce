package mapping

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// paperData is the data of paper.tmpl.
type paperData struct {
	fiberData
	// Maximize makes the fraction a variable, by which every supply is multiplied.
	Maximize bool
	// Backups means that there are both Protection and risk groups.
	Protection, Backups bool
	// Links are the IP links, and Ends the same as one unit of flow over the fibers.
	Links      []edge
	Ends       []algebra.Commodity
	LinkLabels []string
	// Routers are the nodes that have IP links, with the arcs of those.
	Routers []algebra.Junction
	// Failures is empty if nothing is guaranteed.
	Failures []paperFailure
	// The traffic is that of every failure which excuses no link.
	traffic
}

// paperFailure is a failure with the traffic that must survive it.
type paperFailure struct {
	failureData
	traffic
}

type traffic struct {
	Commodities     []commodity
	CommodityLabels []string
}

// commodity has its supply laid out by router. Looking that up in the template would
// take a third of the time to render the model.
type commodity struct {
	Label    string
	Balances []balance
}

type balance struct {
	Label  string
	Router *algebra.Junction // a template would copy a value in each row
	Supply float64
}

// paperModel is the published model for a need.
type paperModel struct {
	*problem
	need need
	data paperData
}

func newPaperModel(p *problem, n need) paperModel {
	m := paperModel{problem: p, need: n}
	m.data = paperData{fiberData: p.labels.fiberData, Protection: p.protection, Backups: p.protection && p.hasRisks(),
		Links: p.labels.ipEdges, Ends: p.labels.unitFlows, LinkLabels: p.labels.links,
		Routers: p.ip.JunctionsOver(topology.AnyArc)}
	if n.equals(nothing) {
		return m
	}
	m.data.traffic = m.trafficOf(topology.AnyArc)
	for f, data := range p.labels.failureData {
		switch {
		case !p.mayExcuse(f):
			m.data.Failures = append(m.data.Failures, paperFailure{data, m.data.traffic})
		case p.isGroup(f): // a bridge is left out, as it takes down only links that it excuses
			mustSurvive := func(arc int) bool { return !p.excuses(f, topology.Edge(arc)) }
			m.data.Failures = append(m.data.Failures, paperFailure{data, m.trafficOf(mustSurvive)})
		}
	}
	return m
}

func (m paperModel) stage(name string, share float64) gen.Stage {
	return gen.Stage{Name: name, Template: "mapping/paper.tmpl", Data: m.data, Share: share}
}

// byLink reports whether each direction of each IP link is a commodity. Otherwise each destination is.
func (m paperModel) byLink() bool {
	return m.guarantee != connectivity && m.Scenario.Params.Text("commodities") == "link"
}

func (m paperModel) checkSize() error {
	rowsPerVariable := 3.0
	if m.protection {
		rowsPerVariable++
	}
	variables := float64(len(m.data.Failures)) * float64(len(m.data.Commodities)) * float64(len(m.ip.ArcLabels))
	advice := "use --model tuned"
	if m.byLink() {
		advice += ", or try --set commodities=node"
	}
	return refuse.Model("the paper model", rowsPerVariable*variables, advice)
}

// trafficOf returns the commodities of some IP links, each of which sends the fraction both ways.
func (m paperModel) trafficOf(counts func(arc int) bool) (t traffic) {
	arcs, fraction := m.ip.Arcs(counts), decimal(m.need.fraction)
	add := func(label string, senders []int, destination int, each float64) {
		if len(senders) > 0 {
			t.Commodities = append(t.Commodities, commodity{label, m.balances(senders, destination, each)})
			t.CommodityLabels = append(t.CommodityLabels, label)
		}
	}
	switch {
	case m.byLink():
		ids := lists.Map(lists.UpTo(len(m.ip.ArcLabels)), func(arc int) string { return m.NodeID(m.ip.Tail(arc)) + "-" + m.NodeID(m.ip.Head(arc)) })
		labels := algebra.LinkLabels(ids)
		for _, arc := range arcs {
			add(labels[arc], []int{m.ip.Tail(arc)}, m.ip.Head(arc), fraction)
		}
	case m.guarantee != connectivity:
		for router, leaving := range m.ip.Out {
			add(m.NodeLabels[router], lists.Map(lists.Where(leaving, counts), m.ip.Head), router, fraction)
		}
	default:
		// The routers of each connected part instead send one unit, in equal shares, to its first router.
		ends := lists.Map(arcs, func(arc int) [2]int { return m.ip.Edges[topology.Edge(arc)] })
		roots := topology.NewGraph(m.Nodes, ends).Components(topology.Hops)
		for _, part := range lists.GroupBy(lists.UpTo(m.Nodes), func(node int) int { return roots[node] }) {
			root, senders := part[0], part[1:]
			add(m.NodeLabels[root], senders, root, 1/float64(len(senders)))
		}
	}
	return t
}

func (m paperModel) balances(senders []int, destination int, each float64) []balance {
	supply := map[string]float64{m.NodeLabels[destination]: -each * float64(len(senders))}
	for _, node := range senders {
		supply[m.NodeLabels[node]] += each
	}
	balances := make([]balance, len(m.data.Routers))
	for i, router := range m.data.Routers {
		balances[i] = balance{router.Label, &m.data.Routers[i], supply[router.Label]}
	}
	return balances
}
