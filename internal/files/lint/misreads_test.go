package lint_test

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/files/lint"
)

func TestFixRestoresPrefixesAndUndoesEscapes(t *testing.T) {
	right := strings.NewReplacer(
		`xmlns:x="urn:example"`, `xmlns:g="urn:3gpp:ns:mcpttGroupInfo:1.0"`,
		"</cp:actions>", "<g:allow-imminent-peril-call>true</g:allow-imminent-peril-call></cp:actions>",
		"</cp:ruleset>", `</cp:ruleset><g:preferred-voice-encodings><g:encoding name="AMR"/></g:preferred-voice-encodings>`,
	).Replace(group(`<entry uri="sip:bob@example.org"><g:user-priority>3</g:user-priority></entry>`, bob))
	written := strings.NewReplacer("<g:", "<", "</g:", "</", "sip:bob@", "sip%3Abob%40").Replace(right)
	if fixed, _, err := lint.Fix([]byte(written)); err != nil || string(fixed) != right {
		t.Errorf("got %s, %v\nwant %s", fixed, err, right)
	}
}
