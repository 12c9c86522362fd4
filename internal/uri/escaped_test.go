package uri_test

import (
	"testing"

	"github.com/mcx-gms/gms/internal/uri"
)

func TestOnlyAnIDThatIsInvalidAsWrittenIsUnescaped(t *testing.T) {
	for written, want := range map[string]string{
		"sip%3AAnn%40example.org":        "sip:Ann@example.org",
		"sip%3aann@example.org":          "sip:ann@example.org",
		"sip:Ann%40example.org":          "sip:Ann@example.org",
		"tel%3A%2B1555":                  "tel:+1555",
		"sip%3Aa%2540b%40example.org":    "sip:a%40b@example.org",
		"sip:a%40b@example.org":          "sip:a%40b@example.org",
		"mailto%3Aann%40example.org":     "mailto%3Aann%40example.org",
		"sip%253Aann%2540example.org":    "sip%253Aann%2540example.org",
		"sip%3Aann%22%3E%40example.org%": "sip%3Aann%22%3E%40example.org%",
	} {
		if got := uri.Unescaped(written); got != want {
			t.Errorf("%s: got %s, want %s", written, got, want)
		}
	}
}
