package algebra

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"text/template"
)

// Functions returns the helpers that templates may call. In the first five, each
// index after the variable's name is a label, a number, a list of labels or a list
// of Weighted; lists multiply out. They take "any" because templates are untyped.
//
//	sum "x" .A $b         + x(a1,b) + x(a2,b)
//	minus "x" .A          - x(a1) - x(a2)
//	times 2.5 "x" .A      + 2.5 x(a1) + 2.5 x(a2)
//	list "x" .A           x(a1) x(a2), for Generals and Binaries
//	between 0 4 "x" .A    0 <= x(a1) <= 4 on a line each, for Bounds
//	netflow "x" $k $node  x(k,a) summed over the arcs that leave a Junction, less those that enter it
func Functions() template.FuncMap {
	return template.FuncMap{
		"sum":   func(family string, indices ...any) (string, error) { return terms(1, family, indices) },
		"minus": func(family string, indices ...any) (string, error) { return terms(-1, family, indices) },
		"times": func(factor any, family string, indices ...any) (string, error) {
			coefficient, err := Number(factor)
			if err != nil {
				return "", err
			}
			return terms(coefficient, family, indices)
		},
		"list": func(family string, indices ...any) (string, error) {
			return expand(expansion{family: family, before: "\n "}, 1, indices)
		},
		"between": between,
		"netflow": netflow,
		"flows":   newFlows,
		"rows":    newRows,
		"add":     binary(func(a, b float64) float64 { return a + b }),
		"sub":     binary(func(a, b float64) float64 { return a - b }),
		"mul":     binary(func(a, b float64) float64 { return a * b }),
		"div":     binary(func(a, b float64) float64 { return a / b }),
		"min":     binary(math.Min),
		"max":     binary(math.Max),
		"neg":     unary(func(a float64) float64 { return -a }),
		"ceil":    unary(math.Ceil),
		"floor":   unary(math.Floor),
	}
}

func terms(coefficient float64, family string, indices []any) (string, error) {
	text, err := expand(expansion{family: family, signed: true}, coefficient, indices)
	if text == "" {
		text = " + 0"
	}
	return text, err
}

// netflow does the work of two sums in one call, as it is by far the most frequent. It checks
// the node's type itself, since the template package would compare method tables in each call.
func netflow(family, index string, node any) (string, error) {
	j, isJunction := node.(junction)
	if !isJunction {
		return "", fmt.Errorf("expected a junction, such as one of .Nodes, not %T", node)
	}
	out, in := j.arcs()
	arcs := len(out) + len(in)
	if arcs == 0 {
		return " + 0", nil
	}
	var buffer [64]byte
	prefix := append(append(append(append(append(buffer[:0], " + "...), family...), '('), index...), ',')
	size := arcs * (len(prefix) + 1)
	for _, side := range [2][]string{out, in} {
		for _, arc := range side {
			size += len(arc)
		}
	}
	var text strings.Builder
	text.Grow(size)
	for _, side := range [2][]string{out, in} {
		for _, arc := range side {
			text.Write(prefix)
			text.WriteString(arc)
			text.WriteByte(')')
		}
		prefix[1] = '-'
	}
	return text.String(), nil
}

func between(lower, upper any, family string, indices ...any) (string, error) {
	from, err := Number(lower)
	if err != nil {
		return "", err
	}
	to, err := Number(upper)
	if err != nil {
		return "", err
	}
	e := expansion{family: family, before: fmt.Sprintf("\n %v <= ", from), after: fmt.Sprintf(" <= %v", to)}
	text, err := expand(e, 1, indices)
	return text + "\n", err
}

// expansion writes one variable for each combination of its indices.
type expansion struct {
	family        string
	signed        bool
	before, after string
	*scratch
}

// mostBytes stops one call from filling the memory. The engine takes no longer line.
const mostBytes = 1 << 29

type scratch struct{ text, name []byte }

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func expand(e expansion, coefficient float64, indices []any) (string, error) {
	e.scratch = scratches.Get().(*scratch)
	defer scratches.Put(e.scratch)
	e.text = e.text[:0]
	e.name = append(e.name[:0], e.family...)
	err := e.walk(coefficient, indices)
	return string(e.text), err
}

