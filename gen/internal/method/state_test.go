package method_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
	"github.com/lambdaplan/lambdaplan/gen/internal/plantest"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
)

const triangle = `
version: 1
formulation: layerwise
nodes: [{id: a}, {id: b}, {id: c}]
fibers: [{a: a, b: b}, {a: b, b: c}, {a: c, b: a}]
demands: [{from: a, to: b, gbps: 2}, {from: b, to: c, gbps: 2}]
`

// stub answers every stage alike, and keeps the last.
type stub struct {
	gen.Journal
	answer gen.Solution
	asked  gen.Stage
}

func (s *stub) Improved(float64) {}

func (s *stub) Solve(stage gen.Stage) (gen.Solution, error) {
	s.asked = stage
	return s.answer, nil
}

type state = method.State[*design.Design]

// designs holds verified designs of the triangle with 3 ports and with more, and one that is wrong.
type designs struct{ good, poor, wrong *design.Design }

func newDesigns(t *testing.T) designs {
	t.Helper()
	good := plantest.Solve(t, plantest.Load(t, triangle), record.Tuned, "none").Design
	// A third demand needs a lightpath of its own, which stays when the demand goes.
	larger := strings.Replace(triangle, "gbps: 2}]", "gbps: 2}, {from: a, to: c, gbps: 10}]", 1)
	poor := plantest.Solve(t, plantest.Load(t, larger), record.Tuned, "none").Design
	poor.Flows = slices.DeleteFunc(poor.Flows, func(flow design.Flow) bool { return flow.Demand == "d3" })
	wrong := *good
	wrong.Metrics = map[string]float64{"ports": 1}
	return designs{good, poor, &wrong}
}

func TestOutcomeHoldsOnlyTheClaimsThatStand(t *testing.T) {
	d := newDesigns(t)
	for name, c := range map[string]struct {
		steps  func(*state)
		status record.Status
		proof  record.Proof
		design *design.Design
		bound  float64
		note   string
	}{
		"nothing":          {func(s *state) { s.OfferBound(2) }, record.Unknown, "", nil, 2, ""},
		"open gap":         {func(s *state) { s.Offer(d.good); s.Offer(d.poor); s.OfferBound(2) }, record.Feasible, "", d.good, 2, ""},
		"closed gap":       {func(s *state) { s.Offer(d.poor); s.Offer(d.good); s.OfferBound(3) }, record.Optimal, record.Global, d.good, 3, ""},
		"false bound":      {func(s *state) { s.OfferBound(4); s.OfferBound(2); s.Offer(d.good) }, record.Feasible, "", d.good, 2, "bound 4 was dropped"},
		"infeasible":       {func(s *state) { s.Infeasible("No route.") }, record.Infeasible, "", nil, 0, "No route."},
		"not infeasible":   {func(s *state) { s.Infeasible("No route."); s.Offer(d.good) }, record.Feasible, "", d.good, 0, "no design was dropped"},
		"wrong design":     {func(s *state) { s.Offer(d.good); s.Adopt(d.wrong) }, record.Feasible, "", d.good, 0, "failed verification"},
		"only a wrong one": {func(s *state) { s.Offer(d.wrong) }, record.Feasible, "", d.wrong, 0, "failed verification"},
		"stagewise": {func(s *state) { s.Offer(d.good); s.Adopt(d.poor); s.OfferBound(3); s.Prove(record.Stagewise) },
			record.Optimal, record.Stagewise, d.poor, 3, ""},
		"stagewise on a false bound": {func(s *state) { s.Offer(d.good); s.Adopt(d.poor); s.OfferBound(4); s.Prove(record.Stagewise) },
			record.Feasible, "", d.poor, 0, "bound 4 was dropped"},
		"global without a bound":  {func(s *state) { s.Adopt(d.good); s.Prove(record.Global) }, record.Feasible, "", d.good, 0, ""},
		"proof of another answer": {func(s *state) { s.Adopt(d.poor); s.Prove(record.Stagewise); s.Offer(d.good) }, record.Feasible, "", d.good, 0, ""},
		"edited, offered":         {func(s *state) { s.Run.EditedTemplates = true; s.Offer(d.good); s.Infeasible("Edit.") }, record.Infeasible, "", nil, 0, "Edit."},
		"edited, adopted": {func(s *state) { s.Run.EditedTemplates = true; s.Adopt(d.poor); s.Offer(d.good); s.Prove(record.Global) },
			record.Optimal, record.Global, d.poor, 0, ""},
	} {
		s := newState(t, &stub{})
		c.steps(s)
		got, bound := s.Outcome(), 0.0
		if got.Bound != nil {
			bound = *got.Bound
		}
		notes := strings.Join(got.Notes, " ")
		if got.Status != c.status || got.Proof != c.proof || got.Design != c.design || bound != c.bound || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: got %s, proof %q, bound %v, notes %q", name, got.Status, got.Proof, bound, notes)
		}
	}
}

func newState(t *testing.T, journal gen.Journal) *state {
	t.Helper()
	run := &gen.Run{Journal: journal, Scenario: plantest.Load(t, triangle), Goals: []design.Goal{{Metric: "ports"}}}
	return method.New(run, func(d *design.Design) *design.Design { return d })
}

func TestRelaxationCarriesTheBestValueAndGivesTheBound(t *testing.T) {
	journal := &stub{answer: gen.Solution{Status: record.Unknown, Bound: new(2.0)}}
	s := newState(t, journal)
	s.Offer(newDesigns(t).good)
	for _, want := range []string{"cuts", "cuts-2"} {
		s.SolveRelaxation(gen.Stage{Name: "cuts"})
		if s.Failed() || journal.asked.Name != want || *journal.asked.Attained != 3 {
			t.Errorf("asked for %+v", journal.asked)
		}
	}
	if s.Bound() != 2 || s.Closed() || s.Settles(2.5) || !s.Settles(3) {
		t.Errorf("the bound is %v for the value %v", s.Bound(), s.Value())
	}
}
