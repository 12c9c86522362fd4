package bundle

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// visited keeps a link from leading in a circle, and a file from being read twice.
type visited map[string]bool

func (v visited) isNew(path string) bool {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	known := v[path]
	v[path] = true
	return !known
}

// isHidden also covers the ..data of a mounted ConfigMap, and the lock file of an open workbook.
func isHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") }

// entry is a folder or a file that is not hidden. A broken link counts as a file, so that reading it fails.
type entry struct {
	path     string
	isFolder bool
}

func (e entry) extension() string { return strings.ToLower(filepath.Ext(e.path)) }

// entriesOf follows links.
func entriesOf(dir string) (entries []entry, _ error) {
	found, err := os.ReadDir(dir)
	for _, f := range found {
		path := filepath.Join(dir, f.Name())
		if info, err := os.Stat(path); !isHidden(f.Name()) && (err != nil || info.IsDir() || info.Mode().IsRegular()) {
			entries = append(entries, entry{path, err == nil && info.IsDir()})
		}
	}
	return entries, err
}

// XMLFiles returns those below a folder that Read would take.
func XMLFiles(dir string) ([]string, error) { return visited{}.xmlFiles(dir) }

func (v visited) xmlFiles(dir string) (files []string, _ error) {
	if !v.isNew(dir) {
		return nil, nil
	}
	entries, err := entriesOf(dir)
	for _, e := range entries {
		if e.isFolder {
			below, unread := v.xmlFiles(e.path)
			files, err = append(files, below...), errors.Join(err, unread)
		} else if e.extension() == ".xml" && v.isNew(e.path) {
			files = append(files, e.path)
		}
	}
	return files, err
}
