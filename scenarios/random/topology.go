package random

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/connect"
)

// pair is two positions in a list, the smaller first.
type pair [2]int

func pairOf(a, b int) pair { return pair{min(a, b), max(a, b)} }

func comparePairs(a, b pair) int { return slices.Compare(a[:], b[:]) }

func pairCount(n int) int { return n * (n - 1) / 2 }

func allPairs(n int) []pair {
	pairs := make([]pair, 0, pairCount(n))
	for a := range n {
		for b := a + 1; b < n; b++ {
			pairs = append(pairs, pair{a, b})
		}
	}
	return pairs
}

// drawPair draws two different positions below n.
func drawPair(rng *rand.Rand, n int) pair {
	a := rng.IntN(n)
	return pairOf(a, (a+1+rng.IntN(n-1))%n)
}

// twoConnected adds random links between three or more nodes until no node's loss splits them.
func twoConnected(rng *rand.Rand, n int) []pair {
	var links []pair
	taken, neighbours, thin := map[pair]bool{}, make([][]int, n), n
	for thin > 0 || !connect.Biconnected(neighbours) {
		link := drawPair(rng, n)
		if taken[link] {
			continue
		}
		taken[link], links = true, append(links, link)
		for i, end := range link {
			if neighbours[end] = append(neighbours[end], link[1-i]); len(neighbours[end]) == 2 {
				thin--
			}
		}
	}
	slices.SortFunc(links, comparePairs)
	return links
}

func ring(n int) []pair {
	var links []pair
	for i := range n {
		links = append(links, pairOf(i, (i+1)%n))
	}
	return links
}

// sites are points of a grid of whole km.
type sites [][2]int64

func drawSites(rng *rand.Rand, n, sideKm int) sites {
	points := make(sites, n)
	for i := range points {
		points[i] = [2]int64{int64(rng.IntN(sideKm + 1)), int64(rng.IntN(sideKm + 1))}
	}
	return points
}

// km is the whole part of the distance, and at least 1.
func (p sites) km(a, b int) int {
	dx, dy := p[a][0]-p[b][0], p[a][1]-p[b][1]
	return max(1, int(math.Sqrt(float64(dx*dx+dy*dy))))
}

func (p sites) pairsByLength() []pair {
	pairs := allPairs(len(p))
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(p.km(a[0], a[1]), p.km(b[0], b[1])) })
	return pairs
}

// spanningTree returns a tree of least length, by Kruskal's method.
func (p sites) spanningTree() []pair {
	var tree []pair
	part := make([]int, len(p))
	for i := range part {
		part[i] = i
	}
	for _, link := range p.pairsByLength() {
		if kept, joined := part[link[0]], part[link[1]]; kept != joined {
			tree = append(tree, link)
			for i := range part {
				if part[i] == joined {
					part[i] = kept
				}
			}
		}
	}
	return tree
}

// tour returns a short ring through every site, by cheapest insertion.
func (p sites) tour() []pair {
	order := []int{0, 1}
	for site := 2; site < len(p); site++ {
		best, least := 0, math.MaxInt
		for i, before := range order {
			after := order[(i+1)%len(order)]
			if detour := p.km(before, site) + p.km(site, after) - p.km(before, after); detour < least {
				best, least = i, detour
			}
		}
		order = slices.Insert(order, best+1, site)
	}
	links := ring(len(p))
	for i, link := range links {
		links[i] = pairOf(order[link[0]], order[link[1]])
	}
	return links
}

// withShortest adds the shortest other links until there are count.
func (p sites) withShortest(links []pair, count int) []pair {
	taken := map[pair]bool{}
	for _, link := range links {
		taken[link] = true
	}
	for _, link := range p.pairsByLength() {
		if len(links) < count && !taken[link] {
			links = append(links, link)
		}
	}
	slices.SortFunc(links, comparePairs)
	return links
}

// fromCentre orders the sites by their distance from the centre of mass, nearest first.
func (p sites) fromCentre() []int {
	var centre [2]int64
	order := make([]int, len(p))
	for i, point := range p {
		order[i], centre = i, [2]int64{centre[0] + point[0], centre[1] + point[1]}
	}
	all := append(slices.Clone(p), [2]int64{centre[0] / int64(len(p)), centre[1] / int64(len(p))})
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(all.km(a, len(p)), all.km(b, len(p))) })
	return order
}

func (d *draft) addSites(p sites, links []pair) {
	d.addNodes(len(p))
	for i, point := range p {
		d.Nodes[i].X, d.Nodes[i].Y = new(float64(point[0])), new(float64(point[1]))
	}
	for _, link := range links {
		d.Fibers = append(d.Fibers, scenarios.Fiber{A: d.Nodes[link[0]].ID, B: d.Nodes[link[1]].ID, Km: new(float64(p.km(link[0], link[1])))})
	}
}

// addNationalMesh draws a 2-connected network in a square of 800 km.
func (d *draft) addNationalMesh(nodes, presetFibers int) error {
	fibers, err := d.whole("fibers", presetFibers, nodes, pairCount(nodes))
	if err != nil {
		return err
	}
	p := drawSites(stream(d.networkSeed, networkStream), nodes, 800)
	d.addSites(p, p.withShortest(p.tour(), fibers))
	return nil
}
