package importers_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/scenarios"
	"github.com/lambdaplan/lambdaplan/scenarios/importers"
)

// publicData holds files that other tools wrote, which cannot ship with the project.
const publicData = "../../../shared/data"

func TestPublicFilesGiveTheirCounts(t *testing.T) {
	expected, err := os.ReadFile(filepath.Join(publicData, "expected.tsv"))
	if err != nil {
		t.Skip("no public data beside the checkout")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
		var name, format string
		var want importers.Counts
		if _, err := fmt.Sscan(line, &name, &format, &want.Nodes, &want.Links, &want.Demands, &want.TotalDemand); err != nil {
			t.Fatal(err)
		}
		content, err := os.ReadFile(filepath.Join(publicData, name))
		if err != nil {
			t.Fatal(err)
		}
		// No name, so that only the content can show the format.
		network, err := importers.Read("file", content, importers.Options{})
		if strings.HasSuffix(name, ".xls") {
			if !errors.Is(err, scenarios.ErrInput) || !strings.Contains(err.Error(), "save as .xlsx") {
				t.Errorf("%s: got %v, want advice to save as .xlsx", name, err)
			}
			continue
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		got := network.Counts
		if got.TotalDemand = math.Round(got.TotalDemand*1e6) / 1e6; got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}
