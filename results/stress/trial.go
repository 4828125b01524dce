package stress

import (
	"cmp"
	"maps"
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/internal/audit"
)

// trial is one plan under one set of failures.
type trial struct {
	*plan
	Case
	// carrier gives, for each lightpath, the one that does its work: itself, its
	// backup, or down.
	carrier []int
	// lit marks the lightpaths that have won their wavelengths of the shared pools.
	lit      []bool
	pools    map[string]int
	capacity []float64
	// contended marks the trunks that draw on a shared pool.
	contended []bool
	rates     []float64
	// carried is by demand and direction.
	carried  [][2]float64
	stranded []bool
}

const down = -1

// respond returns the design's answer to simultaneous failures, by Rule.
func (n *Network) respond(failures []design.Failure) *trial {
	if len(failures) == 1 && n.recoveries[failures[0]] != nil {
		return n.try(n.planFor(failures[0]), failures)
	}
	best := n.try(n.intact, failures)
	if len(n.recoveries) == 0 {
		return best
	}
	for _, element := range n.elements(failures) {
		if best.Lost > 0 && n.recoveries[element] != nil {
			if t := n.try(n.planFor(element), failures); compareHarm(t.Case, best.Case) < 0 {
				best = t
			}
		}
	}
	return best
}

func compareHarm(a, b Case) int {
	return cmp.Or(cmp.Compare(a.Shortfall, b.Shortfall), cmp.Compare(a.Lost, b.Lost))
}

func (n *Network) try(p *plan, failures []design.Failure) *trial {
	t := &trial{
		plan: p, Case: Case{Failures: failures}, pools: maps.Clone(n.pools),
		lit: make([]bool, len(p.lightpaths)), rates: make([]float64, len(p.flows)),
		carried: make([][2]float64, len(n.Demands)), stranded: make([]bool, len(n.Demands)),
	}
	if p != n.intact {
		t.Recovery = &p.recovery.Failure
	}
	for i, d := range n.Demands {
		t.stranded[i] = n.stranded(d, failures)
	}
	n.switchLightpaths(t)

	// Lightpaths switch before routers do, so they have first call on a shared pool.
	for i := range p.flows {
		if f := &p.flows[i]; f.priority != protectionFlow {
			t.start(i, f.Gbps)
		}
	}
	for i := range p.flows {
		if f := &p.flows[i]; f.priority == protectionFlow {
			if missing := t.missing(f, n.Demands[f.demand].Gbps); missing > 0 {
				t.start(i, min(f.Gbps, missing))
			}
		}
	}
	t.shareCapacity()
	n.countLosses(t)
	return t
}

// switchLightpaths hands the work of each broken lightpath to a backup that is whole.
func (n *Network) switchLightpaths(t *trial) {
	t.carrier = make([]int, len(t.lightpaths))
	for i := range t.carrier {
		t.carrier[i] = i
	}
	for _, failure := range t.Failures {
		for _, i := range n.brokenBy(t.plan, failure) {
			t.carrier[i] = down
		}
	}
	for i := range t.carrier {
		for _, backup := range t.lightpaths[i].backups {
			if t.carrier[i] == down && t.carrier[backup] != down {
				t.carrier[i] = backup
			}
		}
	}
	t.capacity, t.contended = make([]float64, len(t.trunks)), make([]bool, len(t.trunks))
	for i, trunk := range t.trunks {
		for _, l := range trunk.lightpaths {
			if carrier := t.carrier[l]; carrier != down {
				t.capacity[i] += t.lightpaths[l].Gbps
				t.contended[i] = t.contended[i] || len(t.lightpaths[carrier].pooled) > 0
			}
		}
	}
}

// start puts traffic on a flow, if its whole route is up and can be lit.
func (t *trial) start(i int, gbps float64) {
	f, contended := &t.flows[i], false
	for _, trunk := range f.trunks {
		if t.capacity[trunk] == 0 {
			return
		}
		contended = contended || t.contended[trunk]
	}
	if !t.stranded[f.demand] && (!contended || t.light(f)) {
		t.setRate(i, gbps)
	}
}

