package main

import (
	"context"
	"io"

	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
)

type schemaCommand struct {
	Output string `short:"o" help:"Write the schema here instead of printing it." default:"-" placeholder:"FILE"`
}

func (*schemaCommand) Help() string {
	return `For completion in an editor, write the schema, and name it on a scenario's first line:

  lambdaplan schema -o scenario.schema.json
  # yaml-language-server: $schema=scenario.schema.json`
}

func (c *schemaCommand) Run(context.Context, *globals) error {
	schema, err := load.Schema(formulations.Rules())
	if err != nil {
		return err
	}
	return writeFile(c.Output, func(w io.Writer) error {
		_, err := w.Write(schema)
		return err
	})
}
