package capex

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// style is the way in which a model treats a link's channels.
type style int

const (
	// published has every channel at every rate, open to every demand, and prices it by its link's distance.
	published style = iota
	// unreduced is like published, but prices the true fibers. A user's rows may name any channel of it.
	unreduced
	// ordered numbers channels by their largest demands, so the nth is closed to the n-1
	// largest, and leaves out the rates that a channel has no use for.
	ordered
	// pooled has one channel that stands for all of a link's, at the rates of the first ordered one. It is a relaxation.
	pooled
)

// model holds the sets of a model, published, tuned or pooled, and ties their labels to the problem.
type model struct {
	*labels
	style style
	data  *Sets
	// arcs lists each demand's, and riders each link's demands, the largest first.
	arcs   [][]arc
	riders [][]int
	// channels holds each link's, and channelIDs lists them all.
	channels   [][]*channelSets
	channelIDs []channelID
}

func newModel(p *problem, s style) *model {
	m := &model{labels: newLabels(p), style: s, arcs: make([][]arc, len(p.demands)), riders: make([][]int, len(p.links))}
	m.data = m.equipmentSets()
	for _, d := range p.largestFirst {
		m.arcs[d] = p.arcsOf(&p.demands[d])
		for _, link := range m.linksOf(d) {
			m.riders[link] = append(m.riders[link], d)
		}
	}
	m.addChannels()
	m.data.HasSmallDemands = slices.ContainsFunc(p.largestFirst, m.isSmall)
	m.data.Sites = lists.Map(lists.UpTo(len(p.sites)), m.siteSets)
	m.data.Demands = lists.Map(lists.UpTo(len(p.demands)), m.demandSets)
	m.data.Metros = m.metroSets(noFailure)
	return m
}

// isSmall reports whether a demand is so near to the tolerances that it needs rows of its own to get a port.
func (m *model) isSmall(d int) bool {
	return m.demands[d].gbps < 10*tolerance.Integrality*m.rates[m.fastest].gbps
}

func (m *model) addChannels() {
	m.channels = make([][]*channelSets, len(m.links))
	for link, riders := range m.riders {
		count := min(m.maxChannels, len(riders))
		if m.style == pooled {
			count = min(count, 1)
		}
		for index := range count {
			m.channelIDs = append(m.channelIDs, channelOf(link, index))
			m.channels[link] = append(m.channels[link], m.channelSets(channelOf(link, index)))
		}
		if m.joinsTransits(link) {
			a, b := m.links[link].ends[0], m.links[link].ends[1]
			m.data.TransitArcs = append(m.data.TransitArcs,
				labelledArc{m.arcLabel(a, b), m.siteLabels[a], m.siteLabels[b]}, labelledArc{m.arcLabel(b, a), m.siteLabels[b], m.siteLabels[a]})
		}
	}
	m.data.Channels = slices.Concat(m.channels...)
}

func (m *model) channelSets(id channelID) *channelSets {
	e, riders := &m.links[id.link()], m.riders[id.link()]
	c := &channelSets{Label: m.channelLabel(id), From: m.NodeLabels[e.nodes[0]], To: m.NodeLabels[e.nodes[1]], Km: e.shortest.Km, Copies: 1}
	slowest, fastest := 0, m.fastest
	if m.style == pooled {
		c.Copies = min(m.maxChannels, len(riders))
	}
	if m.style == ordered || m.style == pooled {
		riders = riders[id.index():]
		slowest, fastest = m.rateFor(m.demands[riders[len(riders)-1]].gbps), m.rateFor(m.gbpsOf(riders))
	}
	mostLoad := lists.Sum(riders, m.modelGbps)
	if m.style == published {
		c.Km, mostLoad = m.distance(e), m.rates[fastest].gbps
	}
	ratesFrom := func(rate int) []string { return m.rateLabels[min(rate, fastest+1) : fastest+1] }
	c.Rates, c.PortCost = ratesFrom(slowest), m.data.PortCost[slowest:fastest+1]
	c.Capacity = algebra.Weigh(c.Rates, m.rates[slowest:fastest+1], func(rate portRate) float64 { return min(rate.gbps, mostLoad) })
	c.Load = algebra.Weigh(lists.At(m.DemandLabels, riders), riders, m.modelGbps)
	for r, label := range m.rateLabels {
		ends := lists.Map(ratesFrom(max(r, slowest)), func(rate string) string { return algebra.Join(c.Label, rate) })
		c.Levels = append(c.Levels, level{label, m.rateLabels[r:], ends})
	}
	var larger []string
	if m.style != unreduced && id.index() > 0 {
		previous := m.channels[id.link()][id.index()-1]
		c.Previous, c.PreviousRates = previous.Label, previous.Rates
		larger = lists.Map(previous.Riders, func(r rider) string { return r.Demand })
	}
	for i, d := range riders {
		r := rider{m.DemandLabels[d], ratesFrom(m.rateFor(m.demands[d].gbps)), larger[:min(i+1, len(larger))]}
		c.Riders = append(c.Riders, r)
		if m.isSmall(d) {
			c.SmallRiders = append(c.SmallRiders, r)
		}
	}
	return c
}

