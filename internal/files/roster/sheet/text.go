package sheet

import (
	"regexp"
	"strings"
)

var separatorLine = regexp.MustCompile(`^(?i)"?sep=([[:punct:]\t])"?[,;\t ]*(?:[\r\n]|$)`)

// Text is a decoded text file, not yet split into cells.
type Text struct {
	content string
	// Separators are those that it may have, the likeliest first.
	Separators []byte
	// LegacyLine is the first line that had to be taken for Windows-1252, or 0.
	LegacyLine int
}

// ReadText decodes a CSV or TSV file.
func ReadText(data []byte) (Text, error) {
	content, legacyLine, err := decode(data)
	text := Text{content: content, Separators: []byte(",;\t|"), LegacyLine: legacyLine}
	if match := separatorLine.FindStringSubmatch(content); match != nil {
		text.Separators = append([]byte(match[1]), text.Separators...)
		text.content = content[len(strings.TrimRight(match[0], "\r\n")):]
	}
	return text, err
}

// Split returns up to limit rows of the text, as a separator divides them.
func (t Text) Split(separator byte, limit int) Sheet {
	var table Sheet
	s := scanner{rest: t.content, separator: separator, line: 1}
	for s.rest != "" && len(table.Rows) < limit {
		row := Row{Line: s.line}
		fields, closed := s.record()
		row.Width, row.BadQuote = len(fields), !closed
		for i, field := range fields {
			field = strings.TrimFunc(field, IsBlank)
			if field != "" {
				row.Cells = append(row.Cells, Cell{Text: field, Column: int32(i), Origin: int32(i)})
			}
		}
		if len(row.Cells) > 0 {
			table.Rows = append(table.Rows, row)
		}
	}
	return table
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
		end += next
		if strings.HasPrefix(inside[end:], `""`) {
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
		return IsBlank(r) && r != rune(s.separator) && r != '\r' && r != '\n'
	})
}
