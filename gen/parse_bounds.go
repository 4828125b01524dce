package gen

import (
	"errors"
	"math"
)

var errBound = errors.New(`a bound is one line such as "0 <= x <= 4", "x >= 1", "x = 2" or "x free"`)

// bound reads one line of a Bounds section.
func (p *parser) bound() error {
	before, hasBefore := p.signedNumber()
	beforeSense, name := p.accept(senseToken), p.accept(nameToken)
	if name == nil || hasBefore != (beforeSense != nil) {
		return errBound
	}
	c, err := p.declare(name)
	if err != nil {
		return err
	}
	if hasBefore {
		c.limit(beforeSense.sense.reversed(), before)
	}
	complete := hasBefore
	if afterSense := p.accept(senseToken); afterSense != nil {
		var after float64
		after, complete = p.signedNumber()
		c.limit(afterSense.sense, after)
	} else if !hasBefore && p.acceptWord("free") {
		c.lower, c.upper, complete = math.Inf(-1), math.Inf(1), true
	}
	if !complete || p.token().kind != endOfLine || math.IsInf(c.lower, 1) || math.IsInf(c.upper, -1) {
		return errBound
	}
	return nil
}

func (p *parser) signedNumber() (value float64, ok bool) {
	start, sign := p.at, 1.0
	if t := p.accept(signToken); t != nil {
		sign = t.value
	}
	if t := p.accept(numberToken); t != nil {
		return sign * t.value, true
	}
	p.at = start
	return 0, false
}
