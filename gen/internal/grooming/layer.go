package grooming

// The layer is the annealing's (anneal.go) account of capacity. It knows the load and the capacity
// of each pool, which is all lightpaths of a link or, under Packed, one of them. It keeps two
// costs up to date: the true one, of the lightpaths that the loads need, and a smoothed one,
// in which a load may overflow its capacity at a penalty. Changes can be undone until they are kept.

import "math"

// pool is capacity that demands share.
type pool struct {
	link int
	// next is the link's next pool, or nil. Under Packed, a link always has an empty one.
	next *pool
	// capacity is whole lightpaths.
	load, capacity traffic
	// fixedCost is paid for each lightpath of capacity, and penalty times for the present overflow.
	fixedCost, penalty float64
	// frozen keeps the capacity from growing during this move; saved marks the pool in layer.undo.
	frozen, saved bool
	// users lists the demand of each route over the pool.
	users []int
}

// fullestPacked is the most that one lightpath may be overloaded to: first fit puts
// any such load into two.
const fullestPacked = fullLightpath * 3 / 2

// prices shape the smoothed cost.
type prices struct {
	// flowShare is the part of a lightpath's cost that is paid by the unit of traffic, which rewards
	// short routes even where they free no whole lightpath yet. The rest is its fixed cost.
	flowShare float64
	// An overflow costs overflowFee + overflowRate × its size, in fixed costs of its link.
	overflowFee, overflowRate float64
	// excessCost is for each lightpath beyond a limit.
	excessCost float64
}

// penalty returns what an overflow costs, in lightpaths.
func (p *prices) penalty(overflow traffic) float64 {
	if overflow <= 0 {
		return 0
	}
	return p.overflowFee + float64(p.overflowRate*overflow.size())
}

type layer struct {
	*network
	prices
	// first holds the first pool of each link, and pools lists all.
	first []pool
	pools []*pool
	// open lists, by node, the arcs of the links that have capacity or load.
	open    [][]arc
	isOpen  []bool
	surplus surplusDegree
	// lightpaths is what the capacity of each link adds up to.
	lightpaths []int
	// used counts the lightpaths under each limit.
	used []int
	// lightpathCost and excess are for the lightpaths that the loads really need.
	lightpathCost float64
	excess        int
	// capacityCost is the smoothed cost of capacities and overflows.
	capacityCost float64
	undo         []savedPool
}

type savedPool struct {
	pool           *pool
	load, capacity traffic
}

func newLayer(n *network) *layer {
	count := len(n.Links)
	l := &layer{network: n, first: make([]pool, count), open: make([][]arc, n.Nodes), isOpen: make([]bool, count),
		surplus: newSurplusDegree(n), lightpaths: make([]int, count), used: make([]int, len(n.Limits))}
	for link := range l.first {
		l.first[link].link = link
		l.pools = append(l.pools, &l.first[link])
	}
	return l
}

// growth returns the capacity that a pool had best gain for an overflow, and the penalty that remains.
func (l *layer) growth(p *pool, overflow traffic) (traffic, float64) {
	if p.frozen || l.Sharing == Packed && p.capacity > 0 {
		return 0, l.penalty(overflow)
	}
	whole := overflow.wholePart()
	penalty := l.penalty(overflow - whole)
	if penalty >= 1 {
		return whole + fullLightpath, 0
	}
	return whole, penalty
}

// bestCapacity returns the capacity at which a load costs least.
func (l *layer) bestCapacity(load traffic) traffic {
	capacity, _ := l.growth(&pool{}, load)
	if l.Sharing == Packed {
		return min(capacity, fullLightpath)
	}
	return capacity
}

// cheapestPool returns the pool of a link that takes more traffic at least cost, and that cost.
// Of those with room, it takes the fullest.
func (l *layer) cheapestPool(link int, amount traffic) (best *pool, cost float64) {
	cost = math.Inf(1)
	for p := &l.first[link]; p != nil; p = p.next {
		load, added := p.load+amount, 0.0
		if load > p.capacity {
			if cost == 0 || l.Sharing == Packed && load > fullestPacked {
				continue
			}
			gained, penalty := l.growth(p, load-p.capacity)
			added = float64(p.fixedCost * (gained.size() + penalty - p.penalty))
		}
		if len(l.Limits) > 0 && load.lightpaths() > p.load.lightpaths() && l.atLimit(link) {
			added += l.excessCost
		}
		if added < cost || added == cost && p.load > best.load {
			best, cost = p, added
		}
	}
	return best, max(0, cost)
}

// room returns the traffic that a link's first pool still holds without new capacity and within the limits.
func (l *layer) room(link int) traffic {
	p := &l.first[link]
	if len(l.Limits) > 0 && l.atLimit(link) {
		return min(p.capacity, traffic(p.load.lightpaths())*fullLightpath) - p.load
	}
	return p.capacity - p.load
}

