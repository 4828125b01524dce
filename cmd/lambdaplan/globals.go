package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

type globals struct {
	DB    string `help:"Database of runs." env:"LAMBDAPLAN_DB" default:"lambdaplan.db" placeholder:"PATH"`
	JSON  bool   `help:"Print the result as JSON."`
	Quiet bool   `help:"Print no progress or notes." short:"q"`
}

// note tells the user something beside the result.
func (g *globals) note(format string, args ...any) {
	if !g.Quiet {
		fmt.Fprintf(os.Stderr, format+"\n", args...)
	}
}

func printJSON(value any) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// writeFile writes to standard output if path is "-". It replaces a regular file
// only once the new content is whole.
func writeFile(path string, write func(io.Writer) error) error {
	if path == "-" {
		return write(os.Stdout)
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		file, err := os.Create(path)
		if err != nil {
			return scenarios.BadInput("cannot write: %w", err)
		}
		return errors.Join(write(file), file.Close())
	}
	partial := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%d", filepath.Base(path), os.Getpid()))
	file, err := os.Create(partial)
	if err != nil {
		return scenarios.BadInput("cannot write %s: %w", path, errors.Unwrap(err))
	}
	if err := errors.Join(write(file), file.Close()); err != nil {
		return errors.Join(err, os.Remove(partial))
	}
	return os.Rename(partial, path)
}
