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
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/files/textfile"
)

// Bundle is what some files hold. Its Import may be sent only if it has no Problems.
type Bundle struct {
	Import             client.Import
	Readings           []roster.Reading
	Problems, Warnings []client.Problem
	// Rosters counts the files that were read as rosters.
	Rosters int
}

// Err returns the problems as an error, a line for each; nil if there are none.
func (b Bundle) Err() error {
	var errs []error
	for _, p := range b.Problems {
		errs = append(errs, errors.New(p.Source+": "+p.Message))
	}
	return errors.Join(errs...)
}

// Read reads rosters, XML files, exports and folders of them. Even with problems, it returns what could be read.
func Read(options roster.Options, paths ...string) Bundle {
	r := reader{options: options, visited: visited{}}
	r.Import.Prune = options.Prune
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
	if len(r.Readings) > 0 {
		r.Problems = append(r.Problems, options.Columns.Unmatched(r.Readings)...)
	}
	return r.Bundle
}

type reader struct {
	Bundle
	options roster.Options
	files   int
	visited
}

func (r *reader) refuse(path string, err error) {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	r.Problems = append(r.Problems, client.Problem{Source: path, Message: err.Error()})
}

func (r *reader) warn(path, message string) {
	r.Warnings = append(r.Warnings, client.Problem{Source: path, Message: message})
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
		case isOtherWorkbook(extension) && r.options.Prune:
			r.refuse(e.path, errors.New("nothing is pruned, because this kind of workbook is not read; save it as xlsx or CSV, or move it away"))
		case isOtherWorkbook(extension):
			r.warn(e.path, "this kind of workbook is ignored; save it as xlsx or CSV")
		}
	}
	return true
}

func isOtherWorkbook(extension string) bool {
	return slices.Contains([]string{".xls", ".xlsm", ".xlsb", ".ods", ".numbers"}, extension)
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
			r.Import.Documents = append(r.Import.Documents, client.DocumentText{Path: m.Documents[file], Body: string(data), Source: path})
		default:
			r.document(path, m.Documents[file], data)
		}
	}
	return nil
}

func (r *reader) file(path string) {
	r.files++
	if !r.isNew(path) {
		return
	}
	switch data, err := os.ReadFile(path); {
	case err != nil:
		r.refuse(path, err)
	case isXML(path, data):
		r.document(path, "", data)
	default:
		table := roster.Read(path, data, r.options)
		r.Rosters++
		r.Readings = append(r.Readings, table.Readings...)
		r.Import.Rows = append(r.Import.Rows, table.Rows...)
		r.Problems, r.Warnings = append(r.Problems, table.Problems...), append(r.Warnings, table.Warnings...)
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
	r.Import.Documents = append(r.Import.Documents, client.DocumentText{Path: address, Body: text, Source: path})
}
