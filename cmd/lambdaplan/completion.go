package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/scenarios/examples"
)

// Each script asks the program for its candidates, and falls back on file names.
var completionScripts = map[string]string{
	"bash": `_lambdaplan() {
  local line=${COMP_LINE:0:COMP_POINT} words
  read -ra words <<<"$line"
  [[ $line == *' ' ]] && words+=('')
  local IFS=$'\n' word=${words[${#words[@]}-1]}
  COMPREPLY=($(lambdaplan complete -- "${words[@]:1}"))
  [[ $word == *:* ]] && COMPREPLY=("${COMPREPLY[@]#*:}")
  return 0
}
complete -o default -F _lambdaplan lambdaplan
`,
	"zsh": `_lambdaplan() {
  local -a candidates=(${(f)"$(lambdaplan complete -- "${(@)words[2,CURRENT]}")"})
  if (( $#candidates )); then compadd -a candidates; else _files; fi
}
compdef _lambdaplan lambdaplan
`,
	"fish": `complete -c lambdaplan -a '(lambdaplan complete -- (commandline -opc)[2..] (commandline -ct | string collect -a))'
`,
}

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"One of ${enum}."`
}

func (*completionCommand) Help() string {
	return `Examples, each for the shell's start-up file:

  eval "$(lambdaplan completion bash)"
  eval "$(lambdaplan completion zsh)"
  lambdaplan completion fish | source`
}

func (c *completionCommand) Run() error {
	_, err := fmt.Print(completionScripts[c.Shell])
	return err
}

// completeCommand prints the candidates for the last word of a command line.
type completeCommand struct {
	Words []string `arg:"" optional:""`
}

func (c *completeCommand) Run(parsed *kong.Context) error {
	if len(c.Words) == 0 {
		c.Words = []string{""}
	}
	before, word := c.Words[:len(c.Words)-1], c.Words[len(c.Words)-1]
	matches := ""
	for _, candidate := range candidates(parsed.Model.Node, before, word) {
		if strings.HasPrefix(candidate, word) {
			matches += candidate + "\n"
		}
	}
	_, err := fmt.Print(matches)
	return err
}

func candidates(node *kong.Node, before []string, word string) (found []string) {
	for _, earlier := range before {
		if at := slices.IndexFunc(node.Children, func(child *kong.Node) bool { return child.Name == earlier }); at >= 0 {
			node = node.Children[at]
		}
	}
	flags := slices.Concat(node.AllFlags(true)...)
	for _, flag := range flags {
		if len(before) > 0 && before[len(before)-1] == "--"+flag.Name && !flag.IsBool() {
			return flagValues(flag)
		}
	}
	switch {
	case strings.HasPrefix(word, "-"):
		for _, flag := range flags {
			found = append(found, "--"+flag.Name)
		}
	case strings.HasPrefix(word, examples.StudyPrefix):
		for _, study := range examples.Studies() {
			found = append(found, examples.StudyPrefix+study.Name)
		}
	case strings.HasPrefix(word, examples.Prefix):
		for _, example := range examples.All() {
			found = append(found, examples.Prefix+example.Name)
		}
	default:
		for _, child := range node.Children {
			if !child.Hidden {
				found = append(found, child.Name)
			}
		}
	}
	return found
}

func flagValues(flag *kong.Flag) (values []string) {
	if flag.Name == "formulation" {
		for _, f := range formulations.All() {
			values = append(values, f.Name)
		}
	} else if flag.Enum != "" {
		values = flag.EnumSlice()
	}
	return values
}
