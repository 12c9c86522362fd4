package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/files/roster/sheet"
	"github.com/mcx-gms/gms/internal/uri"
)

// maxRows bounds the memberships of one file, since a line with two lists holds their product.
const maxRows = 4 << 20

// table is a text file or a sheet, with a role for each column.
type table struct {
	*file
	source  string
	sheet   sheet.Sheet
	header  header
	columns []*Column
	byIndex map[int32]*Column
	// faults are those of the header.
	faults    []string
	canonical bool

	shape Shape
	// whySkipped is set if the shape is NotRead. setAside says that it needs no word.
	whySkipped string
	setAside   bool
	// groupsAreNames says that the group column is titled as one of names, so a comma is part of a name.
	groupsAreNames bool
	hasTicks       bool
	// groupCells holds the texts of the group column, once they are needed.
	groupCells map[string]bool

	// leftOut holds the cells that were not read.
	leftOut []leftOut
	// refused says that the line being read has a problem.
	refused bool
}

func (f *file) newTable(source string, s sheet.Sheet) *table {
	t := &table{file: f, source: source, sheet: s, header: findHeader(s.Rows, f.Columns), shape: NotRead}
	t.countCells()
	t.canonical = t.isCanonical()
	t.assignRoles()
	return t
}

// body returns the rows below the header.
func (t *table) body() []sheet.Row { return t.sheet.Rows[min(t.header.at+1, len(t.sheet.Rows)):] }

func (t *table) place(row sheet.Row) string { return t.source + ":" + strconv.Itoa(row.Line) }

func (t *table) fault(format string, args ...any) {
	t.faults = append(t.faults, fmt.Sprintf(format, args...))
}

func (t *table) skip(format string, args ...any) { t.whySkipped = fmt.Sprintf(format, args...) }

func (t *table) refuse(row sheet.Row, format string, args ...any) {
	t.problems.Add(t.place(row), format, args...)
	t.refused = true
}

func (t *table) warn(row sheet.Row, format string, args ...any) {
	t.warnings.Add(t.place(row), format, args...)
}

func (t *table) reading() Reading {
	r := Reading{Source: t.source, Sheet: t.sheet.Name, Shape: t.shape}
	for _, c := range t.columns {
		r.Columns = append(r.Columns, *c)
	}
	return r
}

func (t *table) read() {
	if t.shape == NotRead {
		if !t.setAside {
			t.warnings.AddAlone(t.source, "the sheet is ignored: %s", t.whySkipped)
		}
		return
	}
	for _, fault := range t.faults {
		t.problems.AddAlone(t.place(t.header.row), "%s", fault)
	}
	if len(t.faults) > 0 {
		return // the rows would only echo them
	}
	t.findTemplateColumn()
	t.findUntilColumn()
	t.warnOfWhatIsIgnored()
	t.rows = slices.Grow(t.rows, len(t.body()))
	lines := t.newLineReader()
	for _, row := range t.body() {
		lines.read(row)
	}
}

func (t *table) warnOfWhatIsIgnored() {
	const mostColumns = 20
	ignored := slices.DeleteFunc(t.columnsOf(Ignored), func(c *Column) bool { return c.meaning.rank == chosenTitle })
	for _, c := range ignored[:min(len(ignored), mostColumns)] {
		if c.untitled {
			t.warnings.AddAlone(t.place(t.header.row), "%s has no title, and is ignored", c.Title)
		} else {
			t.warnings.AddAlone(t.place(t.header.row), "the column %.60q is ignored%s", c.Title, cmp.Or(t.templateHint(c), t.untilHint(c)))
		}
	}
	if len(ignored) > mostColumns {
		t.warn(t.header.row, "%d more columns are ignored", len(ignored)-mostColumns)
	}
	for _, row := range t.sheet.Covered {
		t.warn(row, "merged cells hide %.60q in %s, which is ignored", row.Cells[0].Text, row.Reference(row.Cells[0]))
	}
	if t.shape == GroupList && t.Prune {
		t.warn(t.header.row, "this is a list of groups, which says nothing of their members, so it prunes none")
	}
}

// repeatsHeader reports whether a row is the header again, as where two files were joined.
func (t *table) repeatsHeader(row sheet.Row) bool {
	keys := 0
	for _, cell := range row.Cells {
		c := t.byIndex[cell.Column]
		if c == nil || c.Role != GroupRole && c.Role != MemberRole {
			continue
		}
		if uri.HasScheme(cell.Text) || strings.Contains(cell.Text, "@") {
			return false
		}
		m := meaningOf(cell.Text)
		if titleWord(cell.Text) != c.word && (m.role != c.Role || m.rank != ownTitle || m.numbered) {
			return false
		}
		keys++
	}
	return keys > 1 || keys == 1 && t.shape != RowPerMembership && t.shape != RowPerPerson && t.shape != RowPerGroup
}
