// Package paths turns the arc values of a solved flow into routes.
package paths

import "slices"

// noise is the share of an amount that counts as rounding in a solver's values.
const noise = 1e-9

// Flow is one commodity's value on each arc of a directed graph.
type Flow struct {
	heads  []int
	out    map[int][]int
	values []float64
}

// Path is a loopless sequence of arcs with the amount that takes it.
type Path struct {
	Arcs   []int
	Amount float64
}

// NewFlow reads a flow on the arcs 0 to arcs-1.
func NewFlow(arcs int, arc func(int) (tail, head int, value float64)) *Flow {
	f := &Flow{heads: make([]int, arcs), out: map[int][]int{}, values: make([]float64, arcs)}
	for a := range arcs {
		tail, head, value := arc(a)
		if value > 0 {
			f.heads[a], f.values[a], f.out[tail] = head, value, append(f.out[tail], a)
		}
	}
	return f
}

// Take removes up to an amount of flow between two nodes and returns its paths,
// those of fewest arcs first. Cycles are left behind. A whole-numbered flow gives
// whole amounts, and a flow from one source to many may be taken in any order.
func (f *Flow) Take(from, to int, amount float64) []Path {
	var taken []Path
	least := amount * noise
	for amount > least {
		arcs, ok := f.search(from, to, least)
		if !ok {
			break
		}
		path := Path{arcs, amount}
		for _, a := range arcs {
			path.Amount = min(path.Amount, f.values[a])
		}
		for _, a := range arcs {
			f.values[a] -= path.Amount
		}
		amount -= path.Amount
		taken = append(taken, path)
	}
	return taken
}

func (f *Flow) search(from, to int, least float64) ([]int, bool) {
	type step struct{ node, arc int }
	previous := map[int]step{from: {}}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		if queue[0] == to {
			var arcs []int
			for node := to; node != from; node = previous[node].node {
				arcs = append(arcs, previous[node].arc)
			}
			slices.Reverse(arcs)
			return arcs, true
		}
		for _, a := range f.out[queue[0]] {
			if _, seen := previous[f.heads[a]]; !seen && f.values[a] > least {
				previous[f.heads[a]] = step{queue[0], a}
				queue = append(queue, f.heads[a])
			}
		}
	}
	return nil, false
}
