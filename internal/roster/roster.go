package roster

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

// Roster is what one file says. Its Rows may be imported only if it has no Problems.
type Roster struct {
	Rows               []client.Row
	Problems, Warnings []client.Problem
}

// The first bytes of an xlsx file, and of an xls file or an encrypted xlsx one.
const (
	zipSignature      = "PK\x03\x04"
	compoundSignature = "\xd0\xcf\x11\xe0"
)

// Read reads a file by what it holds, whatever its name says.
func Read(name string, data []byte) Roster {
	var r Roster
	switch {
	case bytes.HasPrefix(data, []byte(compoundSignature)):
		r.refuse(name, "this is an old Excel workbook, or one with a password; save it as xlsx with no password, or as CSV")
	case bytes.HasPrefix(data, []byte(zipSignature)):
		r.readWorkbook(name, data)
	default:
		r.readText(name, data)
	}
	if len(r.Rows) == 0 && len(r.Problems) == 0 {
		r.warn(name, "there are no rows below the header")
	}
	return r
}

// HasExtension reports whether a file's name says that it is a roster.
func HasExtension(name string) bool {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".csv", ".tsv", ".xlsx":
		return true
	}
	return false
}

func (r *Roster) refuse(source, format string, args ...any) {
	r.Problems = append(r.Problems, client.Problem{Source: source, Message: fmt.Sprintf(format, args...)})
}

func (r *Roster) warn(source, format string, args ...any) {
	r.Warnings = append(r.Warnings, client.Problem{Source: source, Message: fmt.Sprintf(format, args...)})
}