func labelOf(c *channelSets) string { return c.Label }

// channelsAt lists the channels at some sites.
func (m *model) channelsAt(sites ...int) []*channelSets {
	links := lists.FlatMap(sites, func(v int) []int { return m.sites[v].links })
	return slices.Concat(lists.At(m.channels, links)...)
}

// endsOf lists each "channel,rate" of some channels, from a rate up.
func endsOf(channels []*channelSets, rate int) []string {
	return lists.FlatMap(channels, func(c *channelSets) []string { return c.Levels[rate].Ends })
}

func (m *model) siteSets(v int) siteSets {
	channels := m.channelsAt(v)
	sets := siteSets{Label: m.siteLabels[v], Copies: m.copies(v), PortsPerEnd: m.portsPerEnd(v), Channels: channels, ChannelLabels: lists.Map(channels, labelOf)}
	for r, label := range m.rateLabels {
		sets.Levels = append(sets.Levels, level{label, m.rateLabels[r:], endsOf(channels, r)})
	}
	for _, c := range channels {
		for _, load := range c.Load {
			sets.Load = append(sets.Load, weighted(algebra.Join(load.Index, c.Label), load.Weight))
		}
	}
	return sets
}

// linksOf returns the links that a demand may take.
func (m *model) linksOf(d int) []int {
	return lists.Distinct(lists.Map(m.arcs[d], func(a arc) int { return a.link }))
}

func (m *model) demandSets(d int) demandSets {
	sets := demandSets{Label: m.DemandLabels[d]}
	out, in, over := map[int][]string{}, map[int][]string{}, map[int][]string{}
	for _, a := range m.arcs[d] {
		label := m.arcLabel(a.tail, a.head)
		sets.Arcs = append(sets.Arcs, label)
		over[a.link] = append(over[a.link], label)
		out[a.tail] = append(out[a.tail], label)
		in[a.head] = append(in[a.head], label)
	}
	for v, s := range m.sites {
		visiting := in[v]
		switch {
		case s.transit:
			sets.Transits = append(sets.Transits, algebra.Junction{Label: m.siteLabels[v], Out: out[v], In: in[v]})
		case s.router == m.demands[d].from:
			visiting = out[v]
			sets.First = append(sets.First, out[v]...)
		default:
			sets.Last = append(sets.Last, in[v]...)
		}
		if len(visiting) > 0 {
			sets.Visits = append(sets.Visits, visit{m.siteLabels[v], visiting})
		}
	}
	for _, link := range m.linksOf(d) {
		channels := lists.Map(m.channels[link], labelOf)
		if rank := slices.Index(m.riders[link][:len(channels)], d); m.style == ordered && rank != none {
			channels = channels[:rank+1]
		}
		sets.Links = append(sets.Links, demandLink{m.linkLabel(link), over[link], channels})
		sets.Channels = append(sets.Channels, channels...)
	}
	return sets
}

// metroSets lists the metro routers that carry all of their demands during a failure.
func (m *model) metroSets(f failure) (metros []metroSets) {
	for router, packings := range m.packings {
		if packings == nil || slices.ContainsFunc(m.demandsAt[router], func(d int) bool { return f.excuses(&m.demands[d]) }) {
			continue
		}
		metro := metroSets{router: router, Label: m.routerLabels[router], Sites: m.data.Routers[router].Sites, Kits: algebra.Ordinals(len(packings))}
		for r, label := range m.rateLabels {
			l := packingLevel{Rate: label, AtLeast: m.rateLabels[r:], Ends: endsOf(m.channelsAt(m.sitesOf[router]...), r)}
			l.Channels, l.Ports = weighAtLevel(packings, r), weighAtLevel(m.sparePorts[router], r)
			if l.Channels != nil {
				metro.Levels = append(metro.Levels, l)
			}
		}
		metros = append(metros, metro)
	}
	return metros
}

