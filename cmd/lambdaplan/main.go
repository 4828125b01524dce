// Command lambdaplan designs multilayer networks: IP/MPLS over optical.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"github.com/lambdaplan/lambdaplan/solve"
)

// patience is how long after an interrupt a second one is ignored, so that the
// solver can be stopped and the best design stored.
const patience = 3 * time.Second

type commandLine struct {
	globals
	Version kong.VersionFlag `help:"Print the version."`

	designCommands
	inputCommands
	solverCommands
	historyCommands
	viewCommands

	Completion completionCommand `cmd:"" help:"Print a script that makes a shell complete commands and flags."`
	Complete   completeCommand   `cmd:"" hidden:""`
}

func main() { os.Exit(run(os.Args[1:])) }

func newParser(line *commandLine) *kong.Kong {
	return kong.Must(line, kong.Name("lambdaplan"),
		kong.Description("Design IP/MPLS-over-optical networks with mixed-integer models, and verify the result."),
		kong.Vars{"version": "lambdaplan " + solve.Version()},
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
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, func() { time.AfterFunc(patience, stop) })
	command.BindTo(ctx, (*context.Context)(nil))
	err = command.Run(&line.globals)
	if err != nil && !errors.As(err, new(exitStatus)) {
		fmt.Fprintln(os.Stderr, "lambdaplan:", err)
	}
	return exitCode(err)
}
