package roster

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/files/roster/sheet"
)

// countCells looks at what each column holds, and adds those that have cells but no title.
func (t *table) countCells() {
	t.byIndex = map[int32]*Column{}
	for i := range t.header.columns {
		t.byIndex[t.header.columns[i].index] = &t.header.columns[i]
	}
	for _, row := range t.body() {
		for _, cell := range row.Cells {
			c := t.byIndex[cell.Column]
			if c == nil {
				if cell.Origin != cell.Column || t.isBeyondHeader(cell) {
					continue
				}
				c = new(newColumn(cell.Column, "", t.Columns))
				t.byIndex[cell.Column] = c
			}
			c.cells.add(cell)
			c.Example = cmp.Or(c.Example, cell.Text)
		}
	}
	t.columns = slices.SortedFunc(maps.Values(t.byIndex), func(a, b *Column) int { return cmp.Compare(a.index, b.index) })
}

// isBeyondHeader is true only in a text file, whose cells slip sideways when one holds the separator.
func (t *table) isBeyondHeader(cell sheet.Cell) bool {
	return t.header.row.Width > 0 && int(cell.Column) >= t.header.row.Width
}

// assignRoles gives each column one role. What it finds wrong counts only if the table is then read.
func (t *table) assignRoles() {
	for _, c := range t.columns {
		c.Role = cmp.Or(c.meaning.role, Ignored)
	}
	t.ignoreSideColumns()
	t.findMarks()
	for _, c := range t.columns {
		if c.misspelt != "" && c.Role == Ignored {
			t.fault("unknown column %.60q; did you mean %s? If not, give it a title less like that, or add %s", c.Title, c.misspelt, columnFlag(c.Title, Ignored))
			c.Role = c.misspelt
		}
	}
	for _, role := range fieldRoles {
		t.keepBest(role)
	}
	t.keepBest(TemplateRole)
	t.keepBest(UntilRole)
	for _, c := range t.columnsOf(MemberRole) {
		if c.meaning.plural && c.meaning.rank != chosenTitle && c.cells.filled > 0 && c.cells.counts == c.cells.filled {
			t.fault("the column %.60q may hold IDs, or how many members there are; choose with %s or %s", c.Title, columnFlag(c.Title, MemberRole), columnFlag(c.Title, Ignored))
		}
	}
	if !t.has(GroupRole) && !t.has(MarksRole) || !t.has(GroupRole) && !t.has(MemberRole) {
		for _, c := range t.columnsOf(GroupNameRole) {
			c.Role, t.groupsAreNames = GroupRole, true
		}
	}
	// In a list of groups, a name is a group's.
	if !t.has(MemberRole) && !t.has(GroupNameRole) && !t.groupsAreNames {
		for _, c := range t.columnsOf(NameRole) {
			c.Role = GroupNameRole
		}
	}
}

// isCanonical reports whether a table is as gms writes one: with its own titles for the group and the member, and URIs below them.
func (t *table) isCanonical() bool {
	has := func(role Role) bool {
		return slices.ContainsFunc(t.columns, func(c *Column) bool {
			return c.meaning.role == role && c.meaning.rank == ownTitle && !c.meaning.numbered && !c.cells.incomplete
		})
	}
	return has(GroupRole) && has(MemberRole)
}

// ignoreSideColumns keeps what stands beside a canonical table, such as Service (years) or User 1, from being read on a guess.
func (t *table) ignoreSideColumns() {
	if !t.canonical {
		return
	}
	aliases := map[Role]int{}
	for _, c := range t.columns {
		if c.meaning.rank == usualTitle && !c.meaning.remarked {
			aliases[c.Role]++
		}
	}
	for _, c := range t.columns {
		isOneOfSeveral := c.meaning.rank == usualTitle && !c.meaning.numbered && aliases[c.Role] > 1
		if c.meaning.remarked || c.meaning.numbered && c.cells.incomplete || isOneOfSeveral {
			c.Role = Ignored
		}
	}
}

// findMarks finds the columns of a matrix. A table that has both a group and a member column is none.
func (t *table) findMarks() {
	hasKey := func(roles ...Role) bool {
		return slices.ContainsFunc(t.columns, func(c *Column) bool { return slices.Contains(roles, c.Role) && !c.holdsMarks() })
	}
	hasGroup, hasMember := hasKey(GroupRole, GroupNameRole), hasKey(MemberRole)
	if hasGroup == hasMember {
		for _, c := range t.columnsOf(MarksRole) {
			t.fault("the column %.60q can hold marks only beside a member column or a group column, and not both", c.Title)
		}
		return
	}
	first, last := -1, -1
	for i, c := range t.columns {
		// Beside a list of groups, a title such as Encrypted is no member.
		namesMember := c.meaning.rank == chosenTitle || formOf(c.Title).isID() || formOf(c.Title) == numberForm
		if c.holdsMarks() && (hasMember || namesMember) {
			c.Role, t.hasTicks = MarksRole, t.hasTicks || c.cells.ticks > 0
			if first < 0 {
				first = i
			}
			last = i
		}
	}
	// A column with no mark at all, between two that have some, is a group with no members.
	for i := first + 1; i < last && hasMember; i++ {
		if c := t.columns[i]; c.cells.filled == 0 && c.meaning.rank != chosenTitle && !detailTitles[c.word] {
			c.Role = MarksRole
		}
	}
}

// keepBest leaves a role to the column whose title says it most surely.
func (t *table) keepBest(role Role) {
	var best *Column
	rivals := slices.DeleteFunc(t.columnsOf(role), func(c *Column) bool { return c.meaning.numbered })
	for _, c := range rivals {
		if best == nil || c.meaning.rank > best.meaning.rank {
			best = c
		}
	}
	isKey := role == GroupRole || role == MemberRole
	for _, c := range rivals {
		if c == best || isKey && c.meaning.rank == chosenTitle {
			continue // the user may well choose several
		}
		c.Role = Ignored
		// A Member column of names, beside an MCPTT ID column, would make members of nobody.
		mayHoldTheIDs := isKey && best.meaning.rank == ownTitle && c.meaning.rank == usualTitle && best.cells.incomplete && c.cells.filled > 0
		if c.meaning.rank == best.meaning.rank || mayHoldTheIDs {
			t.fault("two columns give the %s, %.40q and %.40q; remove one, or choose with %s or %s",
				role, best.Title, c.Title, columnFlag(best.Title, role), columnFlag(c.Title, role))
		}
	}
}

func (t *table) columnsOf(role Role) []*Column {
	var found []*Column
	for _, c := range t.columns {
		if c.Role == role {
			found = append(found, c)
		}
	}
	return found
}

func (t *table) has(role Role) bool {
	return slices.ContainsFunc(t.columns, func(c *Column) bool { return c.Role == role })
}

// columnFlag writes the flag that gives a title a role, quoted for a shell.
func columnFlag(title string, role Role) string {
	return fmt.Sprintf("--column '%s=%s'", strings.ReplaceAll(fmt.Sprintf("%.60s", title), "'", `'\''`), role)
}
