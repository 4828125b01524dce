package load

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/random"
)

// NewPrefix marks a recipe wherever a scenario file is expected, as in "new:hop,nodes=50,seed=3".
const NewPrefix = "new:"

// New draws a scenario by the named recipe, whose options are "key=value". The seed
// is the option "seed", or else Options.Seed.
func New(recipe string, options []string, o Options) (*scenarios.Scenario, []string, error) {
	recipes := random.Recipes()
	var names []string
	for _, known := range recipes {
		names = append(names, known.Name)
	}
	i := slices.Index(names, recipe)
	if i < 0 {
		return nil, nil, scenarios.BadInput("there is no recipe %q%s", recipe, text.SuggestOrList(recipe, names))
	}
	// A recipe's options are checked as a formulation's parameters are.
	chosen := &resolver{
		options: Options{Set: options}, scenario: &scenarios.Scenario{Params: scenarios.Params{}},
		rules: &scenarios.Rules{
			Name:       "the recipe " + recipe,
			Parameters: append(slices.Clone(recipes[i].Options), scenarios.Parameter{Name: "seed", Kind: scenarios.Integer}),
		},
	}
	chosen.applySettings()
	if chosen.resolveParams(); len(chosen.problems) > 0 {
		for i, problem := range chosen.problems {
			chosen.problems[i].File = strings.TrimPrefix(problem.File, "--set ")
		}
		return chosen.result()
	}
	values := chosen.scenario.Params
	o.Seed, _ = strconv.ParseUint(cmp.Or(values.Text("seed"), strconv.FormatUint(o.Seed, 10)), 10, 64) // validated above
	s, err := recipes[i].Draw(values, o.Seed)
	if err != nil {
		return nil, nil, err
	}
	r := &resolver{options: o, file: NewPrefix + s.Name, scenario: s}
	r.resolve()
	return r.result()
}