func (t *trial) setRate(i int, gbps float64) {
	f := &t.flows[i]
	for way, carries := range f.ways {
		if carries {
			t.carried[f.demand][way] += gbps - t.rates[i]
		}
	}
	t.rates[i] = gbps
}

// missing returns how much of a demand is not yet carried in a flow's directions.
func (t *trial) missing(f *flow, offered float64) float64 {
	missing := 0.0
	for way, carries := range f.ways {
		if carried := t.carried[f.demand][way]; carries && audit.Exceeds(offered, carried) {
			missing = max(missing, offered-carried)
		}
	}
	return missing
}

// light takes from the shared pools all the wavelengths that a flow needs, or none.
func (t *trial) light(f *flow) bool {
	var needed []int
	for _, trunk := range f.trunks[:len(f.Hops)] {
		for _, l := range t.trunks[trunk].lightpaths {
			if carrier := t.carrier[l]; carrier != down && !t.lit[carrier] {
				needed = append(needed, carrier)
			}
		}
	}
	fits := true
	change := func(wavelengths int, lit bool) {
		for _, l := range needed {
			t.lit[l] = lit
			for _, fiber := range t.lightpaths[l].pooled {
				t.pools[fiber] += wavelengths
				fits = fits && t.pools[fiber] >= 0
			}
		}
	}
	if change(-1, true); !fits {
		change(1, false)
	}
	return fits
}

// shareCapacity slows flows until they fit, one priority after another. The flows
// of the most overloaded trunk are all cut by the same share, then those of the next.
func (t *trial) shareCapacity() {
	free, claimed := slices.Clone(t.capacity), make([]float64, len(t.trunks))
	settled := make([]bool, len(t.flows))
	settle := func(i int, share float64) {
		for _, trunk := range t.flows[i].trunks {
			claimed[trunk] -= t.rates[i]
			free[trunk] = max(0, free[trunk]-share*t.rates[i])
		}
		if settled[i] = true; share < 1 {
			t.setRate(i, share*t.rates[i])
		}
	}
	for _, turn := range []priority{listedFlow, workingFlow, protectionFlow} {
		waiting := func(i int) bool { return t.flows[i].priority == turn && t.rates[i] > 0 && !settled[i] }
		clear(claimed)
		for i := range t.flows {
			if waiting(i) {
				for _, trunk := range t.flows[i].trunks {
					claimed[trunk] += t.rates[i]
				}
			}
		}
		for {
			tightest, share := t.tightest(free, claimed)
			if tightest < 0 {
				break
			}
			for _, i := range t.trunks[tightest].flows {
				if waiting(i) {
					settle(i, share)
				}
			}
			claimed[tightest] = 0
		}
		for i := range t.flows {
			if waiting(i) {
				settle(i, 1)
			}
		}
	}
}

// tightest returns the trunk that can meet the least share of the claims on it, or
// -1 if all fit.
func (t *trial) tightest(free, claimed []float64) (trunk int, share float64) {
	trunk, share = -1, 1
	for i, claim := range claimed {
		if claim > free[i] && audit.Exceeds(t.capacity[i]-free[i]+claim, t.capacity[i]) && free[i]/claim < share {
			trunk, share = i, free[i]/claim
		}
	}
	return trunk, share
}

// below returns how far a demand falls short of a level, as the mean of its directions.
func (n *Network) below(t *trial, demand int, share float64) float64 {
	level, ways := share*n.Demands[demand].Gbps, t.carried[demand][:]
	if n.Demands[demand].Directed {
		ways = ways[:1]
	}
	short := 0.0
	for _, carried := range ways {
		if audit.Exceeds(level, carried) {
			short += level - carried
		}
	}
	return short / float64(len(ways))
}

func (n *Network) countLosses(t *trial) {
	for i, d := range n.Demands {
		if t.stranded[i] {
			t.Stranded += d.Gbps
		} else if lost := n.below(t, i, 1); lost > 0 {
			t.Lost += lost
			t.Shortfall += n.below(t, i, n.Guarantee)
			t.Demands++
		}
	}
	t.Lost, t.Shortfall, t.Stranded = rounded(t.Lost), rounded(t.Shortfall), rounded(t.Stranded)
}
