package gen

import (
	"fmt"
	"math"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// A row is wide if some of its coefficients are negligible beside its largest, as when
// a demand of 1 kbit/s shares a lightpath of 10 Gbit/s. A solver then cannot tell a whole
// number from a fraction that carries that demand, and its presolve and cuts go wrong:
// it may call a dearer design optimal, or a sound model infeasible.

// negligibleIn returns the size up to which a coefficient of the row is negligible, or 0 if none is.
func (m *Model) negligibleIn(i int) float64 {
	coefficients := m.rowSpan(i)
	if limit := tolerance.Negligible * coefficients.most; coefficients.least <= limit {
		return limit
	}
	return 0
}

// HasIntegers reports whether any column must take a whole value.
func (m *Model) HasIntegers() bool {
	for _, c := range m.columns.all() {
		if c.integer {
			return true
		}
	}
	return false
}

// WideRow describes the first row whose coefficients are too far apart for a solver's
// proof to count, or is empty. A linear program has none.
func (m *Model) WideRow() string {
	if m.sizes.least > tolerance.Negligible*m.sizes.most || !m.HasIntegers() {
		return ""
	}
	for i := range m.Rows() {
		if m.negligibleIn(i) > 0 {
			coefficients := m.rowSpan(i)
			return fmt.Sprintf("row %s has coefficients from %.3g to %.3g", m.rowNames.at(i), coefficients.least, coefficients.most)
		}
	}
	return ""
}

// Narrowed returns a relaxation of the model without wide rows: the same columns, with each
// negligible term replaced by the value that is kindest to its row. A bound on the
// relaxation, and its infeasibility, hold for the model. Its points may not.
func (m *Model) Narrowed() *Model {
	narrowed := *m
	narrowed.rows, narrowed.entryColumns, narrowed.entryValues = paged[row]{}, paged[int32]{}, paged[float64]{}
	for i, original := range m.rows.all() {
		negligible := m.negligibleIn(i)
		r, binds := m.narrowedRow(i, *original, negligible)
		for k, end := m.entries(i); k < end && binds; k++ {
			if j, coefficient := m.entry(k); math.Abs(coefficient) > negligible {
				narrowed.addEntry(j, coefficient)
			}
		}
		r.end = int32(narrowed.Nonzeros())
		narrowed.rows.add(r)
	}
	return &narrowed
}

// narrowedRow returns the sense and right side that the row's other terms must keep to.
// It does not bind if the negligible terms could make up for anything.
func (m *Model) narrowedRow(i int, r row, negligible float64) (narrowed row, binds bool) {
	if negligible == 0 {
		return r, true
	}
	least, most := 0.0, 0.0
	for k, end := m.entries(i); k < end; k++ {
		j, coefficient := m.entry(k)
		if c := m.columns.at(j); math.Abs(coefficient) <= negligible {
			atLower, atUpper := float64(coefficient*c.lower), float64(coefficient*c.upper)
			least, most = least+min(atLower, atUpper), most+max(atLower, atUpper)
		}
	}
	// An equation keeps the side that moves less.
	if r.sense == atMost || r.sense == equal && math.Abs(least) <= math.Abs(most) {
		narrowed = row{sense: atMost, rhs: r.rhs - least}
	} else {
		narrowed = row{sense: atLeast, rhs: r.rhs - most}
	}
	if math.IsInf(narrowed.rhs, 0) {
		return row{sense: atMost}, false
	}
	return narrowed, true
}

// CheckSmallTerms names the first row that a point breaks by its negligible terms. Check
// would let it pass, though it may carry a small demand on a lightpath that is not there.
func (m *Model) CheckSmallTerms(values []float64) error {
	for i, r := range m.rows.all() {
		negligible := m.negligibleIn(i)
		if negligible == 0 {
			continue
		}
		small, rest, largest := 0.0, 0.0, 0.0
		for k, end := m.entries(i); k < end; k++ {
			j, coefficient := m.entry(k)
			term := float64(coefficient * values[j])
			largest = max(largest, math.Abs(term))
			if math.Abs(coefficient) > negligible {
				rest += term
			} else if math.Abs(values[j]) > FeasibilityTolerance {
				small += term
			}
		}
		if r.excess(rest+small)-r.excess(rest) > tolerance.Negligible/2*largest {
			return fmt.Errorf("row %s is violated by its smallest terms, which come to %.3g", m.rowNames.at(i), small)
		}
	}
	return nil
}

// excess is by how much a left side breaks the row.
func (r row) excess(activity float64) float64 {
	if r.holds(activity, 0) {
		return 0
	}
	return math.Abs(activity - r.rhs)
}

// LoosenBound allows for the solvers' absolute gap in a bound on an objective that is
// small even after Rescale, as where one cost is prohibitive and the others are tiny.
func (m *Model) LoosenBound(bound float64) float64 {
	const smallCost = 100 * tolerance.AbsoluteGap
	if bound == 0 || math.Abs(bound) >= smallObjective || m.costSpan().least >= smallCost || !m.HasIntegers() {
		return bound
	}
	return bound - tolerance.AbsoluteGap
}
