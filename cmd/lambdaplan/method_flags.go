package main

import (
	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/solve"
)

// methodFlags are what solve and gen share: all that decides which models are made.
type methodFlags struct {
	Scenario string `arg:"" help:"Scenario file, example:NAME, or a network file with --formulation."`
	scenarioFlags
	Model     string   `help:"Our faster model or the published one: ${enum}." enum:"tuned,paper" default:"tuned"`
	Gap       float64  `help:"Relative gap at which a stage counts as proven." default:"1e-4"`
	Seed      int64    `help:"Seed of the heuristics and the solver." default:"1"`
	Threads   int      `help:"Threads to use. By default a solver gets one and a heuristic all." placeholder:"N"`
	Templates string   `help:"Folder of edited templates, from \"templates export\"." placeholder:"DIR"`
	Tag       []string `help:"Label the run. May be repeated." sep:"none"`
}

func (f *methodFlags) job(g *globals) (solve.Job, error) {
	job := solve.Job{Tags: f.Tag, Settings: record.Settings{Model: f.Model, Gap: f.Gap, Seed: f.Seed, Threads: f.Threads}}
	var err error
	if job.Scenario, err = f.load(g, f.Scenario); err != nil || f.Templates == "" {
		return job, err
	}
	if job.Templates, err = gen.ReadTemplates(f.Templates); err != nil {
		return job, err
	}
	if len(job.Templates.Edited(job.Scenario.Formulation)) == 0 {
		g.note("No template of %s in %s differs from the built-in one.", job.Scenario.Formulation, f.Templates)
	}
	return job, nil
}
