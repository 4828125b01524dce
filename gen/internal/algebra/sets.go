package algebra

import (
	"errors"
	"reflect"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
)

// Weighted is an index whose term has a coefficient. A sum over a []Weighted
// multiplies each term by its weight.
type Weighted struct {
	Index  string
	Weight float64
}

// Weigh gives the label of each item a weight.
func Weigh[T any](labels []string, items []T, weight func(T) float64) []Weighted {
	return lists.Map(lists.UpTo(len(items)), func(i int) Weighted { return Weighted{labels[i], weight(items[i])} })
}

// Junction is a node with the indices of the arcs that leave and enter it.
type Junction struct {
	Label   string
	Out, In []string
}

// Commodity is one flow to conserve. Supply is by node label: positive where the
// flow starts, negative where it ends, and absent elsewhere.
type Commodity struct {
	Label  string
	Supply map[string]float64
}

// junction and commodity are a Junction and a Commodity, or any type that embeds one.
type (
	junction  interface{ arcs() (out, in []string) }
	commodity interface{ supply() map[string]float64 }
)

func (j Junction) arcs() (out, in []string)    { return j.Out, j.In }
func (c Commodity) supply() map[string]float64 { return c.Supply }

// flows is the argument of the shared "conservation" block.
type flows struct {
	Row, Variable      string
	Commodities, Nodes any
}

func newFlows(row, variable string, commodities, nodes any) (flows, error) {
	if !isListOf[commodity](commodities) || !isListOf[junction](nodes) {
		return flows{}, errors.New("after the row and the variable come a list of commodities, such as .Demands, and one of junctions, such as .Nodes")
	}
	return flows{row, variable, commodities, nodes}, nil
}

func isListOf[T any](list any) bool {
	t := reflect.TypeOf(list)
	return t != nil && t.Kind() == reflect.Slice && t.Elem().Implements(reflect.TypeFor[T]())
}

// Total adds up in order, so that the result is the same on every processor.
func Total[T int | float64](values []T) (sum T) {
	for _, value := range values {
		sum += value
	}
	return sum
}
