package e2e

import (
	"os/exec"
	"syscall"
)

// diesWithTests leaves no server behind when the tests panic or time out.
func diesWithTests() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}

// withItsChildren makes a program that forks end whole. If the tests die first,
// SIGTERM lets it end its children itself.
func withItsChildren(cmd *exec.Cmd) *exec.Cmd {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGTERM}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd
}
