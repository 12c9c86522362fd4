package roster

import (
	"slices"
	"strings"
	"unicode"
)

type column int

const (
	groupColumn column = iota
	memberColumn
	nameColumn
	priorityColumn
	typeColumn
	groupNameColumn
	serviceColumn

	// The columns that are not read.
	ignored
	untitled
)

// titles are each column's own title, then the others that it answers to.
var titles = [ignored][]string{
	groupColumn:     {"group", "group id", "group uri"},
	memberColumn:    {"member", "member id", "member uri"},
	nameColumn:      {"name", "member name", "display name"},
	priorityColumn:  {"priority", "user priority"},
	typeColumn:      {"participant type"},
	groupNameColumn: {"group name"},
	serviceColumn:   {"service", "services"},
}

const noHeader = "no header was found; above the rows, put one with the columns group and member, " +
	"and any of name, priority, participant type, group name and service"

func (c column) String() string { return titles[c][0] }

type header struct{ columns []column }

// readHeader returns nil unless the cells are a header, if only a misspelled one.
func (r *Roster) readHeader(source string, cells []string) *header {
	h := &header{}
	var notes Roster
	has := map[column]bool{}
	for _, cell := range cells {
		c := columnOf(cell, func(written, title string) bool { return written == title })
		if c < ignored && has[c] {
			notes.refuse(source, "two columns give the %s; remove or rename one", c)
		}
		h.columns, has[c] = append(h.columns, c), true
	}
	for i, cell := range cells {
		if h.columns[i] != ignored {
			continue
		}
		if meant := columnOf(cell, isTypo); meant < ignored && !has[meant] {
			notes.refuse(source, "unknown column %.60q; did you mean %s? If not, give it a title less like that", cell, meant)
			h.columns[i], has[meant] = meant, true
		} else {
			notes.warn(source, "the column %.60q is ignored", cell)
		}
	}
	if !has[groupColumn] || !has[memberColumn] {
		return nil
	}
	r.Problems, r.Warnings = append(r.Problems, notes.Problems...), append(r.Warnings, notes.Warnings...)
	return h
}

func columnOf(cell string, matches func(written, title string) bool) column {
	if cell == "" {
		return untitled
	}
	written := letters(cell)
	for c, names := range titles {
		if slices.ContainsFunc(names, func(title string) bool { return matches(written, letters(title)) }) {
			return column(c)
		}
	}
	return ignored
}

// letters makes one word of Participant Type, participant_type and participantType.
func letters(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

// isTypo allows a short title one slip and a long one two, so that date is no typo of name.
func isTypo(written, title string) bool { return within(written, title, min(2, 1+len(title)/8)) }

// within reports whether so many letters added, dropped, changed or swapped make b of a.
func within(a, b string, slips int) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if a == "" || b == "" {
		return len(a)+len(b) <= slips
	}
	if slips--; slips < 0 {
		return false
	}
	swapped := len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]
	return within(a[1:], b, slips) || within(a, b[1:], slips) || within(a[1:], b[1:], slips) || swapped && within(a[2:], b[2:], slips)
}
