package main

type solverCommands struct {
	Solvers solversCommand `cmd:"" help:"List the solvers, and which one auto picks."`
}
