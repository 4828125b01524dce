package capex

// A link's part of the Lagrangian bound (bound.go), which is a knapsack problem. The multipliers give each
// demand a potential at each site, and each channel a price. A demand gains the rise of its potential over
// the link. The link opens the bundle of channels whose price falls furthest below the gain of the demands
// that fill it. As demands may split, the best filling takes them in the order of their gain per Gbps.

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// bundle is a choice of channels for one link.
type bundle struct {
	// counts is by rate, and fastest the highest rate among them.
	counts  []float64
	fastest int
	gbps    float64
}

// item is a demand that gains by crossing a link from the tail site.
type item struct {
	demand, tail        int
	gbps, gain, perGbps float64
}

// knapsack is what the links' problems have in common.
type knapsack struct {
	// A link takes the best of the bundles, repeats times over. That is more than once only
	// where the bundles of maxChannels are too many to list; it allows more, so the bound holds.
	bundles []bundle
	repeats float64
	// gbps holds each demand's. starting and ending list the demands of each router.
	gbps             []float64
	starting, ending [][]int
	// prices holds that of a channel at each rate, and items the demands that gain, for the present link.
	prices []float64
	items  []item
}

func newKnapsack(p *problem) *knapsack {
	const mostBundles = 250
	channels := 1
	for channels < p.maxChannels && len(bundlesOf(&p.catalogue, channels+1)) <= mostBundles {
		channels++
	}
	k := &knapsack{bundles: bundlesOf(&p.catalogue, channels), repeats: math.Ceil(float64(p.maxChannels) / float64(channels))}
	k.gbps, k.prices = lists.Map(p.demands, func(d demand) float64 { return d.gbps }), make([]float64, len(p.rates))
	for router, demands := range p.demandsAt {
		k.starting = append(k.starting, lists.Where(demands, func(d int) bool { return p.demands[d].from == router }))
		k.ending = append(k.ending, lists.Where(demands, func(d int) bool { return p.demands[d].from != router }))
	}
	return k
}

// bundlesOf lists the bundles of up to so many channels, by their fastest rate and then by capacity.
func bundlesOf(c *catalogue, channels int) []bundle {
	var bundles []bundle
	var extend func(b bundle, left int)
	extend = func(b bundle, left int) {
		for rate := max(0, b.fastest); rate < len(c.rates) && left > 0; rate++ {
			larger := bundle{slices.Clone(b.counts), rate, b.gbps + c.rates[rate].holds}
			larger.counts[rate]++
			bundles = append(bundles, larger)
			extend(larger, left-1)
		}
	}
	extend(bundle{counts: make([]float64, len(c.rates)), fastest: none}, channels)
	slices.SortStableFunc(bundles, func(a, b bundle) int { return cmp.Or(a.fastest-b.fastest, cmp.Compare(a.gbps, b.gbps)) })
	return bundles
}

// solveLink returns the price of the best bundle less its gain, or 0 if none pays.
func (l *lagrangian) solveLink(link int) float64 {
	e := &l.links[link]
	routers := [2]int{l.sites[e.ends[0]].router, l.sites[e.ends[1]].router}
	l.priceChannels(link)
	switchingPrice := l.at.switching[routers[0]] + l.at.switching[routers[1]]
	if !l.mayPay(link, switchingPrice) {
		return 0
	}
	l.collectItems(link, switchingPrice)
	best, lowest := l.bestBundle()
	if best == nil {
		return 0
	}
	ends := 0.0
	for r := best.fastest; r >= 0; r-- {
		ends += float64(l.repeats * best.counts[r])
		for _, router := range routers {
			l.slope.port[router][r] += ends
			l.slope.packing[router][r] -= ends
		}
	}
	room := best.gbps
	for _, it := range l.items {
		if it.gbps > l.rates[best.fastest].holds || room <= 0 {
			continue
		}
		share := float64(l.repeats * min(1, room/it.gbps))
		room -= it.gbps
		l.slope.leaving[it.tail][it.demand] += share
		l.slope.entering[e.other(it.tail)][it.demand] -= share
		for _, router := range routers {
			l.slope.switching[router] += float64(share * it.gbps)
		}
	}
	return float64(l.repeats * lowest)
}

// priceChannels sets the price of a link's channel at each rate.
func (l *lagrangian) priceChannels(link int) {
	price := float64(l.pricePerKm * l.links[link].shortest.Km)
	for r := range l.rates {
		for _, v := range l.links[link].ends {
			router := l.sites[v].router
			price += l.at.port[router][r] - l.at.packing[router][r]
		}
		l.prices[r] = price
	}
}

