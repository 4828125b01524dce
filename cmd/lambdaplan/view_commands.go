package main

import (
	"os"

	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

type viewCommands struct {
	Report reportCommand `cmd:"" help:"Draw a run: one HTML page, or its figures as SVG."`
	Stress stressCommand `cmd:"" help:"Try failures on a run's design, and bound its availability."`
	Export exportCommand `cmd:"" help:"Write a run's design as CSV tables or GraphML."`
}

// loadDesignedRun is loadRun for a command that needs a design.
func loadDesignedRun(g *globals, name string) (*record.Run, error) {
	run, err := loadRun(g, name)
	if err != nil {
		return nil, err
	}
	if run.Design == nil {
		return nil, scenarios.BadInput("run %s has no design: its status is %s", run.ID, run.Status)
	}
	if !run.Verified {
		g.note("The design of run %s failed verification.", run.ID)
	}
	return run, nil
}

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
