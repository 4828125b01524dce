package solver

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
)

// isolate gives the solver a process group of its own, so that a terminal's Ctrl-C
// reaches it only through us, and has it die with us.
func isolate(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func livePeakMemory(pid int) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int64
	_, _ = fmt.Sscan(rest, &kibibytes) // a process that has ended has no such line
	return kibibytes << 10
}

// finalPeakMemory is 0 unless the solver outgrew this process: Linux starts a
// child's figure at its parent's.
func finalPeakMemory(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	if peak := int64(usage.Maxrss) << 10; peak > livePeakMemory(os.Getpid()) { //nolint:unconvert // 32 bits on some machines
		return peak
	}
	return 0
}
