//go:build unix

package solver

import (
	"os"
	"syscall"
)

func interrupt(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGINT) }

// kill ends the process group. It fails only if nothing is left to end.
func kill(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }
