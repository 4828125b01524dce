package load

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/connect"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
	"github.com/lambdaplan/lambdaplan/scenarios/random"
)

// checkParts says if the network falls apart, or keeps its largest part. It reports
// whether what remains is connected.
func (r *resolver) checkParts() bool {
	s := r.scenario
	if len(s.Fibers) == 0 {
		return true
	}
	parts := connect.Parts(s)
	if len(parts) < 2 {
		return true
	}
	outside := slices.Concat(parts[1:]...)
	if !r.options.LargestPart {
		r.note("The network has %d disconnected parts, and %s outside the largest: %s; --largest-part leaves them out.",
			len(parts), phrase.Count(len(outside), "node"), phrase.Some(outside, 4))
		return false
	}
	gone := map[string]bool{}
	for _, id := range outside {
		gone[id] = true
	}
	s.Nodes = slices.DeleteFunc(s.Nodes, func(n scenarios.Node) bool { return gone[n.ID] })
	s.Fibers = slices.DeleteFunc(s.Fibers, func(f scenarios.Fiber) bool { return gone[f.A] })
	s.IPLinks = slices.DeleteFunc(s.IPLinks, func(l scenarios.IPLink) bool { return gone[l.A] || gone[l.B] })
	if len(s.Routers) > 0 && (r.rules == nil || r.rules.Uses.Routers || !r.rules.Uses.Demands) {
		goneRouters := map[string]bool{}
		for i, router := range s.Routers {
			s.Routers[i].At = slices.DeleteFunc(router.At, func(node string) bool { return gone[node] })
			goneRouters[router.ID] = len(s.Routers[i].At) == 0
		}
		s.Routers, gone = slices.DeleteFunc(s.Routers, func(router scenarios.Router) bool { return goneRouters[router.ID] }), goneRouters
	}
	demands := len(s.Demands)
	s.Demands = slices.DeleteFunc(s.Demands, func(d scenarios.Demand) bool { return gone[d.From] || gone[d.To] })
	r.note("Kept the largest of %d disconnected parts, leaving out %s and %s: %s.",
		len(parts), phrase.Count(demands-len(s.Demands), "demand"), phrase.Count(len(outside), "node"), phrase.Some(outside, 4))
	for _, key := range []string{"nodes", "fibers", "ip_links", "routers", "demands"} {
		r.forget(key, 0)
	}
	return true
}

// fill draws the parts that Options.Fill asks for.
func (r *resolver) fill(connected bool) {
	s, fill, seed := r.scenario, r.options.Fill, r.options.Seed
	if !connected && (fill.Routers || fill.IPLinks || fill.Traffic.Model != "") {
		r.fail("", "the network is disconnected, so what is drawn could have no route; add --largest-part")
		return
	}
	var err error
	if fill.Routers {
		if fill.Traffic.Model == "" && len(s.Routers) > 0 && len(s.Demands) > 0 {
			r.failFlag("--fill-routers", "the demands join the routers that this would replace; add --fill-traffic")
			return
		}
		r.forget("routers", len(s.Routers))
		if s.Routers, err = random.Routers(s, seed); err != nil {
			r.failFlag("--fill-routers", "%v", err)
		}
		r.note("Placed a metro router at every node, and %d transit and 2 interconnection routers at the best-connected ones (seed %d).", len(s.Routers)-len(s.Nodes)-2, seed)
	}
	if fill.IPLinks {
		r.forget("ip_links", len(s.IPLinks))
		if s.IPLinks, err = random.IPLinks(s.Nodes, seed); err != nil {
			r.failFlag("--fill-ip-links", "%v", err)
		}
		r.note("Drew a 2-connected IP topology of %s (seed %d).", phrase.Count(len(s.IPLinks), "link"), seed)
	}
	if fill.Traffic.Model != "" {
		r.forget("demands", len(s.Demands))
		if s.Demands, err = fill.Traffic.Draw(r.demandEnds(), seed); err != nil {
			r.failFlag("--fill-traffic", "%v", err)
		}
		r.note("Drew %s of %s Gbps on average (%s model, seed %d).",
			phrase.Count(len(s.Demands), "symmetric demand"), text.Format(fill.Traffic.MeanGbps), fill.Traffic.Model, seed)
	}
}
