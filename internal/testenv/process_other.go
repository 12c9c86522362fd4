//go:build !unix

package testenv

import (
	"errors"
	"syscall"
)

func unprivileged(string) (*syscall.SysProcAttr, error) {
	return nil, errors.ErrUnsupported
}
