//go:build !unix

package testenv

import (
	"errors"
	"os"
)

func lock(*os.File) error { return errors.ErrUnsupported }
