package design

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

// disguised returns one design, numbered, ordered and oriented at random.
func disguised(random *rand.Rand) *Design {
	numbers := random.Perm(9)
	id := func(i int) string { return "x" + strconv.Itoa(numbers[i]) }
	lightpath := func(i int, from, to string, fibers ...string) Lightpath {
		if random.IntN(2) == 0 {
			from, to = to, from
			slices.Reverse(fibers)
		}
		return Lightpath{ID: id(i), From: from, To: to, Fibers: fibers, Gbps: 10, Role: Working}
	}
	flow := func(demand string, first, second int) Flow {
		f := Flow{Demand: demand, Role: Working, From: "a", Gbps: 4, Hops: []Hop{{"b", []string{id(first)}}, {"c", []string{id(second)}}}}
		if random.IntN(2) == 0 {
			f.From, f.Hops = "c", []Hop{{"b", []string{id(second)}}, {"a", []string{id(first)}}}
		}
		return f
	}
	backup := lightpath(4, "a", "b", "a-c", "c-b")
	backup.Role, backup.Protects = Protection, id(1)
	d := &Design{
		Version: Version, Metrics: map[string]float64{"cost": 0.3 + float64(random.IntN(2))*1e-16},
		Lightpaths: []Lightpath{lightpath(0, "a", "b", "a-b"), lightpath(1, "a", "b", "a-b"), lightpath(2, "b", "c", "c-b"), lightpath(3, "b", "c", "c-b"), backup},
		Flows:      []Flow{flow("d1", 0, 2), flow("d2", 1, 2), flow("d10", 1, 3)},
		Recoveries: []Recovery{{
			Failure: Failure{PortFailure, id(3), "c"}, Released: []string{id(0)},
			Lightpaths: []Lightpath{lightpath(5, "b", "c", "c-b")}, Flows: []Flow{flow("d10", 1, 5)},
		}},
	}
	random.Shuffle(5, func(i, j int) { d.Lightpaths[i], d.Lightpaths[j] = d.Lightpaths[j], d.Lightpaths[i] })
	random.Shuffle(3, func(i, j int) { d.Flows[i], d.Flows[j] = d.Flows[j], d.Flows[i] })
	return d
}

func TestNumberingOrderAndDirectionAreNoDifference(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	first := disguised(random)
	first.Canonicalize()
	for range 200 {
		d := disguised(random)
		for pass := range 2 {
			if d.Canonicalize(); d.Hash() != first.Hash() {
				t.Fatalf("pass %d gives\n%+v\nwant\n%+v", pass+1, d, first)
			}
		}
	}
	if first.Flows[2].Demand != "d10" {
		t.Errorf("the flows are not in natural order: %+v", first.Flows)
	}
	other := disguised(random)
	other.Recoveries[0].Released = nil
	if other.Canonicalize(); other.Hash() == first.Hash() {
		t.Error("a different design has the same hash")
	}
}

func TestRenumberingCannotMendADanglingReference(t *testing.T) {
	d := disguised(rand.New(rand.NewPCG(1, 0)))
	d.Recoveries[0].Released = []string{"lp1"}
	if d.Canonicalize(); slices.ContainsFunc(d.Lightpaths, func(l Lightpath) bool { return l.ID == d.Recoveries[0].Released[0] }) {
		t.Error("the reference now names a lightpath")
	}
}

func TestDecode(t *testing.T) {
	d := disguised(rand.New(rand.NewPCG(1, 0)))
	var file bytes.Buffer
	if err := d.Encode(&file); err != nil {
		t.Fatal(err)
	}
	if again, err := Decode("d.json", append([]byte("\ufeff"), file.Bytes()...)); err != nil || again.Hash() != d.Hash() {
		t.Errorf("the design does not read back: %v", err)
	}
	for text, want := range map[string]string{
		"{\"version\": 1,\n\"lightpath\": []}": `d.json:2: not a design file: unknown field "lightpath"`,
		"{\"version\": 1,\n\n\"flows\": 3}":    "d.json:3: not a design file: flows cannot be of type number",
		"{\"version\": 1,\n":                   "d.json:2:",
		`{"version": 2}`:                       "newer than this lambdaplan",
		`{"run": "abc"}`:                       `it has no "version"`,
	} {
		if _, err := Decode("d.json", []byte(text)); !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
