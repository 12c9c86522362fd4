package auth

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// CreateSecretFile writes a file that only its owner can read, and its folder if need be. A file that is there already stays.
func CreateSecretFile(path string, content []byte) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(dir, "."+filepath.Base(path)+"-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = draft.Write(content)
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	// Unlike a rename, a link never replaces the file of a process that came first.
	if err := os.Link(draft.Name(), path); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	// Not every system can sync a directory, and the file works without it.
	if opened, err := os.Open(dir); err == nil {
		_, _ = opened.Sync(), opened.Close()
	}
	return nil
}
