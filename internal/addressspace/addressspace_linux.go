package addressspace

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"syscall"

	"golang.org/x/sys/unix"
)

const (
	// restarted is set in the environment of the process that restart makes.
	restarted = "LAMBDAPLAN_RESTARTED"
	arenas    = "MALLOC_ARENA_MAX"

	databaseBytes    = 256 << 20 // what SQLite reserves
	threadStackBytes = 8 << 20
	leastHeapBytes   = 64 << 20
)

// init adapts the process to its limit, if it has one, and may start the program again. It cannot wait for main:
// the first garbage collection comes while larger packages are initialised, and starts a thread for each core.
func init() {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &limit); err != nil || limit.Cur == unix.RLIM_INFINITY {
		return
	}
	if os.Getenv(restarted) != "" {
		// Solvers should get the user's environment.
		_ = os.Unsetenv(restarted)
		_ = os.Unsetenv(arenas)
	} else if linksLibc() && os.Getenv(arenas) == "" {
		restart()
	}
	room := int64(limit.Cur) - reserved() - databaseBytes
	if linksLibc() {
		// Each thread then has a stack of its own. They get a quarter of the room.
		threads := max(2, int(room/4/threadStackBytes))
		if threads < runtime.GOMAXPROCS(0) {
			runtime.GOMAXPROCS(threads)
		}
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		// The collector then works harder before the heap runs into the limit.
		debug.SetMemoryLimit(max(leastHeapBytes, room*3/4))
	}
}

// linksLibc is true of a plain "go build" on a machine with a C compiler, though
// lambdaplan has no C code.
func linksLibc() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "1"})
}

// restart stops the C library from reserving 64 MB for each thread, a setting that it
// reads only at the start. If that fails, this process goes on as it is.
func restart() {
	if program, err := os.Executable(); err == nil {
		_ = syscall.Exec(program, os.Args, append(os.Environ(), arenas+"=1", restarted+"=1"))
	}
}

// reserved returns the size of the address space in use, or 0 if that is unknown.
func reserved() int64 {
	statm, _ := os.ReadFile("/proc/self/statm")
	var pages int64
	_, _ = fmt.Sscan(string(statm), &pages)
	return pages * int64(os.Getpagesize())
}
