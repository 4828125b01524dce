package mapping

import (
	"fmt"
	"strings"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// noLayout stands for a claim of infeasibility until explainInfeasible has found its reasons.
const noLayout = "No layout keeps the guarantee."

// maxNamed keeps the notes readable.
const maxNamed = 12

// obstacles says why no layout meets a need, if one link, border or failure shows it.
func obstacles(p *problem, n need) []string {
	if link := p.unroutable(); link >= 0 {
		l := p.Scenario.IPLinks[link]
		return []string{fmt.Sprintf("IP link %s has no route: no fibers with wavelengths join %s and %s.", l.ID, l.A, l.B)}
	}
	var reasons []string
	if !n.metBy(p.narrowest.ceiling) {
		reasons = append(reasons, p.narrowest.explain(p))
	}
	if !n.equals(nothing) {
		reasons = append(reasons, unprotectable(p)...)
	}
	return reasons
}

func (b border) explain(p *problem) string {
	crossing := fmt.Sprintf("The rest of the network is joined to %s by %s but only %s (%s)",
		named(b.nodes, p.NodeID), countedLinks(p, b.links), phrase.Count(len(b.fibers), "fiber"), namedFailures(p, b.fibers))
	if b.ceiling.Sign() < 0 {
		return fmt.Sprintf("%s, with %s in all.", crossing, phrase.Count(int(algebra.Total(b.wavelengths)), "wavelength"))
	}
	groups := lists.Where(b.failures, p.isGroup)
	if len(groups) > 0 {
		crossing += ", and these share the risk of " + namedFailures(p, groups)
	}
	return fmt.Sprintf("%s. Some failure takes down at least %d of those links, so the survivable fraction is at most %s.",
		crossing, b.leastDown, b.ceiling.RatString())
}

// unprotectable names the failures that separate the ends of links which must survive them.
func unprotectable(p *problem) []string {
	return p.failures.Unprotectable(p.ip.Edges, func(links []int) string { return countedLinks(p, links) })
}

func named(items []int, name func(int) string) string {
	return phrase.Some(lists.Map(items, name), maxNamed)
}

func countedLinks(p *problem, links []int) string {
	return fmt.Sprintf("%s (%s)", phrase.Count(len(links), "IP link"), named(links, func(link int) string { return p.Scenario.IPLinks[link].ID }))
}

func namedFailures(p *problem, failures []int) string {
	return named(failures, func(f int) string { return p.failures.List[f].ID })
}

// remedies says which other parameters would help where no layout meets a need.
func remedies(p *problem, n need) []string {
	if n.equals(nothing) || len(unprotectable(p)) > 0 || len(obstacles(p, nothing)) > 0 {
		return nil
	}
	var advice []string
	withProtection := *p
	withProtection.protection = true
	withProtection.findPairsAndBorder()
	switch {
	case p.protection:
	case p.fits(withProtection.safePairs):
		advice = append(advice, "With --set protection=optional there is a design for any fraction.")
	case len(obstacles(&withProtection, n)) == 0:
		advice = append(advice, "--set protection=optional may help.")
	}
	return append(advice, "--set guarantee=max-bandwidth finds the largest fraction that can survive.")
}

// explainInfeasible gives the reasons for a proof that no layout keeps the promise.
func explainInfeasible(p *planner) {
	reasons := obstacles(p.problem, p.promised)
	switch {
	case len(reasons) > 0:
	case p.Run.EditedTemplates:
		p.Infeasible("The model, as edited, has no solution.")
		return
	default:
		reasons = []string{hiddenObstacle(p)}
	}
	p.Infeasible(append(reasons, remedies(p.problem, p.promised)...)...)
}

// hiddenObstacle says what it can where only the model or the bound shows that there is no layout.
func hiddenObstacle(p *planner) string {
	limits := lists.Map(p.scarce, func(fiber int) gen.Limit {
		return p.WavelengthLimit(gen.Name("wavelengths", p.labels.failures[fiber]), fiber)
	})
	var overruns []string
	if !p.Run.Paper() && p.Run.HasSolver && len(limits) > 0 {
		overruns = p.Overruns(newTunedModel(p, p.promised, p.anyChoice).stage("cuts", 1), limits)
	}
	switch {
	case len(overruns) > 0:
		return "The fibers have too few wavelengths. At the least, " + strings.Join(overruns, "; ") + "."
	case p.promised.equals(nothing):
		return "The fibers have too few wavelengths for the IP links."
	default:
		return noLayout + " No single cut was found to show it: the routes that save some routers from a failure strand others."
	}
}
