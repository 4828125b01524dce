package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// solution is a whole design. It goes into the journal as JSON.
type solution struct {
	Working *layer `json:"working"`
	Spare   *layer `json:"spare"`
}

// layer is the working lightpaths with their LSPs, or the spare ones with their protection LSPs.
type layer struct {
	Lightpaths []lightpath `json:"lightpaths"`
	// Hops lists the lightpaths of each LSP, and none if the layer does not carry it.
	Hops [][]int `json:"hops"`
}

// lightpath leads from its lower-numbered end.
type lightpath = survive.Lightpath

func (p *problem) emptyLayer() *layer { return &layer{Hops: make([][]int, len(p.lsps))} }

// clone returns a solution whose routes may be replaced.
func (s solution) clone() solution { return solution{s.Working.clone(), s.Spare.clone()} }

func (l *layer) clone() *layer { return &layer{slices.Clone(l.Lightpaths), l.Hops} }

// lspsOn lists the LSPs on each lightpath.
func (l *layer) lspsOn() [][]int {
	lsps := make([][]int, len(l.Lightpaths))
	for k, hops := range l.Hops {
		for _, i := range hops {
			lsps[i] = append(lsps[i], k)
		}
	}
	return lsps
}

// routers returns those that LSP k passes, its ends included. The layer must carry it.
func (l *layer) routers(p *problem, k int) []int {
	routers := []int{p.lsps[k].from}
	for hop, i := range l.Hops[k] {
		routers = append(routers, topology.OtherEnd(l.Lightpaths[i].Ends, routers[hop]))
	}
	return routers
}

// transitRouters leaves out the ends.
func (l *layer) transitRouters(p *problem, k int) []int { return l.routers(p, k)[1:len(l.Hops[k])] }

func (l *layer) transitGbps(p *problem) float64 {
	return lists.Sum(p.allLSPs(), func(k int) float64 { return p.lsps[k].gbps * float64(max(0, len(l.Hops[k])-1)) })
}

func (l *layer) packetCost(p *problem) float64 {
	return float64(p.lightpathPrice*float64(len(l.Lightpaths))) + float64(p.transitPrice*l.transitGbps(p))
}

// routeCost prices the wavelength links of a layer, without its protection lightpaths.
func (l *layer) routeCost(p *problem) float64 {
	return lists.Sum(l.Lightpaths, func(each lightpath) float64 { return p.finder.Price(each.Route) })
}

// stageCost is what a grooming stage minimises.
func (l *layer) stageCost(p *problem) float64 {
	if p.pricesRoutes() {
		return l.packetCost(p) + l.routeCost(p)
	}
	return l.packetCost(p)
}

// degree counts a layer's own lightpaths at a node.
func (l *layer) degree(node int) float64 {
	at := lists.Where(l.Lightpaths, func(each lightpath) bool { return slices.Contains(each.Ends[:], node) })
	return float64(len(at))
}

// same reports whether two layers differ in no more than their protection lightpaths.
func (l *layer) same(other *layer) bool {
	sameRoute := func(a, b lightpath) bool { return a.Route.Equal(b.Route) }
	return slices.EqualFunc(l.Hops, other.Hops, slices.Equal) && slices.EqualFunc(l.Lightpaths, other.Lightpaths, sameRoute)
}

// withoutIdle returns the layer without the lightpaths that carry nothing, other than those that are wanted.
func (l *layer) withoutIdle(wanted ...int) *layer {
	kept := lists.Distinct(append(slices.Concat(l.Hops...), wanted...))
	renumbered := func(hops []int) []int { return lists.Map(hops, func(i int) int { return slices.Index(kept, i) }) }
	return &layer{lists.At(l.Lightpaths, kept), lists.Map(l.Hops, renumbered)}
}
