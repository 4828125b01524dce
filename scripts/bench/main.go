// Command bench measures bin/lambdaplan and rewrites the figures of
// docs/performance.md, each between the comments that name its section.
// scripts/bench.sh builds and runs it.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

const page = "docs/performance.md"

var sections = map[string]func(*bench) (string, error){
	"machine":    (*bench).machine,
	"generation": (*bench).generation,
	"models":     (*bench).models,
	"solvers":    (*bench).solvers,
	"overhead":   (*bench).overhead,
	"heuristics": (*bench).heuristics,
	"mpls-otn":   (*bench).mplsOTN,
	"capex":      (*bench).capex,
	"database":   (*bench).database,
}

func main() {
	log.SetFlags(0)
	b := &bench{}
	flag.IntVar(&b.jobs, "jobs", runtime.NumCPU(), "single-threaded runs to make at once")
	flag.StringVar(&b.folder, "keep", "", "folder that keeps each run's result, so that a later call reuses it")
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = slices.Sorted(maps.Keys(sections))
	}
	if err := b.measure(names); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) measure(names []string) (err error) {
	if b.scratch, err = os.MkdirTemp("", "lambdaplan-bench"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.scratch) }()
	if b.folder == "" {
		b.folder = b.scratch
	}
	if b.best, err = readBest(); err != nil {
		return err
	}
	for _, name := range names {
		section, known := sections[name]
		if !known {
			return fmt.Errorf("there is no section %q; choose from %q", name, slices.Sorted(maps.Keys(sections)))
		}
		text, err := section(b)
		if err == nil {
			err = rewrite(name, text)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		fmt.Println(text)
	}
	return nil
}

func rewrite(section, text string) error {
	content, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	begin := "<!-- " + section + " -->\n"
	figures := regexp.MustCompile("(?s)" + regexp.QuoteMeta(begin) + ".*?<!-- end -->")
	if !figures.Match(content) {
		return fmt.Errorf("%s has no place for it", page)
	}
	return os.WriteFile(page, figures.ReplaceAllLiteral(content, []byte(begin+text+"<!-- end -->")), 0o666)
}

// table returns a Markdown table whose first row is its heading.
func table(rows [][]string) string {
	text := ""
	for i, row := range rows {
		if text += "| " + strings.Join(row, " | ") + " |\n"; i == 0 {
			text += strings.Repeat("|---", len(row)) + "|\n"
		}
	}
	return text
}
