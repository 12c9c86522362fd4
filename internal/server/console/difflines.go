package console

import (
	"strings"

	"github.com/mcx-gms/gms/internal/xml/diff/textdiff"
)

// diffLine is the data of the partial "difflines".
type diffLine struct{ Class, Text string }

func diffLines(from, to string) (lines []diffLine, _ error) {
	text, truncated, err := textdiff.Unified("before", "after", from, to)
	classes := map[byte]string{'+': "added", '-': "removed", '@': "muted"}
	_, hunks, _ := strings.Cut(text, "+++ after\n")
	for line := range strings.Lines(hunks) {
		lines = append(lines, diffLine{classes[line[0]], strings.TrimRight(line, "\r\n")})
	}
	if truncated {
		lines = append(lines, diffLine{"muted", "The rest is too long to show."})
	}
	return lines, err
}
