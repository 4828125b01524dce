package main

type inputCommands struct {
	Check    checkCommand    `cmd:"" help:"Validate a scenario and summarise it."`
	Import   importCommand   `cmd:"" help:"Turn a topology or traffic file into a scenario."`
	New      newCommand      `cmd:"" help:"Draw a random scenario by a paper's recipe."`
	Examples examplesCommand `cmd:"" help:"List the built-in scenarios, or print one."`
	Schema   schemaCommand   `cmd:"" help:"Print the JSON Schema of scenarios, for editors."`
}
