package roster

import (
	"fmt"
	"regexp"
	"strings"
)

var separatorLine = regexp.MustCompile(`^(?i)"?sep=([[:punct:]\t])"?[,;\t ]*(?:[\r\n]|$)`)

func (r *Roster) readText(name string, data []byte) {
	text, legacyLine, err := decode(data)
	if err != nil {
		r.refuse(name, "%v", err)
		return
	}
	if legacyLine > 0 {
		r.warn(fmt.Sprintf("%s:%d", name, legacyLine), "this is not UTF-8, and was read as Windows-1252; if names come out wrong, save the file as CSV UTF-8")
	}
	separators := ",;\t|"
	if match := separatorLine.FindStringSubmatch(text); match != nil {
		separators, text = match[1]+separators, text[len(strings.TrimRight(match[0], "\r\n")):]
	}
	// The separator is the one that shows a header.
	for i := range len(separators) {
		t := table{Roster: r, name: name}
		s := scanner{rest: text, separator: separators[i], line: 1}
		for s.rest != "" && !t.lacksHeader() {
			line := s.line
			if cells, closed := s.record(); closed {
				t.add(line, cells)
			} else if t.header != nil {
				r.refuse(t.source(line), `a cell opens a quote that does not close at its end; close it, and write a quote inside a cell as ""`)
			}
		}
		if t.header != nil {
			return
		}
	}
	r.refuse(name, noHeader)
}

// scanner splits text as RFC 4180 does. Unlike encoding/csv it takes CR for a
// line end, allows spaces around quotes, and leaves line ends in a cell as they are.
type scanner struct {
	rest      string
	separator byte
	line      int
}

// record reads one row. After a bad quote it goes on at the next line, so that one slip hides no other.
func (s *scanner) record() (cells []string, closed bool) {
	closed = true
	for {
		s.skipPadding()
		cell, quoted := s.quoted()
		if !quoted {
			end := 0
			for !s.endsCell(s.rest[end:]) {
				end++
			}
			cell, s.rest = s.rest[:end], s.rest[end:]
			// A nickname, as in "Red" Adair, is text.
			closed = closed && (!strings.HasPrefix(cell, `"`) || strings.Count(cell, `"`)%2 == 0)
		}
		cells = append(cells, cell)
		if s.rest == "" || s.rest[0] != s.separator {
			s.rest = strings.TrimPrefix(strings.TrimPrefix(s.rest, "\r"), "\n")
			s.line++
			return cells, closed
		}
		s.rest = s.rest[1:]
	}
}

// quoted reads a cell in quotes, or nothing.
func (s *scanner) quoted() (cell string, ok bool) {
	inside, ok := strings.CutPrefix(s.rest, `"`)
	if !ok {
		return "", false
	}
	for end := 0; ; end += 2 {
		next := strings.IndexByte(inside[end:], '"')
		if next < 0 {
			return "", false
		}
		if end += next; strings.HasPrefix(inside[end:], `""`) {
			continue
		}
		after := scanner{rest: inside[end+1:], separator: s.separator}
		if after.skipPadding(); !s.endsCell(after.rest) {
			return "", false
		}
		cell, s.rest = inside[:end], after.rest
		s.line += strings.Count(cell, "\n") + strings.Count(cell, "\r") - strings.Count(cell, "\r\n")
		return strings.ReplaceAll(cell, `""`, `"`), true
	}
}

func (s *scanner) endsCell(rest string) bool {
	return rest == "" || rest[0] == s.separator || rest[0] == '\r' || rest[0] == '\n'
}

func (s *scanner) skipPadding() {
	s.rest = strings.TrimLeftFunc(s.rest, func(r rune) bool {
		return isBlank(r) && r != rune(s.separator) && r != '\r' && r != '\n'
	})
}