// weighAtLevel numbers some sets of ports, and weighs those that have any of a rate or faster by that count.
func weighAtLevel(sets []portLevels, rate int) []algebra.Weighted {
	all := algebra.Weigh(algebra.Ordinals(len(sets)), sets, func(set portLevels) float64 { return float64(set[rate]) })
	return lists.Where(all, func(term algebra.Weighted) bool { return term.Weight > 0 })
}

// addFibers makes the model route its lightpaths. A channel then pays only for its access fibers in advance.
func (m *model) addFibers() {
	s := m.data
	s.Optical, s.Nodes, s.Arcs, s.ArcKm = true, m.Junctions(), m.ArcLabels, m.WeighArcs(topology.AnyArc, m.Km)
	for arc, label := range m.ArcLabels {
		s.FiberArcs = append(s.FiberArcs, labelledArc{label, m.NodeLabels[m.Tail(arc)], m.NodeLabels[m.Head(arc)]})
	}
	s.Fibers = lists.Map(m.allFibers(), func(fiber int) fiberSets { return fiberSets{m.FiberData(fiber), m.sharers(fiber)} })
	for link, channels := range m.channels {
		for _, c := range channels {
			c.Km = float64(m.lightpathsPerChannel) * m.links[link].accessKm
		}
		if len(channels) > 0 && channels[0].From != channels[0].To {
			s.RoutedChannels = append(s.RoutedChannels, lists.Map(channels, labelOf)...)
			s.RoutedLinks = append(s.RoutedLinks, routedLink{m.linkLabel(link), channels[0].From, channels[0].To, endsOf(channels, 0)})
			s.RoutedLinkLabels = append(s.RoutedLinkLabels, m.linkLabel(link))
		}
	}
}

// sharers is how many lightpaths of one channel may take a fiber: all, if it is a bridge that may be carried.
func (m *model) sharers(fiber int) int {
	if m.failures.Carry && m.isBridge(fiber) {
		return m.lightpathsPerChannel
	}
	return 1
}

// over returns the data of a model with these failures.
func (m *model) over(failures []failure) modelData {
	data := modelData{Sets: m.data, Working: State{Sets: m.data, Label: workingLabel}, Failures: lists.Map(failures, m.state)}
	data.States = append([]State{data.Working}, data.Failures...)
	data.CutsFibers = slices.ContainsFunc(failures, func(f failure) bool { return f.Kind == design.FiberFailure })
	ofPorts := lists.Where(failures, func(f failure) bool { return f.Kind == design.PortFailure })
	for _, atSite := range lists.GroupBy(ofPorts, func(f failure) int { return f.Index }) {
		data.PluggedSites = append(data.PluggedSites, m.data.Sites[atSite[0].Index])
	}
	return data
}

// carried lists the demands that are not excused from a failure.
func (m *model) carried(f failure) []int {
	return lists.Places(len(m.demands), func(d int) bool { return !f.excuses(&m.demands[d]) })
}

// setsDuring returns the model's sets without the demands that are excused from a failure.
func (m *model) setsDuring(f failure) *Sets {
	sets := *m.data
	sets.Demands, sets.Metros = lists.At(m.data.Demands, m.carried(f)), m.metroSets(f)
	return &sets
}

func (m *model) state(f failure) State {
	s := State{Sets: m.setsDuring(f), Label: m.stateLabel(f)}
	weight := 1.0
	switch {
	case f.Kind == design.PortFailure:
		s.FailedChannel, s.FailedSite = m.channelLabel(f.Channel), m.siteLabels[f.Index]
	case f.Kind == design.FiberFailure && m.data.Optical:
		s.Cut = m.data.Fibers[f.Index].Arcs
	case f.Kind == design.RouterFailure && m.sites[m.sitesOf[f.Index][0]].transit:
		weight = 0.5 // a demand passes on two channels
	}
	for link, channels := range m.channels {
		if f.severs(m.problem, link) {
			s.Down = append(s.Down, endsOf(channels, 0)...)
		}
	}
	for _, d := range m.carried(f) {
		sets := m.data.Demands[d]
		x := exposure{Demand: sets.Label, Arcs: sets.Arcs}
		for i, link := range m.linksOf(d) {
			for _, c := range sets.Links[i].Channels {
				if f.severs(m.problem, link) || c == s.FailedChannel {
					x.Hit = append(x.Hit, weighted(c, weight))
				} else if nodes := m.links[link].nodes; s.Cut != nil && nodes[0] != nodes[1] {
					x.Routed = append(x.Routed, c)
				}
			}
		}
		s.Exposures = append(s.Exposures, x)
	}
	return s
}
