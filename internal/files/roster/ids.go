package roster

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/files/roster/sheet"
	"github.com/mcx-gms/gms/internal/uri"
)

// anyDomain stands in for the real one while an ID's form is checked.
const anyDomain = "example.org"

var (
	// placeholders are what people write where there is nobody, or no group.
	placeholders = wordSet("n/a, none, null, nil, nan, tbd, tba, tbc, unknown, vacant, unassigned, true, false, blank")
	// dittos stand for the cell above.
	dittos = wordSet("ditto, same, as above, same as above")
	// numberRange may be one ID, or all from the first number to the second.
	numberRange = regexp.MustCompile(`^(\d{3,})(?:-|\.\.+)(\d{3,})$`)
	// thousands may be one number or several.
	thousands = regexp.MustCompile(`^\d{1,3}(?:,\d{3})+$`)
	// surnameFirst may be one person or two.
	surnameFirst = regexp.MustCompile(`^\p{Lu}\p{Ll}+,\s*\p{Lu}\p{Ll}+$`)
	// decorated is a number with separators or decimals.
	decorated = regexp.MustCompile(`^\d[\d,]*(?:\.0+)?$`)
	// hostOnly is a SIP URI whose writer left off the domain, such as sip:bo.
	hostOnly = regexp.MustCompile(`^(?i)sip:([\w-]+)$`)
)

func isPlaceholder(text string) bool {
	// Nan and Nil are also people's names, so a word counts only if its letter case is not that of a name.
	word := letters(text)
	isName := len(word) == 3 && len(text) == 3 && (word == "nan" || word == "nil") && text != "NaN" && text != "NIL"
	return word == "" || placeholders[word] && !isName
}

// idText returns what a cell shows as an ID, or false if a spreadsheet has spoiled that.
func (t *table) idText(row sheet.Row, cell sheet.Cell, role Role) (string, bool) {
	const exactDigits = 1e15 // a spreadsheet keeps 15
	text := unescape(cell.Text)
	switch {
	case cell.IsNumber && cell.Number >= exactDigits:
		t.refuse(row, "the %s %.80q has more digits than a spreadsheet keeps in a number; format the column as text, and type it again", role, text)
		return "", false
	case cell.IsNumber && role == MemberRole && cell.Number != math.Trunc(cell.Number):
		t.refuse(row, "the member %.80q is a fraction or a time; format the column as text, and type it again", text)
		return "", false
	case cell.IsNumber && decorated.MatchString(text) && strings.ContainsAny(text, ",."):
		text = strconv.FormatFloat(cell.Number, 'f', -1, 64)
	}
	if err := uri.Mangled(text); err != nil {
		t.refuseID(row, role, text, err)
		return "", false
	}
	return text, true
}

// refuseID counts refusals by their cause, whatever the ID.
func (t *table) refuseID(row sheet.Row, role Role, text string, cause error) {
	t.problems.AddCause(string(role)+cause.Error(), t.place(row), "the %s is %.80q; %v", role, text, cause)
	t.refused = true
}

// members returns the members in a cell, as they were typed.
func (t *table) members(row sheet.Row, cell sheet.Cell) []string {
	text, ok := t.idText(row, cell, MemberRole)
	switch {
	case !ok:
		return nil
	case cell.IsNumber:
		return []string{t.member(row, text)}
	case thousands.MatchString(text):
		t.refuse(row, "the member %.80q may be one number or several; take out its commas, or write semicolons in their place", text)
		return nil
	case surnameFirst.MatchString(text):
		t.refuse(row, "the member %.80q may be one person's name or two IDs; write the person's ID, or a semicolon between two", text)
		return nil
	case t.holdsRows(text):
		t.refuse(row, "the member %.80q seems to hold the next rows; remove the stray quotation mark", text)
		return nil
	}
	ids := splitIDs(text)
	if len(ids) == 0 {
		ids = []string{text} // which is refused, since it has only separators
	}
	for i := range ids {
		ids[i] = t.member(row, ids[i])
	}
	return ids
}

// holdsRows reports whether a cell of a text file has swallowed the next rows, after a stray quotation
// mark. Unlike a list with a member on each line, a later line then has several fields, and one is a group of the file.
func (t *table) holdsRows(text string) bool {
	lineEnd := strings.IndexAny(text, "\r\n")
	if lineEnd < 0 || t.sheet.Name != "" {
		return false
	}
	if t.groupCells == nil {
		t.groupCells = map[string]bool{}
		for _, c := range t.columnsOf(GroupRole) {
			for _, row := range t.body() {
				t.groupCells[row.At(c.index).Text] = true
			}
		}
	}
	fields := strings.FieldsFunc(text[lineEnd:], func(r rune) bool { return strings.ContainsRune(",;\t|\r\n", r) })
	return len(fields) > 1 && slices.ContainsFunc(trimmed(fields), func(field string) bool { return t.groupCells[field] })
}

func (t *table) member(row sheet.Row, typed string) string {
	if match := hostOnly.FindStringSubmatch(typed); match != nil {
		typed = match[1]
	}
	if !uri.HasScheme(typed) && isPlaceholder(typed) {
		t.refuse(row, "the member %.80q names nobody; write an ID, or delete the row", typed)
	} else if dittos[letters(typed)] {
		t.refuse(row, "the member %.80q may stand for the one above; write the ID", typed)
	} else if ends := numberRange.FindStringSubmatch(typed); ends != nil && len(ends[1]) == len(ends[2]) && ends[1] < ends[2] {
		t.refuse(row, "the member %.80q may be one ID or a range of them; write each ID, or the one with its domain", typed)
	} else if _, err := uri.Complete(typed, anyDomain); err != nil {
		t.refuseID(row, MemberRole, typed, err)
	}
	return typed
}

// groups returns the groups in a cell, as they were typed. In a list, a word such as none means that there are none.
func (t *table) groups(row sheet.Row, cell sheet.Cell, isList bool) []typedGroup {
	text, ok := t.idText(row, cell, GroupRole)
	if !ok || isList && isPlaceholder(text) {
		return nil
	}
	groups := []typedGroup{{text: text}}
	if !t.groupsAreNames && !cell.IsNumber && strings.ContainsAny(text, "\r\n|,; ") {
		groups = splitGroups(text)
	}
	for i := range groups {
		groups[i].mayBeSeveral = groups[i].mayBeSeveral && t.shape != GroupList
		t.checkGroup(row, groups[i].text)
	}
	return groups
}

func (t *table) checkGroup(row sheet.Row, typed string) {
	if isGroupName(typed) && (isPlaceholder(typed) || dittos[letters(typed)]) {
		t.refuse(row, "the group %.80q names no group; write its name or its ID", typed)
	} else if isGroupName(typed) {
		t.text(row, GroupRole, typed)
	} else if _, err := uri.Complete(typed, anyDomain); err != nil {
		t.refuseID(row, GroupRole, typed, err)
	}
}

// isGroupName reports whether a group is written as a name or a bare word, and not as a URI or an address.
func isGroupName(typed string) bool {
	isAddress := strings.Contains(typed, "@") && !strings.Contains(typed, " ")
	return !uri.HasScheme(typed) && !isAddress && !uri.IsTelephone(typed)
}
