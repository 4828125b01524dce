package random

import (
	"errors"
	"slices"
	"strconv"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

var hopRecipe = Recipe{
	Name:    "hop",
	Summary: "Random sites in a square, joined by a shortest tree and the shortest other fibers, with edge routers at the fringe.",
	Options: []scenarios.Parameter{
		option("nodes", scenarios.Integer, "25", "Number of nodes."),
		option("fibers", scenarios.Integer, "", "Number of fibers. By default twice the nodes."),
		option("side_km", scenarios.Integer, "", "Side of the square. By default 2000 at 25 nodes and 2500 at 50."),
		option("edge_routers", scenarios.Integer, "", "Nodes with traffic. By default 12 at 25 nodes and 15 at 50."),
		option("central_routers", scenarios.Integer, "0", "How many of the edge routers stand at the centre instead of the fringe."),
		networkSeed,
	},
	draw: drawHop,
}

const (
	hopReachKm = 1000
	// hopAttempts bounds the search for a network in which every demand has a route.
	hopAttempts = 50
)

func drawHop(d *draft) error {
	n, err := d.whole("nodes", 0, 3, maxNodes)
	if err != nil {
		return err
	}
	fibers, fibersErr := d.whole("fibers", 2*n, n-1, pairCount(n))
	side, sideErr := d.whole("side_km", 1500+20*min(n, 100), 10, 100_000)
	edge, edgeErr := d.whole("edge_routers", min(9+n*3/25, (n+1)/2), 2, n)
	central, centralErr := d.whole("central_routers", 0, 0, max(edge, 2))
	if err := errors.Join(fibersErr, sideErr, edgeErr, centralErr); err != nil {
		return err
	}
	transitLimit := max(3, (2*side-1)/hopReachKm)
	rng := stream(d.networkSeed, networkStream)
	for range hopAttempts {
		p := drawSites(rng, n, side)
		links, order := p.withShortest(p.spanningTree(), fibers), p.fromCentre()
		ends := slices.Concat(order[:central], order[n-(edge-central):])
		if slices.Sort(ends); !withinHops(p, links, ends, transitLimit+1) {
			continue
		}
		d.addSites(p, links)
		traffic := stream(d.seed, trafficStream)
		for _, demand := range allPairs(edge) {
			// Up to a tenth of a lightpath.
			gbps := float64(1+traffic.IntN(100)) / 100
			d.Demands = append(d.Demands, scenarios.Demand{From: d.Nodes[ends[demand[0]]].ID, To: d.Nodes[ends[demand[1]]].ID, Gbps: gbps})
		}
		d.set(map[string]string{
			"lightpath_gbps": "10", "max_lightpath_km": strconv.Itoa(hopReachKm), "max_transit_routers": strconv.Itoa(transitLimit),
			"core_router_cost": "100", "lightpath_cost_per_km": "0.02",
		})
		return nil
	}
	return scenarios.BadInput("in %d draws, some edge routers were always out of each other's reach; use more nodes or a smaller side_km", hopAttempts)
}

// withinHops reports whether so many lightpaths of at most the reach join every two ends.
func withinHops(p sites, links []pair, ends []int, hops int) bool {
	km := make([][]int, len(p))
	for i := range km {
		km[i] = slices.Repeat([]int{hopReachKm + 1}, len(p))
	}
	for _, link := range links {
		a, b := link[0], link[1]
		km[a][b], km[b][a] = p.km(a, b), p.km(a, b)
	}
	for via := range km {
		for _, from := range km {
			for to, rest := range km[via] {
				from[to] = min(from[to], from[via]+rest)
			}
		}
	}
	for _, start := range ends {
		distance := map[int]int{start: 0}
		for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
			for next, length := range km[queue[0]] {
				if _, seen := distance[next]; length <= hopReachKm && !seen && distance[queue[0]] < hops {
					distance[next], queue = distance[queue[0]]+1, append(queue, next)
				}
			}
		}
		for _, end := range ends {
			if _, reached := distance[end]; !reached {
				return false
			}
		}
	}
	return true
}
