package layerwise

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
)

// tunedPortsData is what ports-tuned.tmpl sees. Traffic is in lightpaths.
type tunedPortsData struct {
	LightpathGbps float64
	// Pairs are the ordered pairs of routers that lightpaths may join.
	Pairs []string
	// Nodes are the routers, each with the Pairs that leave and enter it.
	Nodes      []algebra.Junction
	Loads      []pairLoad
	Cuts       []cut
	LeastPorts int
	// Optical is set only when wavelength limits shape the logical layer.
	Optical *opticalData
}

type pairLoad struct {
	Pair   string
	Demand float64
	// Needed lightpaths hold the Demand alone, and the last of them holds the Remainder.
	Needed    int
	Remainder float64
	// Leaving are the detours that take load off the pair, Entering those that use it.
	Leaving, Entering []string
}

type cut struct {
	Label  string
	Pairs  []string
	Needed int
}

// cutsPerNode limits the cut-sets around two and three routers.
var CutsPerNode = 6

func (p *planner) detourLabel(i, k, j int) string {
	labels := p.fibers.NodeLabels
	return labels[i] + "," + labels[k] + "," + labels[j]
}

func (p *planner) tunedPortsNonzeros() float64 {
	return 5 * float64(len(p.traffic.pairs)) * float64(p.traffic.n)
}

// tunedPortsStage starts from a known design. With limited, it routes the lightpaths too.
func (p *planner) tunedPortsStage(known layers, limited bool) gen.Stage {
	t := p.traffic
	data := tunedPortsData{
		LightpathGbps: p.run.Scenario.Params.Number(lightpathGbps), Pairs: p.pairLabels(t.pairs), Nodes: p.routers(),
		Cuts: p.cuts(known.Logical), LeastPorts: t.leastPorts(),
	}
	g, start := known.Logical.grooming(t), gen.Point{}
	for _, group := range t.groups {
		for _, i := range group {
			for _, j := range group {
				if i == j {
					continue
				}
				pair := i*t.n + j
				d := t.demand[pair]
				load := pairLoad{Pair: p.pairLabel(pair), Demand: d, Needed: needed(d), Remainder: remainder(d)}
				start.Add(float64(g.lightpaths[pair]), "lightpaths", load.Pair)
				for _, k := range group {
					if k == i || k == j {
						continue
					}
					load.Leaving = append(load.Leaving, p.detourLabel(i, k, j))
					load.Entering = append(load.Entering, p.detourLabel(i, j, k), p.detourLabel(k, i, j))
					if amount := g.detours[pair*t.n+k]; amount > 0 {
						start.Add(amount, "detour", p.detourLabel(i, k, j))
					}
				}
				data.Loads = append(data.Loads, load)
			}
		}
	}
	stage := gen.Stage{Name: "ports", Template: "layerwise/ports-tuned.tmpl", Start: start}
	if limited {
		stage.Name = "ports-within-limits"
		data.Optical = p.opticalData(p.routerSources(nil))
		if p.addRoutes(start, known.Optical); p.fibers.usage(known.Optical).overLimit > 0 {
			stage.Start = nil
		}
	}
	stage.Data = data
	return stage
}

func (p *planner) readTunedPorts(solution gen.Solution) logical {
	g := newGrooming(p.traffic)
	for _, group := range g.groups {
		for _, i := range group {
			for _, j := range group {
				g.addLightpaths(i*g.n+j, solution.Int("lightpaths", p.pairLabel(i*g.n+j)))
				for _, k := range group {
					g.detour(i, k, j, solution.Value("detour", p.detourLabel(i, k, j)))
				}
			}
		}
	}
	return g.logical()
}

// cuts returns the cut-sets, in both directions, around every router, and around
// those sets of two and three that a good layer crosses with the least to spare.
func (p *planner) cuts(good logical) []cut {
	type candidate struct {
		set     []int
		inwards bool
		group   []int
		spare   float64
	}
	t := p.traffic
	crossing := func(c candidate, visit func(pair int)) {
		for _, i := range c.set {
			for _, j := range c.group {
				if slices.Contains(c.set, j) {
					continue
				} else if c.inwards {
					visit(j*t.n + i)
				} else {
					visit(i*t.n + j)
				}
			}
		}
	}
	var singles, larger []candidate
	for _, group := range t.groups {
		for _, set := range smallSets(group) {
			for _, inwards := range []bool{false, true} {
				c, demand := candidate{set: set, inwards: inwards, group: group}, 0.0
				crossing(c, func(pair int) {
					c.spare, demand = c.spare+float64(good.Lightpaths[pair]), demand+t.demand[pair]
				})
				if c.spare -= float64(needed(demand)) - remainder(demand); len(set) == 1 {
					singles = append(singles, c)
				} else if c.spare <= 2 {
					larger = append(larger, c)
				}
			}
		}
	}
	slices.SortStableFunc(larger, func(a, b candidate) int { return cmp.Compare(a.spare, b.spare) })
	var cuts []cut
	for number, c := range append(singles, larger[:min(len(larger), CutsPerNode*t.n)]...) {
		row, demand := cut{Label: strconv.Itoa(number + 1)}, 0.0
		crossing(c, func(pair int) { row.Pairs, demand = append(row.Pairs, p.pairLabel(pair)), demand+t.demand[pair] })
		row.Needed = needed(demand)
		cuts = append(cuts, row)
	}
	return cuts
}

// smallSets returns the sets of one to three of the nodes, up to half of them.
func smallSets(nodes []int) [][]int {
	var sets [][]int
	for a, i := range nodes {
		sets = append(sets, []int{i})
		for b, j := range nodes[:a] {
			sets = append(sets, []int{i, j})
			for _, k := range nodes[:b] {
				sets = append(sets, []int{i, j, k})
			}
		}
	}
	return slices.DeleteFunc(sets, func(set []int) bool { return 2*len(set) > len(nodes) })
}
