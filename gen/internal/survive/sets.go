package survive

// Whatever a route must keep away from is a set of failures, by their places in Failures.List.
// A fiber's failure has the fiber's own index, so a set of full fibers is such a set too.

import (
	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
)

// Set returns a set of failures.
func (fs *Failures) Set(failures ...int) bitset.Set { return bitset.New(len(fs.List), failures...) }

// OfNode returns the failure of a node. Those come last in the list, if nodes fail.
func (fs *Failures) OfNode(node int) int { return len(fs.List) - fs.network.Nodes + node }

// Excused returns the failures that traffic between two nodes need not survive.
func (fs *Failures) Excused(ends [2]int) bitset.Set {
	excused := fs.Set()
	if fs.nodesFail {
		excused.Add(fs.OfNode(ends[0]))
		excused.Add(fs.OfNode(ends[1]))
	}
	if fs.Carry {
		excused.Include(fs.Set(fs.Separating(ends[0], ends[1])...))
	}
	return excused
}

// Hitting returns the failures that break a route, those of its ends included.
func (fs *Failures) Hitting(route topology.Path) bitset.Set {
	hitting := fs.Set()
	for _, arc := range route {
		for _, f := range fs.OfFiber[topology.Edge(arc)] {
			hitting.Add(f)
		}
	}
	return hitting
}

// Threats returns the failures that switch a lightpath to its protection: they break its route and are not excused.
func (fs *Failures) Threats(l Lightpath) bitset.Set {
	threats := fs.Hitting(l.Route)
	threats.Exclude(fs.Excused(l.Ends))
	return threats
}

// FibersDown returns the fibers that some failures take down.
func (fs *Failures) FibersDown(failures bitset.Set) bitset.Set {
	fibers := bitset.New(len(fs.OfFiber))
	for f := range failures.All() {
		fibers.Include(fs.List[f].Down)
	}
	return fibers
}
