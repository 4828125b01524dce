package main

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/report"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// pageFlags say where a page and its figures go.
type pageFlags struct {
	Output  string `short:"o" help:"Write the page to this .html file, or one figure to this .svg file; - is standard output." placeholder:"FILE" group:"Drawing"`
	Figure  string `help:"The figure to write as SVG; the default is the main one." placeholder:"NAME" group:"Drawing"`
	Figures string `help:"Write every figure as SVG into this folder." placeholder:"DIR" group:"Drawing"`
}

func (f *pageFlags) wanted() bool { return f.Output != "" || f.Figure != "" || f.Figures != "" }

func (f *pageFlags) write(g *globals, page *report.Report) error {
	var paths []string
	if f.Output != "" || f.Figure != "" {
		write, err := f.content(page)
		if err != nil {
			return err
		}
		if f.Output == "" || f.Output == "-" {
			if f.Figures != "" {
				return scenarios.BadInput("with --figures, -o must name a file")
			}
			return writeFile("-", write)
		}
		if err := writeFile(f.Output, write); err != nil {
			return err
		}
		paths = append(paths, f.Output)
	}
	if f.Figures != "" {
		if _, err := page.Figure(""); err != nil {
			return err
		}
		if err := makeOutputFolder(f.Figures); err != nil {
			return err
		}
		for _, figure := range page.Figures() {
			paths = append(paths, filepath.Join(f.Figures, figure.Name+".svg"))
			if err := writeFile(paths[len(paths)-1], figureWriter(figure)); err != nil {
				return err
			}
		}
	}
	return printWritten(g, paths)
}

// content tells the page from a figure by the flags and the output's name.
func (f *pageFlags) content(page *report.Report) (func(io.Writer) error, error) {
	switch extension := strings.ToLower(filepath.Ext(f.Output)); {
	case extension == ".svg" || extension == "" && f.Figure != "":
		figure, err := page.Figure(f.Figure)
		return figureWriter(figure), err
	case f.Figure != "":
		return nil, scenarios.BadInput("--figure writes SVG, so -o must name a .svg file, not %s", f.Output)
	case extension == ".html" || extension == ".htm" || extension == "":
		return page.WriteHTML, nil
	default:
		return nil, scenarios.BadInput("-o writes a page (.html) or a figure (.svg), which does not suit the name %s", f.Output)
	}
}

func figureWriter(figure report.Figure) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(figure.SVG)
		return err
	}
}
