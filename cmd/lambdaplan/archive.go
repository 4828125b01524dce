package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"text/tabwriter"

	"github.com/lambdaplan/lambdaplan/results/archive"
	"github.com/lambdaplan/lambdaplan/results/store"
)

type archiveCommand struct {
	Export archiveExportCommand `cmd:"" help:"Write runs, with all that went into them, to one zip file."`
	Import archiveImportCommand `cmd:"" help:"Check an archive and add its runs to the database."`
	Check  archiveCheckCommand  `cmd:"" help:"Verify an archive's hashes and designs; needs no solver."`
	Replay archiveReplayCommand `cmd:"" help:"Make an archive's models again, solve them again, and report what changed."`
}

func (*archiveCommand) Help() string {
	return `Examples:

  lambdaplan archive export --tag study -o study.zip
  lambdaplan archive check study.zip
  lambdaplan archive replay study.zip --solver cbc`
}

type archiveExportCommand struct {
	Runs    []string `arg:"" optional:"" name:"run" help:"Runs to export, each the start of an id or \"last\"."`
	All     bool     `help:"Export every run."`
	Output  string   `help:"The zip file to write." short:"o" placeholder:"FILE" required:""`
	Title   string   `help:"The archive's title."`
	License string   `help:"Name or URL of the licence under which you publish it."`
	runFilterFlags
}

func (*archiveExportCommand) Help() string {
	return `The same runs always give the same bytes. Examples:

  lambdaplan archive export last -o run.zip
  lambdaplan archive export --tag study -o study.zip --license CC-BY-4.0`
}

func (c *archiveExportCommand) Run(ctx context.Context, g *globals) error {
	runs, err := c.choose(g, c.Runs, c.All)
	if err != nil {
		return err
	}
	if err := refuseDatabaseAsOutput(g, c.Output); err != nil {
		return err
	}
	db, err := store.OpenExisting(g.DB)
	if err != nil {
		return err
	}
	err = writeFile(c.Output, func(w io.Writer) error {
		return archive.Export(ctx, w, db, runs, archive.Description{Title: c.Title, License: c.License})
	})
	if err := errors.Join(err, db.Close()); err != nil || c.Output == "-" {
		return err
	}
	if g.JSON {
		return printJSON(struct {
			Archive string   `json:"archive"`
			Runs    []string `json:"runs"`
		}{c.Output, idsOf(runs)})
	}
	fmt.Printf("Wrote %s with %s.\n", c.Output, countOfRuns(len(runs)))
	return nil
}

// archiveFile is the argument of the commands that read an archive.
type archiveFile struct {
	File    string `arg:"" help:"An archive, as \"archive export\" writes it."`
	MaxSize uint32 `help:"Refuse an archive that unpacks to more than this many MB." default:"4096" placeholder:"MB"`
}

func (f *archiveFile) read(ctx context.Context) (*archive.Archive, error) {
	return archive.Read(ctx, f.File, int64(f.MaxSize)<<20)
}

// readChecked prints the findings and fails if a run's claims do not hold.
func (f *archiveFile) readChecked(ctx context.Context, g *globals) (*archive.Archive, error) {
	content, err := f.read(ctx)
	if err != nil {
		return nil, err
	}
	if findings := content.Check(); hasProblems(findings) {
		return nil, printFindings(g, content, findings)
	}
	return content, nil
}

func hasProblems(findings []archive.Finding) bool {
	return slices.ContainsFunc(findings, func(f archive.Finding) bool { return len(f.Problems) > 0 })
}

func printFindings(g *globals, content *archive.Archive, findings []archive.Finding) error {
	var status error
	conclusion := "The archive is sound."
	if hasProblems(findings) {
		status, conclusion = exitStatus(exitUnverified), "The archive fails its check."
	}
	if g.JSON {
		return cmp.Or(printJSON(struct {
			OK    bool              `json:"ok"`
			Files int               `json:"files"`
			Runs  []archive.Finding `json:"runs"`
		}{status == nil, content.Files, findings}), status)
	}
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, finding := range findings {
		result := "no verified design"
		if len(finding.Problems) > 0 {
			result = "FAILS:"
		} else if finding.Verified {
			result = "design verified"
		}
		fmt.Fprintln(out, tableRow(finding.Run, finding.Scenario, string(finding.Status), result))
		writeViolations(out, rowsOf(finding.Problems, singleLine))
	}
	fmt.Fprintf(out, "All %d files match their hashes. %s\n", content.Files, conclusion)
	return cmp.Or(out.Flush(), status)
}

type archiveCheckCommand struct{ archiveFile }

func (*archiveCheckCommand) Help() string {
	return `Exits with 2 for a damaged file, and 5 for a design or figure that does not hold. Example:

  lambdaplan archive check study.zip`
}

func (c *archiveCheckCommand) Run(ctx context.Context, g *globals) error {
	content, err := c.read(ctx)
	if err != nil {
		return err
	}
	return printFindings(g, content, content.Check())
}

type archiveImportCommand struct{ archiveFile }

func (*archiveImportCommand) Help() string {
	return `Importing an archive a second time changes nothing. Example:

  lambdaplan archive import study.zip`
}

func (c *archiveImportCommand) Run(ctx context.Context, g *globals) error {
	content, err := c.readChecked(ctx, g)
	if err != nil {
		return err
	}
	db, err := store.Open(g.DB)
	if err != nil {
		return err
	}
	runs, err := content.Import(db)
	if err := errors.Join(err, db.Close()); err != nil {
		return err
	}
	if g.JSON {
		return printJSON(runs)
	}
	for _, run := range runs {
		switch {
		case !run.Added:
			fmt.Printf("Run %s is already stored.\n", run.Run)
		case run.Run != run.ArchivedAs:
			fmt.Printf("Imported run %s as %s, since another run has its id.\n", run.ArchivedAs, run.Run)
		default:
			fmt.Printf("Imported run %s.\n", run.Run)
		}
	}
	return nil
}
