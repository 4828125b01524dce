package spectrum

// A design may have 200,000 lightpaths. Finishing a first one, verifying it and storing it then take many
// seconds, and cannot be cut short. A run against the clock keeps that time back from its searches,
// and does not begin a design that it could not finish.

import (
	"context"
	"time"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

const (
	// A design's size is the fibers of all its lightpaths, and extraFibers more for each.
	extraFibers = 4
	// sizePerSecond is about how much of it is finished in a second.
	sizePerSecond = 220_000
	// pricedPerSecond is about how many wavelengths of a fiber package rwa prices in a second, for its first design.
	pricedPerSecond = 3e9
	// A design that takes no more than briefSeconds is always finished, with no time kept back.
	briefSeconds = 2
)

// leastSize is that of the fewest lightpaths on the shortest routes.
func leastSize(p *problem) (size float64) {
	for _, demands := range lists.GroupBy(p.demands, func(d demand) int { return d.from }) {
		hops := p.ShortestTree(demands[0].from, p.Usable(topology.Hops)).Distance
		for _, d := range demands {
			connections, _ := d.connectionRange()
			size += float64(float64(connections*p.perConnection()) * (hops[d.to] + extraFibers))
		}
	}
	return size
}

// neededSeconds estimates the shortest run that ends with a design.
func (p *planner) neededSeconds() float64 {
	seconds, wavelengths := p.size/sizePerSecond, p.bounds[maxSlot]
	if suitsWavelengthSearch(p.problem, int(wavelengths)) {
		seconds += p.size * wavelengths / pricedPerSecond
	}
	return seconds
}

func (p *planner) lacksTime() bool {
	return p.Run.Anytime() && p.neededSeconds() > max(briefSeconds, p.Run.Settings.TimeLimit)
}

// timed is gen.Timed with a share of the time that finishing a design leaves.
func timed[T any](p *planner, name string, share float64, step func(context.Context) T) (T, error) {
	return gen.Timed(p.Run, name, share, func(ctx context.Context) T {
		deadline, limited := ctx.Deadline()
		keptBack := p.size / sizePerSecond
		if !limited || !p.Run.Anytime() || keptBack <= briefSeconds || p.lacksTime() {
			return step(ctx)
		}
		sooner := time.Duration(share * keptBack * float64(time.Second))
		ctx, cancel := context.WithDeadline(ctx, deadline.Add(-sooner))
		defer cancel()
		return step(ctx)
	})
}
