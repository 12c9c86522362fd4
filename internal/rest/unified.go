package rest

import (
	"strings"
	"unicode/utf8"

	"github.com/aymanbagabas/go-udiff"
)

const (
	longLine     = 160
	longestLine  = 1000
	maxDiffBytes = 256 << 10
)

// unified returns a diff for people, and whether it had to be cut short.
func unified(fromLabel, toLabel, from, to string) (text string, truncated bool, err error) {
	from, to = inShortLines(from), inShortLines(to)
	text, err = udiff.ToUnified(fromLabel, toLabel, from, udiff.Lines(from, to), udiff.DefaultContextLines)
	if len(text) <= maxDiffBytes {
		return text, false, err
	}
	return text[:strings.LastIndexByte(text[:maxDiffBytes], '\n')+1], true, err
}

// inShortLines breaks long lines between tags, or a document on one line would differ as a whole.
func inShortLines(text string) string {
	var out strings.Builder
	out.Grow(len(text) + 1)
	for line := range strings.Lines(text) {
		line = strings.TrimSuffix(line, "\n")
		if len(line) > longLine {
			line = strings.ReplaceAll(strings.ReplaceAll(line, "><", ">\n<"), "> <", ">\n <")
		}
		for part := range strings.SplitSeq(line, "\n") {
			for len(part) > longestLine {
				end := longestLine
				for !utf8.RuneStart(part[end]) {
					end--
				}
				out.WriteString(part[:end] + "\n")
				part = part[end:]
			}
			out.WriteString(part)
			out.WriteByte('\n')
		}
	}
	return out.String()
}
