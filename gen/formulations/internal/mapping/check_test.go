package mapping

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

func meshProblem(nodes int, links [][2]int) *problem {
	s := &scenarios.Scenario{}
	for node := range nodes {
		s.Nodes = append(s.Nodes, scenarios.Node{ID: strconv.Itoa(node)})
	}
	for i, ends := range links {
		s.IPLinks = append(s.IPLinks, scenarios.IPLink{ID: strconv.Itoa(i), A: s.Nodes[ends[0]].ID, B: s.Nodes[ends[1]].ID})
	}
	return newProblem(s)
}

func TestReroutingsAndCutsNeverContradict(t *testing.T) {
	random, undecided := rand.New(rand.NewPCG(1, 1)), 0
	const cases = 400
	for range cases {
		var links [][2]int
		for range 12 + random.IntN(20) {
			links = append(links, [2]int(random.Perm(9)))
		}
		down := random.Perm(len(links))[:1+random.IntN(7)]
		slices.Sort(down)
		c := newChecker(meshProblem(9, links), &budget{})
		n := need{ratio(1+random.IntN(4), 6)}
		if random.IntN(2) == 0 {
			n = moreThan(n.fraction)
		}
		f := newOutage(c.problem, everyFailure, down)
		c.examine(f, n)
		if !f.meets(n) && !f.rulesOut(n) {
			undecided++
		}
		c.examine(f, need{ratio(1, 1)})
		if f.detours == nil {
			continue
		}
		if f.fraction.Cmp(f.bottlenecks[0].allows) > 0 {
			t.Fatalf("links %v less %v: a rerouting carries %v, but a cut allows %v", links, down, f.fraction, f.bottlenecks[0].allows)
		}
		load := make([]float64, len(links))
		for _, d := range f.detours {
			for _, link := range d.Path.Edges() {
				load[link] += d.Share
			}
		}
		if fraction := 1 / (1 + slices.Max(load)); math.Abs(fraction-decimal(f.fraction)) > 1e-12 {
			t.Fatalf("links %v less %v: the rerouting claims %v, but carries %v", links, down, f.fraction, fraction)
		}
	}
	if undecided > cases/20 {
		t.Errorf("%d of %d cases would need an LP", undecided, cases)
	}
}

// Link 0 is down, and its traffic can take a parallel link or a chain of 130
// hops, whose lengths round to nothing at any scale that a metric cut may have.
func TestLengthsThatDoNotRoundStillRuleTheFailureOut(t *testing.T) {
	const hops = 130
	links := [][2]int{{0, hops}, {0, hops}}
	for node := range hops {
		links = append(links, [2]int{node, node + 1})
	}
	p := meshProblem(hops+1, links)
	point := gen.Point{}
	point.Add(0.5, "length", "f", p.labels.links[1])
	for _, label := range p.labels.links[2:] {
		point.Add(0.5/hops, "length", "f", label)
	}
	n := need{ratio(3, 4)}
	for congestion, proven := range map[float64]bool{0.5: true, 0.6: false} {
		f := newOutage(p, everyFailure, []int{0})
		f.fraction = simplest(1/(1+congestion), 1e-9)
		f.readLengths(gen.Solution{Point: point}, "f", congestion, n)
		if f.rulesOut(n) != proven {
			t.Fatalf("congestion %v: ruled out is %v", congestion, f.rulesOut(n))
		}
		if !proven {
			continue
		}
		if c := violatedCuts([]*outage{f}, n)[0]; c.mostDown(n, 1)[0] != 0 || c.mostDown(need{ratio(2, 3)}, 1)[0] != 1 {
			t.Errorf("the cut %v must bind above 2/3 and only there", c)
		}
	}
}
