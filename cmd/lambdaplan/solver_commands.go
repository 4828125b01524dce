package main

type solverCommands struct {
	Sweep   sweepCommand   `cmd:"" help:"Run a grid of scenarios and settings, here or on a Slurm cluster."`
	Solvers solversCommand `cmd:"" help:"List the solvers, and which one auto picks."`
}
