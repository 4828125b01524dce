package main

import (
	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
)

// scenarioFlags are the flags of every command that reads a scenario.
type scenarioFlags struct {
	Formulation string   `help:"Formulation to use, in place of the scenario's own." placeholder:"NAME"`
	Set         []string `help:"Set a parameter of the formulation. May be repeated." placeholder:"KEY=VALUE" sep:"none"`
}

// load reads a scenario and tells the user what was assumed.
func (f *scenarioFlags) load(g *globals, source string) (*scenarios.Scenario, error) {
	s, notes, err := load.File(source, load.Options{Formulation: f.Formulation, Set: f.Set, Rules: formulations.Rules()})
	for _, note := range notes {
		g.note("%s", note)
	}
	return s, err
}
