package solver

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"

	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/scenarios"
)

// kind is a solver that has a driver of its own.
type kind struct {
	name, executable string
	driver           driver
	versionArgument  string
	version          *regexp.Regexp
}

// kinds is in the order that "auto" prefers.
var kinds = []kind{
	{"highs", "highs", highs{}, "--version", regexp.MustCompile(`HiGHS (?:version )?(\d[\w.]*\w)`)},
	{"cbc", "cbc", cbc{}, "-quit", regexp.MustCompile(`(?s)CBC.*?Version: *(\S+)`)},
	{"glpk", "glpsol", glpk{}, "--version", regexp.MustCompile(`GLPK LP/MIP Solver,? v?(\d\S*)`)},
}

// Find returns a solver by name.
func Find(name, path string) (Solver, error) {
	if name == "none" {
		return nil, nil
	}
	for _, k := range kinds {
		if name != "auto" && name != "" && name != k.name {
			continue
		}
		found, err := k.open(path)
		if err == nil {
			return found, nil
		} else if name == k.name {
			return nil, scenarios.BadInput("%w\n%s", err, InstallAdvice())
		}
	}
	if name == "auto" || name == "" {
		return nil, nil
	}
	return nil, scenarios.BadInput("unknown solver %q", name)
}

func (k kind) open(path string) (*program, error) {
	if path == "" {
		path = k.executable
	}
	path, err := locate(path)
	if err != nil {
		return nil, fmt.Errorf("%s is not installed: %w", k.name, err)
	}
	output, err := ask([]string{path, k.versionArgument}, nil)
	match := k.version.FindStringSubmatch(output)
	if match == nil {
		return nil, errors.Join(fmt.Errorf("%s does not answer as %s does%s", path, k.name, lastLines([]byte(output))), err)
	}
	found := &program{driver: k.driver, launch: []string{path}, location: path,
		identity: record.Solver{Name: k.name, Version: match[1], Kind: k.name, Build: "native"}}
	// On a pipe CBC holds its log back in blocks of 4096 bytes.
	if stdbuf, err := exec.LookPath("stdbuf"); err == nil && k.name == "cbc" && runtime.GOOS == "linux" {
		found.launch = []string{stdbuf, "-oL", path}
	}
	return found, nil
}

// locate returns an absolute path, as solvers run in folders of their own.
func locate(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", errors.New(strings.TrimPrefix(err.Error(), "exec: "))
	}
	return filepath.Abs(path)
}

// ask returns the output of a quick command.
func ask(argv, env []string) (string, error) {
	exit, err := process{
		argv: argv, env: env, deadline: time.Now().Add(time.Minute),
		patience: func() time.Duration { return 0 }, onLine: func(string) bool { return true },
	}.run(context.Background())
	return string(exit.log), err
}

// InstallAdvice says how to get a solver on this system.
func InstallAdvice() string {
	switch runtime.GOOS {
	case "darwin":
		return `Install a solver with "brew install highs cbc glpk", or run scripts/setup.sh in the source folder.`
	case "windows":
		return "Install a solver by putting highs.exe, cbc.exe or glpsol.exe on PATH, or name one with --solver-path."
	default:
		return `Install a solver with "sudo apt-get install coinor-cbc glpk-utils", or run scripts/setup.sh in the source folder, which needs no root.`
	}
}
