package archive

import (
	_ "embed"
	"io"
	"regexp"
	"strings"
	"text/template"

	"github.com/lambdaplan/lambdaplan/results/record"
)

//go:embed README.md.tmpl
var readmeText string

// journalNote is what the archive's README says of one run.
type journalNote struct {
	record.Summary
	Journal []record.Entry
}

func writeReadme(w io.Writer, about Description, runs []journalNote) error {
	readme, err := template.New(readmeFile).Funcs(template.FuncMap{
		"line": singleLine, "folder": entryFolder, "command": shellCommand,
	}).Parse(readmeText)
	if err != nil {
		return err
	}
	return readme.Execute(w, struct {
		Description
		Runs []journalNote
	}{about, runs})
}

func singleLine(text string) string { return strings.Join(strings.Fields(text), " ") }

var plainWord = regexp.MustCompile(`^[\w.,:=+/-]+$`)

// shellCommand quotes arguments, so that the line is safe to paste into a shell.
func shellCommand(arguments []string) string {
	words := make([]string, len(arguments))
	for i, argument := range arguments {
		if words[i] = argument; !plainWord.MatchString(argument) {
			words[i] = "'" + strings.ReplaceAll(singleLine(argument), "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
