package mplsotn

import "github.com/lambdaplan/lambdaplan/gen/internal/algebra"

// groomingData is what grooming-paper.tmpl and grooming-tuned.tmpl see.
type groomingData struct {
	// Role is "working" or "spare".
	Role                                        string
	LightpathGbps, LightpathPrice, TransitPrice float64
	// Integrated means that wavelength links count in the objective.
	Integrated bool

	// Links may hold lightpaths; Routed are those whose fiber routes are in the model.
	Links, Routed            []linkData
	LinkLabels, RoutedLabels []string
	Routers                  []routerData
	// Junctions are the routers with the arcs of their links.
	Junctions []algebra.Junction

	Commodities []commodityData
	// Supplies counts each commodity's LSPs at their ends, and Gbps weighs it by their size.
	Supplies []algebra.Commodity
	Gbps     []algebra.Weighted

	Optical    opticalData
	Exclusions []exclusionData
	// Backed means that routed lightpaths need protection lightpaths, kept apart by Clashes.
	Backed  bool
	Clashes []clash

	// The rest is for the tuned model. SplitLSPs lets flows be fractional, for a quick bound.
	SplitLSPs        bool
	Packings         []packing
	Remainders       []remainder
	CutSets          []cutSet
	FewestLightpaths int
}

type linkData struct {
	Label string
	// Arcs are the link's two directions.
	Arcs []string
	// Supply is 1 at its first node and -1 at its second.
	Supply map[string]float64
	// Most is the number of lightpaths that it may hold.
	Most int
	// RoutePrice is the least that the route of one of them costs.
	RoutePrice float64
	// Excused holds the labels of the Clashes that its two routes may share, since they separate its ends.
	Excused map[string]bool
}

type routerData struct {
	Label string
	// Links end at the router, and the arcs In enter it.
	Links, In []string
	// Most is the number of the layer's lightpaths that may end there, or +Inf.
	Most       float64
	EndingGbps float64
}

// commodityData is LSPs of one source and size with the same exclusions.
type commodityData struct {
	Label string
	Gbps  float64
	// LSPs counts them; one lightpath holds at most PerLightpath.
	LSPs, PerLightpath int
	// They may take the Open arcs, of which Onward do not leave the source, and not the Closed.
	Open, Onward, Closed []string
	// Linked are the links on which their own number limits them more than capacity does.
	Linked     []linkData
	Surcharges []surcharge
	Detours    []detour
}

// surcharge is what a lightpath of a link pays to avoid a commodity's exclusions.
type surcharge struct {
	Label string
	Arcs  []string
	Price float64
}

// detour lets an LSP take at Most so many of these Arcs.
type detour struct {
	Arcs []string
	Most int
}

// exclusionData is the Arcs of a fiber, or into a node, and the commodities that must avoid them.
type exclusionData struct {
	Label string
	Arcs  []string
	Gbps  []algebra.Weighted
	// Small are those of them that a solver's tolerance might hold.
	Small []commodityData
}

// packing weighs each commodity by its Parts, of which a lightpath holds at Most so many.
type packing struct {
	Parts []algebra.Weighted
	Most  int
}

// remainder is the LSPs of one pair, which would fill Needed of its Links' lightpaths,
// the last to Remainder. They are counted by Weights on the other Arcs into their target.
type remainder struct {
	Label       string
	Weights     []algebra.Weighted
	Arcs, Links []string
	Remainder   float64
	Needed      int
}

// cutSet is the Links that leave a set of routers, and the Least lightpaths on them.
type cutSet struct {
	Label string
	Links []string
	Least int
}
