package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"text/tabwriter"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/examples"
)

type examplesCommand struct {
	Name   string `arg:"" optional:"" help:"Example to print."`
	Output string `short:"o" help:"Write the example here instead of printing it." placeholder:"FILE"`
}

func (*examplesCommand) Help() string {
	return `Wherever a scenario is expected, example:NAME works too. Examples:

  lambdaplan examples
  lambdaplan examples layerwise-5 -o mine.yaml`
}

func (c *examplesCommand) Run(_ context.Context, g *globals) error {
	if c.Name == "" {
		if c.Output != "" {
			return scenarios.BadInput(`name the example to write; "lambdaplan examples" lists them`)
		}
		return listExamples(g)
	}
	example, err := examples.Find(c.Name)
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

func listExamples(g *globals) error {
	if g.JSON {
		return printJSON(examples.All())
	}
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, example := range examples.All() {
		fmt.Fprintf(out, "%s\t%s\t%s\n", example.Name, example.Formulation, example.Description)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	g.note("\nRun one with: lambdaplan solve %sNAME", examples.Prefix)
	return nil
}
