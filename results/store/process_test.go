package store

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/lambdaplan/lambdaplan/results/internal/runtest"
	"github.com/lambdaplan/lambdaplan/results/record"
)

const writerVariable = "LAMBDAPLAN_TEST_WRITER"

func TestMain(m *testing.M) {
	if path := os.Getenv(writerVariable); path != "" {
		if err := writeRuns(path, os.Args[1], os.Args[2]); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		return
	}
	os.Exit(m.Run())
}

// writeRuns is the writer process. It waits for the end of its input, so that
// several can start together, and prints each run's number once it is saved.
func writeRuns(path, firstArg, countArg string) error {
	first, _ := strconv.Atoi(firstArg)
	count, _ := strconv.Atoi(countArg)
	runs := make([]*record.Run, count)
	for i := range runs {
		runs[i] = runtest.Run(first + i)
	}
	fmt.Println("ready")
	if _, err := io.Copy(io.Discard, os.Stdin); err != nil {
		return err
	}
	s, err := Open(path)
	if err != nil {
		return err
	}
	for i, run := range runs {
		if err := s.Save(run); err != nil {
			return err
		}
		fmt.Println(first + i)
	}
	return s.Close()
}

type writer struct {
	*exec.Cmd
	start  io.Closer
	output *bufio.Scanner
}

func readyWriter(t *testing.T, path string, first, count int) writer {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0], strconv.Itoa(first), strconv.Itoa(count))
	cmd.Env, cmd.Stderr = append(os.Environ(), writerVariable+"="+path), os.Stderr
	stdin, err := cmd.StdinPipe()
	must(t, err)
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	w := writer{cmd, stdin, bufio.NewScanner(stdout)}
	w.output.Scan()
	return w
}

// wantWhole checks the file and every run in it, and returns how many there are.
func wantWhole(t *testing.T, path string) int {
	t.Helper()
	s, err := OpenExisting(path)
	must(t, err)
	defer func() { must(t, s.Close()) }()
	wantAnswer(t, s, "PRAGMA integrity_check", "ok")
	wantAnswer(t, s, "PRAGMA foreign_key_check")
	wantAnswer(t, s, "SELECT hash FROM blobs EXCEPT SELECT hash FROM files")
	wantAnswer(t, s, "SELECT id FROM runs WHERE (SELECT count(*) FROM stages WHERE run = id) != 3")
	summaries, err := s.List(Filter{})
	must(t, err)
	for _, summary := range summaries {
		run, err := s.Load(summary.ID)
		must(t, err)
		for _, ref := range run.Refs() {
			must(t, run.Blobs.Copy(io.Discard, ref))
		}
	}
	return len(summaries)
}

func TestEightProcessesLoseNothing(t *testing.T) {
	const processes, each = 8, 10
	path := filepath.Join(t.TempDir(), "new.db")
	var writers []writer
	for i := range processes {
		writers = append(writers, readyWriter(t, path, i*each, each))
	}
	for _, w := range writers {
		must(t, w.start.Close())
	}
	for _, w := range writers {
		must(t, w.Wait())
	}
	if stored := wantWhole(t, path); stored != processes*each {
		t.Errorf("%d runs are stored, want %d", stored, processes*each)
	}
}

func TestKillingTheWriterLeavesTheDatabaseWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	caughtWriting := 0
	// The odd rounds kill at a random moment, from before the file exists onwards;
	// the even ones wait until a transaction has begun to write.
	for round := 0; round < 16 || caughtWriting == 0 && round < 200; round++ {
		path := filepath.Join(t.TempDir(), "runs.db")
		w := readyWriter(t, path, 0, 8)
		must(t, w.start.Close())
		journalExists := func() bool { _, err := os.Stat(path + "-journal"); return err == nil }
		saved := 0
		if round%2 == 0 {
			for saved < round%6 && w.output.Scan() {
				saved++
			}
			for deadline := time.Now().Add(time.Second); !journalExists() && time.Now().Before(deadline); {
				time.Sleep(50 * time.Microsecond)
			}
			time.Sleep(time.Duration(random.IntN(2000)) * time.Microsecond)
		} else {
			time.Sleep(time.Duration(random.IntN(round*4000)) * time.Microsecond)
		}
		_ = w.Process.Kill() // it may have finished
		for w.output.Scan() {
			saved++
		}
		_ = w.Wait()
		if journalExists() {
			caughtWriting++
		}
		if stored := wantWhole(t, path); stored != saved && stored != saved+1 {
			t.Errorf("round %d: %d runs are stored, but %d were reported saved", round, stored, saved)
		}
		must(t, openAt(t, path).Save(runtest.Run(100)))
	}
	if caughtWriting == 0 {
		t.Error("no writer was killed within a transaction")
	}
}
