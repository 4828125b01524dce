package own

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"text/template"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// functions returns the helpers that only an own model has. They take "any" because
// templates are untyped.
func (d *Data) functions() template.FuncMap {
	return template.FuncMap{
		// The declarations were read with the scenario.
		"param":  func(name string, _ ...any) any { return d.Params[name] },
		"option": func(string) string { return "" },

		"weighted": weighted,
		"upto":     upTo,
		"has":      has,
		// A sum of 0.1 and 0.2 lightpaths, ten times over, must round up to 3 and not to 4.
		"ceil":  func(x any) (float64, error) { return rounded(x, 1) },
		"floor": func(x any) (float64, error) { return rounded(x, -1) },
		// The standard comparisons refuse 2.0 against 2, and an element against its label.
		"eq": equalsAny,
		"ne": func(a, b any) (bool, error) {
			equal, err := equalsAny(a, b)
			return !equal, err
		},
		"lt": comparison(-1, -1), "le": comparison(-1, 0), "ge": comparison(0, 1), "gt": comparison(1, 1),
	}
}

// rounded rounds up for the direction 1 and down for -1, but not for the last digits' noise.
func rounded(x any, direction float64) (float64, error) {
	number, err := algebra.Number(x)
	if math.IsInf(number, 0) {
		return number, err
	}
	return direction*tolerance.Ceil(direction*number) + 0, err
}

// weighted weighs each element of a list by one of the user's numbers.
func weighted(list any, name string, otherwise ...float64) ([]algebra.Weighted, error) {
	type labelled interface {
		fmt.Stringer
		element() Element
	}
	t := reflect.TypeOf(list)
	if t == nil || t.Kind() != reflect.Slice || !t.Elem().Implements(reflect.TypeFor[labelled]()) {
		return nil, errors.New("weighted takes nodes, fibers or demands; for arcs, give it .OneWayFibers")
	}
	var terms []algebra.Weighted
	for _, value := range reflect.ValueOf(list).Seq2() {
		item := value.Interface().(labelled)
		written, given := item.element().Data[name]
		weight, isNumber := written.(float64)
		switch {
		case !given && len(otherwise) > 0:
			weight = otherwise[0]
		case !isNumber:
			return nil, fmt.Errorf("%s has no number %q under data; a default may follow the name", item.element().ID, name)
		}
		terms = append(terms, algebra.Weighted{Index: item.String(), Weight: weight})
	}
	return terms, nil
}

const mostCounted = 1_000_000

// count reads a whole number up to a limit.
func count(written any, most int) (int, error) {
	number, err := algebra.Number(written)
	if err != nil || number != math.Trunc(number) || number < 0 || number > float64(most) {
		return 0, fmt.Errorf("expected a whole number from 0 to %d, not %v", most, written)
	}
	return int(number), nil
}

// upTo returns the labels 1 to n.
func upTo(n any) ([]string, error) {
	last, err := count(n, mostCounted)
	numbers := make([]string, last)
	for i := range numbers {
		numbers[i] = algebra.Ordinal(i)
	}
	return numbers, err
}

// has reports whether a list holds any of some labels.
func has(list, wanted any) (bool, error) {
	held, isList := algebra.LabelsOf(list)
	sought, isLabel := algebra.LabelsOf(wanted)
	if !isList || !isLabel {
		return false, errors.New("has takes a list of labels, and a label or another list")
	}
	return slices.ContainsFunc(sought, func(label string) bool { return slices.Contains(held, label) }), nil
}

// compare orders two numbers, or two texts, truth values or elements by their text.
func compare(a, b any) (int, error) {
	x, errA := algebra.Number(a)
	y, errB := algebra.Number(b)
	switch {
	case errA == nil && errB == nil:
		return cmp.Compare(x, y), nil
	case isText(a) && isText(b):
		return cmp.Compare(fmt.Sprint(a), fmt.Sprint(b)), nil
	default:
		return 0, fmt.Errorf("cannot compare %v with %v; both must be numbers, or both labels", a, b)
	}
}

func isText(value any) bool {
	switch value.(type) {
	case string, bool, fmt.Stringer:
		return true
	default:
		return false
	}
}

func equalsAny(a any, others ...any) (bool, error) {
	if len(others) == 0 {
		return false, errors.New("eq needs two values to compare")
	}
	for _, b := range others {
		if order, err := compare(a, b); err != nil || order == 0 {
			return err == nil, err
		}
	}
	return false, nil
}

// comparison returns the test that two values' order is from least to most.
func comparison(least, most int) func(a, b any) (bool, error) {
	return func(a, b any) (bool, error) {
		order, err := compare(a, b)
		return order >= least && order <= most, err
	}
}
