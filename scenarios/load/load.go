// Package load reads scenarios, checks them against a formulation's rules and
// resolves them, so that they refer to no other file and leave nothing implied.
package load

import (
	"path/filepath"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/examples"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/tree"
)

// Options changes how a scenario is read.
type Options struct {
	// Formulation replaces the scenario's own.
	Formulation string
	// Set holds parameters as "key=value". An empty value restores the default.
	Set []string
	// Rules lists the known formulations. If it is empty, the formulation and its
	// parameters are taken as written.
	Rules []scenarios.Rules
	// FormulationOptional accepts a scenario that names no formulation.
	FormulationOptional bool
}

// File loads a scenario file or "example:NAME". The notes say what was assumed.
func File(pathOrExample string, o Options) (*scenarios.Scenario, []string, error) {
	if strings.HasPrefix(pathOrExample, examples.Prefix) {
		example, err := examples.Find(pathOrExample)
		if err != nil {
			return nil, nil, err
		}
		return Bytes(pathOrExample, []byte(example.YAML), o)
	}
	content, err := text.ReadFile(pathOrExample)
	if err != nil {
		return nil, nil, err
	}
	return Bytes(pathOrExample, content, o)
}

// Bytes loads the content of a file. The name appears in errors.
func Bytes(name string, content []byte, o Options) (*scenarios.Scenario, []string, error) {
	source, err := text.Decode(content, "")
	if err != nil {
		return nil, nil, text.InFile(name, err)
	}
	root, err := tree.YAML(source)
	if err != nil {
		return nil, nil, text.InFile(name, err)
	}
	r := &resolver{options: o, file: name, root: root, scenario: &scenarios.Scenario{}}
	if r.decode() {
		if r.scenario.Name == "" {
			r.scenario.Name = strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
		}
		r.resolve()
	}
	return r.result()
}

// Resolve validates and completes a copy of a scenario that was built in Go or read
// from a record. Resolving its result again changes nothing.
func Resolve(s *scenarios.Scenario, o Options) (*scenarios.Scenario, error) {
	r := &resolver{options: o, scenario: clone(s)}
	r.resolve()
	resolved, _, err := r.result()
	return resolved, err
}
