package roster

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/roster/sheet"
	"github.com/mcx-gms/gms/internal/uri"
)

// lineReader turns the lines of a table into rows.
type lineReader struct {
	*table
	// titles holds the ID in the title of each column of marks, and sheetGroup that in the sheet's name.
	titles     map[int32]string
	sheetGroup string
	// hasGroupColumn and hasMemberColumn say which a line itself names.
	hasGroupColumn, hasMemberColumn bool
	// memberFirst says that the member's column is before the group's, and listsGroups that a line may have any number of groups.
	memberFirst, listsGroups bool
	// ends holds what each text of the until column has been read as.
	ends map[string]typedEnd
}

// line is what one line says.
type line struct {
	sheet.Row
	groups  []typedGroup
	members []string
	// details has the fields of a row other than its group and member.
	details client.Row
	// hasMemberCell and hasGroupCell say that those cells are filled, whether or not they could be read.
	hasMemberCell, hasGroupCell bool
	ignored                     []sheet.Cell
	// template and until are the cells of those columns, if they are filled.
	template, until *sheet.Cell
}

func (t *table) newLineReader() *lineReader {
	r := &lineReader{table: t, titles: map[int32]string{}, ends: map[string]typedEnd{}}
	groups, members := t.columnsOf(GroupRole), t.columnsOf(MemberRole)
	r.hasGroupColumn, r.hasMemberColumn = len(groups) > 0, len(members) > 0
	if r.hasGroupColumn && r.hasMemberColumn {
		r.memberFirst = members[0].index < groups[0].index
		r.listsGroups = len(groups) > 1 || groups[0].meaning.plural
	}

	// A group of the header is named even if nobody is in it.
	head := t.header.row
	name := func(group string) string {
		t.refused = false
		if t.checkGroup(head, group); !t.refused {
			t.rows = append(t.rows, client.Row{Group: group, Source: t.place(head)})
		}
		return group
	}
	if t.shape == SheetPerGroup {
		r.sheetGroup = name(norm.NFC.String(strings.TrimSpace(t.sheet.Name)))
	}
	for _, c := range t.columnsOf(MarksRole) {
		if r.hasMemberColumn {
			r.titles[c.index] = name(strings.Join(strings.Fields(norm.NFC.String(c.Title)), " "))
		} else {
			r.titles[c.index] = t.member(head, c.Title)
		}
	}
	return r
}

func (r *lineReader) read(row sheet.Row) {
	r.refused = false
	last := row.Cells[len(row.Cells)-1]
	switch {
	case row.BadQuote:
		r.refuse(row, `a cell opens a quote that does not close at its end; close it, and write a quote inside a cell as ""`)
	case r.isBeyondHeader(last):
		r.refuse(row, "%.60q stands beyond the header's last column; put quotes around a cell that holds the separator", last.Text)
	case r.repeatsHeader(row) && !r.retitlesMarks(row):
	case r.repeatsHeader(row) || r.isAnotherHeader(row):
		r.refuse(row, "this is a second header, with other columns or another order; put its rows in a file or a sheet of their own")
	case r.isRemark(row):
		r.warn(row, "%.60q is taken for a heading, a note or a total, and its row is ignored", row.Cells[0].Text)
		r.leaveOutRow(row, row.Cells)
	default:
		if l := r.readCells(row); !r.refused {
			r.addRows(l)
		}
	}
}

// retitlesMarks reports whether a header that is repeated in a matrix has other groups or members than the first.
func (r *lineReader) retitlesMarks(row sheet.Row) bool {
	return r.shape == Matrix && slices.ContainsFunc(row.Cells, func(cell sheet.Cell) bool {
		c := r.byIndex[cell.Column]
		return c != nil && c.Role == MarksRole && titleWord(cell.Text) != c.word
	})
}

func (r *lineReader) isAnotherHeader(row sheet.Row) bool {
	has := map[Role]bool{}
	for _, cell := range row.Cells {
		if cell.Origin != cell.Column || strings.ContainsAny(cell.Text, ":@") {
			return false
		}
		if m := meaningOf(cell.Text); m.rank >= usualTitle && !m.numbered {
			has[m.role] = true
		}
	}
	return r.hasGroupColumn && has[GroupRole] && has[MemberRole]
}

