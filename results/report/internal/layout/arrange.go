package layout

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lambdaplan/lambdaplan/results/report/internal/svg"
)

// arrange lays out a graph that has no coordinates: the clearest of several tries.
func arrange(count int, links []Link) []svg.Point {
	links = distinct(links)
	if count < 4 || len(links) == 0 || count > 5 && 4*len(links) > count*(count-1) || 2*len(links) == count*(count-1) {
		return ring(count) // in a dense graph, any node inside would lie on a link
	}
	hops := hopCounts(count, links)
	var best []svg.Point
	least := math.Inf(1)
	for try := range max(1, min(24, 40000/(count*count))) {
		points := relax(hops, rand.New(rand.NewPCG(uint64(try), 1)))
		if score := clutter(points, links); score < least {
			best, least = points, score
		}
	}
	return level(best)
}

func distinct(links []Link) []Link {
	var kept []Link
	seen := map[Link]bool{}
	for _, link := range links {
		if link = (Link{min(link[0], link[1]), max(link[0], link[1])}); !seen[link] && link[0] != link[1] {
			seen[link], kept = true, append(kept, link)
		}
	}
	return kept
}

func ring(count int) []svg.Point {
	points := make([]svg.Point, count)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(count))
		if points[i] = (svg.Point{X: sin, Y: -cos}); count == 2 {
			points[i] = svg.Point{X: float64(i)}
		}
	}
	return points
}

// hopCounts puts nodes that no path joins just beyond the furthest that one does.
func hopCounts(count int, links []Link) [][]float64 {
	neighbours := make([][]int, count)
	for _, l := range links {
		neighbours[l[0]], neighbours[l[1]] = append(neighbours[l[0]], l[1]), append(neighbours[l[1]], l[0])
	}
	hops, furthest := make([][]float64, count), 1.0
	for source := range hops {
		hops[source] = slices.Repeat([]float64{math.Inf(1)}, count)
		hops[source][source] = 0
		for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
			for _, next := range neighbours[queue[0]] {
				if distance := hops[source][queue[0]] + 1; distance < hops[source][next] {
					hops[source][next], furthest, queue = distance, max(furthest, distance), append(queue, next)
				}
			}
		}
	}
	for _, row := range hops {
		for i := range row {
			row[i] = min(row[i], furthest+0.5)
		}
	}
	return hops
}

// relax makes distances on paper match hop counts, by stochastic gradient descent on
// their stress (Zheng, Pawar and Goodman): one pair at a time, in ever smaller steps.
func relax(hops [][]float64, random *rand.Rand) []svg.Point {
	const rounds, lastStep = 40, 0.02
	points, firstStep := make([]svg.Point, len(hops)), 1.0
	var pairs []Link
	for i := range points {
		points[i] = svg.Point{X: random.Float64(), Y: random.Float64()}
		for j := range i {
			pairs, firstStep = append(pairs, Link{i, j}), max(firstStep, hops[i][j]*hops[i][j])
		}
	}
	for round := range rounds {
		step := firstStep * math.Pow(lastStep/firstStep, float64(round)/(rounds-1))
		random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
		for _, pair := range pairs {
			p, q, wanted := points[pair[0]], points[pair[1]], hops[pair[0]][pair[1]]
			distance := max(p.Distance(q), 1e-9)
			pull := min(1, step/(wanted*wanted)) * (distance - wanted) / (2 * distance)
			points[pair[0]], points[pair[1]] = p.Toward(q, pull), q.Toward(p, pull)
		}
	}
	return points
}

// clutter counts crossings, and doubly the nodes that lie on another's link.
func clutter(points []svg.Point, links []Link) float64 {
	side := func(a, b, p svg.Point) float64 { return (b.X-a.X)*(p.Y-a.Y) - (b.Y-a.Y)*(p.X-a.X) }
	score := 0.0
	for i, link := range links {
		a, b := points[link[0]], points[link[1]]
		for _, other := range links[:i] {
			c, d := points[other[0]], points[other[1]]
			if side(a, b, c)*side(a, b, d) < -1e-12 && side(c, d, a)*side(c, d, b) < -1e-12 {
				score++
			}
		}
		for node, p := range points {
			if node != link[0] && node != link[1] && distanceToSegment(p, a, b) < 0.15 {
				score += 2
			}
		}
	}
	return score
}

func distanceToSegment(p, a, b svg.Point) float64 {
	x, y := b.X-a.X, b.Y-a.Y
	along := ((p.X-a.X)*x + (p.Y-a.Y)*y) / max(x*x+y*y, 1e-12)
	return p.Distance(a.Toward(b, min(max(along, 0), 1)))
}

// level turns a drawing so that its long axis runs across the page.
func level(points []svg.Point) []svg.Point {
	var centre svg.Point
	for i, p := range points {
		centre = centre.Toward(p, 1/float64(i+1))
	}
	var spread, covariance float64
	for _, p := range points {
		x, y := p.X-centre.X, p.Y-centre.Y
		spread, covariance = spread+x*x-y*y, covariance+x*y
	}
	sin, cos := math.Sincos(-math.Atan2(2*covariance, spread) / 2)
	for i, p := range points {
		points[i] = svg.Point{X: p.X*cos - p.Y*sin, Y: p.X*sin + p.Y*cos}
	}
	return points
}
