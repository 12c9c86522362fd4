//go:build !linux

package e2e

import "syscall"

func diesWithTests() *syscall.SysProcAttr { return nil }
