package roster

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/files/roster/sheet"
	"github.com/mcx-gms/gms/internal/uri"
)

// form is what kind of ID a text could be.
type form int

const (
	noForm form = iota
	uriForm
	addressForm
	telephoneForm
	numberForm
	// wordForm is a word such as ann.lee or E12. One such as North, with only its first letter a capital, is a name.
	wordForm
)

// isID reports whether a text of this form can hardly be anything else.
func (f form) isID() bool { return f == uriForm || f == addressForm || f == telephoneForm }

var (
	numberPattern = regexp.MustCompile(`^\d+$`)
	wordPattern   = regexp.MustCompile(`^(?:\p{Ll}[\pL\pN._-]*|\pL[\pL._-]*\pN[\pL\pN._-]*)$`)
)

// formOf returns the form of a cell's text or, if that is a list, of the item that is most like an ID.
func formOf(text string) form {
	best := noForm
	for _, item := range splitIDs(text) {
		if f := formOfItem(item); f != noForm && (best == noForm || f < best) {
			best = f
		}
	}
	return best
}

func formOfItem(item string) form {
	switch {
	case uri.HasScheme(item):
		return uriForm
	case strings.Contains(item, "@") && !strings.Contains(item, " "):
		return addressForm
	case uri.IsTelephone(item):
		return telephoneForm
	case numberPattern.MatchString(item):
		return numberForm
	case wordPattern.MatchString(item):
		return wordForm
	}
	return noForm
}

// leftOut is a cell that was not read.
type leftOut struct {
	line int
	cell sheet.Cell
	// alone says that no member was read from its row.
	alone bool
}

func (t *table) leaveOutRow(row sheet.Row, cells []sheet.Cell) {
	for _, cell := range cells {
		if t.Prune && cell.Origin == cell.Column {
			t.leftOut = append(t.leftOut, leftOut{row.Line, cell, true})
		}
	}
}

// leaveOutCells records the cells of a line's ignored columns, but for those that only repeat its member or its group.
func (t *table) leaveOutCells(l line) {
	if !t.Prune || len(l.ignored) == 0 {
		return
	}
	var own []string
	if len(l.members) == 1 {
		own = append(own, shortName(l.members[0]))
	}
	if len(l.groups) == 1 {
		own = append(own, shortName(l.groups[0].text))
	}
	for _, cell := range l.ignored {
		if !slices.Contains(own, shortName(cell.Text)) {
			t.leftOut = append(t.leftOut, leftOut{l.Line, cell, len(l.members) == 0 && t.has(MemberRole)})
		}
	}
}

// shortName is equal for sip:fire-main@example.org, fire-main@example.com and Fire Main.
func shortName(typed string) string {
	if uri.HasScheme(typed) {
		_, typed, _ = strings.Cut(typed, ":")
	}
	if user, domain, found := strings.Cut(typed, "@"); found && !strings.Contains(domain, "@") {
		typed = user
	}
	return letters(typed)
}

// whatWasRead is what a file's rows are like, against which the rest is judged.
type whatWasRead struct {
	// groups and people hold short names.
	groups, people map[string]bool
	// forms holds those of the members, and lengths those of the members that are numbers.
	forms   map[form]bool
	lengths map[int]bool
}

func (f *file) whatWasRead() whatWasRead {
	read := whatWasRead{map[string]bool{}, map[string]bool{}, map[form]bool{}, map[int]bool{}}
	for _, row := range f.rows {
		read.groups[shortName(row.GroupName)] = true
		for name := range strings.SplitSeq(row.Group, ",") {
			read.groups[shortName(name)] = true
		}
		read.people[shortName(row.Member)], read.people[shortName(row.Name)] = true, true
		memberForm := formOfItem(row.Member)
		read.forms[memberForm] = true
		if memberForm == numberForm {
			read.lengths[len(row.Member)] = true
		}
	}
	delete(read.groups, "")
	delete(read.people, "")
	return read
}

// isLikeAMember reports whether a text is written as the file's members are.
func (read whatWasRead) isLikeAMember(text string) bool {
	switch f := formOf(text); f {
	case noForm:
		return false
	case numberForm:
		return read.lengths[len(splitIDs(text)[0])]
	default:
		return f == uriForm || read.forms[f]
	}
}

// mayBeAMembership reports whether a text has an ID, is written like a member, or lists one of the file's groups.
func (read whatWasRead) mayBeAMembership(text string) bool {
	isGroup := func(name string) bool { return read.groups[shortName(name)] }
	return formOf(text).isID() || len(idsAmongWords(text)) > 0 || read.isLikeAMember(text) ||
		isGroup(text) || slices.ContainsFunc(nameSeparator.Split(text, -1), isGroup)
}

// idInProse is a URI or an address, without the punctuation around it.
var idInProse = regexp.MustCompile(`(?i)\b(?:sips?|tel):[\w+][^\s,;<>()]*|[\pL\pN._+-]+@[\w-]+\.[\w.-]*\w`)

func idsAmongWords(text string) []string {
	if !strings.ContainsAny(text, ":@") {
		return nil
	}
	return idInProse.FindAllString(text, -1)
}

