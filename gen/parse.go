package gen

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

type section byte

const (
	noSection section = iota
	minimizeSection
	maximizeSection
	rowSection
	boundSection
	generalSection
	binarySection
	endSection
)

var headings = map[string]section{
	"minimize": minimizeSection, "minimise": minimizeSection, "minimum": minimizeSection, "min": minimizeSection,
	"maximize": maximizeSection, "maximise": maximizeSection, "maximum": maximizeSection, "max": maximizeSection,
	"subject": rowSection, "st": rowSection, "s.t.": rowSection,
	"bounds": boundSection, "bound": boundSection,
	"generals": generalSection, "general": generalSection, "gen": generalSection, "integers": generalSection,
	"binaries": binarySection, "binary": binarySection, "bin": binarySection,
	"end": endSection,
}

// parser reads the LP text that templates render. Beyond the usual format, its
// sections may repeat in any order and a row may have variables and constants on
// both sides; in return, every row needs a name.
type parser struct {
	builder
	section section
	offset  int // of the current line within the whole text
	term    term
	// rowOffset places an error that shows only when the next row begins.
	rowOffset int
}

// term is the part of a row that has been read since its last complete term.
type term struct {
	side, sign  float64 // side is -1 to the right of the comparison
	coefficient float64
	hasNumber   bool
	hasSign     bool
	complete    bool // a sign or comparison must come next
}

// syntaxError is a mistake at a byte offset of the LP text.
type syntaxError struct {
	offset int
	cause  error
}

func (e *syntaxError) Error() string { return e.cause.Error() }

// ReadLP reads LP text as templates render it; every row needs a name.
func ReadLP(name string, text []byte) (*Model, error) {
	p := newParser()
	err := p.lines(text)
	if err == nil {
		err = p.close()
	}
	var mistake *syntaxError
	if errors.As(err, &mistake) {
		line := 1 + bytes.Count(text[:min(mistake.offset, len(text))], []byte("\n"))
		return nil, scenarios.Problems{{File: name, Line: line, Message: mistake.Error()}}
	}
	return p.model, err
}

func newParser() *parser { return &parser{builder: builder{model: &Model{}}} }

// lines reads text that ends at the end of a line.
func (p *parser) lines(text []byte) error {
	for line := range bytes.Lines(text) {
		l := lexer{line: bytes.TrimSuffix(line, []byte("\n"))}
		if err := p.line(&l); err != nil {
			if errors.As(err, new(*syntaxError)) {
				return err
			}
			return &syntaxError{p.offset + l.start, err}
		}
		p.offset += len(line)
	}
	return nil
}

func (p *parser) close() error {
	if err := p.endStatement(); err != nil {
		return err
	}
	if !p.hasObjective {
		return &syntaxError{0, errors.New(`the model has no "Minimize" or "Maximize" section`)}
	}
	p.finish()
	return nil
}

func (p *parser) line(l *lexer) error {
	var t token
	if err := l.next(&t); err != nil {
		return err
	}
	if t.kind == nameToken && t.text[len(t.text)-1] != ')' {
		if err := p.heading(l, &t); err != nil {
			return err
		}
	}
	if p.section == boundSection && t.kind != endOfLine {
		return p.bound(l, &t)
	}
	for t.kind != endOfLine {
		var err error
		switch p.section {
		case minimizeSection, maximizeSection, rowSection:
			err = p.statement(&t, p.offset+l.start)
		case generalSection, binarySection:
			if t.kind != nameToken {
				return errors.New("only variable names belong under Generals and Binaries")
			}
			err = p.declareInteger(t.text, p.section == binarySection)
		default:
			err = errors.New(`text outside any section; start one with "Minimize", "Subject To", "Bounds", "Generals" or "Binaries"`)
		}
		if err != nil {
			return err
		}
		if err := l.next(&t); err != nil {
			return err
		}
	}
	return nil
}

// heading changes the section if t is a heading, and moves t past it.
func (p *parser) heading(l *lexer, t *token) error {
	word := strings.ToLower(string(t.text))
	next, ok := headings[word]
	if !ok {
		return nil
	}
	if word == "subject" {
		if err := l.next(t); err != nil || t.kind != nameToken || !strings.EqualFold(string(t.text), "to") {
			return errors.New(`expected "Subject To"`)
		}
	}
	if err := p.endStatement(); err != nil {
		return err
	}
	p.section = next
	if next == minimizeSection || next == maximizeSection {
		if p.hasObjective {
			return errors.New("the model already has an objective; edit that one")
		}
		p.hasObjective, p.model.negated = true, next == maximizeSection
		p.term, p.rowOffset = term{side: 1, sign: 1}, p.offset
	}
	return l.next(t)
}

