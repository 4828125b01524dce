package importers

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/tree"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// unit is a unit of traffic.
type unit struct {
	name string
	gbps float64
}

var (
	units = map[string]*unit{
		"": {"bit/s", 1e-9}, "k": {"kbit/s", 1e-6}, "m": {"Mbit/s", 1e-3}, "g": {"Gbit/s", 1}, "t": {"Tbit/s", 1e3},
	}
	// unitWord skips a unit that follows a number, as in "100 Gbps links", and "MB/s", which is bytes.
	unitWord = regexp.MustCompile(`(?:^|[^\pL\d\s]|\pL\s)\s*(?i:(k|m|g|t|kilo|mega|giga|tera)?)(?:(?i:bps|bits?(?:/|p|\s?per\s?)s(?:ec(?:ond)?)?)|b/s)(?:$|[^\pL\d])`)
)

// findUnit returns the one unit that a text names, or nil.
func findUnit(written string) *unit {
	var found *unit
	for _, match := range unitWord.FindAllStringSubmatch(written, -1) {
		named := units[strings.ToLower(match[1][:min(len(match[1]), 1)])]
		if found != nil && named != found {
			return nil
		}
		found = named
	}
	return found
}

var (
	gluedUnit = regexp.MustCompile(`(?i)([kmgt])(bps|bits?/s)$`)
	bytesUnit = regexp.MustCompile(`[kKMGT]B/[sS]`)
)

// headingUnit reads the unit in the heading of the values, as in "TrafficMbps".
func (l *listing) headingUnit(heading string) *unit {
	if bytesUnit.MatchString(heading) && l.options.Unit == "" {
		l.fail(tree.Position{}, "%s could mean bits or bytes; name the bit rate with --traffic-unit, and for bytes add --traffic-scale 8", text.Quote(heading))
	}
	return cmp.Or(findUnit(heading), findUnit(gluedUnit.FindString(heading)))
}

// stateUnit takes the unit from a field that a format has for it.
func (l *listing) stateUnit(written string) {
	if l.unit = findUnit(written); l.unit == nil && written != "" {
		l.noteTraffic("The file gives its traffic in %s, which is not a bit rate.", text.Quote(written))
	}
}

func (l *listing) convertDemands(n *Network, ids map[string]string) {
	stated := l.unit
	if l.options.Unit != "" {
		stated = findUnit(l.options.Unit)
	}
	listed := map[[2]string]bool{}
	for _, demand := range l.demands {
		if demand.value > 0 && demand.from != demand.to {
			listed[[2]string{demand.from, demand.to}] = true
		}
	}
	hasOpposites := false
	for pair := range listed {
		hasOpposites = hasOpposites || listed[[2]string{pair[1], pair[0]}]
	}
	names, loops, multiplied := text.Names{}, 0, 0
	for _, listed := range l.demands {
		demand := scenarios.Demand{
			From: l.end(listed.at, ids, listed.from, "demand"), To: l.end(listed.at, ids, listed.to, "demand"),
			Gbps: listed.value, MaxTransitRouters: listed.maxTransitRouters,
			Directed: listed.direction == oneWay || listed.direction == unstated && hasOpposites,
		}
		if listed.value < 0 {
			l.fail(listed.at, "the traffic must be 0 or more, not %g", listed.value)
		}
		if listed.value <= 0 {
			continue
		}
		n.Counts.Demands++
		n.Counts.TotalDemand += listed.value
		if demand.From == demand.To {
			loops++
			continue
		}
		if listed.routingUnit > 0 && listed.routingUnit != 1 {
			demand.Gbps *= listed.routingUnit
			multiplied++
		}
		if stated != nil && stated.gbps != 1 {
			demand.Gbps = text.Tidy(demand.Gbps * stated.gbps)
		}
		if id := oneLine(listed.id); id != "" {
			demand.ID = names.Unique(id)
		}
		n.Demands, n.DemandLines = append(n.Demands, demand), append(n.DemandLines, int(listed.at.Line))
	}
	if n.Counts.TotalDemand = text.Tidy(n.Counts.TotalDemand); math.IsInf(n.Counts.TotalDemand, 0) {
		l.fail(tree.Position{}, "the traffic is too large to add up")
	}
	if loops > 0 {
		l.noteTraffic("Left out %s from a node to itself.", phrase.Count(loops, "demand"))
	}
	if multiplied > 0 {
		l.noteTraffic("Multiplied %s by a routing unit other than 1.", phrase.Count(multiplied, "demand"))
	}
	switch {
	case len(n.Demands) == 0:
	case stated == nil:
		l.noteTraffic("Took the traffic as Gbps, as no unit is stated; --traffic-unit or --traffic-scale changes that.")
	case stated.gbps != 1:
		l.noteTraffic("Converted the traffic from %s to Gbps.", stated.name)
	}
}
