// Package rwa searches for a routing and wavelength assignment of few wavelengths.
//
// It fixes the number of wavelengths and keeps a queue of the requests that have no
// lightpath. A move gives the first of them the route and wavelength for which the
// price of the route, plus the penalties of the lightpaths in its way, is least, and
// ejects those into the queue. When the queue is empty, the top wavelength is taken
// away. A request's penalty grows each time that it is ejected. An arc's price follows
// the scarcity of its free wavelengths, which steers routes as the duals of the linear
// programme would. Ejection is from Fang et al. (IEEE SMC 2020); the prices are ours.
package rwa

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// Request asks for one lightpath.
type Request struct{ From, To int }

// Lightpath is a route on a wavelength, counted from 0.
type Lightpath struct {
	Route      topology.Path
	Wavelength int
}

// Problem is a set of requests, each with a route over open arcs.
type Problem struct {
	Graph    *topology.Graph
	Requests []Request
	// BothWays means that a lightpath also holds its wavelength on the opposite arcs.
	BothWays bool
	// Open is +Inf on an arc that no route may take.
	Open   topology.Weight
	Usable func(arc, wavelength int) bool
	// No assignment has fewer wavelengths than Least, and none needs more than Most.
	Least, Most int
}

// Prices and penalties are whole numbers, in which an arc of average scarcity costs hopPrice.
const (
	hopPrice = 32
	// flatShare of an arc's price does not depend on its scarcity.
	flatShare = 0.2
	// usualDetour is the most by which a route may be dearer than the cheapest. Each
	// move draws its own limit up to this, and a request often ejected may go farther.
	usualDetour = 2 * hopPrice
	maxPenalty  = closed / 4

	// An epoch is a move for each request, or leastEpoch moves. After each, prices move
	// towards the present scarcity at learningRate, and old ejections count less.
	leastEpoch   = 1000
	learningRate = 0.05
	// The rate at which ejections fade changes after so many epochs.
	epochsPerRate = 100
)

// forgettingRates are taken in turn. The slow one suits networks with long routes, such
// as a narrow torus, and the fast one dense meshes.
var forgettingRates = [...]float64{0.03, 0.2}

// The work of a move and of pricing an arc, in the time of adding one word of lanes.
const (
	moveWork    = 200
	stepWork    = 12
	pricingWork = 20
)

type search struct {
	*Problem
	random *rand.Rand
	grid   *grid
	router *router
	// ejecting is false while lightpaths may take only vacant wavelengths.
	ejecting bool

	// lightpaths and ejections are by request. One in the queue has an empty route.
	lightpaths []Lightpath
	ejections  []float64
	queue      []int

	scarcity, prices []float64
	// distances are by target, and made when needed.
	distances []*distances
	work      int
}

// Search returns the best assignment that it finds, or nil. It goes on from a start,
// if there is one, and ends at p.Least wavelengths, with the context, or after so much
// work. It reports the wavelengths of each better assignment.
func Search(ctx context.Context, p *Problem, start []Lightpath, random *rand.Rand, work int, improved func(wavelengths int)) []Lightpath {
	s := newSearch(p, random)
	if start == nil {
		s.build(ctx)
	} else {
		s.ejecting = true
		s.restore(start)
	}
	var best []Lightpath
	epoch := max(leastEpoch, len(p.Requests))
	for move := 1; ; move++ {
		if len(s.queue) == 0 {
			best = cloned(s.lightpaths)
			wavelengths := wavelengthsOf(best)
			improved(wavelengths)
			if wavelengths <= p.Least {
				break
			}
			s.resize(wavelengths - 1)
		}
		if s.work >= work || ctx.Err() != nil {
			break
		}
		s.move()
		if move%epoch != 0 {
			continue
		}
		s.endEpoch(move / epoch)
		if best == nil {
			s.resize(s.widened(usualGrowth))
		} else {
			s.resize(s.grid.wavelengths)
		}
	}
	if best == nil {
		return nil
	}
	return s.shortened(best)
}

// wavelengthsOf returns the number of wavelengths up to the highest in use.
func wavelengthsOf(lightpaths []Lightpath) int {
	count := 0
	for _, l := range lightpaths {
		count = max(count, l.Wavelength+1)
	}
	return count
}

func cloned(lightpaths []Lightpath) []Lightpath {
	return lists.Map(lightpaths, func(l Lightpath) Lightpath { return Lightpath{slices.Clone(l.Route), l.Wavelength} })
}

func newSearch(p *Problem, random *rand.Rand) *search {
	arcs := 2 * len(p.Graph.Edges)
	s := &search{
		Problem: p, random: random,
		lightpaths: make([]Lightpath, len(p.Requests)), ejections: make([]float64, len(p.Requests)),
		scarcity: make([]float64, arcs), prices: make([]float64, arcs), distances: make([]*distances, p.Graph.Nodes),
	}
	s.forgetScarcity()
	return s
}

