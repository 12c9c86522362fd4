package bundle

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/textfile"
)

// Write exports a snapshot to a folder that is new, empty or an earlier export.
// Hidden files, such as .git, stay. An earlier export is touched only when
// every new file is on disk, and is marked as incomplete until all are in place.
func Write(dir string, snapshot client.Snapshot) (err error) {
	next := manifest{Format: manifestFormat, Revision: snapshot.Revision, Documents: map[string]string{}}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	earlier, err := earlierExport(dir)
	if err != nil {
		return err
	}
	staging, err := os.MkdirTemp(dir, ".gms-export-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	for _, document := range snapshot.Documents {
		file, err := fileOf(document.Path)
		if err != nil {
			return err
		}
		if other, taken := next.Documents[file]; taken {
			return fmt.Errorf("%s and %s would share the file %s", other, document.Path, file)
		}
		next.Documents[file] = document.Path
		if err := WriteFile(filepath.Join(staging, file), document.Body); err != nil {
			return err
		}
	}
	return replace(dir, staging, earlier, next)
}

func replace(dir, staging string, earlier, next manifest) error {
	// With the files of both, so that another export can clear up after a failure.
	between := manifest{Format: manifestFormat, Incomplete: true, Documents: maps.Clone(next.Documents)}
	maps.Copy(between.Documents, earlier.Documents)
	if err := between.writeTo(dir); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }() // it holds nothing unwritten
	for file := range earlier.Documents {
		if err := root.Remove(file); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		// Only a folder that is left empty can be removed.
		for folder := path.Dir(file); folder != "." && root.Remove(folder) == nil; {
			folder = path.Dir(folder)
		}
	}
	for file := range next.Documents {
		if err := root.MkdirAll(path.Dir(file), 0o700); err != nil {
			return err
		}
		if err := root.Rename(path.Join(filepath.Base(staging), file), file); err != nil {
			return err
		}
	}
	return next.writeTo(dir)
}

// earlierExport returns a folder's manifest, if any, and refuses a folder that holds more than it lists.
func earlierExport(dir string) (manifest, error) {
	m, err := readManifest(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return m, fmt.Errorf("%s: %w", dir, err)
	}
	return m, fs.WalkDir(os.DirFS(dir), ".", func(file string, entry fs.DirEntry, err error) error {
		_, listed := m.Documents[file]
		switch {
		case err != nil, file == ".":
			return err
		case isHidden(entry.Name()) && !listed:
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		case entry.IsDir(), entry.Type().IsRegular() && !isHidden(entry.Name()) && (listed || file == manifestName):
			return nil
		}
		return fmt.Errorf("%s holds %s, which is not part of an export; move it, or export to an empty folder", dir, file)
	})
}

// WriteFile writes a file whole or not at all, for its owner's eyes only.
func WriteFile(name, text string) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
		return err
	}
	return textfile.Replace(name, text, 0o600)
}
