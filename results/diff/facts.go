package diff

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/design"
)

// facts holds what is true of each subject in one design, in no order and in words
// that name no lightpath by its id. Two designs are compared through their facts,
// so that numbering cannot make a difference.
type facts map[string][]string

func (f facts) add(subject, fact string) { f[subject] = append(f[subject], fact) }

// contrast returns, for each subject, the facts that hold in only one of the two.
func contrast(a, b facts) []Change {
	changes := []Change{}
	for _, subject := range union(a, b) {
		surplus := map[string]int{}
		for _, fact := range a[subject] {
			surplus[fact]++
		}
		for _, fact := range b[subject] {
			surplus[fact]--
		}
		var onlyA, onlyB []string
		for _, fact := range slices.SortedFunc(maps.Keys(surplus), design.CompareIDs) {
			if n := surplus[fact]; n > 0 {
				onlyA = append(onlyA, times(n, fact))
			} else if n < 0 {
				onlyB = append(onlyB, times(-n, fact))
			}
		}
		if len(onlyA)+len(onlyB) > 0 {
			changes = append(changes, Change{Subject: subject, A: strings.Join(onlyA, "; "), B: strings.Join(onlyB, "; ")})
		}
	}
	return changes
}

func times(n int, fact string) string {
	if n == 1 {
		return fact
	}
	return fmt.Sprintf("%d × %s", n, fact)
}

func contrastNumbers(a, b map[string]float64) []Change {
	changes := []Change{}
	for _, subject := range union(a, b) {
		x, inA := a[subject]
		y, inB := b[subject]
		switch {
		case !inA:
			changes = append(changes, Change{Subject: subject, B: number(y)})
		case !inB:
			changes = append(changes, Change{Subject: subject, A: number(x)})
		case !sameNumber(x, y):
			changes = append(changes, Change{Subject: subject, A: number(x), B: number(y), Detail: delta(x, y)})
		}
	}
	return changes
}

func union[V any](a, b map[string]V) []string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.SortFunc(keys, design.CompareIDs)
	return slices.Compact(keys)
}

func number(value float64) string { return strconv.FormatFloat(value, 'g', 10, 64) }

// gbps has fewer digits than number, since a split flow carries a solver's rounding.
func gbps(value float64) string { return strconv.FormatFloat(value, 'g', 7, 64) + " Gbps" }

func delta(a, b float64) string {
	if a == 0 {
		return fmt.Sprintf("%+.6g", b)
	}
	return fmt.Sprintf("%+.6g, %+.3g%%", b-a, 100*(b-a)/math.Abs(a))
}
