package roster

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/files/roster/sheet"
	"golang.org/x/text/unicode/norm"
)

// failedFormulas are what a spreadsheet saves for a formula that has no value.
var failedFormulas = []string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}

// text returns a name or the like in Unicode's composed form, in which two that look the same are.
func (t *table) text(row sheet.Row, role Role, text string) string {
	if slices.Contains(failedFormulas, text) {
		t.warn(row, "the %s is %s, which looks like a formula that failed", role, text)
	}
	if swallowedRow.MatchString(text) || role != GroupRole && t.holdsRows(text) {
		t.refuse(row, "the %s %.80q seems to hold the next rows; remove the stray quotation mark", role, text)
	}
	if strings.ContainsFunc(text, isControl) {
		t.refuse(row, "the %s %.80q holds a control character; type it again", role, text)
	}
	return norm.NFC.String(text)
}

// isControl reports whether XML cannot hold a character.
func isControl(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

var (
	swallowedRow = regexp.MustCompile(`(?i)[\r\n][^\r\n]*(?:(?:\b(?:sips?|tel):|\w@\w+\.\w)[^\r\n]*[,;\t]|[,;\t][^\r\n]*\w@\w+\.\w)`)
	decimal      = regexp.MustCompile(`^\+?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?$`)
	// grouped may be one or a thousand.
	grouped = regexp.MustCompile(`[1-9]\d*[.,]\d{3}$`)
)

// priority takes a workbook's number as it is stored, since a format may round it.
func (t *table) priority(row sheet.Row, cell sheet.Cell) *int {
	text := unescape(cell.Text)
	if cell.IsNumber {
		text = strconv.FormatFloat(cell.Number, 'f', -1, 64)
	}
	if decimal.MatchString(text) && !grouped.MatchString(text) {
		if n, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil && n <= 255 && n == float64(int(n)) {
			return new(int(n))
		}
	}
	t.refuse(row, "the priority is %.40q; write a whole number from 0 to 255, or leave it empty", text)
	return nil
}

var serviceNames = []string{"mcptt", "mcvideo", "mcdata"}

func (t *table) services(row sheet.Row, text string) (services []string) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return sheet.IsBlank(r) || strings.ContainsRune(",;/|+&", r) }) {
		if name := letters(word); !slices.Contains(serviceNames, name) {
			t.refuse(row, "unknown service %.40q; write mcptt, mcvideo or mcdata, or several with spaces between", word)
		} else if !slices.Contains(services, name) {
			services = append(services, name)
		}
	}
	return services
}
