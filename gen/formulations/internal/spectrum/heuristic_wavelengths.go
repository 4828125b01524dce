package spectrum

// A problem is plain routing and wavelength assignment if each lightpath takes one slot, may go any distance,
// and needs no guard band or protection. Its cost is then fixed, and only the highest slot counts. Package rwa has
// a far quicker search for that: it also ejects lightpaths to fit ever fewer wavelengths, but may take any route, and
// prices it on all wavelengths at once. This file tells whether that search applies, and translates to it and back.
// Its wavelengths are counted from 0, and slots from 1.

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/formulations/internal/spectrum/internal/rwa"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// A search that ends by its work does so much, in the unit of rwa.Search.
const (
	wavelengthWorkPerRequest = 100_000
	maxWavelengthWork        = 1_000_000_000
)

// mostPenalties keeps the table of package rwa, which has one for each wavelength and
// each two arcs that meet, within about half a gigabyte.
const mostPenalties = 2e8

// suitsWavelengthSearch reports whether the problem is plain, regenerators aside, and small enough.
func suitsWavelengthSearch(p *problem, wavelengths int) bool {
	for _, d := range p.demands {
		if len(d.modes) > 1 || d.modes[0].slots > 1 || !math.IsInf(d.modes[0].reachKm, 1) || d.oneWay != p.anyOneWay {
			return false
		}
	}
	turns := lists.Sum(p.Out, func(leaving []int) int { return len(leaving) * (len(leaving) + 1) })
	return p.guard == 0 && !p.protects() && p.litApart == nil && turns*wavelengths <= mostPenalties
}

// searchWavelengths takes a start without regenerators, or none.
func (s search) searchWavelengths(ctx context.Context, random *rand.Rand) solution {
	var demands []int // by lightpath
	var start []rwa.Lightpath
	for _, c := range s.start {
		only := c.Lightpaths[0].Segments[0]
		demands = append(demands, c.Demand)
		start = append(start, rwa.Lightpath{Route: only.Route, Wavelength: only.FirstSlot - 1})
	}
	if start == nil {
		for i, d := range s.demands {
			demands = append(demands, slices.Repeat([]int{i}, d.connectionsAt(d.modes[0].gbps))...)
		}
	}
	plain := &rwa.Problem{
		Graph: s.Graph, BothWays: !s.anyOneWay, Open: s.Usable(topology.Hops), Least: s.bounds.MaxSlot, Most: s.horizon,
		Requests: lists.Map(demands, func(i int) rwa.Request { return rwa.Request{From: s.demands[i].from, To: s.demands[i].to} }),
		Usable:   func(arc, wavelength int) bool { return s.offers(blockAt(wavelength+1, 1), arc) },
	}
	work := min(wavelengthWorkPerRequest*len(demands), maxWavelengthWork)
	if s.ends == byClock {
		work = math.MaxInt
	}
	improved := func(wavelengths int) { s.improved(score{wavelengths, s.bounds.Cost}) }
	var found solution
	for i, l := range rwa.Search(ctx, plain, start, random, work, improved) {
		only := segment{Route: l.Route, FirstSlot: l.Wavelength + 1}
		found = append(found, connection{Demand: demands[i], Lightpaths: []lightpath{{Segments: []segment{only}}}})
	}
	return found
}
