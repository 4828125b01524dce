package spectrum

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

const listedConverters = 20

// assignmentMetrics are those that an assignment adds to a design's own.
var assignmentMetrics = []gen.Metric{
	{Name: maxSlot, Label: "Wavelengths needed"},
	{Name: "max_load", Label: "Most lit on one fiber", Unit: "lightpaths"},
	{Name: "converters", Label: "Converters"},
}

// Assignment returns a formulation whose method gives wavelengths to the design of one
// of its runs. Routes and costs stay, and with them the run's status and bound.
func Assignment(f *gen.Formulation, parent *record.Run) *gen.Formulation {
	assignment := *f
	if f.Name != Formulation.Name {
		assignment.Metrics = slices.Concat(f.Metrics, assignmentMetrics)
	}
	assignment.Plan = func(run *gen.Run) (gen.Outcome, error) {
		if err := refuseMetricClash(parent); err != nil {
			return gen.Outcome{}, err
		}
		// The whole outcome is journalled, so that a replay needs no parent.
		return gen.Timed(run, "assign", 1, func(ctx context.Context) gen.Outcome { return assign(ctx, run, parent) })
	}
	return &assignment
}

// refuseMetricClash keeps an assignment from overwriting a metric of an own model.
func refuseMetricClash(parent *record.Run) error {
	if !scenarios.IsOwnModel(parent.Formulation) || parent.Parent != "" {
		return nil
	}
	for _, m := range assignmentMetrics {
		if _, taken := parent.Metrics[m.Name]; taken {
			return scenarios.BadInput("the model of run %s has a metric %s, which assign would overwrite; rename it and solve again", parent.ID, m.Name)
		}
	}
	return nil
}

func assign(ctx context.Context, run *gen.Run, parent *record.Run) gen.Outcome {
	if parent.Design == nil {
		return gen.Outcome{Status: record.Unknown, Notes: []string{"There is no design to give wavelengths to."}}
	}
	outcome := gen.Outcome{Status: record.Feasible, Design: parent.Design, Bound: parent.Bound}
	if parent.Status == record.Optimal && !parent.EditedTemplates {
		outcome.Status, outcome.Proof = record.Optimal, cmp.Or(parent.Proof, parent.EvidentProof())
	}
	if parent.Formulation == Formulation.Name {
		outcome.Notes = []string{"A spectrum design has its slots already, and they are kept."}
		return outcome
	}
	a := newAssigner(run, parent.Design)
	found := a.findSlots(ctx, run)
	if found == nil {
		return gen.Outcome{Status: record.Unknown, Notes: []string{
			"No assignment was found within the fibers' wavelengths, even with converters at every node. " +
				"Lightpaths that share a pool can need more wavelengths than are ever lit at once."}}
	}
	outcome.Design = a.assigned(found)
	outcome.Notes = a.describe(outcome.Design)
	return outcome
}

// assigner states an assignment as a spectrum problem. Each lightpath that has fibers
// is a demand for one slot on one route, and a converter is a regenerator of cost 1.
type assigner struct {
	*problem
	// design is a copy of the parent's, and lightpaths points into it, by demand.
	design     *design.Design
	lightpaths []*design.Lightpath
	load       int
}

func newAssigner(run *gen.Run, parent *design.Design) *assigner {
	p := &problem{Network: topology.New(run.Scenario), band: newBand(run.Scenario), regeneratorCost: 1, widest: 1, step: 1}
	a := &assigner{problem: p, design: withOwnLightpaths(parent)}
	nodeOf := map[string]int{}
	for _, r := range a.design.Routers {
		nodeOf[r.ID] = p.Node[r.Node]
	}
	var schedules []schedule
	for _, l := range scheduled(p.Network, a.design) {
		l.FirstSlot, l.Slots, l.Regenerators = 1, 1, nil
		if len(l.Fibers) == 0 {
			continue
		}
		p.demands = append(p.demands, demand{
			from: nodeOf[l.From], to: nodeOf[l.To], gbps: 1, oneWay: l.Directed,
			modes: []mode{{gbps: 1, slots: 1, reachKm: math.Inf(1)}}, route: a.arcsAlong(nodeOf[l.From], l.Fibers),
		})
		p.anyOneWay = p.anyOneWay || l.Directed
		a.lightpaths = append(a.lightpaths, l.Lightpath)
		schedules = append(schedules, l.schedule)
	}
	p.litApart = func(one, other int) bool { return !schedules[one].meets(schedules[other]) }
	a.load = a.busiestLoad(schedules)
	return a
}

