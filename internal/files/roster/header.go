package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/files/roster/sheet"
)

// maxAbove is how many rows of titles and notes may stand above a header.
const maxAbove = 50

// Column is a column of a roster, and how it is read.
type Column struct {
	// Title is "column C" or the like if it has none.
	Title string `json:"title"`
	Role  Role   `json:"role"`
	// Example is its first value.
	Example string `json:"-"`

	index int32
	// word holds the letters of the start of its title.
	word     string
	untitled bool
	meaning  meaning
	// misspelt is the role of the title that this one is a typo of, if no other column has that role.
	misspelt Role
	cells    cellCounts
}

// header is a row, taken for the titles of the rows below it.
type header struct {
	// at is its index in the sheet's rows.
	at      int
	row     sheet.Row
	columns []Column
	// known counts the titles that have a meaning.
	known               int
	hasGroup, hasMember bool
}

// findHeader returns the first row that has titles for both the group and the member. Failing
// that it returns the likeliest, which may have no known title at all.
func findHeader(rows []sheet.Row, chosen Columns) header {
	var best header
	for i := 0; i < min(len(rows), maxAbove+1) && !best.hasBoth(); i++ {
		// A lone word, such as Members, above a wider table is that table's caption.
		isCaption := len(ownCells(rows[i])) == 1 && i+1 < len(rows) && len(ownCells(rows[i+1])) > 1
		if rows[i].BadQuote || isCaption || isSummary(rows[i:], chosen) {
			continue
		}
		h := readHeader(rows[i], i, chosen)
		if i+1 < len(rows) && h.continuesIn(rows[i+1]) {
			i++
			h = readHeader(stacked(h.row, rows[i]), i, chosen)
		}
		// Of a caption and a header that are both one known word, the header is the later.
		if h.isBetterThan(best) || h.known > 0 && !best.isBetterThan(h) && i == best.at+1 && len(h.columns) == 1 {
			best = h
		}
	}
	return best
}

// isSummary reports whether the first row belongs to figures above the header. Those are labels with
// their values beside them, as in "Members:" and 12, or with only numbers between them and the header.
func isSummary(rows []sheet.Row, chosen Columns) bool {
	cells := ownCells(rows[0])
	hasLabels := len(cells)%2 == 0 && len(rows) > 1
	for i, cell := range cells {
		hasLabels = hasLabels && strings.HasSuffix(cell.Text, ":") == (i%2 == 0)
	}
	if hasLabels {
		return !readHeader(rows[0], 0, chosen).hasBoth() || len(cells) > 2
	}
	isNoCount := func(c sheet.Cell) bool { return !count.MatchString(c.Text) }
	return len(rows) > 2 && !slices.ContainsFunc(rows[1].Cells, isNoCount) && readHeader(rows[2], 2, chosen).hasBoth()
}

// ownCells leaves out the copies of cells that are merged sideways.
func ownCells(row sheet.Row) []sheet.Cell {
	return slices.DeleteFunc(slices.Clone(row.Cells), func(c sheet.Cell) bool { return c.Origin != c.Column })
}

func (h header) hasBoth() bool { return h.hasGroup && h.hasMember }

func (h header) isBetterThan(other header) bool {
	switch {
	case h.hasBoth() || other.hasBoth():
		return !other.hasBoth()
	case h.hasMember != other.hasMember:
		return h.hasMember
	case h.hasGroup != other.hasGroup:
		return h.hasGroup
	case h.known != other.known:
		return h.known > other.known
	}
	return len(h.columns) > len(other.columns)
}

// continuesIn reports whether the header's titles are merged downwards, as above a matrix with a row for the groups.
func (h header) continuesIn(next sheet.Row) bool {
	return slices.ContainsFunc(h.columns, func(c Column) bool { return c.meaning.role != "" && next.At(c.index).FromAbove })
}

// stacked returns the lower row of a header, with the upper one's titles where it has none.
func stacked(upper, lower sheet.Row) sheet.Row {
	cells := slices.Concat(lower.Cells, upper.Cells)
	slices.SortStableFunc(cells, func(a, b sheet.Cell) int { return cmp.Compare(a.Column, b.Column) })
	lower.Cells = slices.CompactFunc(cells, func(a, b sheet.Cell) bool { return a.Column == b.Column })
	return lower
}

func readHeader(row sheet.Row, at int, chosen Columns) header {
	h := header{at: at, row: row}
	for _, cell := range ownCells(row) {
		h.columns = append(h.columns, newColumn(cell.Column, cell.Text, chosen))
	}
	// The corner of a matrix often has no title, and the user may give it a role.
	if corner := newColumn(0, "", chosen); row.At(0).Text == "" && corner.meaning.role != "" && len(h.columns) > 0 && h.columns[0].index > 0 {
		h.columns = slices.Insert(h.columns, 0, corner)
	}
	has := map[Role]bool{}
	for _, c := range h.columns {
		if c.meaning.role != "" {
			has[c.meaning.role] = true
			h.known++
		}
	}
	for i, c := range h.columns {
		if c.meaning.role != "" || c.untitled {
			continue
		}
		if meant := misspeltRole(c.Title); meant != "" && !has[meant] {
			h.columns[i].misspelt, has[meant] = meant, true
		}
	}
	h.hasGroup, h.hasMember = has[GroupRole] || has[GroupNameRole], has[MemberRole]
	// A typo makes a header only beside the other of those two titles.
	if h.known == 0 && !h.hasBoth() {
		h.hasGroup, h.hasMember = false, false
	}
	return h
}

func newColumn(index int32, title string, chosen Columns) Column {
	c := Column{Title: title, index: index, untitled: title == "", meaning: meaningOf(title)}
	if c.untitled {
		c.Title = "column " + sheet.ColumnName(index)
	}
	c.word = titleWord(c.Title)
	if role := chosen.RoleOf(c.Title); role != "" {
		c.meaning = meaning{role: role, rank: chosenTitle, plural: c.meaning.plural}
	}
	return c
}

// titleWord is of a bounded length, since it is looked up for every cell below.
func titleWord(title string) string { return letters(fmt.Sprintf("%.100s", title)) }
