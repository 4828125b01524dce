package grooming

// Balancing spreads split traffic over given lightpaths so that it overflows them as little as possible.
// The elimination (eliminate.go) judges its moves by it.
//
// Objective: the sum of the squared overflows of the links, which is 0 where all traffic fits.
//
// Moves: a link's price is its overflow, and so the slope of the objective. Each demand in turn shifts
// traffic from its dearer routes to its cheapest (gradient projection; Bertsekas and Gafni, 1983).
//
// Only the demands that are marked are balanced. Their routes can be restored until the changes are kept.

import (
	"math"
	"slices"
)

type balancer struct {
	*network
	router *router
	// These are by link. The prices are the router's unit costs, and +Inf on links without lightpaths.
	lightpaths  []int
	load, price []float64
	// open lists, by node, the arcs of the links that have lightpaths.
	open [][]arc
	// margin counts as overflow too. It gives nearly full links a price, which rewards short
	// routes and lets a few shifts come close to the least sum.
	margin float64
	// squares is the sum of the squared prices.
	squares float64
	// routes is by demand. users lists the demands on each link, and some that have left it.
	routes [][]splitRoute
	users  [][]int

	// saved holds the routes of the marked demands as they were.
	marked indexSet
	saved  [][]splitRoute
}

// splitRoute is an amount of a demand on a route, whose links are never modified.
type splitRoute struct {
	links  []int
	amount float64
}

func newBalancer(n *network, from *Solution) *balancer {
	count := len(n.Demands)
	b := &balancer{network: n, router: newRouter(n), lightpaths: make([]int, len(n.Links)), load: make([]float64, len(n.Links)),
		open: make([][]arc, n.Nodes), routes: make([][]splitRoute, count), users: make([][]int, len(n.Links)),
		saved: make([][]splitRoute, count), marked: newIndexSet(count)}
	b.price = b.router.unitCost
	for link, lightpaths := range from.Lightpaths {
		b.addLightpaths(link, lightpaths)
	}
	for demand, routes := range from.Routes {
		for _, route := range routes {
			b.routes[demand] = append(b.routes[demand], splitRoute{route.Links, route.Share * n.Demands[demand].Size})
		}
	}
	b.refresh(0)
	return b
}

// refresh sets the margin, and works out the loads, prices and users afresh.
func (b *balancer) refresh(margin float64) {
	clear(b.load)
	for link := range b.users {
		b.users[link] = b.users[link][:0]
	}
	for demand, routes := range b.routes {
		for _, route := range routes {
			for _, link := range route.links {
				b.load[link] += route.amount
			}
			b.addUser(demand, route.links)
		}
	}
	b.margin = margin
	b.squares = 0
	for link := range b.load {
		b.price[link] = math.Inf(1)
		b.reprice(link)
	}
	b.router.work += len(b.load) + 4*len(b.routes)
}

func (b *balancer) addUser(demand int, links []int) {
	for _, link := range links {
		if users := b.users[link]; len(users) == 0 || users[len(users)-1] != demand {
			b.users[link] = append(users, demand)
		}
	}
}

func (b *balancer) reprice(link int) {
	if old := b.price[link]; !math.IsInf(old, 1) {
		b.squares -= float64(old * old)
	}
	price := math.Inf(1)
	if b.lightpaths[link] > 0 {
		price = max(0, b.load[link]-float64(b.lightpaths[link])+b.margin)
		b.squares += float64(price * price)
	}
	b.price[link] = price
}

func (b *balancer) addLightpaths(link, count int) {
	wasOpen := b.lightpaths[link] > 0
	b.lightpaths[link] += count
	switch isOpen := b.lightpaths[link] > 0; {
	case isOpen && !wasOpen:
		b.addArcs(b.open, link)
	case wasOpen && !isOpen:
		b.removeArcs(b.open, link)
	}
	b.reprice(link)
}

func (b *balancer) carry(links []int, amount float64) {
	for _, link := range links {
		b.load[link] += amount
		b.reprice(link)
	}
	b.router.work += 2 * len(links)
}