func (e *expansion) walk(coefficient float64, indices []any) error {
	if len(indices) == 0 {
		e.write(coefficient)
		if len(e.text) > mostBytes {
			return fmt.Errorf("the indices of %s multiply out to over %d MB of text", e.family, mostBytes>>20)
		}
		return nil
	}
	switch index := indices[0].(type) {
	case string:
		return e.descend(index, coefficient, indices[1:])
	case int:
		return e.descend(strconv.Itoa(index), coefficient, indices[1:])
	case []string:
		for _, label := range index {
			if err := e.descend(label, coefficient, indices[1:]); err != nil {
				return err
			}
		}
	case []Weighted:
		for _, term := range index {
			if err := e.descend(term.Index, coefficient*term.Weight, indices[1:]); err != nil {
				return err
			}
		}
	default:
		labels, ok := LabelsOf(index)
		if !ok {
			return fmt.Errorf("an index of %s must be a label or a list of labels, not %T", e.family, index)
		}
		return e.walk(coefficient, append([]any{labels}, indices[1:]...))
	}
	return nil
}

// LabelsOf returns the labels of a list of them, of an element that prints as its label,
// or of a list of such elements.
func LabelsOf(index any) (labels []string, ok bool) {
	switch index := index.(type) {
	case string:
		return []string{index}, true
	case []string:
		return index, true
	case fmt.Stringer:
		return []string{index.String()}, true
	}
	if !isListOf[fmt.Stringer](index) {
		return nil, false
	}
	for _, element := range reflect.ValueOf(index).Seq2() {
		labels = append(labels, element.Interface().(fmt.Stringer).String())
	}
	return labels, true
}

func (e *expansion) descend(label string, coefficient float64, rest []any) error {
	length, separator := len(e.name), byte(',')
	if length == len(e.family) {
		separator = '('
	}
	e.name = append(append(e.name, separator), label...)
	err := e.walk(coefficient, rest)
	e.name = e.name[:length]
	return err
}

func (e *expansion) write(coefficient float64) {
	text := append(e.text, e.before...)
	if e.signed {
		text = AppendCoefficient(text, coefficient)
	}
	text = append(text, e.name...)
	if len(e.name) > len(e.family) {
		text = append(text, ')')
	}
	e.text = append(text, e.after...)
}

// AppendCoefficient appends what precedes a variable in LP text, such as " - 2.5 " or " + ".
func AppendCoefficient(to []byte, coefficient float64) []byte {
	sign := byte('+')
	if coefficient < 0 {
		sign = '-'
	}
	to = append(to, ' ', sign, ' ')
	switch size := math.Abs(coefficient); size {
	case 1:
		return to
	case 0: // an LP file lists every variable in its objective
		return append(to, '0', ' ')
	default:
		return append(AppendNumber(to, size), ' ')
	}
}

// AppendNumber appends the shortest text that reads back as the same number.
func AppendNumber(to []byte, value float64) []byte {
	if math.Abs(value) < 1e15 && value == math.Trunc(value) {
		return strconv.AppendInt(to, int64(value), 10)
	}
	return strconv.AppendFloat(to, value, 'g', -1, 64)
}

// Number reads a number of either of the types that a template has for them.
func Number(value any) (float64, error) {
	switch v := value.(type) {
	case float64:
		return v, nil
	case int:
		return float64(v), nil
	default:
		return 0, fmt.Errorf("expected a number, not %T", value)
	}
}

func unary(f func(float64) float64) func(any) (float64, error) {
	return func(a any) (float64, error) {
		x, err := Number(a)
		return f(x), err
	}
}

func binary(f func(a, b float64) float64) func(a, b any) (float64, error) {
	return func(a, b any) (float64, error) {
		x, err := Number(a)
		if err != nil {
			return 0, err
		}
		y, err := Number(b)
		return f(x, y), err
	}
}
