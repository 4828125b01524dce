package gen

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// MaxNonzeros is the size past which a model is refused. One that large takes
// about 4 GB to write, and no open solver would finish with it.
const MaxNonzeros = 50_000_000

var errTooLarge = fmt.Errorf("the model has over %d million nonzeros, which is the limit; "+
	"use --model tuned, or --solver none for the heuristic alone", MaxNonzeros/1_000_000)

// Names that the model writers use, and words that some reader takes for syntax.
const (
	constantVariable = "one_"
	objectiveRow     = "objective_"
)

var reservedNames = []string{
	objectiveRow, "name", "rhs", "bnd", "marker", "free", "such", "to", "that", "st.", "integer",
	"semi", "semis", "sos", "rows", "columns", "ranges", "endata", "objsense",
}

// builder assembles a Model from the parser's terms.
type builder struct {
	model        *Model
	written      bool // the text is a model file, whose names were checked before they were shortened
	hasObjective bool
	mayCancel    bool // the current row may have a term of zero
	rowName      []byte
	rowSense     sense
	rowBegin     int
	constant     float64 // of the current row's left side, or of the objective
}

func (b *builder) checkName(name []byte) error {
	if b.written {
		return nil
	}
	if first := name[0] | 0x20; (first == 'i' || first == 'n') && len(name) >= 3 &&
		(strings.EqualFold(string(name[:3]), "inf") || strings.EqualFold(string(name[:3]), "nan")) {
		return fmt.Errorf("solvers read the start of %s as a number; choose another name", name)
	}
	open := bytes.IndexByte(name, '(')
	if (open >= 0) != (name[len(name)-1] == ')') {
		return fmt.Errorf("%s has unbalanced brackets; a name holds only letters, digits and _.(),", name)
	}
	if open < 0 {
		word := strings.ToLower(string(name))
		if _, heading := headings[word]; heading || slices.Contains(reservedNames, word) {
			return fmt.Errorf("%s is a reserved word in model files; choose another name", name)
		}
	}
	if len(name) == maxNameLength && bytes.Contains(name, []byte("..")) && name[len(name)-1] != ')' {
		return fmt.Errorf(`%s has the form of a shortened name; leave out ".."`, name)
	}
	return nil
}

func (b *builder) column(name *token) (int, *column, error) {
	m := b.model
	j, added := m.columnNames.intern(name.text, name.hash)
	if !added {
		c := m.columns.at(j)
		c.settled = true
		return j, c, nil
	}
	if m.columns.add(column{upper: math.Inf(1)}); j >= MaxNonzeros {
		return j, m.columns.at(j), errTooLarge
	}
	return j, m.columns.at(j), b.checkName(name.text)
}

func (b *builder) declare(name *token) (*column, error) {
	_, c, err := b.column(name)
	c.settled = true
	return c, err
}

func (b *builder) declareInteger(name *token, binary bool) error {
	c, err := b.declare(name)
	c.integer, c.declaredInteger, c.binary = true, true, c.binary || binary
	return err
}

func (c *column) limit(s sense, value float64) {
	if s != atMost {
		c.lower = value
	}
	if s != atLeast {
		c.upper = value
	}
}

func (s sense) reversed() sense {
	switch s {
	case atMost:
		return atLeast
	case atLeast:
		return atMost
	default:
		return s
	}
}

func (b *builder) addTerm(name *token, coefficient float64, inObjective bool) error {
	j, c, err := b.column(name)
	m := b.model
	switch {
	case err != nil:
		return err
	case math.IsInf(coefficient, 0):
		return fmt.Errorf("%s has an infinite coefficient", name.text)
	case inObjective:
		c.cost += m.Sign() * coefficient
	case int(c.lastEntry) > b.rowBegin:
		sum := m.entryValues.at(int(c.lastEntry) - 1)
		*sum += coefficient
		if math.Abs(*sum) <= tolerance.Residue*math.Abs(coefficient) {
			*sum = 0
		}
		m.sizes.add(*sum)
		b.mayCancel = true
	case m.Nonzeros() >= MaxNonzeros:
		return errTooLarge
	default:
		m.addEntry(j, coefficient)
		c.lastEntry, b.mayCancel = int32(m.Nonzeros()), b.mayCancel || math.Abs(coefficient) <= tolerance.Zero
	}
	return nil
}

