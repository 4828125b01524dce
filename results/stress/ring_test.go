package stress_test

import (
	"fmt"
	"testing"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/stress"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// ring is a design in the making. Fiber fI joins nodes I and I+1.
type ring struct {
	scenarios.Scenario
	design design.Design
}

func node(i int) string { return fmt.Sprint(i) }

func fiber(i int) design.Failure {
	return design.Failure{Kind: design.FiberFailure, ID: fmt.Sprint("f", i)}
}

func newRing(km ...float64) *ring {
	r := &ring{}
	for i := range km {
		f := scenarios.Fiber{ID: fiber(i).ID, A: node(i), B: node((i + 1) % len(km)), Km: &km[i]}
		r.Nodes, r.Fibers = append(r.Nodes, scenarios.Node{ID: node(i)}), append(r.Fibers, f)
		r.design.Fibers = append(r.design.Fibers, design.Fiber{ID: f.ID, A: f.A, B: f.B, Wavelengths: 99})
		r.design.Routers = append(r.design.Routers, design.Router{ID: node(i), Node: node(i)})
	}
	return r
}

func lightpath(id string, role design.Role, from, to int, fibers ...int) design.Lightpath {
	l := design.Lightpath{ID: id, Role: role, From: node(from), To: node(to), Gbps: 10}
	for _, i := range fibers {
		l.Fibers = append(l.Fibers, fiber(i).ID)
	}
	return l
}

func (r *ring) light(id string, role design.Role, from, to int, fibers ...int) {
	r.design.Lightpaths = append(r.design.Lightpaths, lightpath(id, role, from, to, fibers...))
}

func (r *ring) protect(id string, from, to int, fibers ...int) {
	r.light(id+"'", design.Protection, from, to, fibers...)
	r.design.Lightpaths[len(r.design.Lightpaths)-1].Protects = id
}

func hop(to int, lightpaths ...string) design.Hop {
	return design.Hop{To: node(to), Lightpaths: lightpaths}
}

func flow(demand string, gbps float64, from int, hops ...design.Hop) design.Flow {
	return design.Flow{Demand: demand, Role: design.Working, From: node(from), Gbps: gbps, Hops: hops}
}

// carry adds a demand with its working flow.
func (r *ring) carry(demand string, gbps float64, from int, hops ...design.Hop) {
	f := flow(demand, gbps, from, hops...)
	r.Demands, r.design.Flows = append(r.Demands, scenarios.Demand{ID: demand, From: f.From, To: f.To(), Gbps: gbps}), append(r.design.Flows, f)
}

func (r *ring) standBy(demand string, gbps float64, from int, hops ...design.Hop) {
	f := flow(demand, gbps, from, hops...)
	f.Role = design.Protection
	r.design.Flows = append(r.design.Flows, f)
}

func (r *ring) network(t *testing.T) *stress.Network {
	t.Helper()
	n, err := stress.New(&r.Scenario, &r.design)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// expect checks the traffic lost, and each touched demand as "id state carried".
func (r *ring) expect(t *testing.T, keys []string, lost float64, fates ...string) stress.Outcome {
	t.Helper()
	n := r.network(t)
	failures, err := n.Find(keys...)
	if err != nil {
		t.Fatal(err)
	}
	o := n.Fail(failures...)
	var got []string
	for _, f := range o.Fates {
		got = append(got, fmt.Sprint(f.Demand, " ", f.State, " ", f.Carried))
	}
	if o.Lost != lost || fmt.Sprint(got) != fmt.Sprint(fates) {
		t.Errorf("%v: lost %v with %q, want %v with %q", keys, o.Lost, got, lost, fates)
	}
	return o
}

func keys(keys ...string) []string { return keys }
