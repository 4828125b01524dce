package capex

// The pooled model is the relaxation of bound.go as an integer program: the working network, in which demands
// may split and a link's channels pool their capacity. A solver's branching and cuts raise the Lagrangian bound.

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/record"
)

const (
	// pooledNonzerosPerSecond is the size of model, for each second of the run's time limit, up to which HiGHS
	// gets past the Lagrangian bound in pooledShare of that time.
	pooledNonzerosPerSecond, pooledShare = 1000, 0.25
	// mostFailurePackings limits the variables that say which packing each metro router has when each transit router fails.
	mostFailurePackings = 1500
)

// pooledData is what capex/pooled.tmpl sees. Of the Sets it has only the sharedSets.
type pooledData struct {
	*Sets
	// Steps has the rates, weighted by what a port costs more than the next slower one.
	Steps   []algebra.Weighted
	Links   []*pooledLink
	Demands []pooledDemand
	Metros  []pooledMetro
	// Sources are the metro routers at which demands start, and Transits the transit sites with the arcs between them.
	Sources  []string
	Transits []algebra.Junction
	// Supply has, for each "source,site", the "demand,link" that bring Gbps to that transit site, or weighted below 0, take them away.
	Supply          map[string][]algebra.Weighted
	Backbone        []pooledSite
	TransitFailures []reserve
}

// pooledLink has the price of one channel's lightpaths, and either each "demand,link" by Gbps or, between transit sites, its arcs.
type pooledLink struct {
	Label string
	Price float64
	Takes []algebra.Weighted
	Arcs  []string
}

func (e *pooledLink) String() string { return e.Label }

// pooledDemand has the links on which a demand may leave its source and reach its target, both of these, and the rates that hold it.
type pooledDemand struct {
	Label                     string
	First, Last, Links, Rates []string
}

type pooledSite struct {
	Label string
	Links []*pooledLink
}

// pooledMetro numbers a router's configurations and, unless it may bypass, its packings. Cost weighs the
// configurations. For each rate, Channels and Ports weigh them too, and PackedChannels the packings.
type pooledMetro struct {
	pooledSite
	Configurations, Packings        []string
	Cost                            []algebra.Weighted
	Channels, Ports, PackedChannels [][]algebra.Weighted
}

// pooledNonzeros estimates the size of the pooled model.
func pooledNonzeros(p *problem) float64 {
	const perArc = 8
	return perArc * float64(lists.Sum(lists.UpTo(len(p.links)), func(link int) int {
		if p.joinsTransits(link) {
			return len(p.sitesOf)
		}
		return len(p.candidateDemands(link))
	}))
}

// solvePooled raises the bound, and reports whether more time could raise it further.
func (p *planner) solvePooled(share float64) (again bool, err error) {
	if p.finished() {
		return false, nil
	}
	data := newPooledData(newLabels(p.problem))
	point, err := p.solveRelaxation(gen.Stage{Name: "bound", Template: "capex/pooled.tmpl", Data: data, Share: share, MaxSeconds: pooledShare * p.seconds()})
	return point.Status != record.Optimal, err
}

func newPooledData(l *labels) *pooledData {
	data := &pooledData{Sets: l.sharedSets(), Supply: map[string][]algebra.Weighted{}}
	data.Steps = weigh(l.rateLabels, l.rates, func(rate portRate) float64 { return rate.step })
	for link, e := range l.links {
		data.Links = append(data.Links, &pooledLink{Label: l.linkLabel(link), Price: l.pricePerKm * e.shortest.Km})
	}
	for _, v := range l.backbone {
		data.Backbone = append(data.Backbone, pooledSite{l.siteLabels[v], lists.At(data.Links, l.sites[v].links)})
		if !l.sites[v].transit {
			continue
		}
		junction := algebra.Junction{Label: l.siteLabels[v]}
		for _, link := range lists.Where(l.sites[v].links, l.joinsTransits) {
			other := l.links[link].other(v)
			junction.Out, junction.In = append(junction.Out, l.arcLabel(v, other)), append(junction.In, l.arcLabel(other, v))
			data.Links[link].Arcs = append(data.Links[link].Arcs, l.arcLabel(v, other))
		}
		data.Transits = append(data.Transits, junction)
	}
	for _, d := range l.largestFirst {
		data.addDemand(l, d)
	}
	for router, packings := range l.packings {
		if packings != nil {
			data.addMetro(l, router)
		}
	}
	transit, _ := l.backboneRoles()
	if !l.joint {
		data.Reserves = nil
	} else if len(transit.routers)*lists.Sum(data.Metros, func(m pooledMetro) int { return len(m.Packings) }) <= mostFailurePackings {
		data.TransitFailures = l.reserves(transit)
	}
	return data
}

// addDemand gives a demand its own first and last links. Between transit sites, the demands of one source are one flow.
func (data *pooledData) addDemand(l *labels, d int) {
	source := l.routerLabels[l.demands[d].from]
	if !slices.Contains(data.Sources, source) {
		data.Sources = append(data.Sources, source)
	}
	sets := pooledDemand{Label: l.DemandLabels[d], Rates: l.rateLabels[l.rateFor(l.demands[d].gbps):]}
	for _, a := range lists.Where(l.arcsOf(&l.demands[d]), func(a arc) bool { return !l.joinsTransits(a.link) }) {
		e := data.Links[a.link]
		take := weighted(algebra.Join(sets.Label, e.Label), l.modelGbps(d))
		sets.Links, e.Takes = append(sets.Links, e.Label), append(e.Takes, take)
		if atTail := algebra.Join(source, l.siteLabels[a.tail]); l.sites[a.tail].transit {
			data.Supply[atTail] = append(data.Supply[atTail], weighted(take.Index, -take.Weight))
		} else {
			sets.First = append(sets.First, e.Label)
		}
		if atHead := algebra.Join(source, l.siteLabels[a.head]); l.sites[a.head].transit {
			data.Supply[atHead] = append(data.Supply[atHead], take)
		} else {
			sets.Last = append(sets.Last, e.Label)
		}
	}
	data.Demands = append(data.Demands, sets)
}

func (data *pooledData) addMetro(l *labels, router int) {
	configurations, packings := configurationsOf(l.problem, router), l.packings[router]
	if slices.ContainsFunc(l.demandsAt[router], func(d int) bool { return l.demands[d].bypass }) {
		packings = nil
	}
	m := pooledMetro{pooledSite: pooledSite{Label: l.routerLabels[router]}, Configurations: numbers(len(configurations)), Packings: numbers(len(packings))}
	m.Cost = weigh(m.Configurations, configurations, func(c configuration) float64 { return c.cost })
	for _, v := range l.sitesOf[router] {
		m.Links = append(m.Links, lists.At(data.Links, l.sites[v].links)...)
	}
	for r := range l.rates {
		m.Channels = append(m.Channels, weigh(m.Configurations, configurations, func(c configuration) float64 { return float64(c.packing[r]) }))
		m.Ports = append(m.Ports, weigh(m.Configurations, configurations, func(c configuration) float64 { return float64(c.ports[r]) }))
		m.PackedChannels = append(m.PackedChannels, weighAtLevel(packings, r))
	}
	data.Metros = append(data.Metros, m)
}
