package parallel

import (
	"sync"
	"testing"
)

func TestEachDoesEveryTaskOnce(t *testing.T) {
	for threads := range 5 {
		for tasks := range 9 {
			done := make([]int, tasks)
			Each(threads, tasks, func(task int) { done[task]++ })
			for task, times := range done {
				if times != 1 {
					t.Errorf("%d threads did task %d of %d %d times", threads, task, tasks, times)
				}
			}
		}
	}
}

func TestBestRunsAllSearchesAtOnceAndPrefersTheLowestThread(t *testing.T) {
	costs := []int{7, 3, 3, 5}
	var started sync.WaitGroup
	started.Add(len(costs))
	search := func(thread int) int {
		started.Done()
		started.Wait()
		return thread
	}
	best := Best(len(costs), search, func(a, b int) bool { return costs[a] < costs[b] })
	if best != 1 {
		t.Errorf("the best thread is %d, want 1", best)
	}
}