// mayBeAMemberOutside judges a cell above the header, or one that merged cells hide.
func (t *table) mayBeAMemberOutside(row sheet.Row, text string, read whatWasRead) bool {
	// On a group's own sheet, an ID is all that a membership takes.
	ids, isOneGroup := idsAmongWords(text), t.shape == SheetPerGroup
	if isOneGroup && len(ids) > 0 || slices.ContainsFunc(ids, read.isLikeAMember) {
		return true
	}
	// A caption may be a single word, such as a group's name.
	mayBeCaption := row.Line < t.header.row.Line && !formOf(text).isID() && (!isOneGroup || read.groups[shortName(text)])
	return read.isLikeAMember(text) && (!mayBeCaption || len(ownCells(row)) > 1)
}

// refuseWhatIsLeftOut stops a prune if a sheet, a row or a column that was not read could hold members.
func (f *file) refuseWhatIsLeftOut() {
	read := f.whatWasRead()
	for _, t := range f.tables {
		switch {
		case t.shape != NotRead:
			t.refuseLeftOutCells(read)
		case !t.setAside && t.couldHoldMembers(read):
			f.problems.AddAlone(t.source, "nothing is pruned, because this sheet is not read and could hold members; "+
				"make it readable, delete it, or set it aside with %s", columnFlag(t.sheet.Name, Ignored))
		}
	}
}

func (t *table) couldHoldMembers(read whatWasRead) bool {
	if t.has(MemberRole) && len(t.body()) > 0 || read.groups[shortName(t.sheet.Name)] {
		return true
	}
	for _, row := range slices.Concat(t.sheet.Rows, t.sheet.Covered) {
		for _, cell := range row.Cells {
			if cell.NoValue || read.mayBeAMembership(cell.Text) || read.people[shortName(cell.Text)] {
				return true
			}
		}
	}
	return false
}

func (t *table) refuseLeftOutCells(read whatWasRead) {
	const rowIsLeftOut = "nothing is pruned, because %.60q is not read and could be a member; move it into the table, or delete it"
	for _, row := range slices.Concat(t.sheet.Rows[:t.header.at], t.sheet.Covered) {
		for _, cell := range row.Cells {
			if t.mayBeAMemberOutside(row, cell.Text, read) {
				t.refuse(row, rowIsLeftOut, cell.Text)
				break
			}
		}
	}
	refused := map[*Column]bool{}
	for _, left := range t.leftOut {
		row, c := sheet.Row{Line: left.line}, t.byIndex[left.cell.Column]
		switch {
		case c == nil || c.Role != Ignored:
			if read.mayBeAMembership(left.cell.Text) {
				t.refuse(row, rowIsLeftOut, left.cell.Text)
			}
		case !refused[c] && c.meaning.rank != chosenTitle && t.columnCouldHoldMembers(c, left, read):
			refused[c] = true
			t.problems.AddAlone(t.place(row), "nothing is pruned, because %s is not read and could hold members, such as %.60q; read it with %s, or set it aside with %s",
				c.description(), left.cell.Text, columnFlag(c.Title, t.likelyRole()), columnFlag(c.Title, Ignored))
		}
	}
}

func (c *Column) description() string {
	if c.untitled {
		return c.Title
	}
	return fmt.Sprintf("the column %.60q", c.Title)
}

func (t *table) likelyRole() Role {
	if t.shape == Matrix {
		return MarksRole
	}
	return MemberRole
}

var pluralTitle = regexp.MustCompile(`members|users|radios|groups`)

func (t *table) columnCouldHoldMembers(c *Column, left leftOut, read whatWasRead) bool {
	text, title := left.cell.Text, c.word
	isRival := c.meaning.role == MemberRole || c.meaning.role == GroupRole
	switch {
	case formOf(text) == uriForm:
		return true
	case left.alone:
		return isRival || left.cell.NoValue || read.mayBeAMembership(text)
	case isRival && c.meaning.numbered:
		return true
	case isRival && t.standsApart(c):
		return true // a second table, beside the first
	case secondMemberTitles[title] && !t.canonical && mayBeBareID(text):
		return true
	case detailTitles[title] || c.meaning.role != "" && !c.meaning.plural:
		return false // it describes the member of its row
	case t.shape == Matrix || t.shape == GroupList || pluralTitle.MatchString(title):
		return true
	}
	return read.mayBeAMembership(text) || markOf(text) != noMark && read.groups[shortName(fmt.Sprintf("%.100s", c.Title))]
}

// standsApart reports whether there is an empty column somewhere between the first and this one.
func (t *table) standsApart(c *Column) bool {
	place := int(c.index - t.columns[0].index)
	return place >= len(t.columns) || t.columns[place] != c
}

// mayBeBareID is true of 1001, bo and Bo, but not of a mark or a telephone number.
func mayBeBareID(text string) bool {
	f := formOf(text)
	return markOf(text) == noMark && (f == wordForm || f == numberForm && !longNumber.MatchString(text) || personsName.MatchString(text))
}