func (l *layer) atLimit(link int) bool {
	for _, limit := range l.limitsOf[link] {
		if l.used[limit] >= l.Limits[limit].Most {
			return true
		}
	}
	return false
}

// add puts traffic on a pool, or takes it off, and buys capacity where that pays.
func (l *layer) add(p *pool, amount traffic) {
	load, capacity := p.load+amount, p.capacity
	if amount > 0 && load > capacity {
		gained, _ := l.growth(p, load-capacity)
		capacity += gained
	}
	l.change(p, load, capacity)
}

// addLightpath gives a link one more lightpath, which carries nothing yet.
func (l *layer) addLightpath(link int) {
	p := &l.first[link]
	if l.Sharing == Packed {
		p = l.emptyPool(link)
	}
	l.change(p, p.load, p.capacity+fullLightpath)
}

// change sets a pool's load and capacity, in a way that can be undone.
func (l *layer) change(p *pool, load, capacity traffic) {
	if !p.saved {
		p.saved = true
		l.undo = append(l.undo, savedPool{p, p.load, p.capacity})
	}
	l.set(p, load, capacity)
	if !l.isOpen[p.link] {
		l.isOpen[p.link] = true
		l.addArcs(l.open, p.link)
	}
	if l.Sharing == Packed {
		l.emptyPool(p.link) // the next demand must find one
	}
}

func (l *layer) set(p *pool, load, capacity traffic) {
	penalty := l.penalty(load - capacity)
	l.capacityCost += float64(p.fixedCost * ((capacity - p.capacity).size() + penalty - p.penalty))
	more := load.lightpaths() - p.load.lightpaths()
	p.load, p.penalty = load, penalty
	if capacity != p.capacity {
		l.setCapacity(p, capacity)
	}
	if more == 0 {
		return
	}
	l.lightpathCost += float64(l.Links[p.link].Cost * float64(more))
	for _, limit := range l.limitsOf[p.link] {
		most := l.Limits[limit].Most
		l.excess += max(0, l.used[limit]+more-most) - max(0, l.used[limit]-most)
		l.used[limit] += more
	}
}

func (l *layer) setCapacity(p *pool, capacity traffic) {
	more := capacity.lightpaths() - p.capacity.lightpaths()
	p.capacity = capacity
	l.lightpaths[p.link] += more
	l.surplus.add(p.link, more)
}

// nextPool returns the pool of a link that follows this one, and adds it if there is none.
func (l *layer) nextPool(p *pool) *pool {
	if p.next == nil {
		p.next = &pool{link: p.link, fixedCost: p.fixedCost}
		l.pools = append(l.pools, p.next)
	}
	return p.next
}

// emptyPool returns a link's first pool that has neither load nor capacity, and adds it if there is none.
func (l *layer) emptyPool(link int) *pool {
	p := &l.first[link]
	for p.load > 0 || p.capacity > 0 {
		p = l.nextPool(p)
	}
	return p
}

// trim gives each changed pool the capacity at which it costs least.
func (l *layer) trim() {
	for _, saved := range l.undo {
		l.set(saved.pool, saved.pool.load, l.bestCapacity(saved.pool.load))
	}
}

// revert undoes the changes since the last keep.
func (l *layer) revert() {
	for _, saved := range l.undo {
		l.set(saved.pool, saved.load, saved.capacity)
	}
	l.keep()
}

// keep makes the changes final.
func (l *layer) keep() {
	for _, saved := range l.undo {
		p := saved.pool
		p.saved, p.frozen = false, false
		if p.load == 0 && l.isOpen[p.link] && l.idle(p.link) {
			l.isOpen[p.link] = false
			l.removeArcs(l.open, p.link)
		}
	}
	l.undo = l.undo[:0]
}

func (l *layer) idle(link int) bool {
	for p := &l.first[link]; p != nil; p = p.next {
		if p.load > 0 {
			return false
		}
	}
	return true
}

// setPrices trims every pool to new prices, and adds up the costs afresh.
func (l *layer) setPrices(prices prices) {
	l.prices, l.capacityCost, l.lightpathCost = prices, 0, 0
	for _, p := range l.pools {
		cost := l.Links[p.link].Cost
		l.setCapacity(p, l.bestCapacity(p.load))
		p.fixedCost = (1 - prices.flowShare) * cost
		p.penalty = l.penalty(p.load - p.capacity)
		l.capacityCost += float64(p.fixedCost * (p.capacity.size() + p.penalty))
		l.lightpathCost += float64(cost * float64(p.load.lightpaths()))
	}
}
