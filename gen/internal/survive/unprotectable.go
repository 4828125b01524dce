package survive

import (
	"fmt"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Parameter is `unprotectable`, which every survivable formulation takes.
var Parameter = scenarios.Parameter{
	Name: "unprotectable", Kind: scenarios.Choice, Choices: []string{"refuse", "carry"},
	Default: scenarios.Value{Text: "refuse"}, OmitDefault: true,
	Help: "Whether to refuse traffic whose ends one failure leaves with no fiber route, or to carry it, exposed to just those failures.",
}

// Advice follows the reasons why a bridge, a cut node or a risk group rules out any design.
const Advice = "--set unprotectable=carry protects against every other failure, and lists what stays exposed."

// Carries reports whether traffic is excused from the failures that separate its ends.
func Carries(s *scenarios.Scenario) bool { return s.Params.Text(Parameter.Name) == "carry" }

// maxNamedFailures keeps the reasons readable.
const maxNamedFailures = 5

// Unprotectable names the failures that separate the ends of some traffic which must survive them, and adds the Advice.
// The function names the traffic at some places of the list. It returns nil if there are none.
func (fs *Failures) Unprotectable(ends [][2]int, name func(places []int) string) []string {
	if fs.Carry {
		return nil
	}
	separated := func(failure *Failure) []int {
		return lists.Places(len(ends), func(i int) bool { return failure.Separates(ends[i][0], ends[i][1]) })
	}
	causes := lists.Where(lists.At(fs.List, fs.splitting), func(failure *Failure) bool { return len(separated(failure)) > 0 })
	if len(causes) == 0 {
		return nil
	}
	reasons := refuse.FirstReasons(causes, maxNamedFailures, func(failure *Failure) string {
		return fmt.Sprintf("%s: its failure separates the ends of %s.", failure.Cause(), name(separated(failure)))
	})
	return append(reasons, Advice)
}
