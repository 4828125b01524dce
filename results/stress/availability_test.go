package stress_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/stress"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

const rounding = 1e-14

func availability(t *testing.T, n *stress.Network, r stress.Reliability) (map[string]stress.Bounds, float64) {
	t.Helper()
	a, err := n.Availability(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	bounds := map[string]stress.Bounds{}
	for _, b := range a.Demands {
		bounds[b.Demand] = b
	}
	return bounds, a.Unexplored
}

func TestAvailabilityMatchesClosedFormsOnARing(t *testing.T) {
	km := []float64{100, 250, 0, 400, 900, 60}
	r := newRing(km...)
	for _, id := range []string{"bare", "twin", "lsp", "short"} {
		r.light(id, design.Working, 0, 2, 0, 1)
	}
	r.light("long", design.Working, 0, 2, 5, 4, 3, 2)
	r.light("spare", design.Spare, 0, 2, 5, 4, 3, 2)
	r.protect("twin", 0, 2, 5, 4, 3, 2)
	r.carry("unprotected", 1, 0, hop(2, "bare"))
	r.carry("1+1", 1, 0, hop(2, "twin"))
	r.carry("protection flow", 1, 0, hop(2, "lsp"))
	r.standBy("protection flow", 1, 0, hop(2, "spare"))
	r.carry("pooled", 16, 0, hop(2, "short", "long"))

	for _, rate := range []float64{0.002, 0.5} {
		series := func(km []float64) float64 {
			product := 1.0
			for _, length := range km {
				meanUptime := 8760 / (rate * length)
				product *= 1 - 12/(meanUptime+12)
			}
			return product
		}
		short, long := series(km[:2]), series(km[2:])
		either := 1 - (1-short)*(1-long)
		for required, pooled := range map[float64]float64{1: short * long, 0.5: either} {
			exact := map[string]float64{"unprotected": short, "1+1": either, "protection flow": either, "pooled": pooled}
			for depth := 1; depth <= len(km)+1; depth++ {
				bounds, unexplored := availability(t, r.network(t), stress.Reliability{CutsPerKmYear: rate, RepairHours: 12, Depth: depth, Required: required})
				if depth >= len(km) && unexplored != 0 || rate < 0.01 && depth == 2 && unexplored > 1e-8 {
					t.Errorf("rate %v, depth %d: %v is unexplored", rate, depth, unexplored)
				}
				for demand, want := range exact {
					if b := bounds[demand]; b.Lower > want+rounding || b.Upper < want-rounding || b.Upper-b.Lower > unexplored+rounding {
						t.Errorf("rate %v, depth %d, %v required: %s is in [%v, %v], but the closed form is %v", rate, depth, required, demand, b.Lower, b.Upper, want)
					}
				}
			}
		}
	}
}

// randomRing has demands that contend for pools, spare capacity and wavelengths.
func randomRing(random *rand.Rand) *ring {
	const size = 6
	r := newRing(100, 300, 500, 200, 900, 400)
	var added []design.Lightpath
	for _, id := range []string{"a", "b", "c", "d"} {
		from, span := random.IntN(size), 1+random.IntN(size-1)
		var forward, backward []int
		for i := range span {
			forward = append(forward, (from+i)%size)
		}
		for i := range size - span {
			backward = append(backward, (from+size-1-i)%size)
		}
		to := (from + span) % size
		r.light(id, design.Working, from, to, forward...)
		r.carry(id, 6, from, hop(to, id))
		switch random.IntN(4) {
		case 0:
			r.protect(id, from, to, backward...)
		case 1:
			r.light(id+"2", design.Working, from, to, backward...)
			r.carry(id+"2", 6, from, hop(to, id+"2"))
			r.standBy(id, 6, from, hop(to, id+"2"))
		case 2:
			r.light(id+"2", design.Spare, from, to, backward...)
			r.standBy(id, 6, from, hop(to, id+"2"))
		default:
			added = append(added, lightpath(id, design.Working, from, to, backward...))
		}
	}
	for i := range r.design.Fibers {
		if r.design.Fibers[i].Wavelengths = 2 + random.IntN(3); random.IntN(8) == 0 {
			r.design.Recoveries = append(r.design.Recoveries, design.Recovery{Failure: fiber(i), Lightpaths: added})
		}
	}
	return r
}

func TestBoundsEncloseTheSumOverAllStates(t *testing.T) {
	for seed := range uint64(60) {
		r := randomRing(rand.New(rand.NewPCG(seed, 0)))
		n, reliability := r.network(t), stress.Reliability{CutsPerKmYear: 0.2, RepairHours: 24}
		downtime := map[string]float64{}
		for state := range 1 << len(r.Fibers) {
			var cuts []design.Failure
			chance := 1.0
			for i, f := range r.Fibers {
				up := 1 / (1 + *f.Km*0.2*24/8760)
				if state>>i&1 == 1 {
					cuts, up = append(cuts, fiber(i)), 1-up
				}
				chance *= up
			}
			for _, fate := range n.Fail(cuts...).Fates {
				if fate.Carried < fate.Offered {
					downtime[fate.Demand] += chance
				}
			}
		}
		for reliability.Depth = 1; reliability.Depth <= len(r.Fibers); reliability.Depth++ {
			bounds, _ := availability(t, n, reliability)
			for demand, b := range bounds {
				if exact := 1 - downtime[demand]; b.Lower > exact+rounding || b.Upper < exact-rounding {
					t.Fatalf("seed %d, depth %d: %s is up %v of the time, outside [%v, %v]", seed, reliability.Depth, demand, exact, b.Lower, b.Upper)
				}
			}
		}
	}
}

func TestAvailabilityRefusals(t *testing.T) {
	r := newRing(make([]float64, 60)...)
	r.Fibers[0].Km = nil
	for i := range r.Fibers {
		r.light(node(i), design.Working, i, (i+1)%len(r.Fibers), i)
	}
	for want, reliability := range map[string]stress.Reliability{
		"failure rate":     {CutsPerKmYear: math.NaN(), RepairHours: 1},
		"repair time":      {CutsPerKmYear: 1, RepairHours: -1},
		"f0 has no length": {CutsPerKmYear: 1, RepairHours: 1},
		"default length":   {CutsPerKmYear: 1, RepairHours: 1, DefaultKm: -1},
		"required share":   {CutsPerKmYear: 1, RepairHours: 1, Required: 2},
		"design is 5":      {CutsPerKmYear: 1, RepairHours: 1, DefaultKm: 1, Depth: 9},
	} {
		if _, err := r.network(t).Availability(t.Context(), reliability); !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input with %q", err, want)
		}
	}
}
