package gen

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestRescaleTouchesOnlyExtremeNumbers(t *testing.T) {
	for name, c := range map[string]struct {
		objective, row string
		start          Point
		want           []string
	}{
		"ordinary":    {"0.5 x + 1e7 y", "0.001 x + 0.02 y >= 1", Point{"x": 1000}, nil},
		"mixed":       {"1e12 x + 0.01 y", "1e-9 x + y >= 1", nil, nil},
		"tiny costs":  {"2e-9 x + 3e-7 y", "x + y >= 1", nil, []string{"times 1e9.", "+ 2 x + 300 y"}},
		"huge costs":  {"2e12 x + 3e10 y", "x + y >= 1", nil, []string{"times 1e-7.", "+ 200000 x + 3000 y"}},
		"prohibitive": {"10 x + 3e-6 y", "x + y >= 1", Point{"y": 1}, []string{"times 1e7.", "+ 100000000 x + 30 y"}},
		"tiny row":    {"x + y", "2e-12 x + 1e-13 y >= 4e-12", nil, []string{"+ 2 x + 0.1 y >= 4"}},
	} {
		model := mustRender(t, fmt.Sprintf("Minimize\n %s\nSubject To\n r: %s\n", c.objective, c.row))
		before := written(t, model, "lp")
		model.Rescale(Stage{Start: c.start})
		after := written(t, model, "lp")
		for _, want := range c.want {
			if !strings.Contains(after, want) {
				t.Errorf("%s: %q is not in\n%s", name, want, after)
			}
		}
		again, err := ReadModel(strings.NewReader(after), "lp")
		if (before == after) != (c.want == nil) || err != nil || again.Factor() != model.Factor() {
			t.Errorf("%s: %v; from\n%s\nto\n%s", name, err, before, after)
		}
	}
}

func TestOnlyCancelledTermsAreDropped(t *testing.T) {
	model := mustRender(t, "Minimize\n x\nSubject To\n r: 0.1 x + 0.2 x - 0.3 x + 1e-12 y + 10 z >= 1\nGenerals\n z\n")
	if model.Nonzeros() != 2 || model.WideRow() != "row r has coefficients from 1e-12 to 10" {
		t.Errorf("got %q in\n%s", model.WideRow(), written(t, model, "lp"))
	}
}

func TestNarrowedModelIsARelaxationWithoutWideRows(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		point := []float64{float64(random.IntN(2)), float64(random.IntN(1e6)), float64(random.IntN(2e6) - 1e6), float64(random.IntN(5))}
		text := "Minimize\n v0 + v1 + v2 + v3\nSubject To\n"
		for i := range 4 {
			text += fmt.Sprintf(" r%d: 10 v3", i)
			activity := 10 * point[3]
			for j := range 3 {
				coefficient := []float64{0, 1e-6, -1e-6, 3}[random.IntN(4)]
				text, activity = text+fmt.Sprintf(" + %v v%d", coefficient, j), activity+coefficient*point[j]
			}
			text += fmt.Sprintf(" %s %v\n", []string{"<=", ">=", "="}[random.IntN(3)], activity)
		}
		model := mustRender(t, text+"Bounds\n -1e6 <= v2 <= 1e6\nBinaries\n v0\nGenerals\n v3\n")
		narrowed := model.Narrowed()
		if _, err := narrowed.Check(point); err != nil || narrowed.WideRow() != "" || model.CheckSmallTerms(point) != nil {
			t.Fatalf("seed %d: %v, %q, %v in\n%s", seed, err, narrowed.WideRow(), model.CheckSmallTerms(point), text)
		}
	}
}

func TestTinyDemandOnNoLightpathIsSeen(t *testing.T) {
	model := mustRender(t, "Minimize\n 0 big + 0 tiny + lightpaths\nSubject To\n capacity: 10 big + 1e-6 tiny <= 10 lightpaths\nGenerals\n lightpaths\n")
	for _, c := range []struct {
		point  []float64
		passes bool
	}{{[]float64{0, 1, 0}, false}, {[]float64{0, 1, 1}, true}, {[]float64{1e-8, 1e-9, 0}, true}} {
		if err := model.CheckSmallTerms(c.point); (err == nil) != c.passes {
			t.Errorf("%v: got %v", c.point, err)
		}
	}
}

func TestTermsThatNearlyCancelMakeAWideRow(t *testing.T) {
	model, err := ReadLP("test.lp", []byte("Minimize\n x + y\nSubject To\n r: 1.0000001 x - x + y >= 1\nGenerals\n y\nEnd\n"))
	if err != nil {
		t.Fatal(err)
	}
	if row := model.WideRow(); row != "row r has coefficients from 1e-07 to 1" {
		t.Errorf("got %q", row)
	}
}