var total = regexp.MustCompile(`^(?i)(?:grand |sub-?)?(?:totals?|sum|count)\b[ :\d]*$|^(?i).+ (?:sub-?)?total:?$`)

// isRemark reports whether a row is a total, a heading that is merged across the table, or a sentence by itself.
func (r *lineReader) isRemark(row sheet.Row) bool {
	const fewestWordsOfNote = 4
	first := row.Cells[0]
	if uri.Check(first.Text) == nil || first.NoValue {
		return false
	}
	if total.MatchString(first.Text) && !slices.ContainsFunc(row.Cells, func(c sheet.Cell) bool { return formOf(c.Text).isID() }) {
		return true
	}
	if row.Cells[len(row.Cells)-1].Origin != first.Column {
		return false
	}
	spans := func(role Role) bool {
		return slices.ContainsFunc(row.Cells, func(c sheet.Cell) bool { return r.roleOf(c.Column) == role })
	}
	if len(row.Cells) > 1 {
		return spans(MemberRole) && !formOf(first.Text).isID() && formOf(first.Text) != numberForm || spans(MemberRole) && spans(GroupRole)
	}
	// A note starts at the table's edge, and has some word that is no ID.
	words := strings.Fields(first.Text)
	isSentence := len(words) >= fewestWordsOfNote || strings.Contains(first.Text, ": ")
	isSentence = isSentence && first.Column == r.columns[0].index && slices.ContainsFunc(words, func(word string) bool { return formOfItem(word) == noForm })
	return isSentence && formOf(first.Text) == noForm && r.shape != GroupList && (spans(GroupRole) || spans(MemberRole))
}

func (t *table) roleOf(index int32) Role {
	if c := t.byIndex[index]; c != nil {
		return c.Role
	}
	return Ignored
}

func (r *lineReader) readCells(row sheet.Row) line {
	l := line{Row: row}
	struck, hidden := false, row.Hidden
	for _, cell := range row.Cells {
		role, origin := r.roleOf(cell.Column), r.roleOf(cell.Origin)
		if origin == TemplateRole || origin == UntilRole {
			origin = Ignored // so that the other columns read as they do without it
		}
		switch {
		case cell.Origin != cell.Column && (role == Ignored || role == TemplateRole || role == UntilRole || origin != Ignored && origin != MarksRole):
			continue // it is read in its own column
		case role == TemplateRole:
			l.template = new(cell)
			continue
		case role == UntilRole:
			l.until = new(cell)
			continue
		case role == Ignored:
			l.ignored = append(l.ignored, cell)
			continue
		case cell.NoValue:
			r.refuse(row, "%s is a formula with no stored value; open the workbook in a spreadsheet, and save it again", row.Reference(cell))
			continue
		}
		struck, hidden = struck || cell.Struck, hidden || cell.Hidden && role == MarksRole
		r.readCell(&l, cell, role)
	}
	if l.template != nil {
		r.readTemplate(&l, *l.template)
	}
	if l.until != nil {
		r.readUntil(&l, *l.until)
	}
	if hidden {
		r.warn(row, "the row, or a mark in it, is hidden, but is read like any other; delete it if it does not count")
	}
	if struck {
		r.warn(row, "the row is struck through, but is read like any other; delete it if it does not count")
	}
	return l
}

func (r *lineReader) readCell(l *line, cell sheet.Cell, role Role) {
	switch text := unescape(cell.Text); role {
	case GroupRole:
		l.hasGroupCell = true
		l.groups = append(l.groups, r.groups(l.Row, cell, r.listsGroups)...)
	case MemberRole:
		l.hasMemberCell = true
		l.members = append(l.members, r.members(l.Row, cell)...)
	case MarksRole:
		if !r.isMarked(l.Row, cell) {
			return
		}
		if r.hasMemberColumn {
			l.groups = append(l.groups, typedGroup{text: r.titles[cell.Column]})
		} else {
			l.members = append(l.members, r.titles[cell.Column])
		}
	case NameRole:
		l.details.Name = r.text(l.Row, role, text)
	case ParticipantTypeRole:
		l.details.ParticipantType = r.text(l.Row, role, text)
	case GroupNameRole:
		l.details.GroupName = r.text(l.Row, role, text)
	case PriorityRole:
		l.details.Priority = r.priority(l.Row, cell)
	case ServiceRole:
		l.details.Services = r.services(l.Row, text)
	case TemplateRole, UntilRole, Ignored:
	}
}

