package grooming

// A rewiring is a move that drops and adds up to two lightpaths. Both searches (anneal.go, eliminate.go) must route
// many demands to judge one, so they draw several and try only the most promising. This file has the
// quick tests for that: whether each node keeps enough lightpaths, and how much traffic can go direct.

// rewiring is the links that lose and gain a lightpath in a move. Unused places hold noLink.
type rewiring struct{ dropped, added [2]int }

var noRewiring = rewiring{[2]int{noLink, noLink}, [2]int{noLink, noLink}}

// apply calls add with -1 for each lightpath that is dropped, and with 1 for each that is added.
func (r *rewiring) apply(add func(link, count int)) {
	for i := range r.dropped {
		if r.dropped[i] != noLink {
			add(r.dropped[i], -1)
		}
		if r.added[i] != noLink {
			add(r.added[i], 1)
		}
	}
}

func (r *rewiring) undo(add func(link, count int)) {
	r.apply(func(link, count int) { add(link, -count) })
}

// gain returns the worth of the added lightpaths less that of the dropped ones, given the
// present number on each link and the worth of a link's count-th lightpath.
func (r *rewiring) gain(lightpaths []int, worth func(link, count int) float64) (gain float64) {
	for i := range r.dropped {
		if link := r.dropped[i]; link != noLink {
			gain -= worth(link, lightpaths[link])
		}
		if link := r.added[i]; link != noLink {
			gain += worth(link, lightpaths[link]+1)
		}
	}
	return gain
}

// moveOne shifts a lightpath from one link to another.
func moveOne(from, to int) rewiring {
	if to == noLink || to == from {
		return noRewiring
	}
	return rewiring{dropped: [2]int{from, noLink}, added: [2]int{to, noLink}}
}

// lightpathEnds is a link with its ends, in either order if it is two-way.
type lightpathEnds struct{ link, from, to int }

// swapEnds exchanges the far ends of two lightpaths, which keeps the number at each node.
func (n *network) swapEnds(a, b lightpathEnds) rewiring {
	added := [2]int{n.link(a.from, b.to), n.link(b.from, a.to)}
	if added[0] == noLink || added[1] == noLink || a.from == b.from || a.to == b.to {
		return noRewiring
	}
	return rewiring{dropped: [2]int{a.link, b.link}, added: added}
}

// surplusDegree counts the lightpaths that start and end at each node beyond those that its
// own traffic needs. A rewiring that makes a count negative cannot succeed, and in good
// solutions most counts are 0.
type surplusDegree struct {
	links []Link
	// For two-way lightpaths, out and in are one list.
	out, in []int
}

func newSurplusDegree(n *network) surplusDegree {
	leaving, entering := n.neededAt(singletons(n.Nodes), n.Weights())
	s := surplusDegree{links: n.Links, out: make([]int, n.Nodes), in: make([]int, n.Nodes)}
	if !n.Directed {
		s.in = s.out
	}
	for node := range n.Nodes {
		s.out[node], s.in[node] = -leaving[node], -entering[node]
	}
	return s
}

func (s *surplusDegree) add(link, count int) {
	s.out[s.links[link].From] += count
	s.in[s.links[link].To] += count
}

// allows reports whether each node keeps enough lightpaths after a rewiring.
func (s *surplusDegree) allows(r *rewiring) bool {
	r.apply(s.add)
	allowed := true
	for _, link := range r.dropped {
		if link != noLink && (s.out[s.links[link].From] < 0 || s.in[s.links[link].To] < 0) {
			allowed = false
		}
	}
	r.undo(s.add)
	return allowed
}

// directTraffic is the traffic between the ends of each link.
type directTraffic []float64

func newDirectTraffic(n *network) directTraffic {
	direct := make(directTraffic, len(n.Links))
	for _, d := range n.Demands {
		if link := n.link(d.From, d.To); link != noLink {
			direct[link] += d.Size
		}
	}
	return direct
}

// on returns how much of it a link's count-th lightpath carries. That much takes an extra hop without it.
func (d directTraffic) on(link, count int) float64 { return min(1, max(0, d[link]-float64(count-1))) }
