package stress

import (
	"context"
	"slices"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// DoubleFiber is the kind of two fibers cut at once.
const DoubleFiber design.FailureKind = "double-fiber"

// Ranking is every failure of one kind.
type Ranking struct {
	Kind  design.FailureKind `json:"kind"`
	Tried int                `json:"tried"`
	// Harmful counts the cases with a loss, and Breaches those with a shortfall.
	Harmful  int     `json:"harmful"`
	Breaches int     `json:"breaches"`
	MeanLost float64 `json:"mean_lost"`
	MostLost float64 `json:"most_lost"`
	// Cases come worst first: by shortfall, then by traffic lost.
	Cases []Case `json:"cases"`
}

// Rank tries every failure of the given kinds, or of all kinds if none is given. It
// leaves out a kind of which the network has none, and fibers that nothing uses.
func (n *Network) Rank(ctx context.Context, kinds ...design.FailureKind) ([]Ranking, error) {
	all := append(slices.Clone(singleKinds), DoubleFiber)
	for _, kind := range kinds {
		if !slices.Contains(all, kind) {
			return nil, scenarios.BadInput("there is no kind of failure %q; choose from %v", kind, all)
		}
	}
	rankings := []Ranking{}
	for _, kind := range all {
		if len(kinds) > 0 && !slices.Contains(kinds, kind) {
			continue
		}
		r := Ranking{Kind: kind}
		for _, failures := range n.failuresOf(kind) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			r.add(n.respond(failures).Case)
		}
		if r.Tried > 0 {
			r.MeanLost = rounded(r.MeanLost / float64(r.Tried))
			slices.SortStableFunc(r.Cases, func(a, b Case) int { return compareHarm(b, a) })
			rankings = append(rankings, r)
		}
	}
	return rankings, nil
}

func (r *Ranking) add(c Case) {
	r.Cases = append(r.Cases, c)
	r.Tried++
	r.MeanLost += c.Lost
	r.MostLost = max(r.MostLost, c.Lost)
	if c.Lost > 0 {
		r.Harmful++
	}
	if c.Shortfall > 0 {
		r.Breaches++
	}
}

func cut(f scenarios.Fiber) design.Failure {
	return design.Failure{Kind: design.FiberFailure, ID: f.ID}
}

func (n *Network) failuresOf(kind design.FailureKind) [][]design.Failure {
	var sets [][]design.Failure
	switch kind {
	case design.FiberFailure:
		for _, f := range n.usedFibers() {
			sets = append(sets, []design.Failure{cut(f)})
		}
	case DoubleFiber:
		fibers := n.usedFibers()
		for i, first := range fibers {
			for _, second := range fibers[i+1:] {
				sets = append(sets, []design.Failure{cut(first), cut(second)})
			}
		}
	default:
		for _, failure := range n.audit.Failures(kind) {
			sets = append(sets, []design.Failure{failure})
		}
	}
	return sets
}
