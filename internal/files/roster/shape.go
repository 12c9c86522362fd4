package roster

import (
	"regexp"
	"slices"
)

// Shape is how a table holds its memberships.
type Shape string

// The shapes.
const (
	RowPerMembership Shape = "a row for each membership"
	RowPerPerson     Shape = "a row for each person"
	RowPerGroup      Shape = "several members in one cell"
	Matrix           Shape = "a matrix of people and groups"
	SheetPerGroup    Shape = "a sheet for each group"
	GroupList        Shape = "a list of groups"
	NotRead          Shape = "not read"
)

// commonSheetName is what a spreadsheet or a person calls a sheet that is not one group's. It is matched against the letters of a name.
var commonSheetName = regexp.MustCompile(`^(?:sheet|tabelle|feuil|feuille|hoja|foglio|blad|ark|planilha|arkusz|list|лист|table|data|export|import|` +
	`(?:all)?(?:members|users|people|persons|personnel|staff|radios|units|contacts)|all|roster|directory|matrix|fleetmap|talkgroups|groups|memberships)\d*$`)

func (t *table) mayBeOneGroup() bool {
	return t.sheet.Name != "" && !commonSheetName.MatchString(letters(t.sheet.Name))
}

// chooseShapes decides for all sheets together, since a sheet of people is a group only if no other sheet has memberships.
func (f *file) chooseShapes() {
	var shown []*table
	for _, t := range f.tables {
		switch {
		case f.Columns.RoleOf(t.sheet.Name) == Ignored && t.sheet.Name != "" && !t.hasTitle(t.sheet.Name):
			t.setAside = true
		case t.sheet.Hidden:
			t.skip("the sheet is hidden")
		default:
			shown = append(shown, t)
		}
	}
	hasMemberships, sheetsOfPeople := false, 0
	for _, t := range shown {
		hasMemberships = hasMemberships || t.has(MemberRole) && t.has(GroupRole) || t.has(MarksRole)
		if t.has(MemberRole) && !t.has(GroupRole) && t.mayBeOneGroup() {
			sheetsOfPeople++
		}
	}
	for _, t := range shown {
		t.chooseShape(hasMemberships, sheetsOfPeople)
	}
	if slices.ContainsFunc(shown, func(t *table) bool { return t.canonical }) {
		for _, t := range shown {
			t.skipIfSideSheet()
		}
	}

	if slices.ContainsFunc(f.tables, func(t *table) bool { return t.shape != NotRead }) {
		return
	}
	// With nothing to read, each reason for skipping is a refusal.
	for _, t := range shown {
		f.problems.AddAlone(t.source, "%s", t.whySkipped)
		t.setAside = true
	}
	if len(shown) == 0 {
		f.problems.Add(f.name, "no header was found, since there is no visible sheet with anything in it")
	}
}

// skipIfSideSheet keeps a look-up list or a table of trainings, beside a canonical sheet, from making groups of its words.
func (t *table) skipIfSideSheet() {
	if t.shape != Matrix && t.shape != GroupList {
		return
	}
	columns := slices.Concat(t.columnsOf(GroupRole), t.columnsOf(MarksRole))
	isCertain := func(c *Column) bool {
		return c.meaning.rank == chosenTitle || formOf(c.Title).isID() || c.Role == GroupRole && !c.cells.incomplete
	}
	if !slices.ContainsFunc(columns, isCertain) {
		t.skip("another sheet gives its groups by URI, and this one does not; if it is %s, add %s", t.shape, columnFlag(columns[0].Title, columns[0].Role))
		t.shape = NotRead
	}
}

func (t *table) hasTitle(title string) bool {
	return slices.ContainsFunc(t.columns, func(c *Column) bool { return titleKey(c.Title) == titleKey(title) })
}

func (t *table) chooseShape(fileHasMemberships bool, sheetsOfPeople int) {
	found := foundTitles(t.reading().Columns)
	switch hasGroup, hasMember := t.has(GroupRole), t.has(MemberRole); {
	case hasGroup && hasMember:
		t.shape = RowPerMembership
	case t.has(MarksRole) && (hasGroup || hasMember):
		t.shape = Matrix
		t.checkMatrixIsNoGroup(sheetsOfPeople)
	case hasMember && t.mayBeOneGroup() && !fileHasMemberships:
		t.shape = SheetPerGroup
	case hasMember:
		t.skip("there is no group column; %s; add one, or name it with --column TITLE=group", found)
	case hasGroup && t.lacksMemberColumn():
		t.skip("there is no member column; %s; name it with --column TITLE=member, or for a list of groups, set the others aside with --column TITLE=ignore", found)
	case hasGroup:
		t.shape = GroupList
	default:
		t.skip("no header was found with a group or a member column; %s; give them those titles, or name them with --column TITLE=group and --column TITLE=member", found)
	}
}

// checkMatrixIsNoGroup refuses a sheet called Fire with a column of marks called Driver: either could be the group.
func (t *table) checkMatrixIsNoGroup(sheetsOfPeople int) {
	columns := t.columnsOf(MarksRole)
	isCertain := slices.ContainsFunc(columns, func(c *Column) bool { return c.meaning.rank == chosenTitle || formOf(c.Title).isID() })
	if isCertain || !t.has(MemberRole) || !t.mayBeOneGroup() || len(columns) > 1 && sheetsOfPeople == 1 {
		return
	}
	title := columns[0].Title
	t.fault("this may be a matrix, in which %.40q is a group, or a sheet for the group %.40q; choose with %s or %s",
		title, t.sheet.Name, columnFlag(title, MarksRole), columnFlag(title, Ignored))
}

// lacksMemberColumn tells a roster of people whose member column has an unknown title from a list of groups.
func (t *table) lacksMemberColumn() bool {
	group := t.columnsOf(GroupRole)[0]
	others := 0
	for _, c := range t.columns {
		isUnread := c.Role == Ignored && c.isUnexplained()
		// Name may be a person's or a group's, but a group that is itself written as a name needs none.
		isPersonsName := c.Role == GroupNameRole && c.meaning.role == NameRole && formOf(group.Example) == noForm
		mayHoldMembers := isUnread && (c.cells.hasIDs || formOf(c.Example) != noForm && c.cells.marks == 0 && group.meaning.rank != chosenTitle)
		describesAPerson := isPersonsName || c.Role == ParticipantTypeRole || c.Role == TemplateRole || c.Role == UntilRole
		if mayHoldMembers || describesAPerson || (isUnread || c.Role == GroupNameRole) && group.meaning.plural {
			return true
		}
		if isUnread || c.Role == GroupNameRole {
			others++
		}
	}
	return others > 0 && t.repeatsAGroup(group.index)
}

func (t *table) repeatsAGroup(index int32) bool {
	seen := map[string]bool{}
	for _, row := range t.body() {
		group := row.At(index).Text
		if seen[group] && group != "" && !t.repeatsHeader(row) {
			return true
		}
		seen[group] = true
	}
	return false
}

// isUnexplained reports whether a column that is not read has cells, and nothing says what they are.
func (c *Column) isUnexplained() bool {
	return c.cells.filled > 0 && c.meaning.rank != chosenTitle && !detailTitles[c.word]
}