// build places the longest requests first, and adds wavelengths while that helps.
func (s *search) build(ctx context.Context) {
	s.queue = s.random.Perm(len(s.Requests))
	slices.SortStableFunc(s.queue, func(a, b int) int { return cmp.Compare(s.leastPrice(b), s.leastPrice(a)) })
	s.resize(s.Least)
	for {
		waiting := len(s.queue)
		for range waiting {
			s.move()
		}
		if len(s.queue) == 0 || len(s.queue) == waiting || s.grid.wavelengths == s.Most {
			break
		}
		if ctx.Err() != nil {
			s.resize(s.widened(hastyGrowth))
		} else {
			s.resize(s.widened(usualGrowth))
		}
	}
	s.ejecting = true
	s.resize(s.grid.wavelengths)
}

// The wavelengths grow by these factors until there is a first assignment: in haste once the time is up.
const usualGrowth, hastyGrowth = 1.03, 1.25

func (s *search) widened(growth float64) int {
	return min(s.Most, 1+int(growth*float64(s.grid.wavelengths)))
}

func (s *search) restore(lightpaths []Lightpath) {
	s.lightpaths, s.queue = cloned(lightpaths), nil
	s.resize(wavelengthsOf(lightpaths))
}

// resize places the lightpaths on so many wavelengths, with the present penalties, and
// queues those above.
func (s *search) resize(wavelengths int) {
	s.grid = newGrid(s.Problem, wavelengths)
	s.router = newRouter(s.grid)
	s.work += len(s.grid.penalties) + moveWork*len(s.lightpaths)
	for request, l := range s.lightpaths {
		switch {
		case len(l.Route) == 0:
		case l.Wavelength < wavelengths:
			s.hold(request)
		default:
			s.enqueue(request)
		}
	}
}

func (s *search) enqueue(request int) {
	s.lightpaths[request].Route = s.lightpaths[request].Route[:0]
	s.queue = append(s.queue, request)
}

func (s *search) hold(request int) {
	l, penalty := s.lightpaths[request], s.penalty(request)
	s.grid.hold(l.Route, l.Wavelength, request, penalty)
	if s.BothWays {
		s.grid.hold(l.Route.Reversed(), l.Wavelength, request, penalty)
	}
}

func (s *search) release(request int) {
	l := s.lightpaths[request]
	s.grid.release(l.Route, l.Wavelength)
	if s.BothWays {
		s.grid.release(l.Route.Reversed(), l.Wavelength)
	}
}

// penalty is high for a long request, which is hard to place again, and low for one
// on a detour, which may find a better route.
func (s *search) penalty(request int) int {
	if !s.ejecting {
		return closed
	}
	least := s.leastPrice(request)
	detour := -least
	for _, arc := range s.lightpaths[request].Route {
		detour += int(s.prices[arc])
	}
	return min(max(least/2+int(s.ejections[request])-detour, 1), maxPenalty)
}

// move places the first request of the queue, or sends it to the back.
func (s *search) move() {
	if len(s.queue) == 0 {
		return
	}
	request := s.queue[0]
	s.queue = s.queue[1:]
	detour := s.random.IntN(usualDetour) + int(s.ejections[request])/4
	routed := s.route(request, detour)
	if !routed && s.ejecting {
		routed = s.route(request, closed)
	}
	if !routed {
		s.queue = append(s.queue, request)
		return
	}
	found := s.router.best
	for _, arc := range found.Route {
		holder := s.grid.holder(arc, found.Wavelength)
		if holder != vacant {
			s.release(holder)
			s.enqueue(holder)
			s.ejections[holder]++
		}
	}
	l := &s.lightpaths[request]
	l.Route, l.Wavelength = append(l.Route, found.Route...), found.Wavelength
	s.hold(request)
}

func (s *search) route(request, maxDetour int) bool {
	ends := s.Requests[request]
	found := s.router.find(ends, s.distancesTo(ends.To), maxDetour, s.random.IntN(s.grid.words))
	s.work += moveWork + s.router.stepsTaken()*(stepWork+s.grid.words)
	return found
}

// endEpoch changes the prices and penalties. The grid has them after the next resize.
func (s *search) endEpoch(number int) {
	s.learnScarcity()
	forgettingRate := forgettingRates[number/epochsPerRate%len(forgettingRates)]
	for request := range s.ejections {
		s.ejections[request] *= 1 - forgettingRate
	}
}

// shortened moves lightpaths to vacant routes of fewer arcs, as the detours that the
// search took on its way are not all needed.
func (s *search) shortened(lightpaths []Lightpath) []Lightpath {
	s.ejecting = false
	s.forgetScarcity()
	s.restore(lightpaths)
	for request, l := range s.lightpaths {
		detour := hopPrice*len(l.Route) - s.leastPrice(request)
		if detour == 0 {
			continue
		}
		s.release(request)
		shorter := s.route(request, detour-1)
		if shorter {
			s.lightpaths[request] = Lightpath{slices.Clone(s.router.best.Route), s.router.best.Wavelength}
		}
		s.hold(request)
	}
	return s.lightpaths
}
