package own

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/labels"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Data is what an own model sees. Its exported fields and methods, and those of the
// types that it holds, are a promise to users; catalogue.go describes each. A set that
// can be larger than the scenario's own lists is a method, and is computed on first use.
type Data struct {
	// Params holds a number, a truth value or a text for each declared parameter.
	Params       map[string]any
	Nodes        []Node
	Arcs         []string
	Fibers       []Fiber
	OneWayFibers []Fiber

	network *topology.Network
	// node gives the index of a node's label.
	node map[string]int

	traffic  func() (traffic, error)
	pairs    func() (pairs, error)
	failures func() *survive.Failures
	// routes and disjointPairs hold the answers so far. Only the template's goroutine
	// uses them, or the design's reader once that has ended.
	routes        map[routeQuery][]Route
	disjointPairs map[routeQuery][]DisjointPair
}

// Node is a junction of fiber arcs, or of node pairs.
type Node struct {
	algebra.Junction
	Element
	// SentGbps and ReceivedGbps add up the traffic that starts and ends here.
	SentGbps, ReceivedGbps float64
}

// Fiber is both directions of a fiber, or one of them.
type Fiber struct {
	algebra.Fiber
	Element
	From, To string
	// FiberLabel is the label of the whole fiber.
	FiberLabel string
	Risks      []string
	km         *float64
}

// Commodity is one unit to be taken from a node to another: a demand, a node pair or an IP link.
type Commodity struct {
	algebra.Commodity
	Element
	From, To string
	Gbps     float64
	Directed bool
}

// An element prints as its label, so that it can stand for an index.
func (n Node) String() string      { return n.Label }
func (f Fiber) String() string     { return f.Label }
func (c Commodity) String() string { return c.Label }

func newData(s *scenarios.Scenario, parameters []scenarios.Parameter) *Data {
	network := topology.New(s)
	d := &Data{
		Params: parameterValues(s.Params, parameters), Arcs: arcLabels(network), network: network, node: map[string]int{},
		routes: map[routeQuery][]Route{}, disjointPairs: map[routeQuery][]DisjointPair{},
	}
	relabelled := topology.Labelled{Graph: network.Graph, NodeLabels: network.NodeLabels, ArcLabels: d.Arcs}
	for i, junction := range relabelled.Junctions() {
		node := s.Nodes[i]
		element := newElement(node.ID, node.Data)
		setNumber(element, "core_router_cost", node.CoreRouterCost)
		d.Nodes = append(d.Nodes, Node{Junction: junction, Element: element})
		d.node[junction.Label] = i
	}
	d.addFibers()
	d.addNodeTraffic()
	d.traffic, d.pairs = sync.OnceValues(d.listTraffic), sync.OnceValues(d.listPairs)
	d.failures = sync.OnceValue(func() *survive.Failures { return survive.OfFibers(network) })
	return d
}

func parameterValues(values scenarios.Params, parameters []scenarios.Parameter) map[string]any {
	params := map[string]any{}
	for _, p := range parameters {
		switch p.Kind {
		case scenarios.Bool:
			params[p.Name] = values.Bool(p.Name)
		case scenarios.Choice:
			params[p.Name] = values.Text(p.Name)
		default:
			params[p.Name] = values.Limit(p.Name)
		}
	}
	return params
}

// arcLabels gives every arc two indices. With a third for parallel fibers, as the built-in
// templates have, two variables over several arcs could get one name where ids are numbers.
func arcLabels(network *topology.Network) []string {
	arcs := slices.Clone(network.ArcLabels)
	for arc, label := range arcs {
		if parts := strings.Split(label, ","); len(parts) == 3 {
			arcs[arc] = algebra.Join(parts[0], parts[1]) + labels.Parallel + parts[2]
		}
	}
	return arcs
}