func (b *builder) endObjective() error {
	constant := b.constant
	b.constant = 0
	if math.IsInf(constant, 0) || math.IsNaN(constant) {
		return errors.New("the objective has an infinite constant")
	}
	if constant != 0 {
		_, one := b.one()
		one.cost += b.model.Sign() * constant
	}
	return nil
}

// one returns the column that is fixed at 1.
func (b *builder) one() (int, *column) {
	name := []byte(constantVariable)
	j, c, _ := b.column(&token{text: name, hash: hashName(name)}) // the name is valid
	c.lower, c.upper, c.settled = 1, 1, true
	return j, c
}

// dropEntries removes all of the current row's terms, or those that are zero but for
// rounding. A coefficient that is merely tiny stays.
func (b *builder) dropEntries(all bool) {
	m, end := b.model, b.rowBegin
	largest := 0.0
	for k := b.rowBegin; k < m.Nonzeros(); k++ {
		largest = max(largest, math.Abs(*m.entryValues.at(k)))
	}
	residue := min(tolerance.Residue*largest, tolerance.Zero)
	for k := b.rowBegin; k < m.Nonzeros(); k++ {
		j, coefficient := m.entry(k)
		m.columns.at(j).lastEntry = 0
		if !all && math.Abs(coefficient) > residue {
			*m.entryColumns.at(end), *m.entryValues.at(end) = int32(j), coefficient
			end++
		}
	}
	m.entryColumns.length, m.entryValues.length, b.mayCancel = end, end, false
}

// endRow drops cancelled terms, and the row itself if it can never bind.
func (b *builder) endRow() error {
	m, name := b.model, b.rowName
	r := row{sense: b.rowSense, rhs: 0 - b.constant}
	b.rowName, b.constant = b.rowName[:0], 0
	unlimited := r.sense == atMost && math.IsInf(r.rhs, 1) || r.sense == atLeast && math.IsInf(r.rhs, -1)
	if !unlimited && !(math.Abs(r.rhs) <= largestNumber) {
		return fmt.Errorf("row %s has the right side %v", name, r.rhs)
	}
	if b.mayCancel || unlimited {
		b.dropEntries(unlimited)
	}
	end := m.Nonzeros()
	if end == b.rowBegin {
		if r.holds(0, tolerance.Arithmetic) {
			return nil
		}
		m.contradiction = fmt.Sprintf("row %s has no terms, yet must be %v %v", name, r.sense, r.rhs)
	}
	if _, added := m.rowNames.intern(name, hashName(name)); !added {
		return fmt.Errorf("two rows are named %s", name)
	}
	r.end, b.rowBegin = int32(end), end
	m.rows.add(r)
	return b.checkName(name)
}

// addOwnRow restates as a row what some reader would refuse in another form.
func (b *builder) addOwnRow(j int, s sense, rhs float64) {
	m := b.model
	for name := []byte("bound_" + strconv.Itoa(j)); ; name = append(name, '_') {
		if _, added := m.rowNames.intern(name, hashName(name)); added {
			break
		}
	}
	m.addEntry(j, 1)
	m.rows.add(row{sense: s, rhs: rhs, end: int32(m.Nonzeros())})
}

// finish leaves a model that every reader takes alike: whole bounds on integers,
// no crossed bounds, and at least one row and column.
func (b *builder) finish() {
	m := b.model
	if m.Rows() == 0 || m.Columns() == 0 {
		j, _ := b.one()
		b.addOwnRow(j, equal, 1)
	}
	for j, c := range m.columns.all() {
		if c.binary {
			c.lower, c.upper = max(c.lower, 0), min(c.upper, 1)
		}
		if c.integer {
			c.lower, c.upper = math.Ceil(c.lower-tolerance.Arithmetic), math.Floor(c.upper+tolerance.Arithmetic)
		}
		if c.lower > c.upper {
			m.contradiction = fmt.Sprintf("%s has no value from %v to %v", m.columnNames.at(j), c.lower, c.upper)
			b.addOwnRow(j, atMost, c.upper)
			c.upper = c.lower
		}
		if !c.settled {
			m.undeclared = append(m.undeclared, j)
		}
	}
}
