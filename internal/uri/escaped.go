package uri

import "strings"

// Unescaped returns the ID that s stands for if its delimiters are percent-escaped,
// as in sip%3Aann%40example.org. It returns any other text as it is, so an ID that
// is valid as written never changes its meaning.
func Unescaped(s string) string {
	if !strings.Contains(s, "%") || Check(s) == nil {
		return s
	}
	if plain := unescape(s); Check(plain) == nil {
		return plain
	}
	return s
}

// EscapedForms returns what Canonical makes of a canonical ID whose delimiters
// are escaped: all of them, or the @ alone. For any other text it returns none.
func EscapedForms(canonical string) []string {
	if Check(canonical) != nil {
		return nil
	}
	forms := []string{Canonical(escape(canonical, ":@"))}
	if strings.Contains(canonical, "@") {
		forms = append(forms, Canonical(escape(canonical, "@")))
	}
	return forms
}
