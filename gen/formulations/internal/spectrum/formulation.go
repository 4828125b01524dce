// Package spectrum routes lightpaths and gives each a block of adjacent slots: routing
// and wavelength assignment on a fixed grid, or spectrum assignment on a flexible one.
package spectrum

import (
	"fmt"
	"math"
	"slices"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/refuse"
	"github.com/lambdaplan/lambdaplan/gen/internal/survive"
	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// The metrics that can be goals.
const (
	maxSlot = "max_slot"
	cost    = "cost"
)

const (
	// maxNodes is set by the searches, which keep distances between every two nodes.
	maxNodes = 2000
	// maxWidth bounds a block, a guard band and the number of a reserved slot. The C and
	// L bands together have under 2,000 slots of 6.25 GHz.
	maxWidth = 10_000
	// A design lists each lightpath, and the searches keep a number for each slot.
	maxLightpaths = 200_000
	maxSlotsInAll = 2_000_000
)

// Formulation is the spectrum formulation.
var Formulation = &gen.Formulation{
	Rules: scenarios.Rules{
		Name: "spectrum",
		Parameters: []scenarios.Parameter{
			{Name: "modes", Kind: scenarios.Table, NamedRows: true,
				Columns: []string{"gbps", "slots", "reach_km", "cost"}, OptionalColumns: []string{"reach_km", "cost"},
				Default: scenarios.Value{RowNames: []string{"10G"}, Rows: []map[string]float64{{"gbps": 10, "slots": 1, "cost": 1}}},
				Help:    "Transponder modes. The cost is that of one lightpath, by default 1; the reach is by default unlimited."},
			{Name: "guard_slots", Kind: scenarios.Integer, Default: scenarios.Value{Text: "0"},
				Help: "Free slots between two blocks on a fiber."},
			{Name: "regenerator_cost", Kind: scenarios.Number,
				Help: "Cost of regenerating one lightpath at a node, which restores its reach and may change its slots. Without it there are no regenerators."},
			{Name: "protection", Kind: scenarios.Choice, Choices: []string{"none", "dedicated"}, Default: scenarios.Value{Text: "none"},
				Help: "Whether each lightpath has a second one that shares no fiber or risk group with it."},
			survive.Parameter,
			{Name: "objective", Kind: scenarios.Choice, Choices: []string{"max-slot", "cost"}, Default: scenarios.Value{Text: "max-slot"},
				Help: "What to minimise first: the highest slot in use, or the cost. The other comes second."},
		},
		Uses:  scenarios.Parts{Demands: true, DirectedDemands: true},
		Reads: []string{"fibers.risks", "fibers.reserved", "demands.slots", "demands.max_km"},
		Check: check,
	},
	Summary: "Routes, modes and slots for lightpaths without wavelength conversion, in the least spectrum or at least cost.",
	Source:  "L. Velasco, M. Klinkowski, M. Ruiz and J. Comellas, Modeling the Routing and Spectrum Allocation Problem for Flexgrid Optical Networks, 2012.",
	Metrics: []gen.Metric{
		{Name: maxSlot, Label: "Highest slot"},
		{Name: cost, Label: "Cost"},
		{Name: "lightpaths", Label: "Lightpaths"},
		{Name: "regenerators", Label: "Regenerators"},
		{Name: "slot_links", Label: "All fibers", Unit: "slot links"},
	},
	Objective: func(s *scenarios.Scenario) []design.Goal {
		if s.Params.Text("objective") == "cost" {
			return []design.Goal{{Metric: cost}, {Metric: maxSlot}}
		}
		return []design.Goal{{Metric: maxSlot}, {Metric: cost}}
	},
	MethodVersion: 1,
	Plan:          plan,
}

func check(s *scenarios.Scenario) scenarios.Problems {
	problems := slices.Concat(refuse.Nodes(s, maxNodes), checkWidths(s))
	if len(problems) > 0 {
		return problems
	}
	modes := readModes(s.Params)
	lightpaths, slots, hasReach := 0.0, 0.0, false
	for _, d := range s.Demands {
		most, widest := 0.0, 0
		for _, m := range modesOf(d, modes) {
			most = max(most, math.Ceil(d.Gbps/m.gbps))
			widest = max(widest, m.slots+s.Params.Int("guard_slots"))
			hasReach = hasReach || !math.IsInf(m.reachKm, 1)
		}
		lightpaths += most
		slots += float64(most * float64(widest))
	}
	if lightpaths > maxLightpaths || slots > maxSlotsInAll {
		problems.Add("demands", "the demands fill up to %.0f lightpaths with %.0f slots in all, and the limits are %d and %d; check the unit of the demands, and the modes",
			lightpaths, slots, maxLightpaths, maxSlotsInAll)
	}
	unmeasured := slices.IndexFunc(s.Fibers, func(f scenarios.Fiber) bool { return f.Km == nil })
	if hasReach && unmeasured >= 0 {
		problems.Add(fmt.Sprintf("fibers[%d]", unmeasured), "a reach needs the length of every fiber, and neither km nor coordinates give it for %s; give them one with --fill-km KM",
			s.Fibers[unmeasured].ID)
	}
	return problems
}

func checkWidths(s *scenarios.Scenario) scenarios.Problems {
	problems := slices.Concat(refuse.Zeros(s, "modes", "gbps"), refuse.Above(s, "guard_slots", maxWidth))
	for i, row := range s.Params.Table("modes") {
		path := fmt.Sprintf("params.modes[%d].", i)
		if slots := row["slots"]; slots != math.Trunc(slots) || slots < 1 || slots > maxWidth {
			problems.Add(path+"slots", "slots in row %d of modes must be a whole number from 1 to %d, not %v", i+1, maxWidth, slots)
		}
		if reach, given := row["reach_km"]; given && reach == 0 {
			problems.Add(path+"reach_km", "reach_km in row %d of modes must be above 0; leave it out for an unlimited reach", i+1)
		}
	}
	for i, f := range s.Fibers {
		if len(f.Reserved) > 0 && slices.Max(f.Reserved) > maxWidth {
			problems.Add(fmt.Sprintf("fibers[%d].reserved", i), "reserved slots must be at most %d", maxWidth)
		}
	}
	for i, d := range s.Demands {
		if d.Slots != nil && *d.Slots > maxWidth {
			problems.Add(fmt.Sprintf("demands[%d].slots", i), "slots must be at most %d", maxWidth)
		}
	}
	return problems
}
