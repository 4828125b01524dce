package capex

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// labels names the parts of a problem for the templates.
type labels struct {
	*problem
	routerLabels, siteLabels, rateLabels []string
}

func newLabels(p *problem) *labels {
	var routerIDs, siteIDs []string
	for _, router := range p.Scenario.Routers {
		routerIDs = append(routerIDs, router.ID)
		for _, node := range router.At {
			if len(router.At) == 1 {
				siteIDs = append(siteIDs, router.ID)
			} else {
				siteIDs = append(siteIDs, router.ID+"_"+node)
			}
		}
	}
	rateLabels := lists.Map(p.rates, func(rate portRate) string { return strconv.FormatFloat(rate.gbps, 'f', -1, 64) + "G" })
	return &labels{p, algebra.Labels(routerIDs), algebra.Labels(siteIDs), rateLabels}
}

func (l *labels) arcLabel(tail, head int) string {
	return algebra.Join(l.siteLabels[tail], l.siteLabels[head])
}

func (l *labels) linkLabel(link int) string {
	return l.arcLabel(l.links[link].ends[0], l.links[link].ends[1])
}

func (l *labels) channelLabel(c channelID) string {
	return algebra.Join(l.linkLabel(c.link()), algebra.Ordinal(c.index()))
}

// workingLabel names the state in which nothing has failed.
const workingLabel = "ok"

func (l *labels) stateLabel(f failure) string {
	switch f.Kind {
	case design.RouterFailure:
		return "router." + l.routerLabels[f.Index]
	case design.FiberFailure:
		return "fiber." + algebra.Ordinal(f.Index)
	case design.PortFailure:
		return fmt.Sprintf("port.%s.%s.%s", algebra.Ordinal(f.Index), algebra.Ordinal(f.Channel.link()), algebra.Ordinal(f.Channel.index()))
	default:
		return workingLabel
	}
}

// modelGbps is a demand's size in a model. One that is below the solvers' tolerances misleads
// their presolve, so it counts as 0. That relaxes the model, and its bound still holds.
func (l *labels) modelGbps(d int) float64 {
	if l.demands[d].gbps < tolerance.Feasibility*l.rates[l.fastest].gbps {
		return 0
	}
	return l.demands[d].gbps
}

// equipmentSets returns the sets of the catalogue and the routers.
func (l *labels) equipmentSets() *Sets {
	s := &Sets{
		Rates: l.rateLabels, SiteLabels: l.siteLabels,
		PricePerKm: l.pricePerKm, LightpathsPerChannel: l.lightpathsPerChannel, MaxChannels: l.maxChannels,
		PortCost: algebra.Weigh(l.rateLabels, l.rates, func(rate portRate) float64 { return rate.cost }),
		RateGbps: algebra.Weigh(l.rateLabels, l.rates, func(rate portRate) float64 { return rate.gbps }),
	}
	// No router has use for more than this, and a solver copes badly with a vast coefficient.
	mostGbps := 2 * lists.Sum(lists.UpTo(len(l.demands)), l.modelGbps)
	for _, class := range l.classes {
		s.Classes = append(s.Classes, class.name)
		s.ClassCost = append(s.ClassCost, weighted(class.name, class.cost))
		s.ClassGbps = append(s.ClassGbps, weighted(class.name, min(class.gbps, mostGbps)))
		s.ClassPorts = append(s.ClassPorts, weighted(class.name, float64(min(class.ports, len(l.rates)*l.mostPorts()))))
		s.MostPorts = max(s.MostPorts, min(class.ports, l.mostPorts()))
	}
	for router, sites := range l.sitesOf {
		s.Routers = append(s.Routers, routerSets{l.routerLabels[router], lists.At(l.siteLabels, sites)})
	}
	transit, exit := l.backboneRoles()
	s.Reserves = append(l.reserves(transit), l.reserves(exit)...)
	return s
}

// reserves lists the routers of a role that has traffic, each with the sites of the others.
func (l *labels) reserves(role backboneRole) []reserve {
	if role.gbps == 0 {
		return nil
	}
	return lists.Map(role.routers, func(failed int) reserve {
		others := lists.Where(role.routers, func(router int) bool { return router != failed })
		sites := slices.Concat(lists.At(l.sitesOf, others)...)
		return reserve{l.routerLabels[failed], lists.At(l.siteLabels, sites), role.gbps}
	})
}

func weighted(index string, weight float64) algebra.Weighted {
	return algebra.Weighted{Index: index, Weight: weight}
}
