package capex

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// headroom lets a sum of demands fill a capacity exactly in spite of rounding.
const headroom = 1 + tolerance.Arithmetic

type portRate struct {
	gbps, cost float64
	// step is what the port costs more than one of the next lower rate.
	step float64
	// holds is the largest load, with headroom.
	holds float64
}

type routerClass struct {
	// name is the class's row in the catalogue, counted from 1.
	name       string
	gbps, cost float64
	ports      int
}

// catalogue lists rates by size and classes by price. It leaves out a rate that
// is no cheaper than a higher one, which can always take its place.
type catalogue struct {
	rates   []portRate
	fastest int
	classes []routerClass
}

func newCatalogue(params scenarios.Params) catalogue {
	var c catalogue
	for _, row := range lists.Descending(params.Table("ports"), func(row map[string]float64) float64 { return row["gbps"] }) {
		if len(c.rates) == 0 || row["cost"] < c.rates[0].cost {
			c.rates = slices.Insert(c.rates, 0, portRate{gbps: row["gbps"], cost: row["cost"], holds: row["gbps"] * headroom})
		}
	}
	c.fastest = len(c.rates) - 1
	below := 0.0
	for r, rate := range c.rates {
		c.rates[r].step = rate.cost - below
		below = rate.cost
	}
	for i, row := range params.Table("router_classes") {
		c.classes = append(c.classes, routerClass{algebra.Ordinal(i), row["gbps"], row["cost"], int(min(row["ports"], 1e9))})
	}
	c.classes = lists.Ascending(c.classes, func(class routerClass) float64 { return class.cost })
	return c
}

// rateFor returns the lowest rate that holds a load, or the fastest if none does.
func (c *catalogue) rateFor(gbps float64) int {
	for r := range c.fastest {
		if gbps <= c.rates[r].holds {
			return r
		}
	}
	return c.fastest
}

// fits reports whether some rate holds a load.
func (c *catalogue) fits(gbps float64) bool { return gbps <= c.rates[c.fastest].holds }

// classFor returns the cheapest class that holds the ports and the load, or none.
func (c *catalogue) classFor(ports int, gbps float64) int {
	for k := range c.classes {
		if ports <= c.classes[k].ports && gbps <= c.classes[k].gbps*headroom {
			return k
		}
	}
	return none
}

func (c *catalogue) portCost(ports portLevels) float64 {
	cost := 0.0
	for r, count := range ports {
		cost += float64(float64(count) * c.rates[r].step)
	}
	return cost
}

// portLevels counts ports, or channel ends, by level: entry r counts those of rate r
// or a faster one. A port can serve a slower channel, so ports suffice for some
// channels if they are at least as many at every level.
type portLevels []int

func (l portLevels) total() int { return l[0] }

// add adds so many ports of a rate; the rate none adds nothing.
func (l portLevels) add(rate, count int) {
	for r := range rate + 1 {
		l[r] += count
	}
}

// byRate returns the count of each rate.
func (l portLevels) byRate() []int {
	counts := slices.Clone(l)
	for r := range len(counts) - 1 {
		counts[r] -= l[r+1]
	}
	return counts
}

func (l portLevels) covers(other portLevels) bool {
	for r := range l {
		if l[r] < other[r] {
			return false
		}
	}
	return true
}

// raise makes the ports cover others too.
func (l portLevels) raise(other portLevels) {
	for r := range other {
		l[r] = max(l[r], other[r])
	}
}

// equipment is what each site has, or needs. It counts an overlay channel's two lightpaths as one.
type equipment struct {
	// Ports holds the levels of one site after another, Rates for each.
	Rates int
	Ports []int
	// Gbps is the load that each site switches.
	Gbps []float64
}

func (e equipment) clone() equipment {
	return equipment{e.Rates, slices.Clone(e.Ports), slices.Clone(e.Gbps)}
}

func (e equipment) at(site int) portLevels { return e.Ports[site*e.Rates : (site+1)*e.Rates] }

// need is the equipment that one site takes in some state of the network.
type need struct {
	Site  int
	Ports portLevels
	Gbps  float64
}

// provide raises the equipment to some needs.
func (e equipment) provide(needs ...need) {
	for _, n := range needs {
		e.at(n.Site).raise(n.Ports)
		e.Gbps[n.Site] = max(e.Gbps[n.Site], n.Gbps)
	}
}

// meets reports whether the equipment suffices for a need.
func (e equipment) meets(n need) bool {
	return e.at(n.Site).covers(n.Ports) && n.Gbps <= e.Gbps[n.Site]*headroom
}
