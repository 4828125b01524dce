package stress

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/design"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Case is what simultaneous failures cost, in the network's Unit.
type Case struct {
	Failures []design.Failure `json:"failures"`
	// Recovery names the failure whose listed recovery was applied, if any.
	Recovery *design.Failure `json:"recovery,omitempty"`
	// Lost leaves out Stranded. A demand that loses one direction loses half.
	Lost float64 `json:"lost"`
	// Shortfall is the part of Lost that lies below the network's Guarantee.
	Shortfall float64 `json:"shortfall"`
	// Demands counts those that lose anything, but for the stranded.
	Demands int `json:"demands"`
	// Stranded is traffic whose own end has failed, which no design could carry.
	Stranded float64 `json:"stranded"`
}

// Name says what failed.
func (c Case) Name() string {
	names := make([]string, len(c.Failures))
	for i, failure := range c.Failures {
		names[i] = failure.String()
	}
	return strings.Join(names, " and ")
}

// Outcome is a Case in detail.
type Outcome struct {
	Case
	// Broken lists the design's lightpaths that the failures take down.
	Broken []design.Lightpath `json:"broken_lightpaths"`
	// Activated lists the standby, moved and new lightpaths that carry traffic.
	Activated []design.Lightpath `json:"activated_lightpaths"`
	// Fates covers each demand that is touched.
	Fates []Fate `json:"fates"`
}

// State says what became of a demand.
type State string

// The states.
const (
	Switched State = "switched" // carried in full through the same routers, on other lightpaths
	Rerouted State = "rerouted" // carried in full by a protection flow or a listed recovery's flows
	Reduced  State = "reduced"  // carried in part
	Lost     State = "lost"
	Stranded State = "stranded" // one of its own ends has failed
)

// Fate is what became of one demand.
type Fate struct {
	Demand  string  `json:"demand"`
	State   State   `json:"state"`
	Offered float64 `json:"offered"`
	Carried float64 `json:"carried"`
	// Flows have the rates and the lightpaths in use, protection lightpaths included.
	Flows []design.Flow `json:"flows"`
}

// rounded drops the last digits of a sum, so that equal losses rank as equal.
func rounded(value float64) float64 {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 10, 64), 64)
	return value
}

// Fail simulates simultaneous failures.
func (n *Network) Fail(failures ...design.Failure) Outcome {
	t := n.respond(failures)
	o := Outcome{Case: t.Case, Broken: []design.Lightpath{}, Activated: []design.Lightpath{}, Fates: []Fate{}}
	broken := map[string]bool{}
	for _, l := range n.audit.Design.Lightpaths {
		if slices.ContainsFunc(failures, func(f design.Failure) bool { return n.audit.Breaks(f, l) }) {
			o.Broken, broken[l.ID] = append(o.Broken, l), true
		}
	}
	switched, rerouted := make([]bool, len(n.Demands)), make([]bool, len(n.Demands))
	flows, inUse := make([][]design.Flow, len(n.Demands)), make([]bool, len(t.lightpaths))
	for i, f := range t.flows {
		if t.rates[i] == 0 {
			continue
		}
		carried := f.Flow
		carried.Gbps, carried.Hops = rounded(t.rates[i]), slices.Clone(f.Hops)
		for h := range carried.Hops {
			carried.Hops[h].Lightpaths = nil
			for _, l := range t.trunks[f.trunks[h]].lightpaths {
				if carrier := t.carrier[l]; carrier != down {
					inUse[carrier] = true
					carried.Hops[h].Lightpaths = append(carried.Hops[h].Lightpaths, t.lightpaths[carrier].ID)
				}
				switched[f.demand] = switched[f.demand] || broken[t.lightpaths[l].ID] || t.lightpaths[l].listed
			}
		}
		flows[f.demand], rerouted[f.demand] = append(flows[f.demand], carried), rerouted[f.demand] || f.priority != workingFlow
	}
	for i, l := range t.lightpaths {
		if inUse[i] && (l.listed || l.Role != design.Working) {
			o.Activated = append(o.Activated, l.Lightpath)
		}
	}
	for i, d := range n.Demands {
		lost := n.below(t, i, 1)
		fate := Fate{Demand: d.ID, Offered: d.Gbps, Carried: rounded(d.Gbps - lost), Flows: append([]design.Flow{}, flows[i]...)}
		switch {
		case t.stranded[i]:
			fate.State = Stranded
		case len(flows[i]) == 0:
			fate.State = Lost
		case lost > 0:
			fate.State = Reduced
		case rerouted[i]:
			fate.State = Rerouted
		case switched[i]:
			fate.State = Switched
		default:
			continue
		}
		o.Fates = append(o.Fates, fate)
	}
	return o
}

var singleKinds = []design.FailureKind{design.FiberFailure, design.RiskFailure, design.RouterFailure, design.PortFailure, design.NodeFailure}

// Key returns a failure as Find reads it: "fiber:ID", "risk:ID", "router:ID",
// "node:ID" or "port:LIGHTPATH@ROUTER".
func Key(failure design.Failure) string {
	if failure.Kind == design.PortFailure {
		return "port:" + failure.ID + "@" + failure.Router
	}
	return string(failure.Kind) + ":" + failure.ID
}

// Find returns the distinct failures that keys name.
func (n *Network) Find(keys ...string) ([]design.Failure, error) {
	var found []design.Failure
	for _, key := range keys {
		kind, id, _ := strings.Cut(key, ":")
		if !slices.Contains(singleKinds, design.FailureKind(kind)) || id == "" {
			return nil, scenarios.BadInput("%q names no failure; write fiber:ID, risk:ID, router:ID, node:ID or port:LIGHTPATH@ROUTER", key)
		}
		all := n.audit.Failures(design.FailureKind(kind))
		i := slices.IndexFunc(all, func(f design.Failure) bool { return Key(f) == key })
		switch {
		case len(all) == 0:
			return nil, scenarios.BadInput("the design has no %s %q, nor any other", kind, id)
		case i < 0:
			return nil, scenarios.BadInput("the design has no %s %q; one that it has is %s", kind, id, Key(all[0]))
		case !slices.Contains(found, all[i]):
			found = append(found, all[i])
		}
	}
	return found, nil
}
