package gen

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Format is a model file format, named by its extension: lp, mps, lp.gz or mps.gz.
type Format string

// FormatOf returns the format that a file name asks for.
func FormatOf(name string) (Format, error) {
	for _, format := range []Format{"lp", "mps", "lp.gz", "mps.gz"} {
		if strings.HasSuffix(strings.ToLower(name), "."+string(format)) {
			return format, nil
		}
	}
	return "", scenarios.BadInput("%s: a model file's name ends in .lp, .mps, .lp.gz or .mps.gz", name)
}

// Writer returns the function that writes the model in a format.
func (m *Model) Writer(format Format) func(io.Writer) error {
	plain, compressed := strings.CutSuffix(string(format), ".gz")
	write := m.WriteLP
	if plain == "mps" {
		write = m.WriteMPS
	}
	if !compressed {
		return write
	}
	return func(w io.Writer) error {
		compressor := gzip.NewWriter(w) // its header has no name or time, so the bytes repeat
		return errors.Join(write(compressor), compressor.Close())
	}
}

// Until returns a function that writes as write does, but gives up when the context ends.
func Until(ctx context.Context, write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error { return write(contextWriter{ctx, w}) }
}

type contextWriter struct {
	ctx context.Context
	to  io.Writer
}

func (w contextWriter) Write(data []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.to.Write(data)
}
