package e2e

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/testenv"
)

// patience bounds every wait. Only a failing test spends it.
const patience = 60 * time.Second

// These are paths of gms, set once before any test runs. binary has the race detector if the tests have it.
// plainBinary never has, and runs the short commands: the detector would make each take ten times as long to start.
var binary, plainBinary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "gms-e2e-")
	code := 1
	if err == nil {
		if err = build(dir); err == nil {
			code = testenv.Run(m)
		}
		err = errors.Join(err, os.RemoveAll(dir))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		code = 1
	}
	os.Exit(code)
}

func build(dir string) error {
	binary = filepath.Join(dir, "gms")
	plainBinary = binary
	if info, ok := debug.ReadBuildInfo(); !ok || !slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		return compile(nil, "-o", binary)
	}
	plainBinary = filepath.Join(dir, "plain", "gms")
	return errors.Join(compile(nil, "-o", binary, "-race"), compilePlain(plainBinary))
}

// compilePlain has a release's flags, and so shares the compilation of the image.
func compilePlain(program string, flags ...string) error {
	return compile([]string{"CGO_ENABLED=0"}, append(flags, "-o", program, "-trimpath")...)
}

func compile(environment []string, flags ...string) error {
	cmd := exec.Command("go", slices.Concat([]string{"build"}, flags, []string{"../cmd/gms"})...)
	cmd.Env = append(cmd.Environ(), environment...)
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("building gms: %w\n%s", err, out)
	}
	return nil
}

// command keeps the developer's own GMS_ settings and proxies from the child,
// and spares it the second that the race detector sleeps at exit.
func command(ctx context.Context, dir, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(v string) bool { return strings.HasPrefix(v, "GMS_") })
	cmd.Env = append(cmd.Env, "no_proxy=*", "NO_PROXY=*", "GORACE=atexit_sleep_ms=0")
	cmd.SysProcAttr = diesWithTests()
	return cmd
}

// outcome is how a command ended. The code is -1 if it did not run to an exit.
type outcome struct {
	code           int
	stdout, stderr string
}

// gms runs the binary in dir until it exits.
func gms(dir string, args ...string) outcome {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return finish(command(ctx, dir, plainBinary, args...))
}

func finish(cmd *exec.Cmd) outcome {
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil && cmd.ProcessState == nil {
		return outcome{code: -1, stderr: err.Error()}
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// eventually waits until the condition holds.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	timeout, tick := time.After(patience), time.Tick(10*time.Millisecond)
	for !holds() {
		select {
		case <-tick:
		case <-timeout:
			t.Fatalf("waited %v until %s", patience, what)
		}
	}
}

func writeFile(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