func (d *Data) addFibers() {
	network, fibers := d.network, d.network.Scenario.Fibers
	var ids []string
	for _, f := range fibers {
		ids = append(ids, f.ID)
	}
	for e, label := range labels.OfLinks(ids) {
		forth := topology.Forward(e)
		back := topology.Reverse(forth)
		fiber := Fiber{
			Fiber:   algebra.Fiber{Label: label, Arcs: []string{d.Arcs[forth], d.Arcs[back]}, Wavelengths: network.Wavelengths(e)},
			Element: newElement(ids[e], fibers[e].Data), FiberLabel: label, Risks: fibers[e].Risks, km: fibers[e].Km,
		}
		setNumber(fiber.Element, "cost", fibers[e].Cost)
		fiber.From, fiber.To = d.ends(forth)
		d.Fibers = append(d.Fibers, fiber)
		for _, arc := range []int{forth, back} {
			fiber.Label, fiber.Arcs = d.Arcs[arc], []string{d.Arcs[arc]}
			fiber.From, fiber.To = d.ends(arc)
			d.OneWayFibers = append(d.OneWayFibers, fiber)
		}
	}
}

func (d *Data) addNodeTraffic() {
	s := d.network.Scenario
	if len(s.Routers) > 0 { // the demands then join routers
		return
	}
	for _, demand := range s.Demands {
		from, to := &d.Nodes[d.network.Node[demand.From]], &d.Nodes[d.network.Node[demand.To]]
		from.SentGbps += demand.Gbps
		to.ReceivedGbps += demand.Gbps
		if !demand.Directed {
			to.SentGbps += demand.Gbps
			from.ReceivedGbps += demand.Gbps
		}
	}
}

func (d *Data) ends(arc int) (from, to string) {
	return d.network.NodeLabels[d.network.Tail(arc)], d.network.NodeLabels[d.network.Head(arc)]
}

// Km fails for an unknown length, which as 0 would give a wrong optimum.
func (f Fiber) Km() (float64, error) {
	if f.km == nil {
		return 0, fmt.Errorf("fiber %s has no length; give it km, or add --fill-km KM", f.ID)
	}
	return *f.km, nil
}

// ArcKm returns the arcs, weighted by length.
func (d *Data) ArcKm() ([]algebra.Weighted, error) { return byLength(d.OneWayFibers) }

// FiberKm returns the fibers, weighted by length.
func (d *Data) FiberKm() ([]algebra.Weighted, error) { return byLength(d.Fibers) }

func byLength(fibers []Fiber) ([]algebra.Weighted, error) {
	weighted := make([]algebra.Weighted, len(fibers))
	for i, fiber := range fibers {
		km, err := fiber.Km()
		if err != nil {
			return nil, err
		}
		weighted[i] = algebra.Weighted{Index: fiber.Label, Weight: km}
	}
	return weighted, nil
}

func (d *Data) commodity(label string, from, to int, element Element) Commodity {
	source, target := d.network.NodeLabels[from], d.network.NodeLabels[to]
	unit := algebra.Commodity{Label: label, Supply: map[string]float64{source: 1, target: -1}}
	return Commodity{Commodity: unit, Element: element, From: source, To: target}
}

// traffic is the demands as they are listed, and with each direction by itself.
type traffic struct {
	listed, oneWay         []Commodity
	listedGbps, oneWayGbps []algebra.Weighted
}

func (d *Data) listTraffic() (traffic, error) {
	var t traffic
	s := d.network.Scenario
	if len(s.Routers) > 0 && len(s.Demands) > 0 {
		return t, errors.New("this scenario's demands join routers, and those of an own model join nodes")
	}
	for i, demand := range s.Demands {
		from, to := d.network.Node[demand.From], d.network.Node[demand.To]
		element := newElement(demand.ID, demand.Data)
		setNumber(element, "max_transit_routers", demand.MaxTransitRouters)
		setNumber(element, "max_km", demand.MaxKm)
		setNumber(element, "slots", demand.Slots)
		forth := d.commodity(d.network.DemandLabels[i], from, to, element)
		forth.Gbps, forth.Directed = demand.Gbps, demand.Directed
		t.listed = append(t.listed, forth)
		forth.Directed = true
		t.oneWay = append(t.oneWay, forth)
		if !demand.Directed {
			back := d.commodity(forth.Label+labels.Back, to, from, element)
			back.Gbps, back.Directed = demand.Gbps, true
			t.oneWay = append(t.oneWay, back)
		}
	}
	t.listedGbps, t.oneWayGbps = byGbps(t.listed), byGbps(t.oneWay)
	return t, nil
}

func byGbps(commodities []Commodity) []algebra.Weighted {
	weighted := make([]algebra.Weighted, len(commodities))
	for i, c := range commodities {
		weighted[i] = algebra.Weighted{Index: c.Label, Weight: c.Gbps}
	}
	return weighted
}

