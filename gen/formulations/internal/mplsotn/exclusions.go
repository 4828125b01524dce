package mplsotn

import (
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
)

// exclusions is what an LSP must keep away from.
type exclusions struct {
	// routers may not be passed.
	routers []int
	// failures take a working LSP down and are not excused, so its protection LSP must outlive them.
	failures bitset.Set
	// copy is the q of a one-hop working LSP's lightpath, counted from 1, for the paper's (11).
	copy int
}

// exclusionsAround returns those of a protection LSP whose working LSP passes these
// routers and goes down in these failures. It takes over both arguments.
func (p *problem) exclusionsAround(routers []int, failures bitset.Set) exclusions {
	for f := range failures.All() {
		node := p.failures.List[f].Node
		if node != survive.NoNode && !slices.Contains(routers, node) {
			routers = append(routers, node)
		}
	}
	return exclusions{routers: routers, failures: failures}
}

// rules are the paper's for keeping a protection LSP apart, or the tuned ones, which ask only that it survives.
type rules int

const (
	tunedRules rules = iota
	paperRules
)

// exclusionsOf returns those of the protection LSP of k, given a routed working layer.
// The paper's rules also keep an unbacked spare lightpath off every node of the working route.
func (p *problem) exclusionsOf(working *layer, k int, under rules) exclusions {
	outage, hops := p.failures.Set(), working.Hops[k]
	for _, lightpath := range lists.At(working.Lightpaths, hops) {
		if !p.backsWorking {
			outage.Include(p.failures.Hitting(lightpath.Route))
			continue
		}
		outage.Include(p.failures.Excused(lightpath.Ends))
		if under == paperRules && !p.backsSpare {
			for _, arc := range lightpath.Route {
				outage.Add(p.failures.OfNode(p.Head(arc)))
			}
		}
	}
	outage.Exclude(p.lsps[k].excused)
	x := p.exclusionsAround(working.transitRouters(p, k), outage)
	slices.Sort(x.routers)
	if under == paperRules && len(hops) == 1 {
		upToOwn := working.Lightpaths[:hops[0]+1]
		x.copy = len(lists.Where(upToOwn, func(each lightpath) bool { return each.Ends == p.lsps[k].ends() }))
	}
	return x
}

// leavesWay reports whether some protection LSP of k can outlive these failures. A backed spare
// lightpath between its ends always can: one of its routes outlives any failure on the way.
func (p *problem) leavesWay(k int, failures bitset.Set) bool {
	return p.backsSpare || p.joined(p.lsps[k].ends(), failures)
}

// routerFailures returns the failures of these routers' nodes that LSP k must survive.
func (p *problem) routerFailures(k int, routers []int) bitset.Set {
	failures := p.failures.Set(lists.Map(routers, p.failures.OfNode)...)
	failures.Exclude(p.lsps[k].excused)
	return failures
}

// routersSeparate reports whether these transit routers alone leave the protection LSP of k no way.
func (p *problem) routersSeparate(k int, routers []int) bool {
	return !p.leavesWay(k, p.routerFailures(k, routers))
}
