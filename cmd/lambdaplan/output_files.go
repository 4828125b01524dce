package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

func makeOutputFolder(path string) error {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return scenarios.BadInput("cannot make the folder: %w", err)
	}
	return nil
}

// printWritten lists the files that a command wrote.
func printWritten(g *globals, paths []string) error {
	if g.JSON {
		return printJSON(struct {
			Files []string `json:"files"`
		}{paths})
	}
	for _, path := range paths {
		g.note("Wrote %s", path)
	}
	return nil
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
