package solver

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate keeps the console's Ctrl-C from the solver.
func isolate(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// interrupt always fails, so the solver is killed instead.
func interrupt(p *os.Process) error { return p.Signal(os.Interrupt) }

func kill(p *os.Process) { _ = p.Kill() }

func livePeakMemory(int) int64 { return 0 }

func finalPeakMemory(*os.ProcessState) int64 { return 0 }
