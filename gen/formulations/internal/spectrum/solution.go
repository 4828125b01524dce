package spectrum

import (
	"iter"

	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// solution is a design as the method sees it. It is nil where none was found.
type solution []connection

// connection carries a share of a demand.
type connection struct {
	Demand int `json:"demand"`
	// Lightpaths holds the working one, and then any that protects it.
	Lightpaths []lightpath `json:"lightpaths"`
}

type lightpath struct {
	// Mode is an index into the demand's modes.
	Mode int `json:"mode"`
	// Segments have a regenerator between each two.
	Segments []segment `json:"segments"`
}

// segment is a part of a lightpath that stays optical, and so keeps its slots.
type segment struct {
	Route     topology.Path `json:"route"`
	FirstSlot int           `json:"first_slot"`
}

func (l lightpath) route() (route topology.Path) {
	for _, s := range l.Segments {
		route = append(route, s.Route...)
	}
	return route
}

func (p *problem) modeOf(c connection, l lightpath) mode { return p.demands[c.Demand].modes[l.Mode] }

func (p *problem) gbpsOf(c connection) float64 { return p.modeOf(c, c.Lightpaths[0]).gbps }

// blocksOf yields the block of each segment of a connection, with the arcs that it is held on.
func (p *problem) blocksOf(c connection) iter.Seq2[block, []int] {
	return func(yield func(block, []int) bool) {
		for _, l := range c.Lightpaths {
			for _, s := range l.Segments {
				if !yield(blockAt(s.FirstSlot, p.modeOf(c, l).slots), p.heldArcs(s.Route, p.demands[c.Demand].oneWay)) {
					return
				}
			}
		}
	}
}

func (p *problem) lightpathCost(m mode, regenerators int) float64 {
	return m.cost + float64(p.regeneratorCost*float64(regenerators))
}

// score holds the values of the two goals, or bounds on them.
type score struct {
	MaxSlot int
	Cost    float64
}

func (s score) of(metric string) float64 {
	if metric == maxSlot {
		return float64(s.MaxSlot)
	}
	return s.Cost
}

func (p *problem) score(connections ...connection) (total score) {
	for _, c := range connections {
		for _, l := range c.Lightpaths {
			m := p.modeOf(c, l)
			total.Cost += p.lightpathCost(m, len(l.Segments)-1)
			for _, s := range l.Segments {
				total.MaxSlot = max(total.MaxSlot, blockAt(s.FirstSlot, m.slots).last)
			}
		}
	}
	return total
}
