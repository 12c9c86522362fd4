package roster

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/roster/sheet"
)

// Options say how to read a roster.
type Options struct {
	Columns Columns
	// Prune refuses a file unless it is understood whole, since whoever is not read would be removed.
	Prune bool
	// Now has the zone of the ends that name none; time.Now() if zero.
	Now time.Time
}

// Roster is what one file says. Its Rows may be imported only if it has no Problems.
type Roster struct {
	Rows []client.Row
	// Readings has one for each sheet that is not empty.
	Readings           []Reading
	Problems, Warnings []client.Problem
}

// Reading says how a file, or one sheet of it, was understood.
type Reading struct {
	Source string `json:"source"`
	// Sheet is "" for a text file.
	Sheet   string   `json:"sheet,omitempty"`
	Shape   Shape    `json:"shape"`
	Columns []Column `json:"columns,omitempty"`
}

// file gathers what the tables of one file say.
type file struct {
	Options
	name               string
	tables             []*table
	rows               []client.Row
	problems, warnings Findings
}

// Read reads a file by what it holds, whatever its name says.
func Read(name string, data []byte, options Options) Roster {
	if options.Now.IsZero() {
		options.Now = time.Now()
	}
	f := &file{Options: options, name: name}
	if err := f.open(data); err != nil {
		return Roster{Problems: []client.Problem{{Source: name, Message: err.Error()}}}
	}
	f.chooseShapes()
	var readings []Reading
	for _, t := range f.tables {
		t.read()
		readings = append(readings, t.reading())
	}
	if f.Prune {
		f.refuseWhatIsLeftOut()
	}
	if len(f.rows) == 0 && f.problems.IsEmpty() {
		f.warnings.Add(name, "there are no rows below the header")
	}
	return Roster{Rows: f.rows, Readings: readings, Problems: f.problems.List(), Warnings: f.warnings.List()}
}

func (f *file) open(data []byte) error {
	if !sheet.IsWorkbook(data) {
		return f.openText(data)
	}
	sheets, err := sheet.ReadWorkbook(data)
	for _, s := range sheets {
		source := f.name
		if len(sheets) > 1 {
			source = fmt.Sprintf("%s[%s]", f.name, s.Name)
		}
		if len(s.Rows)+len(s.Covered) > 0 {
			f.tables = append(f.tables, f.newTable(source, s))
		}
	}
	return err
}

// openText takes the separator that shows the best header.
func (f *file) openText(data []byte) error {
	text, err := sheet.ReadText(data)
	if err != nil {
		return err
	}
	if text.LegacyLine > 0 {
		f.warnings.Add(fmt.Sprintf("%s:%d", f.name, text.LegacyLine),
			"this is not UTF-8, and was read as Windows-1252; if names come out wrong, save the file as CSV UTF-8")
	}
	var best header
	separator := text.Separators[0]
	for _, candidate := range text.Separators {
		if h := findHeader(text.Split(candidate, maxAbove+2).Rows, f.Columns); h.isBetterThan(best) {
			best, separator = h, candidate
		}
	}
	f.tables = []*table{f.newTable(f.name, text.Split(separator, math.MaxInt))}
	return nil
}

// HasExtension reports whether a file's name says that it is a roster.
func HasExtension(name string) bool {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".csv", ".tsv", ".xlsx":
		return true
	}
	return false
}

// String says the shape, and the role of each column that is read.
func (r Reading) String() string {
	if r.Shape == NotRead {
		return string(NotRead)
	}
	const mostMarks = 5
	var parts, marks []string
	for _, c := range r.Columns {
		switch c.Role {
		case Ignored:
		case MarksRole:
			marks = append(marks, fmt.Sprintf("%.40q", c.Title))
		default:
			parts = append(parts, fmt.Sprintf("%s from %.40q", c.Role, c.Title))
		}
	}
	if len(marks) > mostMarks {
		marks = append(marks[:mostMarks], fmt.Sprintf("and %d more", len(marks)-mostMarks))
	}
	if len(marks) > 0 {
		parts = append(parts, "marks from "+strings.Join(marks, ", "))
	}
	if r.Shape == SheetPerGroup {
		parts = slices.Insert(parts, 0, "group from the sheet's name")
	}
	return fmt.Sprintf("%s, with %s", r.Shape, strings.Join(parts, ", "))
}
