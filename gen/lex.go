package gen

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

type tokenKind byte

const (
	endOfLine tokenKind = iota
	nameToken
	labelToken // a name followed by a colon
	numberToken
	signToken
	senseToken
)

type token struct {
	kind   tokenKind
	sense  sense
	value  float64 // of a number, or ±1 for a sign
	text   []byte
	hash   uint32 // of a name
	column int
}

// inName is 1 for the bytes of a name.
var inName = func() (allowed [256]byte) {
	for c := range allowed {
		if isLetter(byte(c)) || isDigit(byte(c)) || strings.ContainsRune("_.(),", rune(c)) {
			allowed[c] = 1
		}
	}
	return allowed
}()

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }

// lexer splits one line of LP text.
type lexer struct {
	line      []byte
	start, at int // of the latest token, and just past it
}

// appendTokens adds the line's tokens, up to and with its end, or fails at l.start.
func (l *lexer) appendTokens(tokens []token) ([]token, error) {
	for {
		tokens = append(tokens, token{})
		t := &tokens[len(tokens)-1]
		err := l.next(t)
		if t.column = l.start; err != nil || t.kind == endOfLine {
			return tokens, err
		}
	}
}

func (l *lexer) skipSpace() {
	for l.at < len(l.line) && (l.line[l.at] == ' ' || l.line[l.at] == '\t' || l.line[l.at] == '\r') {
		l.at++
	}
}

func (l *lexer) accept(c byte) bool {
	if l.at < len(l.line) && l.line[l.at] == c {
		l.at++
		return true
	}
	return false
}

func (l *lexer) next(t *token) error {
	l.skipSpace()
	if l.at == len(l.line) || l.line[l.at] == '\\' {
		t.kind = endOfLine
		return nil
	}
	l.start = l.at
	c := l.line[l.at]
	l.at++
	switch {
	case isLetter(c):
		if l.name(t); len(t.text) > longestName {
			return fmt.Errorf("a name of over %d characters", longestName)
		}
	case c == '+':
		t.kind, t.value = signToken, 1
	case c == '-':
		t.kind, t.value = signToken, -1
	case isDigit(c) || c == '.':
		return l.number(t)
	case (c == '<' || c == '>') && !l.accept('='):
		return fmt.Errorf("a strict %q cannot be modelled; write \"%c=\"", c, c)
	case c == '<':
		t.kind, t.sense = senseToken, atMost
	case c == '>':
		t.kind, t.sense = senseToken, atLeast
	case c == '=':
		l.accept('=')
		t.kind, t.sense = senseToken, equal
	default:
		r, _ := utf8.DecodeRune(l.line[l.start:])
		return fmt.Errorf("unexpected %q; names are made of letters, digits and _.(),", r)
	}
	return nil
}

func (l *lexer) name(t *token) {
	line, at := l.line, l.at
	for ; at+8 <= len(line); at += 8 { // names are most of the text, so take them eight bytes at a time
		if b := (*[8]byte)(line[at:]); inName[b[0]]&inName[b[1]]&inName[b[2]]&inName[b[3]]&inName[b[4]]&inName[b[5]]&inName[b[6]]&inName[b[7]] == 0 {
			break
		}
	}
	for at < len(line) && inName[line[at]] != 0 {
		at++
	}
	l.at = at
	t.kind, t.text = nameToken, line[l.start:at]
	if line[at-1] != ')' && (strings.EqualFold(string(t.text), "inf") || strings.EqualFold(string(t.text), "infinity")) {
		t.kind, t.value = numberToken, math.Inf(1)
		return
	}
	if l.skipSpace(); l.accept(':') {
		t.kind = labelToken
	} else {
		t.hash = hashName(t.text)
	}
}

func (l *lexer) number(t *token) error {
	whole, digitsOnly := 0.0, true
	for l.at = l.start; l.at < len(l.line); l.at++ {
		c := l.line[l.at]
		exponentSign := (c == '+' || c == '-') && l.line[l.at-1]|0x20 == 'e'
		if inName[c] == 0 && !exponentSign {
			break
		}
		whole, digitsOnly = whole*10+float64(c-'0'), digitsOnly && isDigit(c)
	}
	t.kind, t.text, t.value = numberToken, l.line[l.start:l.at], whole
	if digitsOnly && whole < largestNumber {
		return nil
	}
	var err error
	if t.value, err = strconv.ParseFloat(string(t.text), 64); err != nil {
		return fmt.Errorf("%q is not a number; put a space between a coefficient and its variable", t.text)
	}
	if t.value > largestNumber {
		return fmt.Errorf("%s is above %g, the most that solvers read reliably", t.text, largestNumber)
	}
	return nil
}
