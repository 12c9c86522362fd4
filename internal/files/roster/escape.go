package roster

import (
	"regexp"
	"strings"
)

// An apostrophe keeps a spreadsheet from taking text for a formula, and keeps
// Read from trimming it. Text that would look escaped gets one more, so that
// unescape undoes escape exactly, and leaves a name such as 't Hooft alone.
const (
	blank   = `[\s\v\x{85}\pZ\x{200b}\x{feff}]`
	formula = `[ "]*[=+\-@＝＋－＠]`
	// A spreadsheet that expects another separator starts a cell after these, quotes or not.
	separator = `[;\t\r\n]`
)

var (
	riskyStart  = regexp.MustCompile(`^'*(?:` + blank + `|` + formula + `)`)
	riskyEnd    = regexp.MustCompile(blank + `'*$`)
	riskyInside = regexp.MustCompile(`(` + separator + `)('*` + formula + `)`)
	safeInside  = regexp.MustCompile(`(` + separator + `)'('*` + formula + `)`)
)

func escape(text string) string {
	text = riskyInside.ReplaceAllString(text, "$1'$2")
	if riskyStart.MatchString(text) {
		text = "'" + text
	}
	if riskyEnd.MatchString(text) {
		text += "'"
	}
	return text
}

func unescape(cell string) string {
	if !strings.Contains(cell, "'") {
		return cell
	}
	if riskyEnd.MatchString(cell) {
		cell = strings.TrimSuffix(cell, "'")
	}
	if riskyStart.MatchString(cell) {
		cell = strings.TrimPrefix(cell, "'")
	}
	return safeInside.ReplaceAllString(cell, "$1$2")
}
