package capex

import (
	"github.com/lambdaplan/lambdaplan/gen/internal/algebra"
)

// Sets holds the index sets that all models share. The types in this file are what
// the templates see.
type Sets struct {
	// Rates are the port rates, the slowest first; the next two weigh them by price and by Gbps.
	Rates              []string
	PortCost, RateGbps []algebra.Weighted
	// Classes are the router classes; the next three weigh them by price, Gbps and ports.
	Classes                          []string
	ClassCost, ClassGbps, ClassPorts []algebra.Weighted
	PricePerKm                       float64
	LightpathsPerChannel             int
	MaxChannels, MostPorts           int
	// HasSmallDemands means that some demand is near the solvers' tolerances.
	HasSmallDemands bool

	Routers    []routerSets
	Sites      []siteSets
	SiteLabels []string
	Demands    []demandSets
	Channels   []*channelSets
	// TransitArcs join two transit sites.
	TransitArcs []labelledArc
	// Metros are the metro routers that have demands, and carry them all.
	Metros    []metroSets
	Reserves  []reserve
	Overloads []overloadSets

	// Optical means that lightpaths are routed in the model. The rest is empty otherwise.
	Optical   bool
	Nodes     []algebra.Junction
	Fibers    []fiberSets
	Arcs      []string
	ArcKm     []algebra.Weighted
	FiberArcs []labelledArc
	// The routed channels and links are those between different nodes.
	RoutedChannels, RoutedLinkLabels []string
	RoutedLinks                      []routedLink
}

type routerSets struct {
	Label string
	Sites []string
}

type siteSets struct {
	Label string
	// Copies is 2 for an overlay's twins; PortsPerEnd is 2 for its metro routers.
	Copies, PortsPerEnd int
	Channels            []*channelSets
	ChannelLabels       []string
	// Load is each "demand,channel" at the site, weighted by Gbps.
	Load   []algebra.Weighted
	Levels []level
}

// level is a rate, with the rates and each "channel,rate" that are at least that fast.
type level struct {
	Rate          string
	AtLeast, Ends []string
}

type demandSets struct {
	Label string
	// Arcs are all that the demand may take: First leave its source, Last reach its target.
	Arcs, First, Last []string
	Transits          []algebra.Junction
	Visits            []visit
	Links             []demandLink
	Channels          []string
}

// visit is a site with the arcs that bring a demand there, or away if it is the source.
type visit struct {
	Site string
	Arcs []string
}

type demandLink struct {
	Label          string
	Arcs, Channels []string
}

type channelSets struct {
	Label string
	// From and To are nodes. Km is the length to pay for, beside any fibers that the model chooses.
	From, To string
	Km       float64
	// Copies is 1, but for a channel that stands for all of its link's in the pooled model.
	Copies int
	// Rates are those that could be of use; the next two weigh them by Gbps and by price.
	Rates              []string
	Capacity, PortCost []algebra.Weighted
	Levels             []level
	// Load is the demands that may ride, weighted by Gbps.
	Load []algebra.Weighted
	// SmallRiders are the Riders that are near the solvers' tolerances.
	Riders, SmallRiders []rider
	// Previous is the link's channel before this one, if any.
	Previous      string
	PreviousRates []string
}

// rider is a demand with the rates that hold it, and the larger demands of the previous channel.
type rider struct {
	Demand        string
	Rates, Larger []string
}

type labelledArc struct{ Label, Tail, Head string }

type metroSets struct {
	Label       string
	Sites, Kits []string
	Levels      []packingLevel
	router      int
}

// packingLevel weighs the packings, which the templates call kits, by their channels of at least a rate, and by those and a spare port.
type packingLevel struct {
	Rate            string
	AtLeast, Ends   []string
	Channels, Ports []algebra.Weighted
}

// reserve is a backbone router, the sites of the others of its role, and the Gbps that their ports must hold.
type reserve struct {
	Label string
	Sites []string
	Gbps  float64
}

// overloadSets is some demands that overload a rate, and the channels that they may all ride, each with its faster Rates.
type overloadSets struct {
	Label    string
	Demands  []string
	Channels []*channelSets
	rate     int
}

type fiberSets struct {
	algebra.Fiber
	// Sharers is how many lightpaths of one channel may take the fiber.
	Sharers int
}

type routedLink struct {
	Label, From, To string
	// Ends is each "channel,rate" of the link.
	Ends []string
}

// State is the network with nothing failed, labelled "ok", or during one failure.
type State struct {
	*Sets
	Label string
	// Down is each "channel,rate" that cannot open, and Cut the arcs of a failed fiber.
	Down, Cut []string
	// FailedChannel and FailedSite name a failed port.
	FailedChannel, FailedSite string
	Exposures                 []exposure
}

// exposure is how a failure may affect a demand: for sure if it rides the Hit channels
// to a weight of 1, and on a Routed channel if that takes the cut fiber.
type exposure struct {
	Demand       string
	Arcs, Routed []string
	Hit          []algebra.Weighted
}

// modelData is the data of the tuned models and of the overlay's first published one.
type modelData struct {
	*Sets
	Working State
	// States is Working followed by Failures.
	States, Failures []State
	// PluggedSites are those with a port among the failures; CutsFibers means that a fiber is.
	PluggedSites []siteSets
	CutsFibers   bool
}