// Demands returns one commodity for each demand of the scenario.
func (d *Data) Demands() ([]Commodity, error) {
	t, err := d.traffic()
	return t.listed, err
}

// DemandGbps returns the Demands, weighted by traffic.
func (d *Data) DemandGbps() ([]algebra.Weighted, error) {
	t, err := d.traffic()
	return t.listedGbps, err
}

// OneWayDemands returns the demands with a second commodity for each symmetric one.
func (d *Data) OneWayDemands() ([]Commodity, error) {
	t, err := d.traffic()
	return t.oneWay, err
}

// OneWayGbps returns the OneWayDemands, weighted by traffic.
func (d *Data) OneWayGbps() ([]algebra.Weighted, error) {
	t, err := d.traffic()
	return t.oneWayGbps, err
}

// IPLinks returns a commodity between the ends of each IP link.
func (d *Data) IPLinks() []Commodity {
	links := d.network.Scenario.IPLinks
	var ids []string
	for _, link := range links {
		ids = append(ids, link.ID)
	}
	var commodities []Commodity
	for i, label := range labels.OfLinks(ids) {
		commodities = append(commodities, d.commodity(label, d.network.Node[links[i].A], d.network.Node[links[i].B], Element{ID: ids[i]}))
	}
	return commodities
}

// mostPairedNodes keeps the node pairs to a million.
const mostPairedNodes = 1000

// pairs is the logical layer: the complete graph on the nodes.
type pairs struct {
	ordered, unordered []Commodity
	junctions          []Node
}

func (d *Data) listPairs() (pairs, error) {
	if len(d.Nodes) > mostPairedNodes {
		return pairs{}, fmt.Errorf("node pairs are listed for up to %d nodes, and there are %d", mostPairedNodes, len(d.Nodes))
	}
	// Demands between routers belong to no pair of nodes, and leave every Gbps at 0.
	demands, _ := d.OneWayDemands()
	gbps := map[string]float64{}
	for _, demand := range demands {
		gbps[algebra.Join(demand.From, demand.To)] += demand.Gbps
	}
	p := pairs{junctions: slices.Clone(d.Nodes)}
	for i := range p.junctions {
		p.junctions[i].Out, p.junctions[i].In = nil, nil
	}
	for i, from := range d.Nodes {
		for j, to := range d.Nodes {
			if i == j {
				continue
			}
			label := algebra.Join(from.Label, to.Label)
			pair := d.commodity(label, i, j, Element{ID: label})
			pair.Gbps, pair.Directed = gbps[label], true
			p.ordered = append(p.ordered, pair)
			p.junctions[i].Out = append(p.junctions[i].Out, label)
			p.junctions[j].In = append(p.junctions[j].In, label)
			if i < j {
				pair.Gbps, pair.Directed = max(pair.Gbps, gbps[algebra.Join(to.Label, from.Label)]), false
				p.unordered = append(p.unordered, pair)
			}
		}
	}
	return p, nil
}

// Pairs returns every ordered pair of nodes.
func (d *Data) Pairs() ([]Commodity, error) {
	p, err := d.pairs()
	return p.ordered, err
}

// UnorderedPairs returns each two nodes once.
func (d *Data) UnorderedPairs() ([]Commodity, error) {
	p, err := d.pairs()
	return p.unordered, err
}

// PairNodes returns the nodes as junctions of the Pairs.
func (d *Data) PairNodes() ([]Node, error) {
	p, err := d.pairs()
	return p.junctions, err
}

// keys lists the names that a template can look up: of parameters, own numbers and their columns.
func (d *Data) keys() []string {
	known := map[string]bool{}
	for name := range d.Params {
		known[name] = true
	}
	add := func(e Element) {
		for name, value := range e.Data {
			known[name] = true
			rows, _ := value.([]map[string]float64)
			for _, row := range rows {
				for column := range row {
					known[column] = true
				}
			}
		}
	}
	for _, node := range d.Nodes {
		add(node.Element)
	}
	for _, fiber := range d.Fibers {
		add(fiber.Element)
	}
	for _, demand := range d.network.Scenario.Demands {
		add(newElement(demand.ID, demand.Data))
	}
	return slices.Sorted(maps.Keys(known))
}
