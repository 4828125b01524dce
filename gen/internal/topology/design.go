package topology

import (
	"strconv"

	"github.com/lambdaplan/lambdaplan/results/design"
)

// PooledDesign builds a design in which the lightpaths between two routers pool their capacity.
type PooledDesign struct {
	*design.Design
	network *Network
	// pools holds the ids of the lightpaths from one node to another.
	pools map[[2]int][]string
}

// NewPooledDesign returns a design with a lightpath of one kind on each route, and with their fibers and routers.
func (n *Network) NewPooledDesign(routes []Path, kind design.Lightpath) PooledDesign {
	d := PooledDesign{Design: &design.Design{}, network: n, pools: map[[2]int][]string{}}
	for i, route := range routes {
		from, to := n.Ends(route)
		lightpath := kind
		lightpath.ID, lightpath.From, lightpath.To, lightpath.Fibers = strconv.Itoa(i), n.NodeID(from), n.NodeID(to), n.Route(route)
		d.Lightpaths = append(d.Lightpaths, lightpath)
		d.pools[[2]int{from, to}] = append(d.pools[[2]int{from, to}], lightpath.ID)
		if !kind.Directed {
			d.pools[[2]int{to, from}] = append(d.pools[[2]int{to, from}], lightpath.ID)
		}
	}
	wavelengths := n.EdgeLoads(routes)
	if kind.Directed { // each direction has all of a fiber's wavelengths
		loads := n.ArcLoads(routes)
		for fiber := range wavelengths {
			wavelengths[fiber] = max(loads[Forward(fiber)], loads[Reverse(Forward(fiber))])
		}
	}
	d.Fibers, d.Routers = n.DesignFibers(wavelengths), DesignRouters(d.Lightpaths)
	return d
}

// AddFlow adds a working flow that passes the routers at these nodes, its ends included.
func (d PooledDesign) AddFlow(flow design.Flow, nodes []int) {
	flow.Role, flow.From = design.Working, d.network.NodeID(nodes[0])
	for hop, node := range nodes[1:] {
		flow.Hops = append(flow.Hops, design.Hop{To: d.network.NodeID(node), Lightpaths: d.pools[[2]int{nodes[hop], node}]})
	}
	d.Flows = append(d.Flows, flow)
}

// Protecting returns the protection lightpath of another, on these fibers.
func Protecting(protected design.Lightpath, id string, fibers []string) design.Lightpath {
	protection := protected
	protection.ID, protection.Fibers, protection.Role, protection.Protects = id, fibers, design.Protection, protected.ID
	return protection
}

// Routed returns a flow that passes these routers, its ends included, on one lightpath between each two.
func Routed(flow design.Flow, routers, lightpaths []string) design.Flow {
	flow.From = routers[0]
	for hop, lightpath := range lightpaths {
		flow.Hops = append(flow.Hops, design.Hop{To: routers[hop+1], Lightpaths: []string{lightpath}})
	}
	return flow
}
