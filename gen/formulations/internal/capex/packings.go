package capex

// A packing is a least set of channels that could hold the demands of a metro router; the templates
// call it a kit. As the router's traffic is known in advance, its channels cover one of its packings
// in every state, and in a joint design its ports still do so without the fastest.

import (
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// mostPackingTrials stops the search for the packings of a very busy router.
const mostPackingTrials = 3000

func addPackings(p *problem) {
	p.packings, p.sparePorts = make([][]portLevels, len(p.sitesOf)), make([][]portLevels, len(p.sitesOf))
	for router, demands := range p.demandsAt {
		if demands != nil && p.sites[p.sitesOf[router][0]].metro {
			p.packings[router] = findPackings(&p.catalogue, lists.Map(demands, func(d int) float64 { return p.demands[d].gbps }))
			p.sparePorts[router] = lists.Map(p.packings[router], withSpare)
		}
	}
}

// findPackings returns the packings for demands of these sizes, the largest first.
func findPackings(c *catalogue, sizes []float64) []portLevels {
	var packings []portLevels
	counts := make([]int, len(c.rates))
	trials := 0
	// choose tries each count of one rate, given those of the faster ones.
	var choose func(rate, channels int)
	choose = func(rate, channels int) {
		for counts[rate] = 0; channels+counts[rate] <= len(sizes) && trials < mostPackingTrials; counts[rate]++ {
			trials++
			if mayHold(c, counts, sizes, 0) {
				packings = append(packings, toLevels(counts))
				break
			}
			if rate > 0 && mayHold(c, counts, sizes, c.rates[rate-1].holds) {
				choose(rate-1, channels+counts[rate])
			}
		}
		counts[rate] = 0
	}
	choose(c.fastest, 0)
	if trials >= mostPackingTrials || len(packings) == 0 {
		return []portLevels{coarsePacking(c, sizes)}
	}
	return leastOf(packings)
}

// mayHold tests conditions that any packing of the demands above a size meets: for
// each size, the demands that large fit the channels that large, by volume and by count.
func mayHold(c *catalogue, counts []int, sizes []float64, above float64) bool {
	volume := 0.0
	for i, size := range sizes {
		if size <= above {
			break
		}
		volume += size
		room, places := 0.0, 0.0
		for r, count := range counts {
			if holds := c.rates[r].holds; holds >= size {
				room += float64(float64(count) * holds)
				places += float64(float64(count) * math.Floor(holds/size))
			}
		}
		if room < volume || places < float64(i+1) {
			return false
		}
	}
	return true
}

// coarsePacking is covered by every packing: it counts each channel as if it had the fastest rate.
func coarsePacking(c *catalogue, sizes []float64) portLevels {
	packing := make(portLevels, len(c.rates))
	volume := 0.0
	for _, size := range sizes {
		volume += size
		channels := max(1, int(tolerance.Ceil(volume/c.rates[c.fastest].holds)))
		for r := range c.rateFor(size) + 1 {
			packing[r] = channels
		}
	}
	return packing
}

func toLevels(counts []int) portLevels {
	levels := make(portLevels, len(counts))
	for rate, count := range counts {
		levels.add(rate, count)
	}
	return levels
}

// leastOf keeps, once each, the sets that cover no other.
func leastOf(sets []portLevels) []portLevels {
	var least []portLevels
	for i, set := range sets {
		beaten := slices.ContainsFunc(sets, func(other portLevels) bool { return set.covers(other) && !other.covers(set) })
		if !beaten && !slices.ContainsFunc(sets[:i], set.covers) {
			least = append(least, set)
		}
	}
	return least
}

// withSpare returns the least ports that still cover a packing when the fastest fails.
func withSpare(packing portLevels) portLevels {
	ports := slices.Clone(packing)
	for r := range ports {
		if ports[r] > 0 {
			ports[r]++
		}
	}
	return ports
}

// configuration is a packing for a metro router's working channels, with least ports that go with it.
type configuration struct {
	packing, ports portLevels
	// cost is that of the ports and the router.
	cost float64
}

// configurationsOf lists a metro router's configurations. In every design its working channels cover
// the packing, and its ports the ports, of one of them.
func configurationsOf(p *problem, router int) []configuration {
	gbps := p.gbpsOf(p.demandsAt[router])
	var configurations []configuration
	for _, packing := range p.packings[router] {
		choices := []portLevels{packing}
		if p.joint {
			choices = lists.Map(p.sparePorts[router], slices.Clone)
			for _, ports := range choices {
				ports.raise(packing)
			}
		}
		for _, ports := range leastOf(choices) {
			cost := p.siteCost(p.sitesOf[router][0], ports, gbps)
			if !math.IsInf(cost, 1) {
				configurations = append(configurations, configuration{packing, ports, cost})
			}
		}
	}
	return configurations
}
