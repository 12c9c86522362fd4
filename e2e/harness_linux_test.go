package e2e

import "syscall"

// diesWithTests leaves no server behind when the tests panic or time out.
func diesWithTests() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
