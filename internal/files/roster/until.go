package roster

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/roster/sheet"
	"github.com/mcx-gms/gms/internal/when"
)

// exportedUntil is the title that CSV writes. It can mean nothing else, so it counts on every server.
const exportedUntil = "gms:until"

// untilTitles are apart from knownTitles for the reason that templateTitles are.
// A wrong guess removes a member, so End, To and Date are not among them.
var untilTitles = wordSet(exportedUntil + ", until, valid until, valid to, valid through, member until, access until, access ends, access expires, " +
	"membership ends, membership expires, end date, expires, expires on, expires at, expiry, expiry date, expiration, expiration date")

var (
	// harmlessRemark leaves a title its meaning, as that of Expires (licence) does not.
	harmlessRemark = regexp.MustCompile(`(?i)[(\[](?:optional|required|utc|gmt)[)\]]`)
	namesUTC       = regexp.MustCompile(`(?i)\b(?:utc|gmt)\b`)
	likeUntil      = regexp.MustCompile(`until|untl|unitl|expir|^ends?$|^endtime$`)
)

// findUntilColumn takes a column that would otherwise be ignored. Of several it takes only one that has gms's own title.
func (t *table) findUntilColumn() {
	if t.has(UntilRole) || !t.has(MemberRole) {
		return
	}
	byWord := map[string][]*Column{}
	var all []*Column
	for _, c := range t.columnsOf(Ignored) {
		if word := titleWord(harmlessRemark.ReplaceAllString(c.Title, "")); untilTitles[word] && c.meaning.rank != chosenTitle {
			byWord[word], all = append(byWord[word], c), append(all, c)
		}
	}
	claims := [][]*Column{byWord[letters(exportedUntil)], byWord[string(UntilRole)], all}
	if best := slices.IndexFunc(claims, func(columns []*Column) bool { return len(columns) == 1 }); best >= 0 {
		claims[best][0].Role = UntilRole
	}
}

// untilHint ends the warning about an ignored column, if that may be meant to give ends.
func (t *table) untilHint(c *Column) string {
	if t.has(UntilRole) || !t.has(MemberRole) || !untilTitles[c.word] && !likeUntil.MatchString(c.word) {
		return ""
	}
	return "; if it says when each membership ends, add " + columnFlag(c.Title, UntilRole)
}

// typedEnd is an end, or why a text is none.
type typedEnd struct {
	end     client.End
	problem string
}

// readUntil refuses nothing, since only the server knows whether the column counts. A cell that is
// not read is left out as one of an ignored column is, so that it stops a prune if it could hold members.
func (r *lineReader) readUntil(l *line, cell sheet.Cell) {
	c := r.byIndex[cell.Column]
	text, isDate := r.sheet.DateOf(cell)
	if !isDate {
		text = strings.Join(strings.FieldsFunc(unescape(cell.Text), sheet.IsBlank), " ")
	}
	switch {
	case strings.Trim(text, "-–—") == "" && !cell.NoValue:
		return
	case !l.hasMemberCell && len(l.members) == 0:
		r.warn(l.Row, "the end %.60q stands beside no member, and is ignored", text)
		l.ignored = append(l.ignored, cell)
		return
	case cell.NoValue:
		l.details.UntilProblem = "it is a formula with no stored value; open the workbook in a spreadsheet, and save it again"
	default:
		read, known := r.ends[text]
		if !known {
			read = readEnd(text, r.nowFor(c))
			r.ends[text] = read
		}
		l.details.Until, l.details.UntilProblem = read.end, read.problem
	}
	if c.meaning.rank != chosenTitle && c.word != letters(exportedUntil) {
		l.details.UntilColumn = fmt.Sprintf("%.60s", c.Title)
	}
	if l.details.UntilProblem != "" {
		l.ignored = append(l.ignored, cell)
	} else if cell.Struck {
		r.warn(l.Row, "the end is struck through, but is read like any other; delete it if it does not count")
	}
}

// nowFor is in the zone of a column's times.
func (t *table) nowFor(c *Column) time.Time {
	if namesUTC.MatchString(c.Title) {
		return t.Now.UTC()
	}
	return t.Now
}

// readEnd takes an end that has passed too, but none that depends on when the file is read.
func readEnd(text string, now time.Time) typedEnd {
	const (
		write = "write a date such as 2030-01-31 or 2030-01-31 18:00, or never"
		// Personnel systems write 9999-12-31 for no end, and 1900-01-01 or 1970-01-01 for no date.
		firstYear, lastYear = 2000, 9998
	)
	if when.IsNever(text) {
		return typedEnd{end: client.NoEnd()}
	}
	at, err := when.End(text, now)
	if errors.Is(err, when.ErrNoTime) { // whose examples include durations
		return typedEnd{problem: fmt.Sprintf("%.40q is no date; %s", text, write)}
	} else if err != nil && !errors.Is(err, when.ErrPassed) && !errors.Is(err, when.ErrTooFar) {
		return typedEnd{problem: err.Error()}
	}
	later, _ := when.End(text, now.AddDate(0, 0, 2)) // an error shows as another time
	switch {
	case !later.Equal(at):
		return typedEnd{problem: fmt.Sprintf("%.40q has no date, and would move each time that the file is imported; %s", text, write)}
	case at.Year() < firstYear:
		return typedEnd{problem: fmt.Sprintf("%.40q is so long ago that it may stand for no date; %s", text, write)}
	case at.Year() > lastYear:
		return typedEnd{end: client.NoEnd()}
	}
	return typedEnd{end: client.EndAt(at)}
}

// endText writes an end so that it reads the same in every zone.
func endText(end client.End) string {
	switch {
	case !end.At.IsZero():
		return end.At.UTC().Format(time.RFC3339Nano)
	case end.Cleared:
		return "never"
	}
	return ""
}
