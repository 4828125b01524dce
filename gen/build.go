package gen

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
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
	hasObjective bool
	usage        []usage
	rowName      []byte
	rowSense     sense
	rowBegin     int
	constant     float64 // of the current row's left side, or of the objective
}

// usage is what the builder tracks of a column.
type usage struct {
	lastEntry int32 // plus one; it finds a repeat within the current row
	settled   bool  // declared, or seen more than once
	binary    bool
}

func checkName(name []byte) error {
	if len(name) >= 3 && (strings.EqualFold(string(name[:3]), "inf") || strings.EqualFold(string(name[:3]), "nan")) {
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

func (b *builder) column(name []byte) (int, error) {
	m := b.model
	j, added := m.columnNames.intern(name)
	if !added {
		b.usage[j].settled = true
		return j, nil
	}
	m.columns = append(roomFor(m.columns, 1), column{upper: math.Inf(1)})
	m.integer = append(roomFor(m.integer, 1), false)
	b.usage = append(roomFor(b.usage, 1), usage{})
	if j >= MaxNonzeros {
		return j, errTooLarge
	}
	return j, checkName(name)
}

func (b *builder) declare(name []byte) (*column, error) {
	j, err := b.column(name)
	b.usage[j].settled = true
	return &b.model.columns[j], err
}

func (b *builder) declareInteger(name []byte, binary bool) error {
	j, err := b.column(name)
	b.model.integer[j] = true
	b.usage[j].settled = true
	b.usage[j].binary = b.usage[j].binary || binary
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

func (b *builder) addTerm(name []byte, coefficient float64, inObjective bool) error {
	j, err := b.column(name)
	if err != nil {
		return err
	}
	m := b.model
	switch last := int(b.usage[j].lastEntry); {
	case math.IsInf(coefficient, 0):
		return fmt.Errorf("%s has an infinite coefficient", name)
	case inObjective:
		m.columns[j].cost += m.Sign() * coefficient
	case last > b.rowBegin:
		m.entryValues[last-1] += coefficient
	case m.Nonzeros() >= MaxNonzeros:
		return errTooLarge
	default:
		m.entryColumns = append(roomFor(m.entryColumns, 1), int32(j))
		m.entryValues = append(roomFor(m.entryValues, 1), coefficient)
		b.usage[j].lastEntry = int32(m.Nonzeros())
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
		b.one().cost += b.model.Sign() * constant
	}
	return nil
}

// one returns the column that is fixed at 1.
func (b *builder) one() *column {
	c, _ := b.declare([]byte(constantVariable)) // the name is valid
	c.lower, c.upper = 1, 1
	return c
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
	end := b.rowBegin
	for k := b.rowBegin; k < m.Nonzeros(); k++ {
		j := m.entryColumns[k]
		if b.usage[j].lastEntry = 0; !unlimited && math.Abs(m.entryValues[k]) > zeroTolerance {
			m.entryColumns[end], m.entryValues[end] = j, m.entryValues[k]
			end++
		}
	}
	m.entryColumns, m.entryValues = m.entryColumns[:end], m.entryValues[:end]
	if end == b.rowBegin {
		if r.holds(0, arithmeticTolerance) {
			return nil
		}
		m.contradiction = fmt.Sprintf("row %s has no terms, yet must be %v %v", name, r.sense, r.rhs)
	}
	if _, added := m.rowNames.intern(name); !added {
		return fmt.Errorf("two rows are named %s", name)
	}
	r.end, b.rowBegin = int32(end), end
	m.rows = append(roomFor(m.rows, 1), r)
	return checkName(name)
}

// addOwnRow restates as a row what some reader would refuse in another form.
func (b *builder) addOwnRow(j int, s sense, rhs float64) {
	m := b.model
	for name := []byte("bound_" + strconv.Itoa(j)); ; name = append(name, '_') {
		if _, added := m.rowNames.intern(name); added {
			break
		}
	}
	m.entryColumns, m.entryValues = append(m.entryColumns, int32(j)), append(m.entryValues, 1)
	m.rows = append(m.rows, row{sense: s, rhs: rhs, end: int32(m.Nonzeros())})
}

// finish leaves a model that every reader takes alike: whole bounds on integers,
// no crossed bounds, and at least one row and column.
func (b *builder) finish() {
	m := b.model
	if m.Rows() == 0 || m.Columns() == 0 {
		b.one()
		j, _ := m.columnNames.find([]byte(constantVariable))
		b.addOwnRow(j, equal, 1)
	}
	for j := range m.columns {
		c := &m.columns[j]
		if b.usage[j].binary {
			c.lower, c.upper = max(c.lower, 0), min(c.upper, 1)
		}
		if m.integer[j] {
			c.lower, c.upper = math.Ceil(c.lower-arithmeticTolerance), math.Floor(c.upper+arithmeticTolerance)
		}
		if c.lower > c.upper {
			m.contradiction = fmt.Sprintf("%s has no value from %v to %v", m.columnNames.at(j), c.lower, c.upper)
			b.addOwnRow(j, atMost, c.upper)
			c.upper = c.lower
		}
		if !b.usage[j].settled {
			m.undeclared = append(m.undeclared, j)
		}
	}
	b.usage = nil
}

// addSlack lets each limit be exceeded, and minimises the total excess instead.
func (m *Model) addSlack(limits []Limit) {
	for j := range m.columns {
		m.columns[j].cost = 0
	}
	m.negated = false
	slackOf := map[int]int32{}
	for at, limit := range limits {
		if i, ok := m.rowNames.find([]byte(limit.Row)); ok && m.rows[i].sense == atMost {
			if j, added := m.columnNames.intern([]byte(Name(slackVariable, strconv.Itoa(at)))); added {
				m.columns, m.integer = append(m.columns, column{cost: 1, upper: math.Inf(1)}), append(m.integer, false)
				slackOf[i] = int32(j)
			}
		}
	}
	var columns []int32
	var values []float64
	begin := int32(0)
	for i := range m.rows {
		end := m.rows[i].end
		columns, values = append(columns, m.entryColumns[begin:end]...), append(values, m.entryValues[begin:end]...)
		if j, ok := slackOf[i]; ok {
			columns, values = append(columns, j), append(values, -1)
		}
		begin, m.rows[i].end = end, int32(len(columns))
	}
	m.entryColumns, m.entryValues = columns, values
}

// relax drops integrality.
func (m *Model) relax() { clear(m.integer) }
