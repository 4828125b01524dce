package solver

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/parse"
	"github.com/lambdaplan/lambdaplan/results/record"
)

// glpkIncumbents names the files of --save, an option that glpsol's help leaves
// out. It numbers each better point in place of the star.
const glpkIncumbents = "incumbent*.sol"

type glpk struct{}

var (
	glpkSwitches = strings.Fields(`scale noscale luf btf ft cbg cgr primal dual std adv bib steep nosteep relax norelax
		flip presol nopresol exact xcheck first last mostf drtom pcost dfs bfs bestp bestb intopt nointopt binarize fpump
		proxy gomory mir cover clique cuts`)
	glpkRefusals = map[string]error{
		"mipgap": errUseGap, "tmlim": errUseTimeLimit, "seed": errUseSeed, "max": errChangesModel, "nomip": errChangesModel,
		"objbnd": errChangesModel, "minisat": errChangesModel, "interior": errChangesModel, "check": errChangesModel,
		"w": errChangesFiles, "write": errChangesFiles, "o": errChangesFiles, "output": errChangesFiles,
		"use": errChangesFiles, "save": errChangesFiles, "log": errChangesFiles, "read": errChangesFiles,
	}
)

func (glpk) check(o option) error {
	switch {
	case glpkRefusals[o.key] != nil:
		return glpkRefusals[o.key]
	case o.key == "memlim" || o.key == "proxy" && o.value != "":
		if n, err := strconv.Atoi(o.value); err != nil || n < 1 {
			return errors.New("it needs a positive whole number, as in key=60")
		}
	case !slices.Contains(glpkSwitches, o.key):
		return errors.New("it is not one of GLPK's search settings, such as cuts, pcost or fpump")
	case o.value != "":
		return errors.New("it takes no value")
	}
	return nil
}

func (glpk) plan(a *attempt) plan {
	p := plan{command: []string{"glpsol", "--freemps", record.ModelFile, "--mipgap", number(a.Gap),
		"--save", glpkIncumbents, "-w", record.SolutionFile}}
	if a.seconds > 0 {
		// GLPK counts whole seconds. Where rounding down would waste much of the
		// limit, our own deadline stops it, and the saved incumbent is the answer.
		whole := math.Floor(a.seconds)
		if whole < 0.8*a.seconds {
			whole++
		}
		p.command = append(p.command, "--tmlim", strconv.Itoa(int(min(whole, math.MaxInt32/1000))))
	}
	if !a.careful {
		p.command = append(p.command, "--pcost")
	}
	for _, o := range a.options {
		if p.command = append(p.command, "--"+o.key); o.value != "" {
			p.command = append(p.command, o.value)
		}
	}
	// GLPK believes any start, and with its MIP presolver on it writes zeros in
	// place of a start that it cannot beat.
	if start := a.start(); start != nil && a.StartFeasible {
		text := fmt.Appendf(nil, "s mip %d %d f %s\n", a.Model.Rows(), len(start), number(a.Model.Objective(start)))
		for i := range a.Model.Rows() {
			text = fmt.Appendf(text, "i %d 0\n", i+1) // required, but never used
		}
		for j, value := range start {
			text = fmt.Appendf(text, "j %d %s\n", j+1, number(value))
		}
		p.files = map[string][]byte{record.StartFile: append(text, "e o f\n"...)}
		p.command = append(p.command, "--nointopt", "--use", record.StartFile)
	} else if a.careful {
		p.command = append(p.command, "--nointopt", "--nopresol")
	}
	return p
}

func (glpk) readLine(log *parse.Log, line string) { log.ReadGLPK(line) }

func (glpk) answer(a *attempt) (parse.Answer, error) {
	answer, err := a.readSolution(record.SolutionFile)
	if err != nil && a.exit.stopped {
		return lastGLPKIncumbent(a)
	}
	switch {
	case answer.Status == record.Feasible && a.log.GapLeft:
		answer.WithinGap = true
	case answer.Status == record.Unknown && a.log.Infeasible:
		answer.Status = record.Infeasible
	case answer.Status == record.Unknown && a.log.Unbounded:
		answer.Note = parse.NoteUnbounded
	}
	return answer, err
}

// lastGLPKIncumbent returns the newest saved point that is whole.
func lastGLPKIncumbent(a *attempt) (parse.Answer, error) {
	name := func(n int) string { return strings.Replace(glpkIncumbents, "*", fmt.Sprintf("%03d", n), 1) }
	count := 0
	for ; ; count++ {
		if _, err := os.Stat(filepath.Join(a.dir, name(count+1))); err != nil {
			break
		}
	}
	for ; count > 0; count-- {
		if answer, err := a.readSolution(name(count)); err == nil {
			return answer, nil
		}
	}
	return parse.Answer{}, errNoSolution
}

func (glpk) doubts(*attempt, parse.Answer) bool { return false }
