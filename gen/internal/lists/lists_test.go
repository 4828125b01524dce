package lists

import (
	"fmt"
	"testing"
)

func TestOperations(t *testing.T) {
	odd := Where(UpTo(8), func(n int) bool { return n%2 == 1 })
	grid := Grid[int](2, 2)
	grid[0] = append(grid[0], 9)
	for _, c := range [][2]string{
		{fmt.Sprint(odd), "[1 3 5 7]"},
		{fmt.Sprint(At(odd, []int{3, 0})), "[7 1]"},
		{fmt.Sprint(GroupBy(odd, func(n int) int { return n % 3 })), "[[1 7] [3] [5]]"},
		{fmt.Sprint(Sum(odd, func(n int) int { return n * n })), "84"},
		{fmt.Sprint(Without(UpTo(4), 1)), "[0 3 2]"},
		{fmt.Sprint(Places(5, func(n int) bool { return n > 2 })), "[3 4]"},
		{fmt.Sprint(FlatMap([]int{1, 2}, UpTo)), "[0 0 1]"},
		{fmt.Sprint(Ascending(odd, func(n int) int { return n % 3 })), "[3 1 7 5]"},
		{fmt.Sprint(Descending(odd, func(n int) int { return n % 3 })), "[5 1 7 3]"},
		{fmt.Sprint(Distinct([]int{4, 1, 4})), "[1 4]"},
		{fmt.Sprint(grid), "[[0 0 9] [0 0]]"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
