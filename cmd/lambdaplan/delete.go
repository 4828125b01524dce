package main

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/results/store"
)

type deleteCommand struct {
	Runs   []string `arg:"" optional:"" name:"run" help:"Runs to delete, each the start of an id or \"last\"."`
	All    bool     `help:"Delete every run."`
	DryRun bool     `help:"List the runs and delete nothing."`
	runFilterFlags
}

func (*deleteCommand) Help() string {
	return `The models and logs that no other run shares go too, and the file shrinks. Examples:

  lambdaplan delete last
  lambdaplan delete --tag trial --status unknown --dry-run`
}

func (c *deleteCommand) Run(g *globals) error {
	runs, err := c.choose(g, c.Runs, c.All)
	if err != nil {
		return err
	}
	ids := idsOf(runs)
	if !c.DryRun {
		if _, err := withStoredRuns(g, func(db *store.Store) ([]string, error) { return db.Delete(ids) }); err != nil {
			return err
		}
	}
	switch {
	case g.JSON:
		return printJSON(struct {
			Runs    []string `json:"runs"`
			Deleted bool     `json:"deleted"`
		}{ids, !c.DryRun})
	case c.DryRun:
		g.note("This would delete %s:", countOfRuns(len(ids)))
		return printRunList(runs)
	default:
		fmt.Printf("Deleted %s.\n", countOfRuns(len(ids)))
		return nil
	}
}

func countOfRuns(n int) string {
	if n == 1 {
		return "1 run"
	}
	return fmt.Sprintf("%d runs", n)
}
