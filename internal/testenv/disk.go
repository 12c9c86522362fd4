package testenv

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// Disk is a small file system of a test's own.
type Disk struct{ Dir string }

// SmallDisk mounts a tmpfs until the test ends. It skips the test for a user who may not.
func SmallDisk(t testing.TB, bytes int) *Disk {
	t.Helper()
	// Not in the test's own folder, which PostgreSQL's user may not enter.
	dir, err := os.MkdirTemp("", "gms-disk-")
	if err != nil {
		t.Fatal(err)
	}
	// The watchdog's input closes however the test process ends.
	watchdog := exec.Command("/bin/sh", "-c", `trap '' INT; read -r _; umount -l "$1"; rmdir "$1"`, "watchdog", dir)
	lifeline, err := watchdog.StdinPipe()
	if err == nil {
		err = watchdog.Start()
	}
	if err != nil {
		t.Fatal(errors.Join(err, os.Remove(dir)))
	}
	t.Cleanup(func() {
		if err := errors.Join(lifeline.Close(), watchdog.Wait()); err != nil {
			t.Errorf("removing %s: %v", dir, err)
		}
	})
	if _, err := output(exec.Command("mount", "-t", "tmpfs", "-o", fmt.Sprintf("size=%d,mode=755", bytes), "gms-test", dir)); err != nil {
		skip(t, fmt.Sprintf("the right to mount a tmpfs (%v)", err))
	}
	return &Disk{dir}
}

// Fill takes all the room that is left, and returns the way to give it back.
func (d *Disk) Fill(t testing.TB) (free func()) {
	t.Helper()
	ballast, err := os.Create(filepath.Join(d.Dir, "ballast"))
	for block := make([]byte, 64<<10); err == nil; {
		_, err = ballast.Write(block)
	}
	if closeErr := ballast.Close(); !errors.Is(err, syscall.ENOSPC) || closeErr != nil {
		t.Fatal(errors.Join(err, closeErr))
	}
	return func() {
		t.Helper()
		if err := os.Remove(ballast.Name()); err != nil {
			t.Fatal(err)
		}
	}
}
