package layout

import (
	"math/rand/v2"
	"testing"

	"github.com/lambdaplan/lambdaplan/results/report/internal/svg"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

func TestRingsAndGridsHaveNoCrossings(t *testing.T) {
	var cycle, grid []Link
	order := rand.New(rand.NewPCG(1, 1)).Perm(49)
	for i := range order {
		cycle = append(cycle, Link{order[i], order[(i+1)%49]})
		if i%7 > 0 {
			grid = append(grid, Link{order[i-1], order[i]})
		}
		if i >= 7 {
			grid = append(grid, Link{order[i-7], order[i]})
		}
	}
	for _, links := range [][]Link{cycle, grid} {
		points, onMap := Place(make([]scenarios.Node, 49), links)
		if score := clutter(points, links); score != 0 || onMap {
			t.Errorf("clutter %v, on a map: %v", score, onMap)
		}
	}
}

func TestNorthIsUpAndThePacificIsWhole(t *testing.T) {
	at := func(lon, lat float64) scenarios.Node { return scenarios.Node{Lon: &lon, Lat: &lat} }
	p, onMap := Place([]scenarios.Node{at(140, 36), at(-158, 21), at(-122, 38), {}}, []Link{{0, 3}, {3, 2}})
	tokyo, honolulu, california, relay := p[0], p[1], p[2], p[3]
	if !onMap || tokyo.X >= honolulu.X || honolulu.X >= california.X || honolulu.Y <= tokyo.Y || relay.Distance(tokyo.Toward(california, 0.5)) > 1e-6 {
		t.Errorf("%v", p)
	}
}

func TestNodesStayApartAndInside(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		nodes := make([]scenarios.Node, 1+random.IntN(50))
		var links []Link
		for i := range nodes {
			// Few distinct places, so that many nodes coincide.
			if places := int(seed % 4); places > 0 && random.IntN(5) > 0 {
				nodes[i].X, nodes[i].Y = new(float64(random.IntN(places))), new(1e9*float64(random.IntN(places)))
			}
			links = append(links, Link{i, random.IntN(len(nodes))})
		}
		points, _ := Place(nodes, links)
		frame := Fit(points, 580, svg.Point{X: 20, Y: 20})
		frame.Separate(points, 30)
		for i, p := range points {
			if !frame.holds(Box{p, 19, 19}) {
				t.Fatalf("seed %d: %v is outside %v", seed, p, frame)
			}
			for _, q := range points[:i] {
				if p.Distance(q) < 24 {
					t.Fatalf("seed %d: %v and %v overlap", seed, p, q)
				}
			}
		}
	}
}

func TestALineBendsAroundANode(t *testing.T) {
	nodes, frame := []svg.Point{{X: 50, Y: 100}, {X: 150, Y: 100}, {X: 250, Y: 100}}, Frame{Width: 300, Height: 200}
	if middle := frame.Route(nodes, Link{0, 2}, 12).At(0.5); middle.Distance(nodes[1]) < 12 {
		t.Errorf("the line passes %v", middle)
	}
	if middle := frame.Route(nodes, Link{0, 1}, 12).At(0.5); middle.Y != 100 {
		t.Errorf("a free line bends to %v", middle)
	}
}
