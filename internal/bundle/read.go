package bundle

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/roster"
	"github.com/mcx-gms/gms/internal/textfile"
)

// Error lists everything that is wrong with some files.
type Error struct{ Problems []client.Problem }

func (e *Error) Error() string {
	lines := make([]string, len(e.Problems))
	for i, p := range e.Problems {
		lines[i] = p.Source + ": " + p.Message
	}
	return strings.Join(lines, "\n")
}

// Read reads rosters, XML files, exports and folders of them. Its error is an
// *Error, and comes with what could be read.
func Read(paths ...string) (_ client.Import, warnings []client.Problem, _ error) {
	r := reader{visited: visited{}}
	for _, path := range paths {
		before := r.files
		if info, err := os.Stat(path); err != nil {
			r.refuse(path, err)
		} else if !info.IsDir() {
			r.file(path)
		} else if r.folder(path) && r.files == before {
			r.warn(path, "the folder has no XML, CSV, TSV or xlsx file")
		}
	}
	if r.problems = append(r.problems, roster.Disagreements(r.read.Rows)...); len(r.problems) > 0 {
		return r.read, r.warnings, &Error{r.problems}
	}
	return r.read, r.warnings, nil
}

type reader struct {
	read               client.Import
	problems, warnings []client.Problem
	files              int
	visited
}

func (r *reader) refuse(path string, err error) {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	r.problems = append(r.problems, client.Problem{Source: path, Message: err.Error()})
}

func (r *reader) warn(path, message string) {
	r.warnings = append(r.warnings, client.Problem{Source: path, Message: message})
}

// folder reports whether it was read now, and not before.
func (r *reader) folder(dir string) bool {
	if !r.isNew(dir) {
		return false
	}
	entries, err := entriesOf(dir)
	if err != nil {
		r.refuse(dir, err)
		return false
	}
	if err := r.export(dir); err != nil {
		r.refuse(filepath.Join(dir, manifestName), err)
		return false
	}
	for _, e := range entries {
		switch extension := e.extension(); {
		case e.isFolder:
			r.folder(e.path)
		case extension == ".xml" || roster.HasExtension(e.path):
			r.file(e.path)
		case extension == ".xls" || extension == ".ods":
			r.warn(e.path, "this kind of workbook is ignored; save it as xlsx or CSV")
		}
	}
	return true
}

// export reads the files that a folder's manifest lists, if it has one.
func (r *reader) export(dir string) error {
	m, err := readManifest(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case m.Incomplete:
		return errors.New("this export did not finish; run gms export again")
	}
	r.files++
	for _, file := range slices.Sorted(maps.Keys(m.Documents)) {
		path := filepath.Join(dir, file)
		r.isNew(path)
		switch data, err := os.ReadFile(path); {
		case errors.Is(err, fs.ErrNotExist):
			r.refuse(path, errors.New("the file is missing; put it back, or remove its line from "+manifestName))
		case err != nil:
			r.refuse(path, err)
		case utf8.Valid(data) && bytes.IndexByte(data, 0) < 0:
			// As it was stored, with any byte-order mark.
			r.read.Documents = append(r.read.Documents, client.DocumentText{Path: m.Documents[file], Body: string(data), Source: path})
		default:
			r.document(path, m.Documents[file], data)
		}
	}
	return nil
}

func (r *reader) file(path string) {
	if r.files++; !r.isNew(path) {
		return
	}
	switch data, err := os.ReadFile(path); {
	case err != nil:
		r.refuse(path, err)
	case isXML(path, data):
		r.document(path, "", data)
	default:
		table := roster.Read(path, data)
		r.read.Rows = append(r.read.Rows, table.Rows...)
		r.problems, r.warnings = append(r.problems, table.Problems...), append(r.warnings, table.Warnings...)
	}
}

// isXML goes by the name, or else by the first character after any byte-order mark.
func isXML(path string, data []byte) bool {
	return strings.EqualFold(filepath.Ext(path), ".xml") ||
		!roster.HasExtension(path) && bytes.HasPrefix(bytes.TrimLeft(data, "\xef\xbb\xbf\xfe\xff\x00 \t\r\n"), []byte("<"))
}

func (r *reader) document(path, address string, data []byte) {
	text, err := textfile.XML(data)
	if err != nil {
		r.refuse(path, err)
		return
	}
	r.read.Documents = append(r.read.Documents, client.DocumentText{Path: address, Body: text, Source: path})
}
