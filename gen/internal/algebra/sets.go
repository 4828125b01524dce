package algebra

// Weighted is an index whose term has a coefficient. A sum over a []Weighted
// multiplies each term by its weight.
type Weighted struct {
	Index  string
	Weight float64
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

// flows is the argument of the shared "conservation" block.
type flows struct {
	Row, Variable string
	Commodities   []Commodity
	Nodes         []Junction
}

// Total adds up in order, so that the result is the same on every processor.
func Total[T int | float64](values []T) (sum T) {
	for _, value := range values {
		sum += value
	}
	return sum
}
