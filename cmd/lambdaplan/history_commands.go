package main

type historyCommands struct {
	Runs    runsCommand    `cmd:"" help:"List stored runs."`
	Show    showCommand    `cmd:"" help:"Print a run's summary and design, or a stored model, log or solution."`
	Diff    diffCommand    `cmd:"" help:"Contrast two runs or design files."`
	Compare compareCommand `cmd:"" help:"Tabulate groups of runs, and flag claims that other runs disprove."`
	Archive archiveCommand `cmd:"" help:"Export, import, check and replay reproducible archives."`
	Delete  deleteCommand  `cmd:"" help:"Delete runs and free their space."`
}