func (l *lagrangian) leastPricePerGbps() float64 {
	least := math.Inf(1)
	for r, rate := range l.rates {
		least = min(least, l.prices[r]/rate.holds)
	}
	return least
}

// arcsOn returns a link's two directions.
func (l *lagrangian) arcsOn(link int) [2]arc {
	a, b := l.links[link].ends[0], l.links[link].ends[1]
	return [2]arc{{link, a, b}, {link, b, a}}
}

// candidates returns the demands that could take an arc, or a few more.
func (l *lagrangian) candidates(a arc) []int {
	switch tail, head := &l.sites[a.tail], &l.sites[a.head]; {
	case !tail.transit:
		return l.starting[tail.router]
	case !head.transit:
		return l.ending[head.router]
	default:
		return l.largestFirst
	}
}

// collectItems lists the demands that gain on a link, those of most gain per Gbps first.
func (l *lagrangian) collectItems(link int, pricePerGbps float64) {
	items := l.items[:0]
	for _, a := range l.arcsOn(link) {
		from, to := l.at.leaving[a.tail], l.at.entering[a.head]
		for _, d := range l.candidates(a) {
			if gain := to[d] - from[d] - float64(pricePerGbps*l.gbps[d]); gain > 0 && l.mayTake(&l.demands[d], a) {
				items = append(items, item{d, a.tail, l.gbps[d], gain, gain / l.gbps[d]})
			}
		}
	}
	// Sorting plain numbers is several times faster than sorting items, so each key
	// holds its item's place in the last bits of its gain per Gbps.
	placeBits, keys := uint64(1)<<bits.Len(uint(len(items)))-1, make([]uint64, len(items))
	for place := range items {
		keys[place] = math.Float64bits(items[place].perGbps)&^placeBits | uint64(place)
	}
	slices.Sort(keys)
	slices.Reverse(keys)
	l.items = lists.Map(keys, func(key uint64) item { return items[key&placeBits] })
}

// mayPay is a quick test that spares most links the sorting. Whatever the price for a Gbps of capacity, channels
// gain at most that price for it, and what the demands gain beyond it.
func (l *lagrangian) mayPay(link int, switchingPrice float64) bool {
	for _, perGbps := range []float64{0.8 * l.leastPricePerGbps(), 0} {
		beyond, pays := l.gainBeyond(link, switchingPrice+perGbps), false
		for r, rate := range l.rates {
			pays = pays || l.prices[r] < float64(perGbps*rate.holds)+beyond
		}
		if !pays {
			return false
		}
	}
	return true
}

// gainBeyond returns at least what the demands gain on a link beyond a price for each Gbps.
// Most of the bound's time is spent here, so it takes the positive part of x as (x + |x|) / 2, without a branch.
func (l *lagrangian) gainBeyond(link int, pricePerGbps float64) float64 {
	sum := 0.0
	for _, a := range l.arcsOn(link) {
		from, to := l.at.leaving[a.tail], l.at.entering[a.head]
		if l.joinsTransits(link) { // both directions at once
			for d, gbps := range l.gbps {
				gain := math.Abs(to[d]-from[d]) - float64(pricePerGbps*gbps)
				sum += gain + math.Abs(gain)
			}
			break
		}
		for _, d := range l.candidates(a) {
			gain := to[d] - from[d] - float64(pricePerGbps*l.gbps[d])
			sum += gain + math.Abs(gain)
		}
	}
	return sum / 2
}

// bestBundle returns the bundle of least price less gain, and that value, or nil if none is
// below 0. A bundle is filled with the sorted items that fit its fastest rate, the last in part.
func (l *lagrangian) bestBundle() (best *bundle, lowest float64) {
	fastest, next := none, 0
	var filled, gained float64
	for i := range l.bundles {
		b := &l.bundles[i]
		if b.fastest != fastest {
			fastest, next, filled, gained = b.fastest, 0, 0, 0
		}
		partial := 0.0
		for ; next < len(l.items); next++ {
			it := &l.items[next]
			if it.gbps > l.rates[fastest].holds {
				continue
			}
			if filled+it.gbps > b.gbps {
				partial = float64((b.gbps - filled) * it.perGbps)
				break
			}
			filled += it.gbps
			gained += it.gain
		}
		value := -gained - partial
		for r, count := range b.counts {
			value += float64(count * l.prices[r])
		}
		if value < lowest {
			best, lowest = b, value
		}
	}
	return best, lowest
}
