package load

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/importers"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/tree"
	"github.com/lambdaplan/lambdaplan/scenarios/phrase"
)

// foreignFile is a scenario's reference to a file of another tool.
type foreignFile struct {
	File     string `json:"file"`
	Encoding string `json:"encoding,omitempty"`
	Decimal  string `json:"decimal,omitempty"`
	Sheet    string `json:"sheet,omitempty"`
}

type networkFile struct {
	foreignFile
	KmPerUnit   float64 `json:"km_per_unit,omitempty"`
	LargestPart bool    `json:"largest_part,omitempty"`
}

type trafficFile struct {
	foreignFile
	Scale      *float64 `json:"scale,omitempty"`
	Unit       string   `json:"unit,omitempty"`
	Directions string   `json:"directions,omitempty"`
}

// takeForeignFiles adds what the network and traffic files hold to what was written,
// and reports whether they could be read.
func (r *resolver) takeForeignFiles() bool {
	o, s := r.options, r.scenario
	if written := r.networkFile; written != nil {
		options := o.Import
		options.Table, options.KmPerUnit = "links", cmp.Or(options.KmPerUnit, written.KmPerUnit)
		if r.network = r.importFile("network", written.foreignFile, options); r.network == nil {
			return false
		}
		r.options.LargestPart = o.LargestPart || written.LargestPart
	}
	if r.network != nil {
		r.notes = append(r.notes, r.network.Notes...)
		own := map[string]int{}
		for i, node := range s.Nodes {
			own[node.ID] = i
		}
		for _, node := range r.network.Nodes {
			if i, ok := own[node.ID]; !ok {
				s.Nodes = append(s.Nodes, node)
			} else if n := &s.Nodes[i]; n.X == nil && n.Y == nil && n.Lon == nil && n.Lat == nil {
				n.X, n.Y, n.Lon, n.Lat = node.X, node.Y, node.Lon, node.Lat
			}
		}
		s.Fibers = append(s.Fibers, r.network.Fibers...)
	}
	options := o.Import
	options.Table, options.Sheet = "traffic", cmp.Or(o.TrafficSheet, options.Sheet)
	switch written := r.trafficFile; {
	case o.Traffic != "":
		r.forget("demands", len(s.Demands))
		s.Demands = nil
		return r.takeTraffic(o.Traffic, r.importFile("", foreignFile{File: o.Traffic}, options), 1)
	case written != nil:
		scale := *cmp.Or(written.Scale, new(1.0))
		if mistake := checkAmount(scale, true); mistake != "" {
			r.fail("traffic.scale", "scale %s", mistake)
			return false
		}
		options.Unit, r.options.Directions = cmp.Or(options.Unit, written.Unit), cmp.Or(o.Directions, written.Directions)
		return r.takeTraffic(r.beside(written.File), r.importFile("traffic", written.foreignFile, options), scale)
	case r.network != nil && len(s.Demands) == 0 && o.Fill.Traffic.Model == "":
		return r.takeTraffic(r.file, r.network, 1)
	}
	return true
}

func (r *resolver) beside(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(r.file), filepath.FromSlash(path))
}

// importFile reads the file that a key of the scenario names, or a flag if the key is "".
func (r *resolver) importFile(key string, file foreignFile, o importers.Options) *importers.Network {
	if r.unreadable[key] || r.unreadable[key+".file"] {
		return nil
	}
	o.Encoding, o.Decimal, o.Sheet = cmp.Or(file.Encoding, o.Encoding), cmp.Or(file.Decimal, o.Decimal), cmp.Or(file.Sheet, o.Sheet)
	path := file.File
	if key != "" {
		path = r.beside(path)
	}
	var network *importers.Network
	content, err := text.ReadFile(path)
	if err == nil {
		network, err = importers.Read(path, content, o)
	}
	if errors.Is(err, importers.ErrScenario) {
		err = fmt.Errorf("%s is a scenario, and a file of another tool or a table is expected here", path)
	}
	var problems scenarios.Problems
	switch {
	case errors.As(err, &problems):
		r.problems = append(r.problems, problems...)
	case err != nil && key == "":
		r.failFlag("--traffic", "%v", err)
	case err != nil:
		r.fail(key+".file", "%v", err)
	}
	return network
}

