// Package tree reads nested formats into one shape that remembers where each value
// stands and keeps every scalar as the text that was written.
package tree

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

// MaxDepth is the deepest nesting that a file may have.
const MaxDepth = 64

// Kind is the shape of a Value.
type Kind uint8

// The shapes of a Value.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// Position is a line and a column, counted from 1.
type Position struct{ Line, Column int32 }

// Problem returns a mistake at this position.
func (p Position) Problem(format string, args ...any) scenarios.Problem {
	return scenarios.Problem{Line: int(p.Line), Column: int(p.Column), Message: fmt.Sprintf(format, args...)}
}

// Errorf returns a mistake at this position as an error.
func (p Position) Errorf(format string, args ...any) error {
	return scenarios.Problems{p.Problem(format, args...)}
}

// Value is a part of a file. Its methods accept a nil Value, which stands for one
// that is absent.
type Value struct {
	Position
	Kind Kind
	// Key and KeyPosition are set on the items of a Map, in which a key may repeat.
	Key         string
	KeyPosition Position
	Text        string
	Items       []*Value
}

// Get follows a chain of keys, taking the first item with each.
func (v *Value) Get(keys ...string) *Value {
	if v == nil || len(keys) == 0 {
		return v
	}
	for _, item := range v.Items {
		if item.Key == keys[0] {
			return item.Get(keys[1:]...)
		}
	}
	return nil
}

// All returns the items with a key.
func (v *Value) All(key string) []*Value {
	var items []*Value
	for _, item := range v.Each() {
		if item.Key == key {
			items = append(items, item)
		}
	}
	return items
}

// Each returns the items of a List or a Map.
func (v *Value) Each() []*Value {
	if v == nil {
		return nil
	}
	return v.Items
}

// String returns the text of a Scalar, and otherwise "".
func (v *Value) String() string {
	if v == nil || v.Kind == Null {
		return ""
	}
	return v.Text
}

func tooDeep(at Position) error {
	return at.Errorf("nested more than %d levels deep, which is the limit", MaxDepth)
}

// locator turns rising byte offsets into positions in one pass.
type locator struct {
	source string
	offset int
	at     Position
}

func newLocator(source string) *locator { return &locator{source: source, at: Position{1, 1}} }

func (l *locator) position(offset int) Position {
	for ; l.offset < min(offset, len(l.source)); l.offset++ {
		switch b := l.source[l.offset]; {
		case b == '\n':
			l.at = Position{l.at.Line + 1, 1}
		case b&0xC0 != 0x80:
			l.at.Column++
		}
	}
	return l.at
}
