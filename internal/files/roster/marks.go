package roster

import (
	"regexp"
	"strings"

	"github.com/mcx-gms/gms/internal/files/roster/sheet"
	"github.com/mcx-gms/gms/internal/uri"
	"golang.org/x/text/unicode/norm"
)

// mark is what a cell of a matrix says.
type mark int

const (
	noMark mark = iota
	marked
	unmarked
	// tick is marked too. A cross means no beside ticks, and might mean either without them.
	tick
	cross
)

var marks = func() map[string]mark {
	all := map[string]mark{}
	for m, texts := range map[mark]string{
		marked:   "x × y yes true 1 1.0 member * + • ● ■ ☒ j ja wahr oui vrai si sí",
		tick:     "✓ ✔ ✅ ☑ √ 🗸 ü", // the last is a tick in Wingdings
		unmarked: "n no false 0 0.0 - – — n/a ☐ ○ □ nein falsch non faux",
		cross:    "✗ ✘ ✕ ✖ ❌ ❎ û",
	} {
		for text := range strings.FieldsSeq(texts) {
			all[text] = m
		}
	}
	return all
}()

func markOf(text string) mark {
	const longestMark, emojiStyle = 8, "\ufe0f"
	if len(text) > longestMark {
		return noMark
	}
	return marks[norm.NFC.String(strings.ToLower(strings.TrimSuffix(text, emojiStyle)))]
}

// count is a number that is likelier to say how many there are than to be an ID.
var count = regexp.MustCompile(`^(?:0|[1-9]\d{0,2})$`)

// cellCounts sums up the cells of a column.
type cellCounts struct {
	// digits counts the marks that are also numbers, and counts the numbers that could be a group's size.
	filled, marks, digits, ticks, counts int
	// incomplete says that some cell is no URI, and hasIDs that some is a URI, an address or a telephone number.
	incomplete, hasIDs bool
}

func (c *cellCounts) add(cell sheet.Cell) {
	c.filled++
	c.incomplete = c.incomplete || !uri.HasScheme(cell.Text) && meaningOf(cell.Text).role == ""
	c.hasIDs = c.hasIDs || strings.ContainsAny(cell.Text, ":@+") && formOf(cell.Text).isID()
	if count.MatchString(cell.Text) {
		c.counts++
	}
	m := markOf(cell.Text)
	if m == noMark {
		return
	}
	c.marks++
	if m == tick {
		c.ticks++
	}
	if cell.Text[0] == '0' || cell.Text[0] == '1' {
		c.digits++
	}
}

// holdsMarks reports whether a column is one of a matrix, going by its title and its cells.
func (c *Column) holdsMarks() bool {
	switch {
	case c.meaning.rank == chosenTitle:
		return c.meaning.role == MarksRole
	case c.untitled || detailTitles[c.word]:
		return false
	case formOf(c.Title).isID():
		return true
	case c.meaning.role != "" && !c.meaning.numbered:
		// A priority or a radio ID may well be 1.
		return 2*(c.cells.marks-c.cells.digits) > c.cells.filled
	}
	return c.cells.marks > 0 && 2*c.cells.marks >= c.cells.filled
}

// isMarked reads a cell of a matrix.
func (t *table) isMarked(row sheet.Row, cell sheet.Cell) bool {
	switch m := markOf(cell.Text); {
	case m == marked || m == tick:
		return true
	case m == cross && !t.hasTicks:
		t.refuse(row, "the mark %q in %s may mean yes or no; write x for yes, and leave the others empty", cell.Text, row.Reference(cell))
	case m == noMark:
		t.refuse(row, "%.40q in %s is no mark; write x or yes for a member, and no or nothing for others", cell.Text, row.Reference(cell))
	}
	return false
}
