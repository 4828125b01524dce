package grooming

// The elimination (eliminate.go) asks here whether all traffic fits its lightpaths. With a margin, balancing
// (eliminate_balance.go) converges quickly, but overfills some links to relieve others. Without one, nothing keeps
// routes short, and nearly full lightpaths are seldom found to fit. So the margin is halved step by step.

import (
	"math"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/tolerance"
)

// fit returns a solution if all traffic is found to fit. It leaves the balancer as it was.
func (b *balancer) fit() (found *Solution) {
	// The margin is 0 after the last of the halvings. Balancing may end short of the least squares by the allowance.
	const halvings, allowance = 10, 1.1
	margin := b.margin
	open := lists.Sum(b.lightpaths, func(count int) int { return min(1, count) })
	for halved := 1; halved <= halvings+1; halved++ {
		trial := math.Ldexp(margin, -halved)
		if halved > halvings {
			trial = 0
		}
		b.settle(trial)
		if b.fits() {
			found = b.solution()
			break
		}
		// Traffic that fits prices no link above the margin.
		if b.squares > allowance*float64(open)*trial*trial {
			break
		}
	}
	b.revert()
	b.refresh(margin)
	return found
}

// settle balances at a margin until all traffic fits, or a round lowers the squares by too small a part.
func (b *balancer) settle(margin float64) {
	const sweepsPerRound, leastGain = 4, 0.01
	b.refresh(margin)
	for before := math.Inf(1); !b.fits() && before-b.squares > leastGain*b.squares; {
		before = b.squares
		b.sweep(newRoutes)
		for range sweepsPerRound - 1 {
			b.sweep(knownRoutes)
		}
		b.refresh(margin)
	}
}

// fits forgives a tenth of the overflow that counting lightpaths does.
func (b *balancer) fits() bool {
	for link, load := range b.load {
		if load > float64(b.lightpaths[link])+tolerance.Arithmetic/10 {
			return false
		}
	}
	return true
}

func (b *balancer) solution() *Solution {
	routes := make([][]Route, len(b.routes))
	for demand, own := range b.routes {
		for _, route := range own {
			routes[demand] = addRoute(routes[demand], Route{Links: route.links, Share: route.amount / b.Demands[demand].Size})
		}
	}
	return b.NewSolution(routes)
}
