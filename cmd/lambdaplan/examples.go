package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/examples"
)

type examplesCommand struct {
	Name    string `arg:"" optional:"" help:"Example to print."`
	Studies bool   `help:"List or print the papers' studies, which are sweeps, in place of the scenarios."`
	Output  string `short:"o" help:"Write the example here instead of printing it." placeholder:"FILE"`
}

func (*examplesCommand) Help() string {
	return `Wherever a scenario is expected, example:NAME works too, and study:NAME for a sweep. Examples:

  lambdaplan examples
  lambdaplan examples layerwise-5 -o mine.yaml
  lambdaplan examples --studies
  lambdaplan examples --studies hop -o hop.yaml`
}

func (c *examplesCommand) Run(_ context.Context, g *globals) error {
	if c.Name == "" {
		if c.Output != "" {
			return scenarios.BadInput(`name the example to write; "lambdaplan examples" lists them`)
		}
		return c.list(g)
	}
	find := examples.Find
	if c.Studies || strings.HasPrefix(c.Name, examples.StudyPrefix) {
		find = examples.FindStudy
	}
	example, err := find(c.Name)
	if err != nil {
		return err
	}
	if c.Output != "" || !g.JSON {
		err = writeFile(cmp.Or(c.Output, "-"), func(w io.Writer) error {
			_, err := io.WriteString(w, example.YAML)
			return err
		})
	}
	if err != nil || !g.JSON {
		return err
	}
	return printJSON(struct {
		examples.Example
		YAML string `json:"yaml"`
	}{example, example.YAML})
}

func (c *examplesCommand) list(g *globals) error {
	all, command := examples.All(), "solve "+examples.Prefix
	if c.Studies {
		all, command = examples.Studies(), "sweep "+examples.StudyPrefix
	}
	if g.JSON {
		return printJSON(all)
	}
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, example := range all {
		fmt.Fprintf(out, "%s\t%s\t%s\n", example.Name, example.Formulation, example.Description)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	g.note("\nRun one with: lambdaplan %sNAME", command)
	return nil
}
