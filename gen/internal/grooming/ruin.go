package grooming

// The ruin is the first half of a move of the annealing (anneal.go). About half of the moves begin
// with a rewiring, which drops or adds up to two lightpaths (ruin_rewiring.go). The ruin then chooses
// the demands to route again: those that lose a lightpath, those that would gain from a new one, and a
// few nearby, with which they can trade places. The other moves only choose demands around one pool,
// which is the capacity of a link or one lightpath of it.

import (
	"cmp"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

const (
	// rerouteChance is the part of the moves that drop and add no lightpath.
	rerouteChance = 0.52
	// A move takes up to usersPerPool demands from each of up to nearbyPools other pools.
	usersPerPool, nearbyPools = 3, 4
	// maxChosen keeps a move quick where a lightpath holds very many small demands.
	maxChosen = 150
	// mostCounted is the most that one demand counts towards emptying or filling a
	// lightpath. A large one may stay where it is, so others are chosen beside it.
	mostCounted = fullLightpath / 2
)

type ruiner struct {
	sampler
	schedule schedule
	// demandsAt lists the demands that end at each node.
	demandsAt [][]int
	direct    directTraffic
	gains     []gain
}

// gain is what a unit of a demand would save on a new lightpath.
type gain struct {
	demand int
	saved  float64
}

func newRuiner(s *state, schedule schedule) *ruiner {
	return &ruiner{sampler: sampler{s}, schedule: schedule, demandsAt: s.demandsByEnd(), direct: newDirectTraffic(s.network)}
}

// ruin begins the next move, and returns the link that it is about.
func (r *ruiner) ruin() int {
	move := noRewiring
	if r.random.Float64() >= rerouteChance {
		move = r.propose()
	}
	if move == noRewiring {
		p := r.overflowingPool()
		r.chooseUsers(p)
		r.chooseAtEnds(p, nearbyPools)
		return p.link
	}
	for _, link := range move.dropped {
		if link != noLink {
			r.drop(r.usedPoolOf(link))
		}
	}
	for _, link := range move.added {
		if link != noLink && !r.layer.first[link].frozen {
			r.add(link)
		}
	}
	if move.dropped[0] != noLink {
		return move.dropped[0]
	}
	return move.added[0]
}

// propose returns, of a few random rewirings of one kind, the one that seems to gain most.
// Only a wide move may leave a node too few lightpaths, as its routes can make up for that.
func (r *ruiner) propose() rewiring {
	best, most := noRewiring, math.Inf(-1)
	kind := r.random.Float64()
	for range 1 + r.random.IntN(r.schedule.proposals) {
		move := r.randomRewiring(kind, r.schedule.relocationChance)
		gain := move.gain(r.layer.lightpaths, r.worth)
		r.router.work += 30
		if move != noRewiring && gain > most && (r.wide || r.layer.surplus.allows(&move)) {
			best, most = move, gain
		}
	}
	return best
}

// worth estimates what a link's count-th lightpath saves: the cost of the detour that
// the traffic between its ends would take, less its own.
func (r *ruiner) worth(link, count int) float64 {
	const longestDetour = 3
	unitCost := r.router.unitCost[link]
	detour := min(r.indirect[link], longestDetour*unitCost) - unitCost
	return float64(r.direct.on(link, count)*detour) - float64(r.schedule.fixedCostWeight*r.layer.first[link].fixedCost)
}

// chooseUsers chooses a few demands on a pool.
func (r *ruiner) chooseUsers(p *pool) {
	for range min(1+r.random.IntN(usersPerPool), len(p.users)) {
		r.chosen.add(lists.Pick(r.random, p.users))
	}
}

// chooseAtEnds chooses demands on up to so many pools at the ends of this one.
func (r *ruiner) chooseAtEnds(p *pool, most int) {
	for range r.random.IntN(most + 1) {
		r.chooseUsers(r.poolNear(p.link))
	}
}

// drop takes a lightpath from a pool, and chooses enough of its demands to do without it, and a few further ones.
func (r *ruiner) drop(p *pool) {
	capacity := max(0, p.capacity-fullLightpath)
	if p.load > p.capacity { // the lightpath to do without is the one that the overflow would need
		capacity = p.capacity
	}
	overflow := p.load - capacity
	first := r.random.IntN(len(p.users))
	further := 1 + r.random.IntN(usersPerPool)
	for i := 0; i < len(p.users) && further > 0 && len(r.chosen.members) < maxChosen; i++ {
		if overflow <= 0 {
			further--
		}
		demand := cyclic(p.users, first+i)
		r.chosen.add(demand)
		overflow -= min(r.sizes[demand], mostCounted)
	}
	p.frozen = true
	r.layer.change(p, p.load, capacity)
	r.chooseAtEnds(p, nearbyPools-1)
}

// add adds a lightpath to a link, and chooses the demands that would gain most from it.
func (r *ruiner) add(link int) {
	// Demands are chosen until they would fill the lightpath this far. Each
	// counts with a little more than its size, which limits the number of tiny ones.
	const fill, perDemand = 1.1, fullLightpath / 50
	r.findGains(link)
	filled := traffic(0)
	for _, g := range r.gains {
		if filled.size() > fill || len(r.chosen.members) >= maxChosen {
			break
		}
		r.chosen.add(g.demand)
		filled += min(r.sizes[g.demand], mostCounted) + perDemand
	}
	r.layer.addLightpath(link)
}

// findGains lists, best first, the demands that end at a link or pass nearby and would gain from it.
func (r *ruiner) findGains(link int) {
	const mostUsers = maxChosen / 8
	r.gains = r.gains[:0]
	for _, node := range r.Links[link].ends() {
		demands := r.demandsAt[node]
		first := r.random.IntN(len(demands) + 1)
		for i := range min(len(demands), maxChosen) {
			r.consider(cyclic(demands, first+i), link)
		}
	}
	for range nearbyPools - 1 {
		users := r.poolNear(link).users
		for _, demand := range users[:min(len(users), mostUsers)] {
			r.consider(demand, link)
		}
	}
	slices.SortFunc(r.gains, func(a, b gain) int { return cmp.Compare(b.saved, a.saved) })
}

// consider notes a demand's gain from a link, unless it would lose much.
func (r *ruiner) consider(demand, link int) {
	// mostLoss is the part of the link's unit cost that a demand may lose, by chance.
	const mostLoss = 0.6
	r.router.work += 6
	d, ends, unitCost := &r.Demands[demand], r.Links[link], r.router.unitCost[link]
	access := r.openDistance(d.From, ends.From) + r.openDistance(ends.To, d.To)
	if !r.Directed {
		access = min(access, r.openDistance(d.From, ends.To)+r.openDistance(ends.From, d.To))
	}
	present := r.unitCostOf(r.routings[demand].lastRoute())
	saved := present - access - unitCost + float64(mostLoss*r.random.Float64()*unitCost)
	if saved >= 0 && !r.chosen.has[demand] {
		r.gains = append(r.gains, gain{demand, saved})
	}
}

// openDistance estimates the unit cost between two nodes over the present lightpaths.
func (r *ruiner) openDistance(from, to int) float64 {
	link := r.link(from, to)
	if link == noLink || r.layer.isOpen[link] {
		return r.router.toward[to][from]
	}
	return r.indirect[link]
}

// cyclic returns the i-th item of a list that repeats without end.
func cyclic(list []int, i int) int { return list[i%len(list)] }