func (r *resolver) takeTraffic(file string, traffic *importers.Network, scale float64) bool {
	if traffic == nil {
		return false
	}
	fail := func(line int, format string, args ...any) {
		r.problems = append(r.problems, scenarios.Problem{File: file, Line: line, Message: fmt.Sprintf(format, args...)})
	}
	s, before := r.scenario, len(r.problems)
	demands := slices.Clone(traffic.Demands)
	if traffic != r.network {
		if len(demands) == 0 {
			fail(0, "the file holds no demands")
			return false
		}
		if len(s.Nodes) == 0 {
			s.Nodes = traffic.Nodes
		}
		ends, names := r.matchEnds(traffic)
		if traffic.Unlabelled && len(names) != len(traffic.Nodes) {
			fail(0, "the matrix has %d rows and no labels, and the scenario has %d ends for demands", len(traffic.Nodes), len(names))
			return false
		}
		reported := map[string]bool{}
		for i, demand := range demands {
			for _, end := range []string{demand.From, demand.To} {
				if ends[end] == "" && !reported[end] && len(reported) <= maxProblems {
					reported[end] = true
					fail(traffic.DemandLines[i], "the network has no %s%s", text.Quote(end), cmp.Or(text.Suggest(end, names), "; it has "+phrase.Some(names, 4)))
				}
			}
			demands[i].From, demands[i].To = ends[demand.From], ends[demand.To]
		}
	}
	if r.rules == nil || r.rules.Uses.Demands {
		r.notes = append(r.notes, traffic.TrafficNotes...)
	}
	scaleDemands(demands, scale)
	s.Demands = append(s.Demands, r.settleDirections(demands, true)...)
	return len(r.problems) == before
}

// matchEnds maps the nodes of a traffic file to the ends that the scenario has for
// demands, which it also returns. All are matched in one way: by position if they have
// no labels, else by id, or else by the other names that the two files have for them.
func (r *resolver) matchEnds(traffic *importers.Network) (map[string]string, []string) {
	names := r.demandEnds()
	byID := map[string]string{}
	if traffic.Unlabelled {
		for i, node := range traffic.Nodes[:min(len(names), len(traffic.Nodes))] {
			byID[node.ID] = names[i]
		}
		r.note("Matched the rows of the matrix, which has no labels, in order to %s.", phrase.Some(names, 4))
		return byID, names
	}
	for _, name := range names {
		byID[text.Canonical(name)] = name
	}
	for _, name := range names {
		byID[name] = name
	}
	if len(r.scenario.Routers) > 0 || r.options.Fill.Routers {
		byID[scenarios.Internet] = scenarios.Internet
	}
	matchesAll := func(ends map[string]string) bool {
		return !slices.ContainsFunc(traffic.Demands, func(d scenarios.Demand) bool { return ends[d.From] == "" || ends[d.To] == "" })
	}
	if matchesAll(byID) {
		return byID, names
	}
	var known map[string]string
	if r.network != nil {
		known = r.network.Aliases
	}
	byAlias := map[string]string{}
	for _, node := range traffic.Nodes {
		byAlias[node.ID] = cmp.Or(known[traffic.Keys[node.ID]], byID[traffic.Keys[node.ID]])
	}
	if matchesAll(byAlias) {
		r.note("Matched the ends of the demands by the files' own ids, as their names do not match.")
		return byAlias, names
	}
	return byID, names
}

// demandEnds lists what demands may join: metro routers if there are any, and else
// nodes, with those of a network file in that file's order.
func (r *resolver) demandEnds() []string {
	var ends []string
	if r.rules == nil || r.rules.Uses.Routers {
		for _, router := range r.scenario.Routers {
			if router.Role == scenarios.Metro {
				ends = append(ends, router.ID)
			}
		}
	}
	if len(ends) > 0 {
		return ends
	}
	nodes, left := r.scenario.Nodes, map[string]bool{}
	for _, node := range nodes {
		left[node.ID] = true
	}
	if r.network != nil {
		nodes = slices.Concat(r.network.Nodes, nodes)
	}
	for _, node := range nodes {
		if left[node.ID] {
			ends, left[node.ID] = append(ends, node.ID), false
		}
	}
	return ends
}

// forget stops a list that is being replaced from giving positions to its successor.
func (r *resolver) forget(key string, entries int) {
	if entries > 0 {
		r.note("Replaced the %s that the scenario had.", key)
	}
	if r.root != nil {
		r.root.Items = slices.DeleteFunc(r.root.Items, func(item *tree.Value) bool { return item.Key == key })
	}
}
