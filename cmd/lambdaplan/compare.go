package main

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/compare"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

type compareCommand struct {
	Runs   []string `arg:"" optional:"" name:"run" help:"Only these runs, each the start of an id or \"last\"."`
	By     []string `help:"Group by these: solver, version, model, scenario, formulation, status, seed, threads, time_limit, options, tag, tool, run, a parameter's name, or metric:NAME." default:"solver,version,model" placeholder:"KEY"`
	Metric []string `help:"Add the mean, least and greatest value of these metrics, or of seconds." placeholder:"NAME"`
	Shift  seconds  `help:"Shift of the geometric mean time." default:"1s"`
	Format string   `help:"table, csv, json, markdown or latex. By default the output file's ending decides." enum:",table,csv,json,markdown,latex" default:"" placeholder:"NAME"`
	Output string   `help:"Write to this file: .txt, .csv, .json, .md or .tex." short:"o" placeholder:"FILE"`
	runFilterFlags
}

func (*compareCommand) Help() string {
	return `Examples:

  lambdaplan compare --tag study
  lambdaplan compare --solver highs --by version
  lambdaplan compare --by scenario,approach --metric cost,lightpaths -o table.tex`
}

var comparisonFormats = map[string]string{".txt": "table", ".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex"}

func (c *compareCommand) Run(g *globals) error {
	format := cmp.Or(c.Format, comparisonFormats[strings.ToLower(filepath.Ext(c.Output))])
	toStdout := c.Output == "" || c.Output == "-"
	switch {
	case g.JSON && toStdout && format != "" && format != "json":
		return scenarios.BadInput("--json and --format %s cannot both be printed", format)
	case g.JSON && format == "":
		format = "json"
	case format == "" && !toStdout:
		return scenarios.BadInput("the name %s does not tell the format; give --format", c.Output)
	}
	if c.Shift <= 0 {
		return scenarios.BadInput("--shift must be above 0")
	}
	if err := refuseDatabaseAsOutput(g, c.Output); err != nil {
		return err
	}
	runs, err := c.list(g, c.Runs)
	if err != nil {
		return err
	} else if len(runs) == 0 {
		return scenarios.BadInput("%s", c.nothingFound(g))
	}
	comparison, err := compare.Runs(runs, compare.Options{By: c.By, Metrics: c.Metric, Shift: float64(c.Shift)})
	if err != nil {
		return err
	}
	if !toStdout || format == "csv" || format == "latex" {
		for _, remark := range comparison.Remarks() {
			g.note("%s", remark)
		}
	}
	return writeFile(cmp.Or(c.Output, "-"), func(w io.Writer) error { return comparison.Write(w, cmp.Or(format, "table")) })
}

// printComparison prints the table, or its JSON form.
func printComparison(g *globals, comparison *compare.Comparison) error {
	if g.JSON {
		return comparison.Write(os.Stdout, "json")
	}
	return comparison.Write(os.Stdout, "table")
}
