package store

import (
	"os/exec"
	"path/filepath"
	"testing"
)

// BenchmarkCommands times the real program, from its start to its exit, on a
// database of 10,000 three-stage runs. Filling the database takes about a minute.
func BenchmarkCommands(b *testing.B) {
	program := filepath.Join(b.TempDir(), "lambdaplan.exe")
	if output, err := exec.Command("go", "build", "-o", program, "../../cmd/lambdaplan").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	database := filled(b, 10_000).path
	for _, command := range []struct {
		name      string
		arguments []string
	}{
		{"runs-latest", []string{"runs", "-n", "20"}},
		{"runs-filtered", []string{"runs", "--tag", "batch-1", "--solver", "cbc"}},
		{"runs", []string{"runs"}},
		{"runs-json", []string{"runs", "--json"}},
		{"compare", []string{"compare"}},
		{"compare-by-scenario", []string{"compare", "--by", "scenario,survivable_fraction,solver", "--metric", "cost,ports"}},
	} {
		b.Run(command.name, func(b *testing.B) {
			for b.Loop() {
				must(b, exec.Command(program, append(command.arguments, "--db", database)...).Run())
			}
		})
	}
}
