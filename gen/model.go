package gen

import (
	"fmt"
	"math"
	"strconv"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// maxNameLength is safe in every reader, with room to spare.
const maxNameLength = 64

const slackVariable = "slack_"

type sense byte

const (
	atMost  sense = 'L'
	atLeast sense = 'G'
	equal   sense = 'E'
)

func (s sense) String() string {
	switch s {
	case atMost:
		return "<="
	case atLeast:
		return ">="
	default:
		return "="
	}
}

type column struct {
	cost, lower, upper float64
	integer            bool
	// The rest serves the builder, and is here to share the column's cache line.
	binary          bool
	declaredInteger bool  // even if the model is relaxed
	settled         bool  // declared, or seen more than once
	lastEntry       int32 // plus one; it finds a repeat within the current row
}

type row struct {
	rhs   float64
	end   int32 // of its entries, which begin where the previous row's end
	sense sense
}

// Model is a sparse mixed-integer program. It always minimises and has no
// objective constant: a maximisation is negated, and a constant rides on a column
// fixed at 1. Columns are in order of first appearance.
type Model struct {
	columnNames, rowNames nameTable
	columns               paged[column]
	rows                  paged[row]
	entryColumns          paged[int32]
	entryValues           paged[float64]
	// sizes spans every coefficient that a row has ever had. In most models it shows
	// that no row needs a closer look.
	sizes   span
	negated bool
	// scaleExponent is the power of ten by which the template's costs were multiplied.
	scaleExponent int
	// contradiction is set if the model is infeasible on its face.
	contradiction string
	undeclared    []int
	metrics       []metric
}

// Columns returns the number of variables.
func (m *Model) Columns() int { return m.columns.length }

// Rows returns the number of constraints.
func (m *Model) Rows() int { return m.rows.length }

// Nonzeros returns the number of constraint coefficients.
func (m *Model) Nonzeros() int { return m.entryColumns.length }

// Integer reports whether a column must take a whole value.
func (m *Model) Integer(column int) bool { return m.columns.at(column).integer }

// ColumnNames returns the names that model files give the columns, in order.
func (m *Model) ColumnNames() []string {
	names := make([]string, m.Columns())
	var buffer []byte
	for j := range names {
		buffer = appendFileName(buffer[:0], &m.columnNames, j)
		names[j] = string(buffer)
	}
	return names
}

// appendFileName shortens an overlong name and ends it with "..index", a form that
// checkName refuses, so the result is unique.
func appendFileName(to []byte, names *nameTable, index int) []byte {
	name := names.at(index)
	if len(name) <= maxNameLength {
		return append(to, name...)
	}
	suffix := ".." + strconv.Itoa(index)
	return append(append(to, name[:maxNameLength-len(suffix)]...), suffix...)
}

// Objective returns the value that the model minimises, at one value per column.
func (m *Model) Objective(values []float64) float64 {
	total := 0.0
	for j, c := range m.columns.all() {
		total += float64(c.cost * values[j])
	}
	return total
}

// TightenBound rounds a lower bound up if the objective can only be a whole number.
func (m *Model) TightenBound(bound float64) float64 {
	for _, c := range m.columns.all() {
		if c.cost != 0 && (!c.integer || c.cost != math.Round(c.cost)) {
			return bound
		}
	}
	return max(bound, math.Ceil(bound-tolerance.DualBound*max(1, math.Abs(bound))))
}

// Values spreads a point over the columns, leaving out names that the model lacks.
func (m *Model) Values(point Point) []float64 {
	values := make([]float64, m.Columns())
	for j, c := range m.columns.all() {
		if c.lower == c.upper {
			values[j] = c.lower
		}
	}
	for name, value := range point {
		if j, ok := m.columnNames.find([]byte(name)); ok {
			values[j] = value
		}
	}
	return values
}

// Point returns the nonzero values by their names in the template.
func (m *Model) Point(values []float64) Point {
	point := Point{}
	for j, value := range values {
		if value != 0 {
			point[string(m.columnNames.at(j))] = value
		}
	}
	return point
}

func (m *Model) entries(i int) (begin, end int) {
	if i > 0 {
		begin = int(m.rows.at(i - 1).end)
	}
	return begin, int(m.rows.at(i).end)
}

func (m *Model) entry(k int) (column int, coefficient float64) {
	return int(*m.entryColumns.at(k)), *m.entryValues.at(k)
}

func (m *Model) addEntry(column int, coefficient float64) {
	m.entryColumns.add(int32(column))
	m.entryValues.add(coefficient)
	m.sizes.add(coefficient)
}

// Check tests a point against integrality, bounds and rows, and names the first
// that it breaks. It returns a copy with integers rounded and noise cleared.
func (m *Model) Check(values []float64) ([]float64, error) {
	if len(values) != m.Columns() {
		return nil, fmt.Errorf("the point has %d values, but the model has %d variables", len(values), m.Columns())
	}
	clean := make([]float64, len(values))
	for j, value := range values {
		c, name := m.columns.at(j), m.columnNames.at(j)
		slack := FeasibilityTolerance * max(1, math.Abs(value))
		switch {
		case math.IsNaN(value) || math.IsInf(value, 0):
			return nil, fmt.Errorf("%s is %v", name, value)
		case c.integer && math.Abs(value-math.Round(value)) > tolerance.Integrality:
			return nil, fmt.Errorf("%s is %v, but must be a whole number", name, value)
		case value < c.lower-slack || value > c.upper+slack:
			return nil, fmt.Errorf("%s is %v, outside its bounds %v to %v", name, value, c.lower, c.upper)
		case c.integer || math.Abs(value) < tolerance.Zero:
			value = math.Round(value)
		}
		clean[j] = min(max(value, c.lower), c.upper)
	}
	for i, r := range m.rows.all() {
		activity, scale := 0.0, 1.0
		for k, end := m.entries(i); k < end; k++ {
			j, coefficient := m.entry(k)
			term := float64(coefficient * clean[j])
			activity += term
			if m.columns.at(j).integer { // exact once rounded, so it earns the row no tolerance but arithmetic's
				term *= tolerance.Arithmetic / FeasibilityTolerance
			}
			scale = max(scale, math.Abs(term))
		}
		if !r.holds(activity, FeasibilityTolerance*scale) {
			return nil, fmt.Errorf("row %s is violated: its left side is %.10g, but must be %v %.10g",
				m.rowNames.at(i), activity, r.sense, r.rhs)
		}
	}
	return clean, nil
}

func (r row) holds(activity, slack float64) bool {
	return (r.sense == atLeast || activity <= r.rhs+slack) && (r.sense == atMost || activity >= r.rhs-slack)
}

// Contradiction says why the model is infeasible on its face, by crossed bounds
// or a row without terms, or is empty. Solvers disagree about such models.
func (m *Model) Contradiction() string { return m.contradiction }

// Undeclared lists the variables that occur in one row and nowhere else, as a misspelt one would.
func (m *Model) Undeclared() []string {
	names := make([]string, len(m.undeclared))
	for i, j := range m.undeclared {
		names[i] = string(m.columnNames.at(j))
	}
	return names
}
