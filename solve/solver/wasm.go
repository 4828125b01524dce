package solver

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/lambdaplan/lambdaplan/results/record"
)

const (
	wasmName   = "highs-wasm"
	wasmScript = "highs.cjs"
)

//go:embed highs.cjs
var wasmWrapper []byte

// dataFolder is where scripts/setup.sh puts what it does not install system-wide.
func dataFolder() string {
	if folder := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(folder) {
		return filepath.Join(folder, "lambdaplan")
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".local", "share", "lambdaplan")
}

// openWasm opens the WebAssembly HiGHS in a folder that is, or holds, the npm package.
func openWasm(folder string) (*program, error) {
	if folder == "" {
		if folder = dataFolder(); folder == "" {
			return nil, errors.New("there is no home folder to hold the npm package highs")
		}
	}
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	if !isWasmPackage(folder) {
		if folder = filepath.Join(folder, "node_modules", "highs"); !isWasmPackage(folder) {
			return nil, fmt.Errorf("the npm package highs is not in %s", folder)
		}
	}
	node, err := locate("node")
	if err != nil {
		return nil, fmt.Errorf("the WebAssembly HiGHS needs Node.js: %w", err)
	}
	found := &program{
		launch: []string{node, wasmScript}, env: []string{"LAMBDAPLAN_HIGHS_PACKAGE=" + folder},
		files: map[string][]byte{wasmScript: wasmWrapper}, startup: time.Second, location: folder,
	}
	output, err := found.ask("--version")
	match := highsKind.version.FindStringSubmatch(output)
	if match == nil {
		return nil, errors.Join(fmt.Errorf("the npm package in %s does not load%s", folder, lastLines([]byte(output))), err)
	}
	found.driver = highs{lpOnly: strings.Contains(output, "LP files only")}
	found.identity = record.Solver{Name: highsKind.name, Version: match[1], Kind: highsKind.name, Build: "webassembly"}
	return found, nil
}

func isWasmPackage(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, "build", "highs.wasm"))
	return err == nil
}