func (p *parser) statement(t *token, offset int) error {
	state := &p.term
	if t.kind == labelToken {
		return p.label(t.text, offset)
	}
	if p.section == rowSection && len(p.rowName) == 0 {
		return errors.New(`a row starts with a name and a colon, as in "limit: x <= 4"`)
	}
	switch t.kind {
	case nameToken, numberToken:
		if state.complete || state.hasNumber && t.kind == numberToken {
			return fmt.Errorf(`expected "+" or "-" before %s, or a name and a colon to start a new row`, t.text)
		}
		if t.kind == numberToken {
			state.coefficient, state.hasNumber = t.value, true
			return nil
		}
		coefficient := state.side * state.sign
		if state.hasNumber {
			coefficient *= state.coefficient
		}
		*state = term{side: state.side, sign: 1, complete: true}
		return p.addTerm(t.text, coefficient, p.section != rowSection)
	case signToken:
		p.endConstant()
		if state.sign < 0 && t.value > 0 {
			return errors.New(`"- +" would negate one term only; use "minus" to subtract a sum`)
		}
		state.sign, state.hasSign, state.complete = state.sign*t.value, true, false
	default:
		p.endConstant()
		switch {
		case p.section != rowSection:
			return errors.New(`a comparison in the objective; put "Subject To" before the rows`)
		case state.side < 0:
			return fmt.Errorf("row %s has two comparisons; give each row its own name", p.rowName)
		case state.hasSign:
			return fmt.Errorf("row %s has a sign with no term after it", p.rowName)
		}
		p.rowSense, *state = t.sense, term{side: -1, sign: 1}
	}
	return nil
}

func (p *parser) label(name []byte, offset int) error {
	if p.section != rowSection {
		if p.term != (term{side: 1, sign: 1}) {
			return fmt.Errorf(`%s begins a row within the objective; put "Subject To" before the rows`, name)
		}
		return nil
	}
	if err := p.endStatement(); err != nil {
		return err
	}
	p.rowName, p.rowOffset, p.term = append(p.rowName, name...), offset, term{side: 1, sign: 1}
	return nil
}

// endConstant takes a number that no variable followed as a constant.
func (p *parser) endConstant() {
	if state := &p.term; state.hasNumber {
		p.constant += state.side * state.sign * state.coefficient
		*state = term{side: state.side, sign: 1, complete: true}
	}
}

func (p *parser) endStatement() error {
	p.endConstant()
	var err error
	switch {
	case p.section == minimizeSection || p.section == maximizeSection:
		if err = p.endObjective(); p.term.hasSign {
			err = errors.New("the objective ends with a sign")
		}
	case len(p.rowName) == 0:
	case p.term.side > 0:
		err = fmt.Errorf(`row %s has no "<=", ">=" or "="`, p.rowName)
	case !p.term.complete:
		err = fmt.Errorf("row %s ends before its right side does", p.rowName)
	default:
		err = p.endRow()
	}
	if err != nil {
		return &syntaxError{p.rowOffset, err}
	}
	return nil
}

var errBound = errors.New(`a bound is one line such as "0 <= x <= 4", "x >= 1", "x = 2" or "x free"`)

func (p *parser) bound(l *lexer, t *token) error {
	var before *float64
	var beforeSense sense
	if t.kind != nameToken {
		value, err := signedNumber(l, t)
		if err != nil || t.kind != senseToken {
			return errBound
		}
		before, beforeSense = &value, t.sense
		if err := l.next(t); err != nil || t.kind != nameToken {
			return errBound
		}
	}
	c, err := p.declare(t.text)
	if err != nil {
		return err
	}
	if before != nil {
		c.limit(beforeSense.reversed(), *before)
	}
	if err := l.next(t); err != nil {
		return err
	}
	switch {
	case t.kind == senseToken:
		after := t.sense
		if err := l.next(t); err != nil {
			return err
		}
		value, err := signedNumber(l, t)
		if err != nil {
			return err
		}
		c.limit(after, value)
	case t.kind == nameToken && strings.EqualFold(string(t.text), "free"):
		c.lower, c.upper = math.Inf(-1), math.Inf(1)
		if err := l.next(t); err != nil {
			return err
		}
	case before == nil:
		return errBound
	}
	if t.kind != endOfLine || math.IsInf(c.lower, 1) || math.IsInf(c.upper, -1) {
		return errBound
	}
	return nil
}

// signedNumber reads from t on, and moves t past the number.
func signedNumber(l *lexer, t *token) (float64, error) {
	sign := 1.0
	if t.kind == signToken {
		sign = t.value
		if err := l.next(t); err != nil {
			return 0, err
		}
	}
	if t.kind != numberToken {
		return 0, errBound
	}
	value := sign * t.value
	return value, l.next(t)
}
