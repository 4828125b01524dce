package export_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/results/export"
	"github.com/lambdaplan/lambdaplan/results/internal/viewtest"
	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// readTables returns each table's rows by column, as a CSV reader sees them.
func readTables(t *testing.T, run *record.Run) map[string][]map[string]string {
	t.Helper()
	tables := map[string][]map[string]string{}
	for _, table := range export.Tables(run.Scenario, run.Design) {
		var text bytes.Buffer
		if err := table.WriteCSV(&text); err != nil {
			t.Fatal(err)
		}
		rows, err := csv.NewReader(&text).ReadAll()
		if err != nil {
			t.Fatalf("%s: %v", table.Name, err)
		}
		for _, row := range rows[1:] {
			cells := map[string]string{}
			for i, cell := range row {
				cells[rows[0][i]] = cell
			}
			tables[table.Name] = append(tables[table.Name], cells)
		}
	}
	return tables
}

func TestTablesAddUp(t *testing.T) {
	run := viewtest.Solve(t, "example:mapping-ring12")
	tables, crossing := readTables(t, run), map[string]int{}
	for _, row := range tables["lightpaths"] {
		var fibers []string
		if err := json.Unmarshal([]byte(row["fibers"]), &fibers); err != nil {
			t.Fatal(err)
		}
		for _, id := range fibers {
			crossing[id]++
		}
		if want := map[string]string{"working": "1", "protection": "0"}[row["role"]]; row["load_gbps"] != want {
			t.Errorf("%v should carry %s", row, want)
		}
	}
	for _, row := range tables["fibers"] {
		if row["wavelengths"] != strconv.Itoa(crossing[row["id"]]) {
			t.Errorf("%v is crossed by %d lightpaths", row, crossing[row["id"]])
		}
	}
	rerouted := 0
	for _, r := range run.Design.Recoveries {
		rerouted += len(r.Flows)
	}
	for name, want := range map[string]int{
		"nodes": 12, "fibers": 12, "routers": 12, "demands": len(run.Scenario.IPLinks), "flows": len(run.Design.Flows),
		"recovery_flows": rerouted, "metrics": len(run.Metrics), "costs": len(run.Design.Costs),
	} {
		if len(tables[name]) != want || want == 0 {
			t.Errorf("%s has %d rows, want %d", name, len(tables[name]), want)
		}
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	run := viewtest.SolveHostile(t)
	run.Scenario.Nodes[0].X = new(-1.5)
	tables := readTables(t, run)
	for name, rows := range tables {
		for _, row := range rows {
			for column, cell := range row {
				if cell != "" && strings.ContainsAny(cell[:1], "=+-@") && column != "x" {
					t.Errorf("%s has the cell %q", name, cell)
				}
			}
		}
	}
	for i, row := range tables["nodes"] {
		if strings.TrimPrefix(row["id"], "'") != viewtest.Hostile[i] {
			t.Errorf("the node %q became %q", viewtest.Hostile[i], row["id"])
		}
	}
	if x := tables["nodes"][0]["x"]; x != "-1.5" {
		t.Errorf("a negative number became %q", x)
	}
}

type element struct {
	ID     string `xml:"id,attr"`
	Source string `xml:"source,attr"`
	Target string `xml:"target,attr"`
	Data   []struct {
		Key   string `xml:"key,attr"`
		Value string `xml:",chardata"`
	} `xml:"data"`
}

func TestGraphML(t *testing.T) {
	run := viewtest.SolveHostile(t)
	d, sites := run.Design, len(viewtest.Hostile)
	for layer, want := range map[string][2]int{
		"fibers": {sites, sites}, "lightpaths": {sites, len(d.Lightpaths)}, "flows": {sites, len(d.Flows)},
		"all": {2 * sites, 2*sites + len(d.Lightpaths) + len(d.Flows)},
	} {
		var text bytes.Buffer
		var file struct {
			Keys  []element `xml:"key"`
			Nodes []element `xml:"graph>node"`
			Edges []element `xml:"graph>edge"`
		}
		if err := errors.Join(export.GraphML(&text, run.Scenario, d, layer), xml.Unmarshal(text.Bytes(), &file)); err != nil {
			t.Fatal(err)
		}
		if got := [2]int{len(file.Nodes), len(file.Edges)}; got != want {
			t.Errorf("%s has %v nodes and edges, want %v", layer, got, want)
		}
		has := func(elements []element, id string) bool {
			return slices.ContainsFunc(elements, func(e element) bool { return e.ID == id })
		}
		for _, e := range file.Edges {
			if !has(file.Nodes, e.Source) || !has(file.Nodes, e.Target) {
				t.Errorf("%s: edge %s dangles", layer, e.ID)
			}
		}
		for _, e := range slices.Concat(file.Nodes, file.Edges) {
			for _, datum := range e.Data {
				if !has(file.Keys, datum.Key) || datum.Key == "node_label" && !slices.Contains(viewtest.Hostile, datum.Value) {
					t.Errorf("%s: %s has %+v", layer, e.ID, datum)
				}
			}
		}
	}
	if err := export.GraphML(io.Discard, run.Scenario, d, "ducts"); !errors.Is(err, scenarios.ErrInput) {
		t.Errorf("an unknown layer gave %v", err)
	}
}
