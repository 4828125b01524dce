package capex

import (
	"maps"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// reader turns a solver's point into a solution. Only an edited template can give
// a point that makes no sense; what is missing then counts as Lost.
type reader struct {
	*model
	point gen.Solution
	*solution
}

// newReader reads the routers' sites and the working routes. Under edited templates it
// keeps the classes too, as an edit may call for dearer ones than are needed.
func newReader(m *model, point gen.Solution, run *gen.Run) *reader {
	r := &reader{m, point, &solution{Equipment: m.newEquipment(), portRates: map[channelEnd]int{}}}
	classes := map[int]int{}
	for router, sites := range m.sitesOf {
		r.Sites = append(r.Sites, sites[0])
		for _, v := range sites {
			if k := r.chosen(m.data.Classes, "class", m.siteLabels[v]); k != none {
				r.Sites[router], classes[v] = v, k
			}
		}
	}
	if run.EditedTemplates {
		r.chosenClasses = classes
	}
	r.Routes = r.routes(noFailure, workingLabel)
	return r
}

// chosen returns the first of some labels that, as the last index of a variable, makes it 1, or none.
func (r *reader) chosen(labels []string, family string, indices ...string) int {
	return slices.IndexFunc(labels, func(last string) bool { return r.point.Int(family, append(slices.Clip(indices), last)...) > 0 })
}

// routes reads the routes of a failure's state, and raises the switching capacity to their loads.
func (r *reader) routes(f failure, state string) []route {
	routes := make([]route, len(r.demands))
	for _, d := range r.carried(f) {
		routes[d] = r.route(state, d)
		if routes[d] == nil {
			r.Lost++
		}
	}
	for v, gbps := range equipmentOf(r.problem, routes).Gbps {
		r.Equipment.provide(need{Site: v, Gbps: gbps})
	}
	return routes
}

func (r *reader) route(state string, d int) (channels route) {
	label := r.DemandLabels[d]
	for at := r.Sites[r.demands[d].from]; !r.arrives(&r.demands[d], at); {
		taken := slices.IndexFunc(r.arcs[d], func(a arc) bool {
			return a.tail == at && r.point.Int("hop", state, label, r.arcLabel(a.tail, a.head)) > 0
		})
		if taken == none || len(channels) > len(r.backbone) {
			return nil
		}
		a := r.arcs[d][taken]
		index := r.chosen(lists.Map(r.channels[a.link], labelOf), "ride", state, label)
		if index == none {
			return nil
		}
		channels, at = append(channels, channelOf(a.link, index)), a.head
	}
	return channels
}

// fibers returns the fibers that a function reads for each channel of some routes.
func (r *reader) fibers(routes []route, read func(channelID) *fiberRoute) map[channelID]*fiberRoute {
	fibers := map[channelID]*fiberRoute{}
	for _, ch := range channelsOf(r.problem, routes) {
		fibers[ch.id] = read(ch.id)
		if fibers[ch.id] == nil {
			r.Lost++
		}
	}
	return fibers
}

func (r *reader) addRecovery(f failure, routes []route, fibers map[channelID]*fiberRoute) {
	r.Recoveries = append(r.Recoveries, recovery{Failure: f, Routes: maps.Collect(slices.All(routes)), Fibers: fibers})
}

// installChannels equips an overlay with the ports of its open channels.
func (r *reader) installChannels() {
	for _, ch := range channelsOf(r.problem, r.Routes) {
		rate := r.chosen(r.rateLabels, "rate", workingLabel, r.channelLabel(ch.id))
		for _, v := range r.links[ch.id.link()].ends {
			r.Equipment.at(v).add(rate, 1)
			r.portRates[channelEnd{ch.id, v}] = rate
		}
	}
}

// installPorts equips a joint design with the ports of the tuned model.
func (r *reader) installPorts() {
	for v, site := range r.siteLabels {
		for rate, label := range r.rateLabels {
			r.Equipment.at(v).add(rate, r.point.Int("ports", site, label))
		}
	}
	for _, ch := range channelsOf(r.problem, r.Routes) {
		for _, v := range r.links[ch.id.link()].ends {
			r.portRates[channelEnd{ch.id, v}] = r.chosen(r.rateLabels, "plug", r.channelLabel(ch.id), r.siteLabels[v])
		}
	}
}

// readTuned reads a point of the tuned model, which has the recoveries of the model's failures only.
func (r *reader) readTuned(failures []failure) *solution {
	if r.joint {
		r.installPorts()
	} else {
		r.installChannels()
	}
	r.Fibers = r.fibersOnFlows(r.Routes, "beam", r.channelLabel)
	for _, f := range failures {
		state := r.stateLabel(f)
		routes := r.routes(f, state)
		r.addRecovery(f, routes, r.fibersOnFlows(routes, "detour", func(c channelID) string { return algebra.Join(state, r.linkLabel(c.link())) }))
	}
	r.price(r.problem)
	return r.solution
}

// fibersOnFlows takes each channel's lightpaths from the flow over the fibers that has its index, if the model has such flows.
func (r *reader) fibersOnFlows(routes []route, family string, indexOf func(channelID) string) map[channelID]*fiberRoute {
	if !r.data.Optical {
		return nil
	}
	flows := map[string]topology.Flow{}
	return r.fibers(routes, func(c channelID) *fiberRoute {
		e, index := &r.links[c.link()], indexOf(c)
		if _, known := flows[index]; !known {
			flows[index] = r.FlowOf(r.point, family, index)
		}
		found := flows[index].TakeWhole(e.nodes[0], e.nodes[1], r.lightpathsPerChannel)
		if len(found) < r.lightpathsPerChannel {
			return nil
		}
		return r.newFiberRoute(e, found...)
	})
}
