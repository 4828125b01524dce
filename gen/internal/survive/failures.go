// Package survive knows the failures of a fiber network: what each one breaks, which
// nodes it separates, and pairs of routes that no one failure breaks together.
package survive

import (
	"maps"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// NoNode is the Node of a failure of fibers alone.
const NoNode = -1

// Failure is the failure of a fiber, a risk group or a node.
type Failure struct {
	design.Failure
	// Fibers lists those that go down, and Down holds the same as a set.
	Fibers []int
	Down   bitset.Set
	Node   int
	// components is nil unless the failure separates some nodes.
	components []int
	// intact holds the components before the failure.
	intact []int
}

// Separates reports whether the failure leaves no route between two nodes that had
// one, neither of which has failed itself. Fibers with no wavelengths are no route.
// A fiber that separates any two is a bridge, and such a node a cut node.
func (f *Failure) Separates(a, b int) bool {
	if f.components == nil || a == f.Node || b == f.Node {
		return false
	}
	return f.intact[a] == f.intact[b] && f.components[a] != f.components[b]
}

// Splits reports whether the failure separates any two nodes.
func (f *Failure) Splits() bool { return f.components != nil }

// Cause names a failure that splits the network, such as "Fiber a-b is a bridge".
func (f *Failure) Cause() string {
	switch f.Kind {
	case design.FiberFailure:
		return "Fiber " + f.ID + " is a bridge"
	case design.NodeFailure:
		return "Node " + f.ID + " is a cut node"
	default:
		return "Risk group " + f.ID + " is a cut"
	}
}

// Failures holds the single failures that a design must survive. Nothing changes it
// once it is made, so goroutines may share it.
type Failures struct {
	network *topology.Network
	// List holds each fiber's failure at the fiber's own index, then the risk groups
	// by name, then the nodes.
	List []*Failure
	// OfFiber lists, for each fiber, the failures that take it down.
	OfFiber [][]int
	// Carry is the scenario's unprotectable=carry.
	Carry bool
	// splitting lists the failures that separate some nodes.
	splitting []int
	nodesFail bool
}

// OfFibers returns the failures of each fiber and risk group.
func OfFibers(network *topology.Network) *Failures { return newFailures(network, false) }

// OfFibersAndNodes returns the failures of each fiber, risk group and node.
func OfFibersAndNodes(network *topology.Network) *Failures { return newFailures(network, true) }

func newFailures(network *topology.Network, nodesFail bool) *Failures {
	fs := &Failures{network: network, OfFiber: make([][]int, len(network.Edges)), Carry: Carries(network.Scenario), nodesFail: nodesFail}
	groups := map[string][]int{}
	for e, fiber := range network.Scenario.Fibers {
		fs.add(design.FiberFailure, fiber.ID, []int{e}, NoNode)
		for _, risk := range fiber.Risks {
			groups[risk] = append(groups[risk], e)
		}
	}
	for _, risk := range slices.Sorted(maps.Keys(groups)) {
		fs.add(design.RiskFailure, risk, slices.Compact(groups[risk]), NoNode)
	}
	if nodesFail {
		for node, arcs := range network.Out {
			fs.add(design.NodeFailure, network.NodeID(node), topology.Path(arcs).Edges(), node)
		}
	}
	fs.findSplits()
	return fs
}

func (fs *Failures) add(kind design.FailureKind, id string, fibers []int, node int) {
	for _, e := range fibers {
		fs.OfFiber[e] = append(fs.OfFiber[e], len(fs.List))
	}
	fs.List = append(fs.List, &Failure{Failure: design.Failure{Kind: kind, ID: id},
		Fibers: fibers, Down: bitset.New(len(fs.OfFiber), fibers...), Node: node})
}

// findSplits keeps the components of each failure that leaves more of them.
func (fs *Failures) findSplits() {
	usable := fs.network.Usable(topology.Hops)
	intact := fs.network.Components(usable)
	for f, failure := range fs.List {
		left := fs.network.Components(usable.Avoiding(failure.Down))
		if splitsAny(intact, left, failure.Node) {
			failure.intact, failure.components = intact, left
			fs.splitting = append(fs.splitting, f)
		}
	}
}

// splitsAny reports whether two nodes of one intact component, other than a failed
// one, are left in different components.
func splitsAny(intact, left []int, failed int) bool {
	becomes := map[int]int{}
	for node, component := range intact {
		if node == failed {
			continue
		}
		other, seen := becomes[component]
		if seen && other != left[node] {
			return true
		}
		becomes[component] = left[node]
	}
	return false
}

// Separating lists the bridges, risk groups and cut nodes that separate two nodes.
func (fs *Failures) Separating(a, b int) []int {
	var separating []int
	for _, f := range fs.splitting {
		if fs.List[f].Separates(a, b) {
			separating = append(separating, f)
		}
	}
	return separating
}

// Excuses reports whether traffic between two nodes need not survive a failure: it
// is that of one of them, or it separates them and the scenario says to carry such traffic.
func (fs *Failures) Excuses(f, a, b int) bool {
	failure := fs.List[f]
	return failure.Node == a || failure.Node == b || fs.Carry && failure.Separates(a, b)
}

// Protectable reports whether no failure rules out protection between two nodes.
func (fs *Failures) Protectable(ends [2]int) bool {
	return fs.Carry || len(fs.Separating(ends[0], ends[1])) == 0
}

// Breaking lists the failures that break every one of the routes.
func (fs *Failures) Breaking(routes ...topology.Path) []int {
	var common []int
	for i, route := range routes {
		var hit []int
		for _, arc := range route {
			for _, f := range fs.OfFiber[topology.Edge(arc)] {
				if !slices.Contains(hit, f) && (i == 0 || slices.Contains(common, f)) {
					hit = append(hit, f)
				}
			}
		}
		common = hit
	}
	return common
}
