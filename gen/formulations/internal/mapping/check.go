package mapping

// The check decides whether a layout survives each failure, without a solver where it
// can. A rerouting of the lost traffic proves that it does (check_reroute.go), a
// violated cut that it does not (check_cuts.go), and an LP settles the rest (check_lp.go).

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// cutsPerOutage keeps the model small: the tightest few cuts do the work.
const cutsPerOutage = 3

// outage is the IP layer in one failure, and what is known of the fraction that survives
// it. A need that the detours do not meet and no bottleneck rules out is in doubt.
type outage struct {
	*problem
	// down lists the links whose traffic must be rerouted.
	down []int
	// isDown also marks the excused links, which have no traffic to reroute.
	isDown []bool
	// group is the risk group that excuses them, or everyFailure. The cuts that are found here hold for it.
	group int

	// detours is the best rerouting so far. With it, every link can send the fraction.
	detours  []detour
	fraction *big.Rat
	// bottlenecks has the tightest first.
	bottlenecks []bottleneck
	// examined is the latest need that the checker tried to settle.
	examined need
}

// bottleneck is a cut with the fraction that it allows in one outage.
type bottleneck struct {
	cut
	allows *big.Rat
}

func newOutage(p *problem, group int, down []int) *outage {
	o := &outage{problem: p, down: down, group: group, fraction: ratio(1, 1)}
	o.isDown = lists.Map(lists.UpTo(p.links()), o.isExcused)
	for _, link := range down {
		o.isDown[link], o.fraction = true, nothing.fraction
	}
	return o
}

func (o *outage) isExcused(link int) bool { return o.group != everyFailure && o.excuses(o.group, link) }

func (o *outage) meets(n need) bool { return n.metBy(o.fraction) }

func (o *outage) rulesOut(n need) bool {
	return len(o.bottlenecks) > 0 && !n.metBy(o.bottlenecks[0].allows)
}

// restrict keeps the tightest of the bottlenecks so far and some new ones.
func (o *outage) restrict(found ...bottleneck) {
	all := slices.Concat(o.bottlenecks, found)
	order := func(a, b bottleneck) int {
		return cmp.Or(a.allows.Cmp(b.allows), len(a.Links)-len(b.Links), slices.Compare(a.Links, b.Links))
	}
	slices.SortStableFunc(all, order)
	all = slices.CompactFunc(all, func(a, b bottleneck) bool { return order(a, b) == 0 })
	o.bottlenecks = slices.Clone(all[:min(len(all), cutsPerOutage)])
}

func violatedCuts(outages []*outage, n need) []cut {
	all := lists.FlatMap(outages, func(o *outage) []bottleneck { return o.bottlenecks })
	violated := lists.Where(all, func(b bottleneck) bool { return !n.metBy(b.allows) })
	return lists.Map(violated, func(b bottleneck) cut { return b.cut })
}

// notAllDown returns the cut that keeps these links from going down together if more
// is needed than their detours give. It is assumed until an LP has shown that none are better.
func (o *outage) notAllDown() cut {
	c := unitCut(o.down, o.group)
	c.Ceiling, c.Assumed = o.fraction, true
	return c
}

func inDoubt(outages []*outage, n need) []*outage {
	return lists.Where(outages, func(o *outage) bool { return !o.meets(n) && !o.rulesOut(n) })
}

// checker examines outages without a solver, and remembers them.
type checker struct {
	*problem
	known  map[string]*outage
	budget *budget
}

func newChecker(p *problem, b *budget) *checker { return &checker{p, map[string]*outage{}, b} }

// check returns the outage of each failure, examined for a need. Failures that take the
// same links down share one, unless one of them excuses other links.
func (c *checker) check(l layout, n need) []*outage {
	linksDown := make([][]int, len(c.failures.List))
	for link, r := range l {
		for _, f := range c.takingDown(link, r) {
			linksDown[f] = append(linksDown[f], link)
		}
	}
	var outages []*outage
	for f, down := range linksDown {
		group := everyFailure
		if c.isGroup(f) && c.mayExcuse(f) {
			group = f
		}
		key := fmt.Sprint(group, down)
		if c.known[key] == nil {
			c.known[key] = newOutage(c.problem, group, down)
		}
		c.examine(c.known[key], n)
		outages = append(outages, c.known[key])
	}
	return outages
}

// examine looks for a rerouting that meets the need, or a cut that rules one out.
func (c *checker) examine(o *outage, n need) {
	if o.meets(n) || o.rulesOut(n) || n.equals(o.examined) {
		return
	}
	o.examined = n
	for i, a := range attempts(n, len(o.down)) {
		lengths := o.reroute(a, c.budget)
		if o.meets(n) {
			return
		}
		c.budget.spent += 4 * c.links() * min(2*len(o.down), c.Nodes)
		o.restrict(o.routerCuts(lengths)...)
		if i == 0 && !o.rulesOut(n) {
			// Counting hops shows an overall lack of capacity, which no set of routers does.
			o.restrict(o.metricCut(slices.Repeat([]float64{1}, c.links())))
		}
		if o.rulesOut(n) {
			return
		}
	}
}

// solution returns a layout with the detours of its outages, or nil unless they all meet the need.
func (c *checker) solution(l layout, outages []*outage, n need) *solution {
	s := &solution{Layout: l, Cost: c.costOf(l), Fraction: ratio(1, 1)}
	for _, o := range outages {
		if !o.meets(n) {
			return nil
		}
		if o.fraction.Cmp(s.Fraction) < 0 {
			s.Fraction = o.fraction
		}
		s.Detours = append(s.Detours, o.detours)
	}
	return s
}

// strongest returns a layout's solution at the largest fraction that the checker can show.
func (c *checker) strongest(l layout) *solution {
	outages, target := c.check(l, nothing), need{ratio(1, 1)}
	// The worst outages lower the target first, which makes the others easy.
	for _, o := range lists.Descending(outages, func(o *outage) int { return len(o.down) }) {
		for !o.meets(target) {
			c.examine(o, target)
			if o.rulesOut(target) {
				target = need{o.bottlenecks[0].allows}
			} else if !o.meets(target) {
				target = need{o.fraction}
			}
		}
	}
	return c.solution(l, outages, target)
}

// raised returns a solution, which may be nil, with as large a fraction as the checker can show.
func (c *checker) raised(s *solution) *solution {
	if s == nil {
		return nil
	}
	return slices.MaxFunc([]*solution{s, c.strongest(s.Layout)}, func(a, b *solution) int { return a.Fraction.Cmp(b.Fraction) })
}
