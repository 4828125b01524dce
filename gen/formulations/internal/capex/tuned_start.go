package capex

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// startWriter writes a complete solution as a point of a tuned model. The point may name variables that the model lacks.
type startWriter struct {
	*tunedModel
	solution *solution
	point    gen.Point
}

func (m *tunedModel) startAt(s *solution) gen.Point {
	w := startWriter{m, s, gen.Point{}}
	inModel := w.addState(workingLabel, recovery{})
	w.addEquipment(inModel)
	for _, f := range m.modelled {
		own := f // the failure in the solution's numbering of channels
		if f.Kind == design.PortFailure {
			own.Channel = none
			for channel, renumbered := range inModel {
				if renumbered == f.Channel {
					own.Channel = channel
				}
			}
		}
		w.addState(m.stateLabel(f), s.recoveryFrom(own))
		w.addAffected(m.stateLabel(f), own, inModel)
	}
	return w.point
}

// addAffected marks the demands that a failure affects.
func (w startWriter) addAffected(state string, f failure, inModel map[channelID]channelID) {
	for _, d := range w.carried(f) {
		for _, c := range w.solution.Routes[d] {
			if w.solution.isHit(w.problem, c, f) {
				w.point[gen.Name("moved", state, w.DemandLabels[d])] = 1
				w.point.Add(1, "crosses", state, w.DemandLabels[d], w.channelLabel(inModel[c]))
			}
		}
	}
}

func (w startWriter) addEquipment(inModel map[channelID]channelID) {
	for router, v := range w.solution.Sites {
		ports := w.solution.Equipment.at(v)
		if ports.total() == 0 {
			continue
		}
		w.point.Add(1, "class", w.siteLabels[v], w.solution.classAt(w.problem, v).name)
		for r, count := range ports.byRate() {
			w.point.Add(float64(count), "ports", w.siteLabels[v], w.rateLabels[r])
		}
		w.point.Add(1, "kit", "spare", w.routerLabels[router], algebra.Ordinal(slices.IndexFunc(w.sparePorts[router], ports.covers)))
	}
	for _, ch := range workingChannels(w.problem, w.solution) {
		for side, v := range w.links[ch.id.link()].ends {
			w.point.Add(1, "plug", w.channelLabel(inModel[ch.id]), w.siteLabels[v], w.rateLabels[ch.ports[side]])
		}
	}
}

// addState writes the state that a recovery leads to. It returns the model's name for each
// channel, as the model numbers a link's channels by their largest demands.
func (w startWriter) addState(state string, r recovery) map[channelID]channelID {
	routes := w.solution.after(r).Routes
	inModel, opened := map[channelID]channelID{}, map[int]int{}
	for _, d := range w.largestFirst {
		for i, c := range routes[d] {
			if _, known := inModel[c]; !known {
				inModel[c] = channelOf(c.link(), opened[c.link()])
				opened[c.link()]++
			}
			sites := sitesOn(w.problem, d, routes[d])
			tail, head := sites[i], sites[i+1]
			w.point.Add(1, "hop", state, w.DemandLabels[d], w.arcLabel(tail, head))
			w.point.Add(1, "ride", state, w.DemandLabels[d], w.channelLabel(inModel[c]))
			if state == workingLabel {
				w.point.Add(float64(i), "order", w.DemandLabels[d], w.siteLabels[head])
			}
		}
	}
	for _, ch := range channelsOf(w.problem, routes) {
		w.point.Add(1, "rate", state, w.channelLabel(inModel[ch.id]), w.rateLabels[ch.rate])
		for i, arc := range slices.Concat(w.solution.fibersOf(w.problem, ch.id, r).Paths...) {
			if state == workingLabel {
				w.point.Add(1, "beam", w.channelLabel(inModel[ch.id]), w.ArcLabels[arc])
				w.point.Add(float64(i+1), "stop", w.channelLabel(inModel[ch.id]), w.NodeLabels[w.Head(arc)])
			} else {
				w.point.Add(1, "detour", state, w.linkLabel(ch.id.link()), w.ArcLabels[arc])
			}
		}
	}
	used := equipmentOf(w.problem, routes)
	for router, v := range w.solution.Sites {
		w.point.Add(1, "kit", state, w.routerLabels[router], algebra.Ordinal(slices.IndexFunc(w.packings[router], used.at(v).covers)))
	}
	return inModel
}
