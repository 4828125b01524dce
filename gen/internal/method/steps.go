package method

import (
	"cmp"
	"context"
	"runtime"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen"
)

// Steps takes a method's stages and searches as steps of its run. They return no errors, so
// that a method reads as its page describes it. The first error is kept, and ends the run.
// Until the method gets there, it sees a run whose time is up, and the journal is left alone.
type Steps struct {
	Run     *gen.Run
	err     error
	names   map[string]int
	streams uint64
}

// NewSteps returns the steps at the start of a run.
func NewSteps(run *gen.Run) *Steps { return &Steps{Run: run, names: map[string]int{}} }

// Fail keeps an error, unless it is nil or there is one already.
func (s *Steps) Fail(err error) { s.err = cmp.Or(s.err, err) }

// Failed reports whether there has been an error.
func (s *Steps) Failed() bool { return s.err != nil }

// Expired reports whether the time is up, or the run was interrupted or has failed.
func (s *Steps) Expired() bool { return s.Failed() || s.Run.Expired() }

// Name numbers the steps of one name from the second on: "cuts", "cuts-2", "cuts-3".
func (s *Steps) Name(step string) string {
	s.names[step]++
	if s.names[step] == 1 {
		return step
	}
	return step + "-" + strconv.Itoa(s.names[step])
}

// NextStream returns a stream of random numbers that no search of the run has taken, from 1.
func (s *Steps) NextStream() uint64 {
	s.streams++
	return s.streams
}

// RestartStreams makes the searches that follow draw the numbers that they would in a run of their own.
func (s *Steps) RestartStreams() { s.streams = 0 }

// Solve solves a stage that proves nothing about the whole problem by itself. After an error it has no point and no status.
func (s *Steps) Solve(stage gen.Stage) (point gen.Solution) {
	if !s.Failed() {
		stage.Name = s.Name(stage.Name)
		point, s.err = s.Run.Solve(stage)
	}
	return point
}

// Overruns explains an infeasible stage, as gen.Run's does.
func (s *Steps) Overruns(stage gen.Stage, limits []gen.Limit) (overruns []string) {
	if !s.Failed() {
		overruns, s.err = s.Run.Overruns(stage, limits)
	}
	return overruns
}

// Timed journals a search, as gen.Timed does, and numbers its name. After an error the search gets no time.
func Timed[T any](s *Steps, name string, share float64, search func(context.Context) T) (found T) {
	if !s.Failed() {
		var err error
		found, err = gen.Timed(s.Run, s.Name(name), share, search)
		s.Fail(err)
	}
	if !s.Failed() {
		return found
	}
	ended, end := context.WithCancel(context.Background())
	end()
	return search(ended)
}

// Threads returns the number of threads that a run asks for, where 0 means every core. It is never more than the cores.
func Threads(run *gen.Run) int {
	cores := runtime.GOMAXPROCS(0)
	return min(cores, cmp.Or(run.Settings.Threads, cores))
}
