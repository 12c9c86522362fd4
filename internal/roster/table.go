package roster

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/uri"
)

// maxAbove is how many rows of titles and notes may stand above a header.
const maxAbove = 50

// table turns the records of one file or sheet into rows.
type table struct {
	*Roster
	name   string
	header *header
	above  int
}

func (t *table) source(line int) string { return t.name + ":" + strconv.Itoa(line) }

func (t *table) lacksHeader() bool { return t.above > maxAbove }

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

func (t *table) add(line int, cells []string) {
	empty := true
	for i := range cells {
		cells[i] = strings.TrimFunc(cells[i], isBlank)
		empty = empty && cells[i] == ""
	}
	switch {
	case empty:
	case t.header != nil:
		t.addRow(t.source(line), cells)
	default:
		if t.header = t.readHeader(t.source(line), cells); t.header == nil {
			t.above++
		}
	}
}

func (t *table) addRow(source string, cells []string) {
	var value [ignored]string
	before := len(t.Problems)
	for i, cell := range cells {
		switch {
		case cell == "":
		case i >= len(t.header.columns):
			t.refuse(source, "%.60q stands beyond the header's last column; put quotes around a cell that holds the separator", cell)
			return
		case t.header.columns[i] == untitled:
			t.warn(source, "column %d has no title, and is ignored", i+1)
			t.header.columns[i] = ignored
		case t.header.columns[i] != ignored:
			value[t.header.columns[i]] = unescape(cell)
		}
	}
	if value == [ignored]string{} || isTitle(value[groupColumn], groupColumn) && isTitle(value[memberColumn], memberColumn) {
		return // a note, or the header again where two files were joined
	}
	row := client.Row{
		Source:          source,
		Group:           t.id(source, groupColumn, value[groupColumn]),
		Name:            t.text(source, nameColumn, value[nameColumn]),
		Priority:        t.priority(source, value[priorityColumn]),
		ParticipantType: t.text(source, typeColumn, value[typeColumn]),
		GroupName:       t.text(source, groupNameColumn, value[groupNameColumn]),
		Services:        t.services(source, value[serviceColumn]),
	}
	// A row with nothing of a member only names a group.
	if value[memberColumn]+row.Name+value[priorityColumn]+row.ParticipantType != "" {
		row.Member = t.id(source, memberColumn, value[memberColumn])
	}
	if len(t.Problems) == before {
		t.Rows = append(t.Rows, row)
	}
}

func isTitle(cell string, c column) bool {
	return !strings.Contains(cell, ":") && slices.ContainsFunc(titles[c], func(title string) bool { return letters(title) == letters(cell) })
}

var telephoneNumber = regexp.MustCompile(`^\+?\d[\d ().-]*$`)

func (t *table) id(source string, c column, id string) string {
	switch err := uri.Check(id); {
	case err == nil:
	case id == "":
		t.refuse(source, "the %s is empty; fill it in on every row, also where cells are merged", c)
	case telephoneNumber.MatchString(id):
		t.refuse(source, "the %s %.80q has no scheme; write tel:%.80s, or a sip: URI", c, id, strings.ReplaceAll(id, " ", ""))
	case uri.Check("sip:"+id) == nil && !strings.Contains(id, ":"):
		if strings.Contains(id, "@") {
			t.refuse(source, "the %s %q has no scheme; write sip:%s", c, id, id)
		} else {
			t.refuse(source, "the %s %q has no scheme; write sip:%s@ and your domain", c, id, id)
		}
	default:
		t.refuse(source, "the %s is %.80q; %v", c, id, err)
	}
	return id
}

// failedFormulas are what a spreadsheet saves for a formula that has no value.
var failedFormulas = []string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}

func (t *table) text(source string, c column, text string) string {
	if slices.Contains(failedFormulas, text) {
		t.warn(source, "the %s is %s, which looks like a formula that failed", c, text)
	}
	if swallowedRow.MatchString(text) {
		t.refuse(source, "the %s %.80q seems to hold the next rows; remove the stray quotation mark", c, text)
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }) {
		t.refuse(source, "the %s %.80q holds a control character; type it again", c, text)
	}
	return text
}

var (
	swallowedRow = regexp.MustCompile(`(?i)[\r\n][^\r\n]*\b(?:sips?|tel):[^\r\n]*[,;\t]`)
	decimal      = regexp.MustCompile(`^\+?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?$`)
	// grouped may be one or a thousand.
	grouped = regexp.MustCompile(`[1-9]\d*[.,]\d{3}$`)
)

func (t *table) priority(source, text string) *int {
	if text == "" {
		return nil
	}
	if decimal.MatchString(text) && !grouped.MatchString(text) {
		if n, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil && n <= 255 && n == float64(int(n)) {
			return new(int(n))
		}
	}
	t.refuse(source, "the priority is %.40q; write a whole number from 0 to 255, or leave it empty", text)
	return nil
}

var serviceNames = []string{"mcptt", "mcvideo", "mcdata"}

func (t *table) services(source, text string) (services []string) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return isBlank(r) || strings.ContainsRune(",;/|+&", r) }) {
		if name := letters(word); !slices.Contains(serviceNames, name) {
			t.refuse(source, "unknown service %.40q; write mcptt, mcvideo or mcdata, or several with spaces between", word)
		} else if !slices.Contains(services, name) {
			services = append(services, name)
		}
	}
	return services
}
