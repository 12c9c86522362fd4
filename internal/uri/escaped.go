package uri

import (
	"strings"

	"github.com/mcx-gms/gms/internal/uri/canonical"
)

// Unescaped returns the ID that s stands for if its delimiters are percent-escaped,
// as in sip%3Aann%40example.org. It returns any other text as it is, so an ID that
// is valid as written never changes its meaning.
func Unescaped(s string) string {
	if !strings.Contains(s, "%") || Check(s) == nil {
		return s
	}
	if plain := canonical.Unescape(s); Check(plain) == nil {
		return plain
	}
	return s
}

// EscapedForms returns what Canonical makes of a canonical ID whose delimiters
// are escaped: all of them, or the @ alone. For any other text it returns none.
func EscapedForms(id string) []string {
	if Check(id) != nil {
		return nil
	}
	forms := []string{Canonical(canonical.Escape(id, ":@"))}
	if strings.Contains(id, "@") {
		forms = append(forms, Canonical(canonical.Escape(id, "@")))
	}
	return forms
}
