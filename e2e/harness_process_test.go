package e2e

import (
	"os/exec"
	"testing"
)

// process is a program that runs beside a test, and ends with it.
type process struct {
	cmd            *exec.Cmd
	stdout, stderr output
	exited         chan struct{}
}

// spawn starts a command that has the test's context.
func spawn(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &p.stdout, &p.stderr
	must(t, cmd.Start())
	go func() {
		defer close(p.exited)
		_ = cmd.Wait() // also waits for its children, which share the pipes
	}()
	t.Cleanup(func() {
		if <-p.exited; t.Failed() {
			t.Logf("%s said:\n%.3000s", cmd.Path, p.stderr.String())
		}
	})
	return p
}

// await is eventually, but gives up when the process exits.
func (p *process) await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	eventually(t, what, func() bool {
		select {
		case <-p.exited:
			if !holds() {
				t.Fatalf("%s ended (%v) before %s", p.cmd.Path, p.cmd.ProcessState, what)
			}
			return true
		default:
			return holds()
		}
	})
}

func (p *process) succeeds(t *testing.T) {
	t.Helper()
	if receive(t, p.cmd.Path+" to exit", p.exited); !p.cmd.ProcessState.Success() {
		t.Fatalf("%s: %v", p.cmd.Path, p.cmd.ProcessState)
	}
}
