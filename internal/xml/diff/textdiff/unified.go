package textdiff

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/aymanbagabas/go-udiff"

	"github.com/mcx-gms/gms/internal/xml/diff/rising"
)

const (
	longLine     = 160
	longestLine  = 1000
	maxDiffBytes = 256 << 10
)

// Unified returns a diff for people, and whether it had to be cut short.
func Unified(fromLabel, toLabel, from, to string) (text string, truncated bool, err error) {
	from, to = inShortLines(from), inShortLines(to)
	text, err = udiff.ToUnified(fromLabel, toLabel, from, lineEdits(from, to), udiff.DefaultContextLines)
	if len(text) <= maxDiffBytes {
		return text, false, err
	}
	return text[:strings.LastIndexByte(text[:maxDiffBytes], '\n')+1], true, err
}

// lineEdits compares only what lies between lines that each text has once.
// Given many scattered changes at once, udiff gives up and replaces all between them.
func lineEdits(from, to string) (edits []udiff.Edit) {
	inFrom, inTo := singleLines(from), singleLines(to)
	var anchors [][2]int
	for line, at := range inFrom {
		if there, both := inTo[line]; both && at >= 0 && there >= 0 {
			anchors = append(anchors, [2]int{at, there})
		}
	}
	slices.SortFunc(anchors, func(a, b [2]int) int { return a[0] - b[0] })
	anchors = rising.Longest(anchors, func(a [2]int) int { return a[1] })
	var last [2]int
	for _, next := range append(anchors, [2]int{len(from), len(to)}) {
		if was, is := from[last[0]:next[0]], to[last[1]:next[1]]; was != is {
			for _, e := range udiff.Lines(was, is) {
				edits = append(edits, udiff.Edit{Start: last[0] + e.Start, End: last[0] + e.End, New: e.New})
			}
		}
		last = next
	}
	return edits
}

// singleLines returns each line's offset, or -1 if it repeats.
func singleLines(text string) map[string]int {
	offsets, at := map[string]int{}, 0
	for line := range strings.Lines(text) {
		if _, repeats := offsets[line]; repeats {
			offsets[line] = -1
		} else {
			offsets[line] = at
		}
		at += len(line)
	}
	return offsets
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
