package mplsotn

import (
	"fmt"
	"math"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// maxNamedLSPs keeps a note readable.
const maxNamedLSPs = 8

// obstacles says why no design can exist, where the fiber graph or a count shows it.
func obstacles(p *problem) []string {
	unjoined := lists.Where(p.allLSPs(), func(k int) bool { return math.IsInf(p.distance[p.lsps[k].from][p.lsps[k].to], 1) })
	if len(unjoined) > 0 {
		return []string{fmt.Sprintf("No fiber route with a free wavelength joins the ends of %s.", nameLSPs(p, unjoined))}
	}
	unprotectable := p.failures.Unprotectable(lists.Map(p.lsps, lsp.ends), func(lsps []int) string { return nameLSPs(p, lsps) })
	if p.survives() && len(unprotectable) > 0 {
		return unprotectable
	}
	return overloadedNodes(p)
}

// overloadedNodes compares the lightpaths of each node's own traffic with its limits.
// Every survivability option needs as many again, spare or for protection.
func overloadedNodes(p *problem) []string {
	var reasons []string
	remark := ""
	if p.survives() {
		remark = " with protection"
	}
	needed := p.leastAtNodes()
	for node, least := range needed {
		subject := fmt.Sprintf("The LSPs of %s fill %d lightpaths", p.NodeID(node), least)
		most := float64(p.perPair) * float64(p.Nodes-1)
		if float64(least) > most {
			reasons = append(reasons, fmt.Sprintf("%s, but %s = %d allows %v.", subject, maxLightpathsPerPair, p.perPair, most))
		}
		if p.survives() {
			needed[node] *= 2
			subject += fmt.Sprintf(", or %d with protection", needed[node])
		}
		if float64(needed[node]) > p.interfaces {
			reasons = append(reasons, fmt.Sprintf("%s, but %s is %.0f.", subject, maxInterfaces, p.interfaces))
		}
	}
	return append(reasons, p.LackingWavelengths(needed, remark)...)
}

func nameLSPs(p *problem, lsps []int) string {
	demands := lists.At(p.Scenario.Demands, lsps)
	names := lists.Map(demands, func(d scenarios.Demand) string { return fmt.Sprintf("%s (%s to %s)", d.ID, d.From, d.To) })
	if len(lsps) == 1 {
		return "LSP " + names[0]
	}
	return "LSPs " + phrase.Some(names, maxNamedLSPs)
}

// proveInfeasible solves the working layer with nothing but what every design must
// satisfy, and claims that there is no design if even that has no solution.
func proveInfeasible(m *planner) {
	// Only whether there is a solution matters, so any gap will do.
	const share, anyGap = 0.5, 0.99
	if m.Run.EditedTemplates {
		m.Infeasible("The edited model of the working layer has no solution.")
		return
	}
	model := newTunedModel(workingTask(m.problem))
	model.loose, model.allRouted = true, m.limited
	for round, refined := 0, true; round < maxRounds && refined; round++ {
		stage := model.stage("limits", nil)
		stage.Share, stage.Gap = share, new(anyGap)
		point := m.Solve(stage)
		if point.Status == record.Infeasible {
			explainLimits(m, stage)
		}
		if !point.Found() {
			break
		}
		r, err := model.read(point)
		m.Fail(err)
		refined = model.refine(lists.Where(r.faults, func(f fault) bool { return f.overfull }))
	}
}

func explainLimits(m *planner, stage gen.Stage) {
	limits := m.WavelengthLimits("wavelengths")
	for node := 0; node < m.Nodes && !math.IsInf(m.interfaces, 1); node++ {
		limits = append(limits, gen.Limit{Row: gen.Name("interfaces", m.NodeLabels[node]), Subject: "router " + m.NodeID(node), Unit: "working lightpaths"})
	}
	reason := "The working LSPs do not fit the limits, however they are groomed and routed."
	if len(limits) == 0 {
		reason = fmt.Sprintf("The working LSPs do not fit %d lightpaths a pair, however they are groomed; raise %s.", m.perPair, maxLightpathsPerPair)
	}
	m.ExplainInfeasible(reason, stage, limits)
}
