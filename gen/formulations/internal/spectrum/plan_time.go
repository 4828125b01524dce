package spectrum

// A design may have 200,000 lightpaths. Finishing a first one, verifying it and storing it then take many
// seconds, and cannot be cut short. A run against the clock keeps that time back from its searches.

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
	// A design that takes no more than briefSeconds gets no time kept back.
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

// timed is gen.Timed with a share of the time that finishing a design leaves. After an error it
// returns nothing, as even a search without time may take long.
func timed[T any](p *planner, name string, share float64, step func(context.Context) T) (found T) {
	if p.Failed() {
		return found
	}
	found, err := gen.Timed(p.Run, name, share, func(ctx context.Context) T {
		deadline, limited := ctx.Deadline()
		keptBack := p.size / sizePerSecond
		if !limited || !p.Run.Anytime() || keptBack <= briefSeconds {
			return step(ctx)
		}
		sooner := time.Duration(share * keptBack * float64(time.Second))
		ctx, cancel := context.WithDeadline(ctx, deadline.Add(-sooner))
		defer cancel()
		return step(ctx)
	})
	p.Fail(err)
	return found
}
