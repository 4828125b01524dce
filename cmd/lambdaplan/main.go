// Command lambdaplan designs multilayer networks: IP/MPLS over optical.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/alecthomas/kong"

	_ "github.com/lambdaplan/lambdaplan/internal/addressspace" // keeps the process within "ulimit -v"
	"github.com/lambdaplan/lambdaplan/solve"
)

type commandLine struct {
	globals
	Version kong.VersionFlag `help:"Print the version."`

	Solve        solveCommand        `cmd:"" group:"Design" help:"Design a network, verify the design and store the run."`
	Assign       assignCommand       `cmd:"" group:"Design" help:"Give wavelengths to the lightpaths of a stored design, as a new run."`
	Gen          genCommand          `cmd:"" group:"Design" help:"Write a model file, or start a journal to solve elsewhere."`
	Ingest       ingestCommand       `cmd:"" group:"Design" help:"Take a solution file into a journal; write the next model or finish."`
	Verify       verifyCommand       `cmd:"" group:"Design" help:"Check a design file against a scenario."`
	Formulations formulationsCommand `cmd:"" group:"Design" help:"List the formulations, or one's parameters and metrics."`
	Templates    templatesCommand    `cmd:"" group:"Design" help:"List or export the model templates, or start a model of your own."`

	Check    checkCommand    `cmd:"" group:"Scenarios" help:"Validate a scenario and summarise it."`
	Import   importCommand   `cmd:"" group:"Scenarios" help:"Turn a topology or traffic file into a scenario."`
	New      newCommand      `cmd:"" group:"Scenarios" help:"Draw a random scenario by a paper's recipe."`
	Examples examplesCommand `cmd:"" group:"Scenarios" help:"List the built-in scenarios, or print one."`
	Schema   schemaCommand   `cmd:"" group:"Scenarios" help:"Print the JSON Schema of scenarios, for editors."`

	Runs    runsCommand    `cmd:"" group:"Stored runs" help:"List stored runs."`
	Show    showCommand    `cmd:"" group:"Stored runs" help:"Print a run's summary and design, or a stored model, log or solution."`
	Values  valuesCommand  `cmd:"" group:"Stored runs" help:"Print or export the nonzero values of a variable in a run's solution."`
	Diff    diffCommand    `cmd:"" group:"Stored runs" help:"Contrast two runs or design files."`
	Compare compareCommand `cmd:"" group:"Stored runs" help:"Tabulate groups of runs, and flag claims that other runs disprove."`
	Archive archiveCommand `cmd:"" group:"Stored runs" help:"Export, import, check and replay reproducible archives."`
	Delete  deleteCommand  `cmd:"" group:"Stored runs" help:"Delete runs and free their space."`

	Report reportCommand `cmd:"" group:"Pictures and failures" help:"Draw a run: one HTML page, or its figures as SVG."`
	Stress stressCommand `cmd:"" group:"Pictures and failures" help:"Try failures on a run's design, and bound its availability."`
	Export exportCommand `cmd:"" group:"Pictures and failures" help:"Write a run's design as CSV tables or GraphML."`

	Sweep   sweepCommand   `cmd:"" group:"Solvers and sweeps" help:"Run a grid of scenarios and settings, here or on a Slurm cluster."`
	Solvers solversCommand `cmd:"" group:"Solvers and sweeps" help:"List the solvers, or install one."`

	Completion completionCommand `cmd:"" help:"Print a script that makes a shell complete commands and flags."`
	Complete   completeCommand   `cmd:"" hidden:""`
}

func main() {
	os.Exit(run(os.Args[1:]))
}

func newParser(line *commandLine) *kong.Kong {
	return kong.Must(line, kong.Name("lambdaplan"),
		kong.Description("Design IP/MPLS-over-optical networks with mixed-integer models, and verify the result."),
		kong.Vars{"version": "lambdaplan " + solve.Version(), "database": defaultDatabase},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true}))
}

func run(args []string) int {
	if len(args) == 0 {
		args = []string{"--help"}
	}
	var line commandLine
	command, err := newParser(&line).Parse(args)
	if err != nil {
		fmt.Fprintf(os.Stderr, "lambdaplan: %v\nRun \"lambdaplan --help\" for usage.\n", err)
		return exitUsage
	}
	ctx, stop := untilInterrupted()
	defer stop()
	command.BindTo(ctx, (*context.Context)(nil))
	err = command.Run(&line.globals)
	if err != nil && !errors.As(err, new(exitStatus)) {
		fmt.Fprintln(os.Stderr, "lambdaplan:", err)
	}
	return exitCode(err)
}
