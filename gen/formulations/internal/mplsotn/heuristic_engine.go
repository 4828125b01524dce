package mplsotn

// The grooming engine (package grooming) is the quickest search for a working layer, and bounds
// its cost. It sees a task without fibers or failures: only a price for a lightpath between each
// two routers, and the limits on their number. This file translates between the two.

import (
	"context"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/grooming"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
)

// engine is the grooming engine on a working task. Its demand k is LSP k.
type engine struct {
	*grooming.Engine
	task *task
}

// newEngine returns an engine with no solution yet.
func (m *planner) newEngine(t *task, prices pricing) engine {
	problem := groomingProblem(context.Background(), t, prices)
	return engine{&grooming.Engine{Problem: problem, Steps: m.Steps, NodeLabels: m.NodeLabels, Stream: m.NextStream()}, t}
}

// pricedLinks returns the node pairs that can have a lightpath of a task, each with the least that one costs.
// Once the context has ended, a backup is priced like the cheapest route, which takes no search.
func pricedLinks(ctx context.Context, t *task, prices pricing) (links []grooming.Link) {
	for _, ends := range t.pairs {
		distance := t.distance[ends[0]][ends[1]]
		if math.IsInf(distance, 1) || t.backed && !t.failures.Protectable(ends) {
			continue
		}
		price := prices.least(distance)
		if prices.backup > 0 && ctx.Err() == nil {
			pair, _ := t.failures.DisjointPair(ends[0], ends[1], t.finder.Avoiding(nil))
			price = prices.lightpath + t.finder.Price(pair[0]) + t.finder.Price(pair[1])
		}
		links = append(links, grooming.Link{From: ends[0], To: ends[1], Cost: price})
	}
	return links
}

func groomingProblem(ctx context.Context, t *task, prices pricing) *grooming.Problem {
	p := t.asDemands(t.members)
	p.Links, p.TransitCost = pricedLinks(ctx, t, prices), prices.transitGbps*t.capacity
	for link := 0; t.perPair < len(t.lsps) && link < len(p.Links); link++ {
		p.Limits = append(p.Limits, grooming.Limit{Links: []int{link}, Most: t.perPair})
	}
	for node, degree := range t.maxDegree {
		if most := min(degree, t.WavelengthsAt(node)/copies(t.backed)); most < math.MaxInt32 {
			p.Limits = append(p.Limits, grooming.Limit{Links: p.LinksFrom(node), Most: int(most)})
		}
	}
	return p
}

// offer offers the engine a complete layer, unless that takes a link which the engine lacks.
func (e engine) offer(l *layer) {
	linkOf := map[[2]int]int{}
	for link, ends := range e.Links {
		linkOf[[2]int{ends.From, ends.To}] = link
	}
	links, numbers, parallel := make([]int, len(l.Lightpaths)), make([]int, len(l.Lightpaths)), make([]int, len(e.Links))
	for i, lightpath := range l.Lightpaths {
		link, known := linkOf[lightpath.Ends]
		if !known {
			return
		}
		links[i], numbers[i] = link, parallel[link]
		parallel[link]++
	}
	e.Offer(e.NewSolution(lists.Map(l.Hops, func(hops []int) []grooming.Route {
		return []grooming.Route{{Share: 1, Links: lists.At(links, hops), Lightpaths: lists.At(numbers, hops)}}
	})))
}

// layer returns the engine's best solution as a layer without fiber routes, or nil.
func (e engine) layer() *layer {
	if e.Best == nil {
		return nil
	}
	l, first := e.task.emptyLayer(), make([]int, len(e.Links))
	for link, count := range e.Best.Lightpaths {
		first[link] = len(l.Lightpaths)
		l.Lightpaths = append(l.Lightpaths, slices.Repeat([]lightpath{{Ends: [2]int{e.Links[link].From, e.Links[link].To}}}, count)...)
	}
	for k, routes := range e.Best.Routes {
		for hop, link := range routes[0].Links {
			l.Hops[k] = append(l.Hops[k], first[link]+routes[0].Lightpaths[hop])
		}
	}
	return l
}

// searchStep searches for the time that it is given, or by a count of work if the run ends so.
func (e engine) searchStep() method.Step {
	step := e.SearchStep()
	if !e.Run.Anytime() {
		step.Take = func(share float64) bool {
			e.SearchLonger(share)
			return false
		}
	}
	return step
}
