package archive

import (
	"context"
	"errors"
	"runtime"
	"runtime/metrics"
	"time"

	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/solve"
)

// ErrRunaway means that an archived template took far more time or memory than its
// models can need. Go cannot stop a template, so it runs on until the process ends.
var ErrRunaway = errors.New("a template runs away")

// The allowances are many times what honest templates need, on a slow machine too.
// Tests lower the first two.
var (
	baseMemory int64 = 512 << 20
	baseTime         = 30 * time.Second
)

const (
	memoryPerModelByte = 16
	timePerModelByte   = time.Second / (1 << 20)
	// longestMethodTime caps, in seconds, the allowance for a method's work between its stages.
	longestMethodTime = 600
	watchInterval     = 2 * time.Millisecond
)

// limits bound the work on templates that came from an archive. The zero value, for
// built-in templates, bounds nothing.
type limits struct {
	// memory is the growth of the heap allowed, in bytes.
	memory uint64
	// regeneration is the time allowed for making every model again.
	regeneration time.Duration
}

func (a *Archive) limitsFor(run *record.Run, foreignTemplates bool) limits {
	if !foreignTemplates {
		return limits{}
	}
	var largest, total int64
	methodSeconds := run.Seconds
	for _, stage := range run.Stages {
		size := a.sizes[record.Ref(stage.ModelHash)]
		largest, total, methodSeconds = max(largest, size), total+size, methodSeconds-stage.Seconds
	}
	return limits{
		memory: uint64(baseMemory + memoryPerModelByte*largest),
		regeneration: baseTime + time.Duration(total)*timePerModelByte +
			time.Duration(min(max(2*methodSeconds, 0), longestMethodTime))*time.Second,
	}
}

// regenerate follows a journal with no solver. A journal that no longer fits is a
// finding and no error: the run then has Error set, and the stages that were reached.
func (l limits) regenerate(ctx context.Context, earlier *record.Run) (*record.Run, error) {
	run, err := l.execute(ctx, solve.Job{Earlier: earlier, Follow: solve.Regenerate}, l.regeneration)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if run == nil {
		return nil, err
	}
	return run, nil
}

// execute is solve.Execute under watch. With no patience, the job's own time limit applies.
func (l limits) execute(ctx context.Context, job solve.Job, patience time.Duration) (*record.Run, error) {
	if l.memory == 0 {
		return solve.Execute(ctx, job)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	began, ceiling := time.Now(), heapBytes()+l.memory
	go func() {
		watch := time.NewTicker(watchInterval)
		defer watch.Stop()
		for ctx.Err() == nil {
			<-watch.C
			if outgrown(ceiling) {
				stop(scenarios.BadInput("%w: it took over %d MB of memory", ErrRunaway, l.memory>>20))
			} else if patience > 0 && time.Since(began) > patience {
				stop(scenarios.BadInput("%w: it made no model in %v", ErrRunaway, patience.Round(time.Second)))
			}
		}
	}()
	run, err := solve.Execute(ctx, job)
	if cause := context.Cause(ctx); errors.Is(cause, ErrRunaway) {
		return nil, cause
	}
	return run, err
}

// outgrown does not count garbage, of which a large archive in memory allows a lot.
func outgrown(ceiling uint64) bool {
	if heapBytes() > ceiling {
		runtime.GC()
	}
	return heapBytes() > ceiling
}

func heapBytes() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
