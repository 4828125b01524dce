package capex

// The exact method solves relaxations of the whole problem, which leave out failures and
// wavelengths. It puts in what a solution does not survive, until one survives everything
// or the bound reaches the best design.

import (
	"context"
	"fmt"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// Sizes of tuned models, in nonzeros.
const (
	// exactNonzeros is the size of the first model up to which the method is exact by default.
	exactNonzeros = 50_000
	// wholeModelNonzeros is the size up to which a user who solves the models elsewhere,
	// or edits them, gets all failures in one.
	wholeModelNonzeros = 2e6
	// usefulNonzeros is the size past which no open solver improves on the heuristic in useful time.
	usefulNonzeros = 5e6
)

// tunedModel is an exact model with some of the failures.
type tunedModel struct {
	*model
	modelled []failure
}

// packetNonzeros estimates what one state adds to an exact model that routes no lightpaths, without building it.
func packetNonzeros(p *problem) float64 {
	return lists.Sum(lists.UpTo(len(p.links)), func(link int) float64 {
		riders := float64(len(p.candidateDemands(link)))
		channels := min(riders, float64(p.maxChannels))
		return riders*(10+7*channels) + 25*channels
	})
}

// opticalNonzeros estimates what routing its lightpaths adds to that.
func opticalNonzeros(p *problem) float64 {
	channels := lists.Sum(lists.UpTo(len(p.links)), func(link int) int { return min(len(p.candidateDemands(link)), p.maxChannels) })
	return 10 * float64(channels) * float64(len(p.Edges))
}

// firstFailures lists those of the first model: of routers and bridges.
func firstFailures(p *problem) []failure {
	if !p.joint {
		return nil
	}
	return elementFailures(p, p.bridges())
}

// firstNonzeros estimates the size of the first tuned model, and returns the size past which none is solved.
func (p *planner) firstNonzeros() (nonzeros, most float64) {
	perState, most := packetNonzeros(p.problem), usefulNonzeros
	if !p.Run.Shortcuts() {
		most = gen.MaxNonzeros
	}
	if !p.Run.Shortcuts() && p.limited {
		perState += opticalNonzeros(p.problem)
	}
	return float64(1+len(firstFailures(p.problem))) * perState, most
}

// newTunedModel returns the first model. For a user who will not see the loop, it has all failures and wavelength limits.
func newTunedModel(p *problem, run *gen.Run) *tunedModel {
	s := ordered
	if run.EditedTemplates {
		s = unreduced
	}
	m := &tunedModel{newModel(p, s), firstFailures(p)}
	if run.Shortcuts() {
		return m
	}
	if p.limited {
		m.addFibers()
	}
	all := elementFailures(p, riskyFibers(p))
	for _, c := range m.channelIDs {
		all = append(all, portFailures(p, c)...)
	}
	if p.joint && m.nonzeros(len(all)) <= wholeModelNonzeros {
		m.modelled = all
	}
	return m
}

// nonzeros estimates the model's size with so many states.
func (m *tunedModel) nonzeros(states int) float64 {
	if m.data.Optical {
		return float64(states) * (packetNonzeros(m.problem) + opticalNonzeros(m.problem))
	}
	return float64(states) * packetNonzeros(m.problem)
}

// addOverloads looks for channels of a point that are overloaded by tolerances alone, or by demands
// that count as 0. It keeps a least set of each one's demands from sharing that rate again.
func (m *tunedModel) addOverloads(r *reader) {
	slack := 2 * tolerance.Feasibility * m.rates[m.fastest].gbps
	for _, f := range slices.Concat([]failure{noFailure}, m.modelled) {
		for _, ch := range channelsOf(m.problem, r.after(r.recoveryFrom(f)).Routes) {
			rate := r.chosen(m.rateLabels, "rate", m.stateLabel(f), m.channelLabel(ch.id))
			if rate == none || ch.gbps <= m.rates[rate].holds {
				continue
			}
			demands := slices.SortedFunc(slices.Values(ch.demands), m.largerFirst)
			for m.gbpsOf(demands[:len(demands)-1]) > m.rates[rate].holds {
				demands = demands[:len(demands)-1]
			}
			if lists.Sum(demands, m.modelGbps) <= m.rates[rate].gbps+slack {
				m.addOverload(lists.At(m.DemandLabels, demands), rate)
			}
		}
	}
}

func (m *tunedModel) addOverload(demands []string, rate int) {
	if slices.ContainsFunc(m.data.Overloads, func(o overloadSets) bool { return o.rate == rate && slices.Equal(o.Demands, demands) }) {
		return
	}
	sets := overloadSets{Label: algebra.Ordinal(len(m.data.Overloads)), Demands: demands, rate: rate}
	for _, c := range m.data.Channels {
		riders := lists.Where(c.Riders, func(r rider) bool { return slices.Contains(demands, r.Demand) })
		faster := lists.Where(c.Rates, func(label string) bool { return slices.Index(m.rateLabels, label) > rate })
		if len(riders) == len(demands) {
			sets.Channels = append(sets.Channels, &channelSets{Label: c.Label, Rates: faster})
		}
	}
	m.data.Overloads = append(m.data.Overloads, sets)
}

// solveTuned solves a model, and then those that follow from it, each in a share of the time left.
// It reports whether it stopped because a model took longer than that.
func (p *planner) solveTuned(m *tunedModel, share float64) (timedOut bool) {
	approach := p.Scenario.Params.Text("approach")
	_, mostNonzeros := p.firstNonzeros()
	for !p.Run.Shortcuts() || !p.Finished() {
		stage := gen.Stage{Name: approach, Template: "capex/" + approach + "-tuned.tmpl", Data: m.over(m.modelled),
			Share: share, Tracked: !p.joint && (m.data.Optical || !p.limited)}
		if p.best.complete() && p.Run.Shortcuts() {
			stage.Start, stage.StrongStart = m.startAt(p.best), true
		}
		point := p.SolveRelaxation(stage)
		timedOut = point.Status != record.Optimal && point.Status != record.Infeasible
		switch {
		case point.Status == record.Infeasible && m.data.Optical && !p.Run.EditedTemplates:
			p.explainInfeasible(m, stage)
			return false
		case !point.Found() || p.Run.Shortcuts() && p.Closed():
			return timedOut
		}
		extended := p.acceptOrExtend(m, point)
		nonzeros := m.nonzeros(1 + len(m.modelled))
		switch {
		case !extended:
			return timedOut
		case nonzeros > mostNonzeros:
			p.Note("The exact method stopped: its next model would have about %s nonzeros.", refuse.Millions(nonzeros))
			return false
		case timedOut && p.Run.Shortcuts():
			return true
		}
	}
	return false
}

// acceptOrExtend accepts a model's point if it leads to a design of the same cost.
// Otherwise it adds to the model what the point breaks, and reports that it did.
func (p *planner) acceptOrExtend(m *tunedModel, point gen.Solution) (extended bool) {
	r, overloads := newReader(m.model, point, p.Run), len(m.data.Overloads)
	relaxed := r.readTuned(m.modelled)
	m.addOverloads(r)
	if len(m.data.Overloads) > overloads {
		return true
	}
	found := completion{solution: relaxed}
	if relaxed.complete() {
		found = m.complete(relaxed, p.Run.Random(completionStream))
	}
	if found.unrecovered == nil && !found.lacksWavelengths {
		p.accept(found.solution, point.Status)
		return false
	}
	if found.lacksWavelengths && m.data.Optical {
		return false // the model has the fibers already, so only its edits or tolerances can be the cause
	}
	m.modelled = append(m.modelled, found.unrecovered...)
	if found.lacksWavelengths {
		m.addFibers()
	}
	if found.solution == nil || !p.Run.Shortcuts() {
		return true
	}
	// With what it lacked, the relaxation's solution often beats the best design.
	p.search("mend", mendShare, func(ctx context.Context, r *refiner) *solution { return r.pruneFurther(ctx, found.solution) })
	return true
}

func (p *planner) explainInfeasible(m *tunedModel, stage gen.Stage) {
	var limits []gen.Limit
	for _, f := range slices.Concat([]failure{noFailure}, m.modelled) {
		for _, limit := range p.WavelengthLimits("wavelengths", m.stateLabel(f)) {
			if f.Kind == design.PortFailure {
				limit.Subject = fmt.Sprintf("when a port of %s fails, %s", p.router(f.Index).ID, limit.Subject)
			} else if f != noFailure {
				limit.Subject = fmt.Sprintf("when %v fails, %s", designFailure(p.problem, f), limit.Subject)
			}
			limits = append(limits, limit)
		}
	}
	p.ExplainInfeasible(p.NoDesign, stage, limits)
}
