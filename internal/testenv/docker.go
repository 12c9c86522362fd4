package testenv

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

const hostOverride = "TESTCONTAINERS_HOST_OVERRIDE"

var engine = sync.OnceValue(func() error {
	if _, err := output(exec.Command("docker", "version")); err != nil {
		return err
	}
	// Inside a container, testcontainers takes a gateway for the engine's host,
	// even when the engine runs in that same container.
	if host := os.Getenv("DOCKER_HOST"); os.Getenv(hostOverride) == "" && (host == "" || strings.HasPrefix(host, "unix:")) {
		if err := os.Setenv(hostOverride, "127.0.0.1"); err != nil {
			return err
		}
	}
	// The reaper is an image that would have to be pulled.
	return os.Setenv("TESTCONTAINERS_RYUK_DISABLED", "true")
})

// Docker skips the test unless a Docker engine answers. It turns off
// testcontainers' reaper, so a test must remove what it starts.
func Docker(t testing.TB) {
	t.Helper()
	if engine() != nil {
		skip(t, "a Docker engine")
	}
}

// image is built once in a test binary, and by one test binary at a time.
type image struct {
	once sync.Once
	err  error
}

func (i *image) ensure(t testing.TB, tag string, build func() error) string {
	t.Helper()
	i.once.Do(func() {
		f, err := os.OpenFile(filepath.Join(os.TempDir(), strings.ReplaceAll(tag, ":", "-")+".lock"), os.O_CREATE|os.O_RDONLY, 0o644)
		if i.err = err; err != nil {
			return
		}
		if err = lock(f); err == nil {
			err = build()
		}
		i.err = errors.Join(err, f.Close())
	})
	if i.err != nil {
		t.Fatalf("building %s: %v", tag, i.err)
	}
	return tag
}

var serverImage image

// Image returns the tag of what `make image` builds from this checkout, with
// the version "test". The image stays, as a cache for the next run.
func Image(t testing.TB) string {
	t.Helper()
	Docker(t)
	root, program := moduleRoot(t), Tool(t, "make")
	tag := "gms-test:" + digest(root)
	return serverImage.ensure(t, tag, func() error {
		before := imageID(tag)
		_, err := output(exec.Command(program, "-C", root, "image", "IMAGE="+tag, "IMAGE_CONTEXT=bin/test-image", "VERSION=test"))
		if err == nil && before != "" && before != imageID(tag) {
			_ = exec.Command("docker", "image", "rm", before).Run() // refused while a container uses it
		}
		return err
	})
}

// imageID is "" for an image that the engine does not have.
func imageID(tag string) string {
	id, _ := output(exec.Command("docker", "image", "inspect", "--format", "{{.Id}}", tag))
	return id
}

func digest(text string) string { return fmt.Sprintf("%.6x", sha256.Sum256([]byte(text))) }

func output(cmd *exec.Cmd) (string, error) {
	out, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, out)
	}
	return strings.TrimSpace(string(out)), nil
}
