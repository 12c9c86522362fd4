package rest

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
	text, truncated, err := unified("a", "b", from, strings.Replace(from, removed, "", 1))
	if err != nil || truncated || !strings.Contains(text, "\n-"+removed+"\n") || strings.Count(text, "\n") != 10 {
		t.Errorf("truncated %v, %v:\n%.2000s", truncated, err, text)
	}
}

func TestHugeDiffIsCutAtTheEndOfALine(t *testing.T) {
	for name, to := range map[string]string{"entries": oneLine(100_000), "text": "<a>" + strings.Repeat("€", 1<<20) + "</a>"} {
		text, truncated, err := unified("a", "b", "", to)
		if err != nil || !truncated || len(text) > maxDiffBytes || len(text) < maxDiffBytes/2 || !strings.HasSuffix(text, "\n") || !utf8.ValidString(text) {
			t.Errorf("%s: %d bytes, truncated %v, %v", name, len(text), truncated, err)
		}
	}
}
