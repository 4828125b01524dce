package stress

import (
	"maps"
	"slices"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/internal/audit"
)

// plan is the design, or the design after one listed recovery, with numbers in place
// of ids: a study runs through it once for each pair of fibers.
type plan struct {
	recovery   design.Recovery
	lightpaths []lightpath
	trunks     []trunk
	flows      []flow
	broken     map[design.Failure][]int
}

type lightpath struct {
	design.Lightpath
	backups []int
	// listed means that the plan's recovery sets it up.
	listed bool
	// pooled lists the fibers on which it must win a wavelength of a shared pool.
	pooled []string
}

// trunk is one direction of a lightpath, or of parallel ones that pool their capacity.
type trunk struct {
	lightpaths []int
	flows      []int
}

// priority orders the claims of flows on capacity.
type priority int

const (
	listedFlow priority = iota
	workingFlow
	protectionFlow
)

type flow struct {
	design.Flow
	demand   int
	priority priority
	// ways tells whether it carries the demand forward, and backward.
	ways [2]bool
	// trunks has one entry for each hop, followed by the way back unless it is directed.
	trunks []int
}

func (n *Network) compile(recovery design.Recovery) *plan {
	state := n.audit.Recovered(recovery)
	p := &plan{recovery: recovery, broken: map[design.Failure][]int{}}
	index := map[string]int{}
	for i, id := range slices.SortedFunc(maps.Keys(state.Lightpaths), design.CompareIDs) {
		index[id] = i
		p.lightpaths = append(p.lightpaths, lightpath{Lightpath: state.Lightpaths[id]})
	}
	for _, l := range recovery.Lightpaths {
		p.lightpaths[index[l.ID]].listed = true
	}
	for i := range p.lightpaths {
		l := &p.lightpaths[i]
		if protected, ok := index[l.Protects]; ok {
			p.lightpaths[protected].backups = append(p.lightpaths[protected].backups, i)
		}
		for _, fiber := range l.Fibers {
			if _, shared := n.pools[fiber]; shared && l.Role != design.Working && !l.listed {
				l.pooled = append(l.pooled, fiber)
			}
		}
	}

	trunks := map[[2]string]int{}
	join := func(f *flow, from string, ids []string) {
		key := [2]string{from, strings.Join(slices.Sorted(slices.Values(ids)), "\x00")}
		t, known := trunks[key]
		if !known {
			t, trunks[key] = len(p.trunks), len(p.trunks)
			p.trunks = append(p.trunks, trunk{})
			for _, id := range ids {
				if i, exists := index[id]; exists { // a recovery may have released it
					p.trunks[t].lightpaths = append(p.trunks[t].lightpaths, i)
				}
			}
		}
		p.trunks[t].flows, f.trunks = append(p.trunks[t].flows, len(p.flows)), append(f.trunks, t)
	}
	for i, routed := range state.Flows {
		demand, known := n.demandIndex[routed.Demand]
		if !known {
			continue
		}
		routed = audit.Oriented(routed, n.Demands[demand])
		forward := routed.From == n.Demands[demand].From || routed.To() == n.Demands[demand].To
		f := flow{Flow: routed, demand: demand, priority: workingFlow, ways: [2]bool{forward || !routed.Directed, !forward || !routed.Directed}}
		if routed.Role == design.Protection {
			f.priority = protectionFlow
		} else if i < len(recovery.Flows) {
			f.priority = listedFlow
		}
		at := f.From
		for _, hop := range f.Hops {
			join(&f, at, hop.Lightpaths)
			at = hop.To
		}
		for _, hop := range f.Hops {
			if !f.Directed {
				join(&f, hop.To, hop.Lightpaths)
			}
		}
		p.flows = append(p.flows, f)
	}
	return p
}

// brokenBy lists the plan's lightpaths that a failure takes down.
func (n *Network) brokenBy(p *plan, failure design.Failure) []int {
	broken, known := p.broken[failure]
	if known {
		return broken
	}
	for i, l := range p.lightpaths {
		movedToAnotherPort := failure.Kind == design.PortFailure && l.listed && p.recovery.Failure == failure
		if n.audit.Breaks(failure, l.Lightpath) && !movedToAnotherPort {
			broken = append(broken, i)
		}
	}
	p.broken[failure] = broken
	return broken
}
