package main

type designCommands struct {
	Solve        solveCommand        `cmd:"" help:"Design a network, verify the design and store the run."`
	Gen          genCommand          `cmd:"" help:"Write a model file, or start a journal to solve elsewhere."`
	Ingest       ingestCommand       `cmd:"" help:"Take a solution file into a journal; write the next model or finish."`
	Verify       verifyCommand       `cmd:"" help:"Check a design file against a scenario."`
	Formulations formulationsCommand `cmd:"" help:"List the formulations, or one's parameters and metrics."`
	Templates    templatesCommand    `cmd:"" help:"List the model templates, or export them to edit."`
}
