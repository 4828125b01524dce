package gen

import (
	"math"
	"strconv"
	"strings"
)

// Solvers' tolerances are absolute, so they mean most where numbers are near 1.
// Numbers between these limits are left as the template wrote them.
const (
	// CBC takes a design that is better by less than 1e-5 for no better.
	smallObjective = 0.1
	// A row of such coefficients holds within the solvers' 1e-6 almost whatever the point.
	smallRow = 1e-4
	// Above this, the rounding of a sum reaches the solvers' 1e-7.
	largeNumber = 1e9
	// A row of nothing larger than this is the residue of arithmetic, not a choice of units.
	residueRow = 1e-15
)

// The powers of ten that rescaling aims at, or stops at.
const (
	aimForObjective = 2
	aimForLarge     = 5
	leastAfterward  = -2
	mostAfterward   = 8
	// An own model's smallest cost is raised to the first, as far as its largest stays below the second.
	leastOwnCost = -3
	mostOwnCost  = 6
)

// span is the range of the sizes of some nonzero numbers.
type span struct{ least, most float64 }

func (s *span) add(value float64) {
	size := math.Abs(value)
	if size > 0 && (size < s.least || s.least == 0) {
		s.least = size
	}
	if size > s.most { // faster than max, which must mind NaN
		s.most = size
	}
}

func powerOfTen(size float64) int { return int(math.Floor(math.Log10(size))) }

// shrinking returns the exponent that brings huge numbers down without losing the small ones.
func (s span) shrinking() int {
	if s.most <= largeNumber {
		return 0
	}
	return min(0, max(aimForLarge-powerOfTen(s.most), leastAfterward-powerOfTen(s.least)))
}

func (m *Model) costSpan() (costs span) {
	for _, c := range m.columns.all() {
		costs.add(c.cost)
	}
	return costs
}

func (m *Model) rowSpan(i int) (coefficients span) {
	for k, end := m.entries(i); k < end; k++ {
		coefficients.add(*m.entryValues.at(k))
	}
	return coefficients
}

// Rescale multiplies the objective, and each row, by a power of ten if its numbers are
// too small or too large for a solver's tolerances. The points and their order stay the
// same, and so does every byte of a model of ordinary numbers. See Factor.
func (m *Model) Rescale(stage Stage) {
	m.rescaleObjective(stage)
	if m.sizes.least >= smallRow && m.sizes.most <= largeNumber {
		return
	}
	for i := range m.Rows() {
		m.rescaleRow(i)
	}
}

func (m *Model) rescaleObjective(stage Stage) {
	costs := m.costSpan()
	if costs.most == 0 {
		return
	}
	// The optimum may be far below the largest cost, which a known point gives away.
	var values span
	values.add(costs.most)
	if stage.Attained != nil {
		values.add(*stage.Attained)
	}
	if stage.Start != nil && costs.least < smallObjective {
		values.add(m.Objective(m.Values(stage.Start)))
	}
	exponent := costs.shrinking()
	if values.least < smallObjective && costs.least < smallObjective {
		exponent = max(0, min(aimForObjective-powerOfTen(values.least), mostAfterward-powerOfTen(costs.most)))
	}
	// Solvers ignore a cost below 1e-7, though an own model may have any number of units to pay it on.
	raising := min(leastOwnCost-powerOfTen(costs.least), mostOwnCost-powerOfTen(costs.most))
	if stage.Own != nil && raising > 0 {
		exponent = max(exponent, raising)
	}
	if exponent == 0 {
		return
	}
	for _, c := range m.columns.all() {
		c.cost = shiftPoint(c.cost, exponent)
	}
	m.scaleExponent += exponent
}

func (m *Model) rescaleRow(i int) {
	r, coefficients := m.rows.at(i), m.rowSpan(i)
	exponent := coefficients.shrinking()
	if coefficients.most < smallRow && coefficients.most > residueRow {
		largest := max(coefficients.most, math.Abs(r.rhs))
		exponent = max(0, min(-powerOfTen(coefficients.most), mostAfterward-powerOfTen(largest)))
	}
	if exponent == 0 {
		return
	}
	r.rhs = shiftPoint(r.rhs, exponent)
	for k, end := m.entries(i); k < end; k++ {
		coefficient := m.entryValues.at(k)
		*coefficient = shiftPoint(*coefficient, exponent)
		m.sizes.add(*coefficient)
	}
}

// shiftPoint multiplies by a power of ten in decimal, so that 2e-9 becomes 2 and not 2.0000000000000004.
func shiftPoint(value float64, exponent int) float64 {
	if exponent == 0 || value == 0 {
		return value
	}
	digits, power, _ := strings.Cut(strconv.FormatFloat(value, 'e', -1, 64), "e")
	before, _ := strconv.Atoi(power) // both were just written as numbers
	shifted, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(before+exponent), 64)
	return shifted
}
