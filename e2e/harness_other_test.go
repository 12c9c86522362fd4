//go:build !linux

package e2e

import (
	"os/exec"
	"syscall"
)

func diesWithTests() *syscall.SysProcAttr { return nil }

// withItsChildren lets a program that forks end its children itself.
func withItsChildren(cmd *exec.Cmd) *exec.Cmd {
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	return cmd
}