func withOwnLightpaths(parent *design.Design) *design.Design {
	d := *parent
	d.Metrics, d.Lightpaths, d.Recoveries = maps.Clone(d.Metrics), slices.Clone(d.Lightpaths), slices.Clone(d.Recoveries)
	for i, r := range d.Recoveries {
		d.Recoveries[i].Lightpaths = slices.Clone(r.Lightpaths)
	}
	return &d
}

func (a *assigner) arcsAlong(node int, fibers []string) (route topology.Path) {
	for _, id := range fibers {
		arc := topology.Forward(a.Fiber[id])
		if a.Tail(arc) != node {
			arc = topology.Reverse(arc)
		}
		route = append(route, arc)
		node = a.Head(arc)
	}
	return route
}

// findSlots allows converters only once it has failed without them.
func (a *assigner) findSlots(ctx context.Context, run *gen.Run) solution {
	if len(a.demands) == 0 {
		return solution{}
	}
	s := search{problem: a.problem, costFirst: true, bounds: score{MaxSlot: a.load}, ends: byWork, improved: func(score) {}}
	a.horizon = a.safeHorizon()
	s.start = s.run(ctx, run, "start")
	if s.start == nil {
		a.regenerates = true
		a.horizon = a.safeHorizon()
		s.start = s.run(ctx, run, "start")
	}
	if !run.Anytime() {
		return s.start
	}
	s.ends = byClock
	return s.run(ctx, run, "search")
}

func (a *assigner) assigned(s solution) *design.Design {
	highest, converters := 0, 0
	if len(a.design.Lightpaths) > 0 { // one without fibers has wavelength 1
		highest = 1
	}
	for _, c := range s {
		l, found := a.lightpaths[c.Demand], c.Lightpaths[0]
		l.FirstSlot, l.Regenerators = found.Segments[0].FirstSlot, designRegenerators(a.Network, found)
		converters += len(l.Regenerators)
	}
	a.design.Metrics[maxSlot] = float64(max(highest, a.score(s...).MaxSlot))
	a.design.Metrics["max_load"], a.design.Metrics["converters"] = float64(a.load), float64(converters)
	a.design.Canonicalize() // so that the notes name lightpaths by their final ids
	return a.design
}

func (a *assigner) describe(d *design.Design) []string {
	needed := int(d.Metrics[maxSlot])
	note := fmt.Sprintf("The assignment takes %s, and the busiest fiber has %s lit at once", phrase.Count(needed, "wavelength"), phrase.Count(a.load, "lightpath"))
	if needed <= a.load {
		note += ", so no fewer will do."
	} else {
		note += ". The fewest possible lies between the two."
	}
	var converters []string
	list := func(lightpaths []design.Lightpath, when string) {
		for _, l := range lightpaths {
			before := l.FirstSlot
			for _, r := range l.Regenerators {
				converters = append(converters, fmt.Sprintf("Converter at %s: %s from %s to %s%s goes from wavelength %d to %d.",
					r.Node, l.ID, l.From, l.To, when, before, r.FirstSlot))
				before = r.FirstSlot
			}
		}
	}
	list(d.Lightpaths, "")
	for _, r := range d.Recoveries {
		list(r.Lightpaths, fmt.Sprintf(", when %v fails,", r.Failure))
	}
	if len(converters) == 0 {
		return []string{note}
	}
	notes := []string{note, fmt.Sprintf("No assignment without converters was found within the fibers' wavelengths. The fewest found is %d.", len(converters))}
	if len(converters) > listedConverters {
		converters = append(converters[:listedConverters], fmt.Sprintf("The design lists the other %d.", len(converters)-listedConverters))
	}
	return append(notes, converters...)
}
