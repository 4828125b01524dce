package mplsotn

// The search of approach=joint minimises the total cost in rounds. A round protects a working layer
// from scratch, lets the annealing of heuristic_search.go change both layers together, and fits the
// pools. The first rounds take their working layer from the grooming engine, which prices protection
// in. The later ones take that of the best design so far: its spare layers differ in what they add
// to the pools, which the annealing does not see, so several tries pay.

import "math"

const (
	// A round should have secondsPerRound for each LSP, and so should the engine in a round that begins with it.
	secondsPerRound, secondsPerEngine = 0.007, 0.02
	maxJointRounds                    = 40
	// enginePart is the engine's part of the time, and sparePart the spare layer's part of a round.
	enginePart, sparePart = 0.5, 0.25
	// spareHops is the spare capacity that a Gbps in transit is taken to call for.
	spareHops = 1.3
)

// lightpathWeights scale the price of a lightpath for the engine, round by round. At a high one it
// saves lightpaths as the sequential approach does, which it often fails to do at the true price.
var lightpathWeights = []float64{1, 2}

// searchRounds improves the answer for the rest of an anytime run, and else for one round.
func (m *planner) searchRounds() {
	rounds, fresh := 1.0, 1.0
	if m.Run.Anytime() {
		seconds := m.Run.Settings.TimeLimit / float64(len(m.lsps))
		rounds = math.Ceil(min(maxJointRounds, seconds*(1-enginePart)/secondsPerRound))
		fresh = math.Ceil(min(rounds/3, seconds*enginePart/secondsPerEngine))
	}
	// share returns a part of the time at the start as a share of the time left. Some is kept for mending.
	left := 1.04
	share := func(part float64) float64 {
		left -= part
		return part / (left + part)
	}
	o := totalCost(m.problem, pooledWeight)
	for round := 0.0; round < rounds && !m.Finished(); round++ {
		start := m.Answer()
		if round < fresh {
			start.Working = m.searchWorking(o, lightpathWeights[int(round)%len(lightpathWeights)], share(enginePart/fresh))
		}
		if start.Working == nil {
			return
		}
		length, t := (1-enginePart)/rounds, spareTask(m.problem, start.Working, tunedRules)
		start.Spare = m.searchLayer(t, o.spare, nil, pursuing.within(m.Run), share(sparePart*length))
		m.searchBoth(start, o, polishing.within(m.Run), share((1-sparePart)*length))
	}
}

// searchWorking lets the engine choose a working layer, with the spare capacity for its transit priced in.
func (m *planner) searchWorking(o objective, lightpathWeight, share float64) *layer {
	t, foresight := workingTask(m.problem), o.working
	if !m.protectsAll {
		foresight.transitGbps += float64(spareHops*o.spare.lightpath) / m.capacity
	}
	foresight.lightpath *= lightpathWeight
	engine := m.newEngine(t, foresight)
	engine.searchStep().Take(share)
	return m.searchLayer(t, o.working, engine.layer(), effort{}, startShare)
}
