package scenarios

import (
	"errors"
	"fmt"
	"strings"
)

// ErrInput matches, under errors.Is, every error that the user's input caused.
var ErrInput = errors.New("bad input")

type inputError struct{ error }

func (inputError) Is(target error) bool { return target == ErrInput }
func (e inputError) Unwrap() error      { return e.error }

// BadInput is fmt.Errorf for an error that matches ErrInput.
func BadInput(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// Problem is one mistake in an input file.
type Problem struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
	// Path is the place within a scenario, such as "demands[3].gbps" (counted
	// from 0) or "params.approach". Loading turns it into a line and column.
	Path    string `json:"path,omitempty"`
	Message string `json:"message"`
}

func (p Problem) String() string {
	place := p.File
	if p.Line > 0 {
		place += fmt.Sprintf(":%d", p.Line)
		if p.Column > 0 {
			place += fmt.Sprintf(":%d", p.Column)
		}
	} else if p.Path != "" {
		place = strings.TrimPrefix(place+": "+p.Path, ": ")
	}
	if place == "" {
		return p.Message
	}
	return place + ": " + p.Message
}

// Problems is every mistake found in an input. It matches ErrInput.
type Problems []Problem

// Add records a mistake at a Problem.Path.
func (ps *Problems) Add(path, format string, args ...any) {
	*ps = append(*ps, Problem{Path: path, Message: fmt.Sprintf(format, args...)})
}

func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.String()
	}
	return strings.Join(lines, "\n")
}

// Is makes Problems match ErrInput.
func (Problems) Is(target error) bool { return target == ErrInput }
