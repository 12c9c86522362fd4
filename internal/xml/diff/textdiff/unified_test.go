package textdiff

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

func oneLine(entries int) string {
	var list strings.Builder
	for i := range entries {
		fmt.Fprintf(&list, `<entry uri="sip:%d@example.org"/>`, i)
	}
	return "<list>" + list.String() + "</list>"
}

func TestDiffOfOneLineDocumentsShowsOnlyTheChange(t *testing.T) {
	const removed = `<entry uri="sip:5000@example.org"/>`
	from := oneLine(10_000)
	text, truncated, err := Unified("a", "b", from, strings.Replace(from, removed, "", 1))
	if err != nil || truncated || !strings.Contains(text, "\n-"+removed+"\n") || strings.Count(text, "\n") != 10 {
		t.Errorf("truncated %v, %v:\n%.2000s", truncated, err, text)
	}
}

func TestHugeDiffIsCutAtTheEndOfALine(t *testing.T) {
	for name, to := range map[string]string{"entries": oneLine(100_000), "text": "<a>" + strings.Repeat("€", 1<<20) + "</a>"} {
		text, truncated, err := Unified("a", "b", "", to)
		if err != nil || !truncated || len(text) > maxDiffBytes || len(text) < maxDiffBytes/2 || !strings.HasSuffix(text, "\n") || !utf8.ValidString(text) {
			t.Errorf("%s: %d bytes, truncated %v, %v", name, len(text), truncated, err)
		}
	}
}

func TestScatteredChangesToALargeListAreAllThatADiffShows(t *testing.T) {
	var from, to strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&from, "<entry uri='%d'>\n<priority>1</priority>\n</entry>\n", i)
		fmt.Fprintf(&to, "<entry uri='%d'>\n<priority>%d</priority>\n</entry>\n", i, min(i%200, 1))
	}
	text, truncated, err := Unified("a", "b", from.String(), to.String())
	if removed, added := strings.Count(text, "\n-<"), strings.Count(text, "\n+<"); err != nil || truncated || removed != 100 || added != 100 {
		t.Errorf("%d lines are removed and %d added; %v, %v", removed, added, truncated, err)
	}
}

func TestAMovedBlockHidesNoOtherChange(t *testing.T) {
	lines := make([]string, 20_000)
	for i := range lines {
		lines[i] = fmt.Sprintf("<entry uri='%d'/>\n", i)
	}
	from := strings.Join(lines, "")
	for i := 100; i < len(lines); i += 200 {
		lines[i] = ""
	}
	text, truncated, err := Unified("a", "b", from, strings.Join(lines[3:], "")+strings.Join(lines[:3], ""))
	if removed, added := strings.Count(text, "\n-<"), strings.Count(text, "\n+<"); err != nil || truncated || removed != 103 || added != 3 {
		t.Errorf("%d lines are removed and %d added; %v, %v", removed, added, truncated, err)
	}
}
