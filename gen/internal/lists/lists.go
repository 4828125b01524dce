// Package lists holds the operations on slices that the standard library lacks. None
// depends on the order of a map, so models repeat byte for byte.
package lists

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// UpTo lists the numbers from 0 to n-1.
func UpTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// Where returns the items that pass a test, in a new list.
func Where[T any](items []T, test func(T) bool) []T {
	var passed []T
	for _, item := range items {
		if test(item) {
			passed = append(passed, item)
		}
	}
	return passed
}

// Places returns the numbers from 0 to n-1 that pass a test.
func Places(n int, test func(place int) bool) []int { return Where(UpTo(n), test) }

// Map returns what a function makes of each item.
func Map[T, U any](items []T, of func(T) U) []U {
	mapped := make([]U, len(items))
	for i, item := range items {
		mapped[i] = of(item)
	}
	return mapped
}

// FlatMap joins the lists that a function makes of each item.
func FlatMap[T, U any](items []T, of func(T) []U) []U { return slices.Concat(Map(items, of)...) }

// Ascending returns the items by a key, in a new list. Those of one key keep their order.
func Ascending[T any, K cmp.Ordered](items []T, key func(T) K) []T {
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(key(a), key(b)) })
}

// Descending is Ascending with the largest key first.
func Descending[T any, K cmp.Ordered](items []T, key func(T) K) []T {
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(key(b), key(a)) })
}

// Distinct returns each number once, in ascending order.
func Distinct(numbers []int) []int { return slices.Compact(slices.Sorted(slices.Values(numbers))) }

// At returns the items at some places of a list.
func At[T any](items []T, places []int) []T {
	return Map(places, func(place int) T { return items[place] })
}

// Sum adds up a value of each item. The cast keeps a product in the function from fusing with the sum.
func Sum[T any, N int | float64](items []T, of func(T) N) (sum N) {
	for _, item := range items {
		sum += N(of(item)) //nolint:unconvert // see above
	}
	return sum
}

// GroupBy groups the items of one key, in the order of their first appearance.
func GroupBy[T any, K comparable](items []T, keyOf func(T) K) [][]T {
	var groups [][]T
	index := map[K]int{}
	for _, item := range items {
		key := keyOf(item)
		if _, known := index[key]; !known {
			index[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], item)
	}
	return groups
}

// Grid returns a table of zero values.
func Grid[T any](rows, columns int) [][]T {
	cells, grid := make([]T, rows*columns), make([][]T, rows)
	for row := range grid {
		grid[row], cells = cells[:columns:columns], cells[columns:]
	}
	return grid
}

// Pick returns a random item of a list that is not empty.
func Pick[T any](random *rand.Rand, items []T) T { return items[random.IntN(len(items))] }

// Without takes an item out of a list in place, and puts the last one where it was.
func Without[T comparable](items []T, item T) []T {
	last := len(items) - 1
	if items[last] != item { // it mostly is, where a search takes a change back
		items[slices.Index(items, item)] = items[last]
	}
	return items[:last]
}

// Cutter returns a function that cuts one part after another from a list.
func Cutter[T any](list []T) func(length int) []T {
	return func(length int) []T {
		part := list[:length]
		list = list[length:]
		return part
	}
}
