//go:build unix && !linux

package solver

import (
	"os"
	"os/exec"
	"runtime"
	"syscall"
)

// isolate gives the solver a process group of its own. If we are killed outright,
// it dies of SIGPIPE when it next writes to its log.
func isolate(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func livePeakMemory(int) int64 { return 0 }

func finalPeakMemory(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	if runtime.GOOS == "darwin" {
		return int64(usage.Maxrss)
	}
	return int64(usage.Maxrss) << 10
}
