package capex

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// jointData is the data of the published joint model.
type jointData struct {
	*Sets
	Racks      []rack
	Lightpaths []routedChannel
	FiberPaths []fiberPaths
	// Scenarios starts with the state in which nothing has failed.
	Scenarios []scenario
}

// rack is a site's slots, and the channels that may sit in them.
type rack struct {
	Site            string
	Slots, Channels []string
}

// scenario is a state with what each channel may use in it.
type scenario struct {
	State
	Availability []availability
}

type availability struct {
	Label string
	// Demands may ride the channel; Load weighs them by Gbps, which add up to MostGbps.
	Demands  []string
	Load     []algebra.Weighted
	MostGbps float64
	// Routes are either live or dead. DeadSlots has each failed "site,slot" at the channel's ends.
	Routes, LiveRoutes, DeadRoutes, DeadSlots []string
	Ends                                      []slottedEnd
}

type slottedEnd struct {
	Site             string
	Slots, LiveSlots []string
}

// slotCounts gives each site one slot more than it can have channels, within the largest
// class. More could not help: of any more ports, the slowest can go.
func slotCounts(p *problem) []int {
	largest := slices.Max(lists.Map(p.classes, func(class routerClass) int { return class.ports }))
	return lists.Map(p.sites, func(s site) int {
		channels := lists.Sum(s.links, func(link int) int { return min(len(p.candidateDemands(link)), p.maxChannels) })
		switch {
		case channels == 0:
			return 0
		case s.metro:
			return min(largest, 1+min(channels, len(p.demandsAt[s.router])))
		case s.transit:
			return min(largest, 1+min(channels, 2*len(p.demands)))
		default:
			return min(largest, 1+min(channels, len(p.demands)))
		}
	})
}

func paperJointNonzeros(p *problem) float64 {
	slots := slotCounts(p)
	states := float64(1 + len(elementFailures(p, p.allFibers())) + algebra.Total(slots))
	routes := float64(p.Scenario.Params.Int("routes_per_link"))
	perState := 0.0
	for link, e := range p.links {
		riders := float64(len(p.candidateDemands(link)))
		channels := min(riders, float64(p.maxChannels))
		endSlots := float64(slots[e.ends[0]] + slots[e.ends[1]])
		perState += channels*(endSlots*(riders+5)+4*riders+2*routes) + 12*riders
	}
	return states * perState
}

// slotFailure is a failure of the published model: a fiber or router, or if its kind is
// a port, the slot of that label at the site.
type slotFailure struct {
	failure
	slot string
}

func (m *paperModel) scenarioLabel(f slotFailure) string {
	if f.Kind == design.PortFailure {
		return "slot." + m.siteLabels[f.Index] + "." + f.slot
	}
	return m.stateLabel(f.failure)
}

// jointData returns the data of the joint model, and its failures.
func (m *paperModel) jointData() (jointData, []slotFailure) {
	data := jointData{Sets: m.data, Lightpaths: lists.Map(m.channelIDs, m.routedChannel), FiberPaths: lists.Where(m.fiberPaths(m.channelIDs...), hasLimit)}
	failures := lists.Map(elementFailures(m.problem, m.allFibers()), func(f failure) slotFailure { return slotFailure{failure: f} })
	for v, count := range slotCounts(m.problem) {
		data.Racks = append(data.Racks, rack{m.siteLabels[v], algebra.Ordinals(count), m.data.Sites[v].ChannelLabels})
		for _, slot := range algebra.Ordinals(count) {
			failures = append(failures, slotFailure{failure{Kind: design.PortFailure, Index: v}, slot})
		}
	}
	for _, f := range slices.Concat([]slotFailure{{failure: noFailure}}, failures) {
		data.Scenarios = append(data.Scenarios, m.scenario(f, data.Racks))
	}
	return data, failures
}

