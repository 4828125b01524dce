package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/results/record"
)

const repeats = 3

type modelSize struct{ Rows, Columns, Nonzeros int }

// median runs a command that writes a new file several times, and returns the run of median time.
func median(file, name string, args ...string) (output []byte, used usage, err error) {
	runs := make([]usage, repeats)
	for i := range runs {
		if output, runs[i], err = execute(name, args...); err != nil {
			return nil, usage{}, err
		}
		if err := os.Remove(file); err != nil {
			return nil, usage{}, err
		}
	}
	slices.SortFunc(runs, func(a, b usage) int { return cmp.Compare(a.Wall, b.Wall) })
	return output, runs[repeats/2], nil
}

func (b *bench) generate(args ...string) (size modelSize, used usage, err error) {
	file := filepath.Join(b.scratch, "model.lp")
	output, used, err := median(file, program, append([]string{"gen", "--json", "--model", record.Paper, "-o", file}, args...)...)
	if err != nil {
		return size, used, err
	}
	return size, used, json.Unmarshal(output, &size)
}

// peerSize reads a peer's own count of its model.
func peerSize(output []byte, pattern string) (size modelSize) {
	if match := regexp.MustCompile(pattern).FindSubmatch(output); match != nil {
		for i, count := range []*int{&size.Rows, &size.Columns, &size.Nonzeros} {
			*count, _ = strconv.Atoi(string(match[i+1]))
		}
	}
	return size
}

func (b *bench) generation() (string, error) {
	const data = "scripts/peers/mapping-23.dat"
	size, ours, err := b.generate(scenarioFolder + "mapping-23.yaml")
	if err != nil {
		return "", err
	}
	rows := [][]string{{"Tool", "s", "MB", "Time against ours", "Memory against ours"}, {"lambdaplan", seconds(ours.Wall), whole(ours.Megabytes), "1", "1"}}
	file := filepath.Join(b.scratch, "peer.lp")
	for _, peer := range []struct {
		name    string
		command []string
		counts  string
	}{
		{"GMPL", []string{"glpsol", "--math", "scripts/peers/mapping.mod", "--data", data, "--check", "--wlp", file},
			`(?s)Number of rows\s*=\s*(\d+).*columns\s*=\s*(\d+).*\(matrix\)\s*=\s*(\d+)`},
		{"PuLP", []string{cmp.Or(os.Getenv("PYTHON"), "/usr/bin/python3"), "scripts/peers/mapping_pulp.py", data, file},
			`(\d+) rows, (\d+) columns, (\d+) nonzeros`},
	} {
		output, used, err := median(file, peer.command[0], peer.command[1:]...)
		if err != nil {
			return "", err
		}
		if counted := withoutObjective(peerSize(output, peer.counts), output); counted != size {
			return "", fmt.Errorf("%s wrote a model of %+v, and we one of %+v", peer.name, counted, size)
		}
		rows = append(rows, []string{peer.name, seconds(used.Wall), whole(used.Megabytes),
			fmt.Sprintf("%.1f", used.Wall/ours.Wall), fmt.Sprintf("%.1f", used.Megabytes/ours.Megabytes)})
	}
	scaling, err := b.scaling(size, ours)
	return fmt.Sprintf("All three write %d rows, %d columns and %d nonzeros.\n\n%s\n%s", size.Rows, size.Columns, size.Nonzeros, table(rows), scaling), err
}

// withoutObjective corrects glpsol's counts, which include the objective as a row.
func withoutObjective(size modelSize, output []byte) modelSize {
	if match := regexp.MustCompile(`\(objrow\)\s*=\s*(\d+)`).FindSubmatch(output); match != nil {
		terms, _ := strconv.Atoi(string(match[1]))
		size.Rows, size.Nonzeros = size.Rows-1, size.Nonzeros-terms
	}
	return size
}

func (b *bench) scaling(small modelSize, smallUsed usage) (string, error) {
	large, used, err := b.generate(scenarioFolder + "mapping-50.yaml")
	growth := float64(large.Nonzeros) / float64(small.Nonzeros)
	return fmt.Sprintf("The same model of mapping-50 has %.1f times the nonzeros, and takes %.1f times the time and %.1f times the memory.\n",
		growth, used.Wall/smallUsed.Wall, used.Megabytes/smallUsed.Megabytes), err
}

func (*bench) machine() (string, error) {
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		processor = string(match[1])
	}
	output, _, err := execute(program, "solvers", "--json")
	if err != nil {
		return "", err
	}
	var solvers []record.Solver
	if err := json.Unmarshal(output, &solvers); err != nil {
		return "", err
	}
	var versions []string
	for _, s := range solvers {
		versions = append(versions, s.Name+" "+s.Version)
	}
	return fmt.Sprintf("%d cores of an %s under %s; %s; %s.\n", runtime.NumCPU(), processor, runtime.GOOS, runtime.Version(), strings.Join(versions, ", ")), nil
}