// addRows adds a row for each of a line's members in each of its groups.
func (r *lineReader) addRows(l line) {
	d := l.details
	hasPerson := d.Name != "" || d.Priority != nil || d.ParticipantType != ""
	if len(l.groups)+len(l.members) == 0 && !hasPerson && d.GroupName == "" && d.Services == nil {
		r.leaveOutRow(l.Row, l.ignored)
		return
	}
	if r.shape == SheetPerGroup {
		l.groups = []typedGroup{{text: r.sheetGroup}}
	}
	if !r.isWhole(l, hasPerson) {
		return
	}
	r.leaveOutCells(l)
	if len(r.rows)+len(l.groups)*len(l.members) > maxRows {
		r.refuse(l.Row, "the roster has more than the limit of %d memberships", maxRows)
		return
	}
	r.refineShape(l)

	d.Source, d.KeepMembers = r.place(l.Row), r.shape == GroupList
	if !r.hasMemberColumn {
		d.Name, d.Priority, d.ParticipantType = "", nil, "" // they describe nobody
	}
	if len(l.members) > 1 && d.Name != "" {
		r.warn(l.Row, "the name %.60q stands beside several members, and is ignored", d.Name)
		d.Name = ""
	}
	if len(l.members) == 0 {
		l.members = []string{""} // the row only names a group
	}
	for _, group := range l.groups {
		for _, member := range l.members {
			d.Group, d.Member, d.SeveralGroups = group.text, member, group.mayBeSeveral && d.GroupName == ""
			r.rows = append(r.rows, d)
		}
	}
}

// isWhole reports whether a line has the group and the member that its other cells call for.
func (r *lineReader) isWhole(l line, hasPerson bool) bool {
	const fillIn = "fill it in on every row; a CSV file keeps only the first of merged cells"
	switch {
	case r.hasMemberColumn && !l.hasMemberCell && (hasPerson || !r.hasGroupColumn):
		r.refuse(l.Row, "the member is empty; %s", fillIn)
	case len(l.groups) == 0 && r.hasGroupColumn && !r.listsGroups:
		r.refuse(l.Row, "the group is empty; %s", fillIn)
	case len(l.members) > 0 && r.hasGroupColumn && !l.hasGroupCell && !r.memberFirst && r.Prune:
		r.refuse(l.Row, "this row names a member and no group, and may belong to the group above; nothing is pruned until you fill in the group, or write none")
	case len(l.groups) == 0 && len(l.members) > 0:
		r.warn(l.Row, "%.80q is in no group, so its row is ignored", l.members[0])
		r.leaveOutCells(l)
	case len(l.groups) > 1 && l.details.GroupName != "":
		r.refuse(l.Row, "the group name %.60q stands beside several groups; give each a row of its own", l.details.GroupName)
	default:
		if len(l.members) == 0 && r.memberFirst && l.details.GroupName == "" && l.details.Services == nil && r.Prune {
			r.refuse(l.Row, "this row names a group and no member, and may belong to the member above; "+
				"nothing is pruned until you fill in the member, or give the group a name to show that it is empty")
		}
		return !r.refused
	}
	return false
}

// refineShape names the shape after the lists that the cells turn out to hold.
func (r *lineReader) refineShape(l line) {
	switch {
	case r.shape != RowPerMembership:
	case len(l.members) > 1:
		r.shape = RowPerGroup
	case r.listsGroups || len(l.groups) > 1 || l.groups[0].mayBeSeveral:
		r.shape = RowPerPerson
	}
}