func (m *paperModel) scenario(f slotFailure, racks []rack) scenario {
	s := scenario{State: State{Sets: m.setsDuring(f.failure), Label: m.scenarioLabel(f)}}
	hit := make([][]algebra.Weighted, len(m.demands))
	for _, id := range m.channelIDs {
		a := m.availability(f, id, racks)
		s.Availability = append(s.Availability, a)
		if len(a.DeadRoutes)+len(a.DeadSlots) == 0 {
			continue
		}
		for _, d := range m.riders[id.link()] {
			hit[d] = append(hit[d], weighted(a.Label, 1))
		}
	}
	for d, sets := range m.data.Demands {
		if f.failure != noFailure && !f.excuses(&m.demands[d]) {
			s.Exposures = append(s.Exposures, exposure{Demand: sets.Label, Arcs: sets.Arcs, Hit: hit[d]})
		}
	}
	return s
}

func (m *paperModel) availability(f slotFailure, id channelID, racks []rack) availability {
	a := availability{Label: m.channelLabel(id), Load: m.channels[id.link()][id.index()].Load, Routes: algebra.Ordinals(len(m.candidates[id.link()]))}
	for _, load := range a.Load {
		a.Demands = append(a.Demands, load.Index)
		a.MostGbps += load.Weight
	}
	for k, path := range m.candidates[id.link()] {
		if f.Kind == design.FiberFailure && slices.Contains(path.Edges(), f.Index) {
			a.DeadRoutes = append(a.DeadRoutes, a.Routes[k])
		} else {
			a.LiveRoutes = append(a.LiveRoutes, a.Routes[k])
		}
	}
	for _, v := range m.links[id.link()].ends {
		end := slottedEnd{Site: racks[v].Site, Slots: racks[v].Slots}
		routerFails := f.Kind == design.RouterFailure && m.sites[v].router == f.Index
		for _, slot := range end.Slots {
			if routerFails || f.Kind == design.PortFailure && f.Index == v && f.slot == slot {
				a.DeadSlots = append(a.DeadSlots, algebra.Join(end.Site, slot))
			} else {
				end.LiveSlots = append(end.LiveSlots, slot)
			}
		}
		a.Ends = append(a.Ends, end)
	}
	return a
}

// solvePaperJoint solves the published model. Its candidate routes lose nothing if they are
// all that there are, or if wavelengths cannot run out: a working lightpath then does best
// on its shortest route, and any detour is as good as another.
func (p *planner) solvePaperJoint(m *paperModel) {
	data, failures := m.jointData()
	stage := gen.Stage{Name: "joint", Template: "capex/joint-paper.tmpl", Data: data, Share: solverShare, Tracked: true}
	whole, solve := m.hasAllRoutes || !p.limited, p.SolveRelaxation
	if !whole {
		solve = p.Solve
		p.Note("Wavelengths may run out, so the candidate routes may leave out a better design; raise routes_per_link, or use --model tuned.")
	}
	point := solve(stage)
	if !point.Found() {
		return
	}
	status := record.Feasible
	if whole {
		status = point.Status
	}
	p.accept(m.readJoint(newReader(m.model, point, p.Run), failures), status)
}

func (m *paperModel) readJoint(r *reader, failures []slotFailure) *solution {
	fibersIn := func(state string, routes []route) map[channelID]*fiberRoute {
		return r.fibers(routes, func(c channelID) *fiberRoute {
			return m.chosenFibers(r.point, c, func(_, k string) string { return gen.Name("path", state, m.channelLabel(c), k) })
		})
	}
	r.Fibers = fibersIn(workingLabel, r.Routes)
	working := channelsOf(m.problem, r.Routes)
	for _, f := range failures {
		if f.Kind == design.PortFailure {
			site := m.siteLabels[f.Index]
			rate := r.chosen(m.rateLabels, "port", site, f.slot)
			r.Equipment.at(f.Index).add(rate, 1)
			seated := slices.IndexFunc(working, func(ch usedChannel) bool {
				return r.point.Int("slot", workingLabel, m.channelLabel(ch.id), site, f.slot) > 0
			})
			if seated == none {
				continue
			}
			f.Channel = working[seated].id
			r.portRates[channelEnd{f.Channel, f.Index}] = rate
		}
		routes := r.routes(f.failure, m.scenarioLabel(f))
		r.addRecovery(f.failure, routes, fibersIn(m.scenarioLabel(f), routes))
	}
	r.price(m.problem)
	return r.solution
}
