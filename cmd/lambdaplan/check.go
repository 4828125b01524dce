package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"text/tabwriter"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
)

type checkCommand struct {
	Scenario string `arg:"" help:"Scenario file, network file, example:NAME or new:RECIPE."`
	scenarioFlags
}

func (*checkCommand) Help() string {
	return `Reports every mistake at once, with its line and column. Examples:

  lambdaplan check ring.yaml
  lambdaplan check polska.txt --formulation hop --set max_lightpath_km=600`
}

func (c *checkCommand) Run(_ context.Context, g *globals) error {
	options, err := c.options()
	if err != nil {
		return err
	}
	options.FormulationOptional = true
	s, notes, err := load.File(c.Scenario, options)
	if err != nil && g.JSON {
		problems := scenarios.Problems{{Message: err.Error()}}
		errors.As(err, &problems)
		return errors.Join(err, printJSON(struct {
			Valid    bool               `json:"valid"`
			Problems scenarios.Problems `json:"problems"`
		}{false, problems}))
	} else if err != nil {
		return err
	}
	g.noteAll(notes)
	if g.JSON {
		return printJSON(struct {
			Valid bool `json:"valid"`
			load.Summary
			Notes []string `json:"notes,omitempty"`
		}{true, load.Summarize(s), notes})
	}
	return printScenario(load.Summarize(s))
}

func printScenario(s load.Summary) error {
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	if s.Formulation == "" {
		fmt.Fprintf(out, "%s is valid, and names no formulation.\n", s.Name)
	} else {
		fmt.Fprintf(out, "%s is a valid %s scenario.\n", s.Name, s.Formulation)
	}
	fmt.Fprintf(out, "  Nodes\t%d\n  Fibers\t%d", s.Nodes, s.Fibers)
	if s.FiberKm != nil {
		fmt.Fprintf(out, ", %.0f km in all", *s.FiberKm)
	}
	switch {
	case s.Fibers == 0:
	case s.Parts > 1:
		fmt.Fprintf(out, ", in %d disconnected parts", s.Parts)
	case s.Biconnected:
		fmt.Fprint(out, ", 2-connected")
	default:
		fmt.Fprint(out, ", connected but not 2-connected")
	}
	if s.IPLinks > 0 {
		fmt.Fprintf(out, "\n  IP links\t%d", s.IPLinks)
	}
	if s.Routers > 0 {
		fmt.Fprintf(out, "\n  Routers\t%d", s.Routers)
	}
	if s.Demands > 0 {
		fmt.Fprintf(out, "\n  Demands\t%d", s.Demands)
		if s.OneWay > 0 {
			fmt.Fprintf(out, " (%d one-way)", s.OneWay)
		}
		fmt.Fprintf(out, ", %.10g Gbps in all, the largest %.10g Gbps", s.TotalGbps, s.LargestGbps)
	}
	heading := "Parameters"
	for _, name := range slices.Sorted(maps.Keys(s.Params)) {
		fmt.Fprintf(out, "\n  %s\t%s=%s", heading, name, s.Params[name])
		heading = ""
	}
	fmt.Fprintln(out)
	return out.Flush()
}