func (b *balancer) priceOf(links []int) (price float64) {
	for _, link := range links {
		price += b.price[link]
	}
	return price
}

// mark saves a demand's routes, so that it may be balanced.
func (b *balancer) mark(demand int) {
	if !b.marked.has[demand] {
		b.marked.add(demand)
		b.saved[demand] = append(b.saved[demand][:0], b.routes[demand]...)
	}
}

// routeSet says where a demand may shift its traffic. It always looks for a new route if it has lost all others.
type routeSet int

const (
	knownRoutes routeSet = iota
	newRoutes
)

// balance shifts a demand towards its cheapest route, and reports whether it has one over open links.
func (b *balancer) balance(demand int, among routeSet) bool {
	routes := b.routes[demand]
	cheapest, least, longest := 0, math.Inf(1), 0
	for i, route := range routes {
		if price := b.priceOf(route.links); price < least {
			cheapest, least = i, price
		}
		longest = max(longest, len(route.links))
	}
	b.router.work += 3 * len(routes)
	if math.IsInf(least, 1) || among == newRoutes && least > 0 {
		links := b.cheaperRoute(demand, least, longest+1)
		if links != nil {
			cheapest = len(routes)
			routes = append(routes, splitRoute{links: links})
		} else if math.IsInf(least, 1) {
			return false
		}
	}
	// Shifting somewhat too far makes the sweeps converge sooner (successive over-relaxation).
	const overshoot = 1.4
	target := &routes[cheapest]
	for i := range routes {
		route := &routes[i]
		gain := b.priceOf(route.links) - b.priceOf(target.links)
		if gain <= 0 {
			continue
		}
		amount := min(route.amount, overshoot*gain/float64(len(route.links)+len(target.links)))
		b.carry(route.links, -amount)
		b.carry(target.links, amount)
		route.amount -= amount
		target.amount += amount
	}
	b.routes[demand] = slices.DeleteFunc(routes, func(r splitRoute) bool { return r.amount == 0 })
	return true
}

// cheaperRoute returns a route that costs less than a price, or nil.
func (b *balancer) cheaperRoute(demand int, price float64, maxHops int) []int {
	const worthwhile = 0.98
	d := &b.Demands[demand]
	if math.IsInf(price, 1) || b.margin == 0 {
		maxHops = 0
	}
	q := query{from: d.From, to: d.To, maxHops: maxHops, size: 1, budget: worthwhile * price, arcs: b.open, extra: noExtra}
	links, _ := b.router.cheapest(&q)
	return slices.Clone(links)
}

// keep makes the changes final.
func (b *balancer) keep() {
	for _, demand := range b.marked.members {
		for _, route := range b.routes[demand] {
			known := func(old splitRoute) bool { return &old.links[0] == &route.links[0] }
			if !slices.ContainsFunc(b.saved[demand], known) {
				b.addUser(demand, route.links)
			}
		}
	}
	b.marked.clear()
}

// revert restores the routes since the last keep.
func (b *balancer) revert() {
	for _, demand := range b.marked.members {
		for _, route := range b.routes[demand] {
			b.carry(route.links, -route.amount)
		}
		b.routes[demand], b.saved[demand] = b.saved[demand], b.routes[demand]
		for _, route := range b.routes[demand] {
			b.carry(route.links, route.amount)
		}
	}
	b.marked.clear()
}

// balanceMarked balances each marked demand once, and reports whether all have routes.
func (b *balancer) balanceMarked(among routeSet) bool {
	for _, demand := range b.marked.members {
		routed := b.balance(demand, among)
		if !routed {
			return false
		}
	}
	return true
}

// sweep marks and balances every demand once, and reports whether all have routes.
func (b *balancer) sweep(among routeSet) bool {
	for demand := range b.routes {
		b.mark(demand)
		routed := b.balance(demand, among)
		if !routed {
			return false
		}
	}
	return true
}
