package mplsotn

import (
	"cmp"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// optics is the fiber network with its prices and failures.
//
// Whatever a route must keep away from is a set of failures, by their places in
// failures.List. A fiber's failure has the fiber's own index, so a set of full fibers
// is such a set too.
type optics struct {
	*topology.Network
	failures *survive.Failures
	// price and wavelengths are by fiber. limited means that some fiber's wavelengths are not +Inf.
	price, wavelengths []float64
	limited            bool
	dearestFiber       float64
	// hopWeight makes the route of fewer fibers win among those of one price.
	hopWeight float64
	// pairs lists the node pairs, each from its lower-numbered end.
	pairs [][2]int
	// distance is the price of the cheapest route between two nodes, or +Inf.
	distance [][]float64
	routes   *routeCache
}

func newOptics(network *topology.Network, wavelengthPrice float64) *optics {
	o := &optics{Network: network, failures: survive.OfFibersAndNodes(network), hopWeight: 1}
	for e, fiber := range o.Scenario.Fibers {
		price := *cmp.Or(fiber.Cost, &wavelengthPrice)
		if price > 0 {
			o.hopWeight = min(o.hopWeight, price*tolerance.Arithmetic/float64(o.Nodes))
		}
		o.price = append(o.price, price)
		o.dearestFiber = max(o.dearestFiber, price)
		o.wavelengths = append(o.wavelengths, o.Wavelengths(e))
		o.limited = o.limited || fiber.Wavelengths != nil
	}
	for a := range o.Nodes {
		o.distance = append(o.distance, o.ShortestTree(a, o.Usable(topology.ByEdge(o.price))).Distance)
		for b := a + 1; b < o.Nodes; b++ {
			o.pairs = append(o.pairs, [2]int{a, b})
		}
	}
	o.routes = newRouteCache(o)
	return o
}

func (o *optics) failureSet(failures ...int) bitset.Set {
	return bitset.New(len(o.failures.List), failures...)
}

// nodeFailure returns the failure of a node. Those come last in the list.
func (o *optics) nodeFailure(node int) int { return len(o.failures.List) - o.Nodes + node }

// excused returns the failures that traffic between two nodes need not survive.
func (o *optics) excused(ends [2]int) bitset.Set {
	excused := []int{o.nodeFailure(ends[0]), o.nodeFailure(ends[1])}
	if o.failures.Carry {
		excused = append(excused, o.failures.Separating(ends[0], ends[1])...)
	}
	return o.failureSet(excused...)
}

// breaking returns the failures that break a path, those of its ends included.
func (o *optics) breaking(path topology.Path) bitset.Set {
	return o.failureSet(o.failures.Breaking(path)...)
}

// threats returns the failures that switch a lightpath to its protection lightpath.
func (o *optics) threats(l lightpath) bitset.Set {
	set := o.breaking(l.Route)
	set.Exclude(o.excused(l.Ends))
	return set
}

// fibersDown returns the fibers that these failures take down.
func (o *optics) fibersDown(failures bitset.Set) bitset.Set {
	fibers := bitset.New(len(o.Edges))
	for f := range failures.All() {
		fibers.Include(o.failures.List[f].Down)
	}
	return fibers
}

// avoiding weighs the fibers by their price, and closes those that these failures take down.
func (o *optics) avoiding(failures bitset.Set) topology.Weight {
	weight := o.Usable(func(arc int) float64 { return o.price[topology.Edge(arc)] + o.hopWeight })
	return weight.Avoiding(o.fibersDown(failures))
}

func (o *optics) pathPrice(path topology.Path) float64 { return path.Length(topology.ByEdge(o.price)) }

// joined reports whether some fiber route outlives all of these failures.
func (o *optics) joined(ends [2]int, failures bitset.Set) bool {
	return o.routes.cheapest(ends, failures, single) != nil
}

// protectable reports whether no failure rules out a protection lightpath between two nodes.
func (o *optics) protectable(ends [2]int) bool {
	return o.failures.Carry || len(o.failures.Separating(ends[0], ends[1])) == 0
}
