package main

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lambdaplan/lambdaplan/solve/solver"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"lambdaplan": main})
}

// TestScripts runs each file of testdata/script as a user would, in an empty folder.
// Scripts find the checkout at $ROOT, and have two more commands: "status N ARGS..."
// runs lambdaplan and expects an exit code, and "require SOLVER..." needs those solvers.
func TestScripts(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Values[scriptTest{}] = env.T()
			// Set-up installs the WebAssembly HiGHS below the real home folder.
			for _, name := range []string{"HOME", "XDG_DATA_HOME"} {
				env.Setenv(name, os.Getenv(name))
			}
			env.Setenv("XDG_CONFIG_HOME", filepath.Join(env.WorkDir, ".config"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus, "require": requireSolvers},
	})
}

type scriptTest struct{}

func requireSolvers(script *testscript.TestScript, _ bool, names []string) {
	for _, name := range names {
		if found, err := solver.Find(name, ""); found == nil && os.Getenv("CI") == "true" {
			script.Fatalf("solver %s is missing: %v", name, err)
		} else if found == nil {
			script.Value(scriptTest{}).(testscript.T).Skip("solver", name, "is missing")
		}
	}
}

func expectStatus(script *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	script.Check(err)
	got := 0
	if err := script.Exec("lambdaplan", args[1:]...); err != nil {
		exit, ok := err.(interface{ ExitCode() int }) //nolint:errorlint // Exec returns the process's own error
		if !ok {
			script.Fatalf("%v", err)
		}
		got = exit.ExitCode()
	}
	if got != want {
		script.Fatalf("exit code %d, want %d", got, want)
	}
}
