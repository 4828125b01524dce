package capex

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// channelID names one of a link's channels. It is one number, so that it sorts and can be a key in JSON.
type channelID int64

const idsPerLink = 1 << 32

func channelOf(link, index int) channelID { return channelID(link)*idsPerLink + channelID(index) }
func (c channelID) link() int             { return int(c / idsPerLink) }
func (c channelID) index() int            { return int(c % idsPerLink) }

// route lists a demand's channels from its first router to its last. It is never changed once made.
type route []channelID

// sitesOn returns the sites that a demand's route passes, its ends included.
func sitesOn(p *problem, d int, r route) []int {
	at := p.links[r[0].link()].ends[0]
	if p.sites[at].router != p.demands[d].from {
		at = p.links[r[0].link()].other(at)
	}
	sites := []int{at}
	for _, c := range r {
		at = p.links[c.link()].other(at)
		sites = append(sites, at)
	}
	return sites
}

// routing is one state of the network: the working one, or that during a failure.
type routing struct {
	// Sites holds the site of each router, and Routes the route of each demand, or nil.
	Sites  []int
	Routes []route
	// Fibers may leave out any channel, which then takes the shortest fibers there are.
	Fibers map[channelID]*fiberRoute
}

// recovery is what replaces the working routes and fibers in one failure. If that is
// nothing, each lightpath that is hit takes its shortest detour or a spare port.
type recovery struct {
	Failure failure
	Routes  map[int]route             `json:",omitempty"`
	Fibers  map[channelID]*fiberRoute `json:",omitempty"`
	// Needs lists the sites that take more than in the working network, and Lost counts the demands without a route.
	Needs []need `json:",omitempty"`
	Lost  int    `json:",omitempty"`
}

// solution is a design in the terms of the problem. The heuristic's are journaled as JSON.
type solution struct {
	routing
	Recoveries []recovery
	Equipment  equipment
	// Lost counts the demands left without a route, over all failures. A design has none.
	Lost int
	Cost float64

	// A solver may also choose the rate of the port at a working channel's end, and the class of
	// a site's router. Otherwise they are the slowest and the cheapest that will do.
	portRates     map[channelEnd]int
	chosenClasses map[int]int
}

// channelEnd is where a channel takes a port.
type channelEnd struct {
	channel channelID
	site    int
}

func (s *solution) complete() bool { return s != nil && s.Lost == 0 }

// price sets the cost. A router that outgrows every class counts as a loss, since JSON has no infinity.
func (s *solution) price(p *problem) {
	km := lists.Sum(channelsOf(p, s.Routes), func(ch usedChannel) float64 { return s.fibersOf(p, ch.id, recovery{}).Km })
	s.Cost = p.equipmentCost(s.Equipment) + float64(km*p.pricePerKm)
	if math.IsInf(s.Cost, 1) {
		s.Cost = 0
		s.Lost++
	}
}

// beats reports whether a solution loses fewer demands than another, or as many at a lower cost. Either may be nil.
func (s *solution) beats(other *solution) bool {
	return s != nil && (other == nil || s.Lost < other.Lost || s.Lost == other.Lost && tolerance.Less(s.Cost, other.Cost))
}

// better returns the better of two solutions, the first if they tie.
func better(a, b *solution) *solution {
	if b.beats(a) {
		return b
	}
	return a
}

// recoveryFrom returns the recovery from a failure, which is empty if none is listed.
func (s *solution) recoveryFrom(f failure) recovery {
	if i := slices.IndexFunc(s.Recoveries, func(r recovery) bool { return r.Failure == f }); i != none {
		return s.Recoveries[i]
	}
	return recovery{Failure: f}
}

// after returns the state that a recovery leads to.
func (s *solution) after(r recovery) routing {
	state := routing{s.Sites, slices.Clone(s.Routes), map[channelID]*fiberRoute{}}
	for d, rerouted := range r.Routes {
		state.Routes[d] = rerouted
	}
	maps.Copy(state.Fibers, s.Fibers)
	maps.Copy(state.Fibers, r.Fibers)
	return state
}

// fibersOf returns the fibers of a channel after a recovery, or in the working network for the empty one.
func (s *solution) fibersOf(p *problem, c channelID, r recovery) *fiberRoute {
	e := &p.links[c.link()]
	fibers := cmp.Or(r.Fibers[c], s.Fibers[c], e.shortest)
	if r.Failure.cuts(fibers) {
		return cmp.Or(p.findFibers(e, r.Failure.Index), fibers)
	}
	return fibers
}

// isHit reports whether a failure takes down a working channel.
func (s *solution) isHit(p *problem, c channelID, f failure) bool {
	return f.hits(p, c, s.fibersOf(p, c, recovery{}))
}

// usedChannel is a channel that some routes use.
type usedChannel struct {
	id      channelID
	gbps    float64
	demands []int
	// rate is the lowest that holds the load; ports holds those of the ports at its ends, once they are assigned.
	rate  int
	ports [2]int
}

// channelsOf returns the channels that some routes use, in order.
func channelsOf(p *problem, routes []route) []usedChannel {
	demandsOn := map[channelID][]int{}
	for d, r := range routes {
		for _, c := range r {
			demandsOn[c] = append(demandsOn[c], d)
		}
	}
	return lists.Map(slices.Sorted(maps.Keys(demandsOn)), func(c channelID) usedChannel {
		gbps := p.gbpsOf(demandsOn[c])
		return usedChannel{c, gbps, demandsOn[c], p.rateFor(gbps), [2]int{none, none}}
	})
}

// equipmentOf returns what some routes take.
func equipmentOf(p *problem, routes []route) equipment {
	used := p.newEquipment()
	for _, ch := range channelsOf(p, routes) {
		for _, v := range p.links[ch.id.link()].ends {
			used.at(v).add(ch.rate, 1)
			used.Gbps[v] += ch.gbps
		}
	}
	return used
}
