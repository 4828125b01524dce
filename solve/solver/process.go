package solver

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"
)

const (
	// maxLog caps what is kept of a log; its lines are still read.
	maxLog = 32 << 20
	// drainTime bounds the wait for output from children that outlive a solver.
	drainTime = time.Second
)

// process is one run of a solver's program.
type process struct {
	argv, env []string
	dir       string
	// deadline is when the solver is stopped; the zero time means never.
	deadline time.Time
	// patience says how long to wait between an interrupt and the kill; 0 kills at once.
	patience func() time.Duration
	// onLine is called with each line of output, and returns false to have the solver killed.
	onLine func(string) bool
}

// exit is how a process ended.
type exit struct {
	log        []byte
	state      *os.ProcessState
	elapsed    time.Duration
	peakMemory int64
	// stopped means that the solver was interrupted or killed from here.
	stopped bool
}

// run returns once the process and all that it started have ended. It calls
// onLine and patience on the caller's goroutine.
func (p process) run(ctx context.Context) (exit, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return exit{}, err
	}
	defer reader.Close() //nolint:errcheck // only read
	command := exec.Command(p.argv[0], p.argv[1:]...)
	command.Dir, command.Stdout, command.Stderr = p.dir, writer, writer
	command.Env = append(command.Environ(), p.env...)
	isolate(command)

	// Linux sends the parent-death signal when the thread that forked ends, so that
	// thread must stay ours for as long as the solver lives.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	began := time.Now()
	err = command.Start()
	_ = writer.Close()
	if err != nil {
		return exit{}, err
	}
	ended := make(chan time.Duration, 1)
	go func() {
		_ = command.Wait() // exit codes say little; the solution file decides
		ended <- time.Since(began)
	}()
	result := p.watch(ctx, command.Process, reader, ended)
	result.state = command.ProcessState
	result.peakMemory = max(result.peakMemory, finalPeakMemory(result.state))
	return result, nil
}

func (p process) watch(ctx context.Context, solver *os.Process, output *os.File, ended <-chan time.Duration) exit {
	var result exit
	var overdue, killTime, drained <-chan time.Time
	if !p.deadline.IsZero() {
		overdue = time.After(time.Until(p.deadline))
	}
	cancelled := ctx.Done()
	stop := func(patience time.Duration) {
		result.peakMemory = max(result.peakMemory, livePeakMemory(solver.Pid))
		result.stopped, overdue, cancelled = true, nil, nil
		if patience > 0 && interrupt(solver) == nil {
			killTime = time.After(patience)
		} else {
			kill(solver)
		}
	}
	quit := make(chan struct{})
	defer close(quit)
	chunks := readChunks(output, quit)
	var partial []byte
	for ended != nil || chunks != nil {
		select {
		case chunk, open := <-chunks:
			if !open {
				chunks = nil
			}
			if len(result.log) < maxLog {
				result.log = append(result.log, chunk...)
			}
			var wanted bool
			partial, wanted = p.feed(append(partial, chunk...))
			if ended != nil && !wanted {
				stop(0)
			} else if ended != nil {
				result.peakMemory = max(result.peakMemory, livePeakMemory(solver.Pid))
			}
		case <-overdue:
			stop(p.patience())
		case <-cancelled:
			stop(p.patience())
		case <-killTime:
			kill(solver)
		case result.elapsed = <-ended:
			kill(solver) // whatever it left behind in its group
			ended, overdue, cancelled, killTime, drained = nil, nil, nil, nil, time.After(drainTime)
		case <-drained:
			chunks = nil
		}
	}
	return result
}

// feed passes on the whole lines of text and returns the rest. A line that a kill
// cut short is never passed on, as its last number could be wrong.
func (p process) feed(text []byte) (rest []byte, wanted bool) {
	wanted = true
	for {
		line, rest, whole := bytes.Cut(text, []byte("\n"))
		if !whole {
			return text[:min(len(text), 1<<16)], wanted
		}
		wanted = p.onLine(strings.TrimSuffix(string(line), "\r")) && wanted
		text = rest
	}
}

func readChunks(output *os.File, quit <-chan struct{}) <-chan []byte {
	chunks := make(chan []byte)
	go func() {
		defer close(chunks)
		buffer := make([]byte, 1<<16)
		for {
			n, err := output.Read(buffer)
			if err != nil {
				return
			}
			select {
			case chunks <- bytes.Clone(buffer[:n]):
			case <-quit:
				return
			}
		}
	}()
	return chunks
}
