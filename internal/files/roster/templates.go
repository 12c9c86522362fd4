package roster

import (
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/internal/files/roster/sheet"
	"github.com/mcx-gms/gms/internal/uri/typo"
	"golang.org/x/text/unicode/norm"
)

// templateTitles are apart from knownTitles, because a server may have no templates, and a roster must then read as it
// would without that role. So they play no part in finding the header or the shape, and never cause a refusal.
var templateTitles = wordSet("template, user template, profile template")

// findTemplateColumn takes a column that would otherwise be ignored, so a matrix may still have a group called Template.
// Of two with an equal claim it takes neither.
func (t *table) findTemplateColumn() {
	if t.has(TemplateRole) || !t.has(MemberRole) {
		return
	}
	var plain, remarked []*Column
	for _, c := range t.columnsOf(Ignored) {
		switch {
		case c.meaning.rank == chosenTitle:
		case templateTitles[c.word]:
			plain = append(plain, c)
		case templateTitles[titleWord(remark.ReplaceAllString(c.Title, ""))] && !t.canonical:
			remarked = append(remarked, c)
		}
	}
	if len(plain) == 0 {
		plain = remarked
	}
	if len(plain) == 1 {
		plain[0].Role = TemplateRole
	}
}

// templateHint ends the warning about an ignored column, if that may be meant to give templates.
func (t *table) templateHint(c *Column) string {
	const word = string(TemplateRole)
	if t.has(TemplateRole) || !t.has(MemberRole) || !strings.Contains(c.word, word) && !typo.Within(c.word, word, 2) {
		return ""
	}
	return fmt.Sprintf("; if it gives each user's template, let it alone have the title template, or add %s", columnFlag(c.Title, TemplateRole))
}

// readTemplate leaves it to the server to judge the name. A cell that is not read is left out
// as one of an ignored column is, so that it stops a prune if it could hold members.
func (r *lineReader) readTemplate(l *line, cell sheet.Cell) {
	switch text := unescape(cell.Text); {
	case cell.NoValue:
		r.warn(l.Row, "the template in %s is a formula with no stored value, and is ignored; open the workbook in a spreadsheet, and save it again", l.Reference(cell))
	case letters(text) == "": // a dash, for the default
	case !l.hasMemberCell:
		r.warn(l.Row, "the template %.60q stands beside no member, and is ignored", text)
	case strings.ContainsAny(text, "\r\n") || formOf(text).isID() || len(idsAmongWords(text)) > 0:
		r.warn(l.Row, "%.60q cannot be the name of a template, and is ignored", text)
	default:
		l.details.Template = norm.NFC.String(text)
		return
	}
	l.ignored = append(l.ignored, cell)
}
