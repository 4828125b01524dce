// Package parallel runs the searches of a heuristic on several threads.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each does the tasks 0 to tasks-1 on up to so many threads, of which the caller's is one.
func Each(threads, tasks int, do func(task int)) {
	var taken atomic.Int64
	work := func() {
		for {
			task := int(taken.Add(1)) - 1
			if task >= tasks {
				return
			}
			do(task)
		}
	}
	var others sync.WaitGroup
	for range min(threads, tasks) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// Best runs one search on each thread, and returns the best result. Of equal ones it
// returns that of the lowest thread, so the order in which they end does not matter.
func Best[T any](threads int, search func(thread int) T, better func(a, b T) bool) T {
	results := make([]T, max(1, threads))
	Each(len(results), len(results), func(thread int) { results[thread] = search(thread) })
	best := results[0]
	for _, result := range results[1:] {
		if better(result, best) {
			best = result
		}
	}
	return best
}
