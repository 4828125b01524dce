package rwa

// An arc's price has a flat part, and a part that follows the scarcity of its free wavelengths. Routes
// therefore avoid the arcs that have been full. The distances under these prices are found when first needed.

import "math"

// forgetScarcity gives every arc the same price.
func (s *search) forgetScarcity() {
	for arc := range s.scarcity {
		s.scarcity[arc] = 1
	}
	s.setPrices()
}

// learnScarcity moves each arc's scarcity, whose mean is 1, towards the inverse of its
// free wavelengths.
func (s *search) learnScarcity() {
	inverse := func(arc int) float64 { return 1 / float64(1+s.grid.wavelengths-s.grid.load[arc]) }
	mean := 0.0
	for arc := range s.scarcity {
		mean += inverse(arc) / float64(len(s.scarcity))
	}
	for arc := range s.scarcity {
		s.scarcity[arc] += float64(learningRate * (inverse(arc)/mean - s.scarcity[arc]))
	}
	s.setPrices()
}

func (s *search) setPrices() {
	for arc, scarcity := range s.scarcity {
		s.prices[arc] = math.Round(hopPrice * (flatShare + float64((1-flatShare)*scarcity)))
		if math.IsInf(s.Open(arc), 1) {
			s.prices[arc] = math.Inf(1)
		}
	}
	clear(s.distances)
}

func (s *search) distancesTo(target int) *distances {
	if s.distances[target] == nil {
		s.distances[target] = newDistances(s.Graph, target, s.prices)
		s.work += pricingWork * len(s.prices)
	}
	return s.distances[target]
}

func (s *search) leastPrice(request int) int {
	ends := s.Requests[request]
	return s.distancesTo(ends.To).price[ends.From]
}
