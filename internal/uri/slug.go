package uri

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Slug turns a name into the user part of a SIP URI: "Fire Main" becomes fire-main.
// Latin letters lose their accents, and other scripts are kept. It is "" if the name has no letter or digit.
func Slug(name string) string {
	var kept []rune
	for _, c := range norm.NFD.String(strings.ToLower(name)) {
		isAccent := unicode.IsMark(c) && len(kept) > 0 && unicode.Is(unicode.Latin, kept[len(kept)-1])
		if !isAccent {
			kept = append(kept, c)
		}
	}
	words := strings.FieldsFunc(norm.NFC.String(string(kept)), func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !unicode.IsMark(c)
	})
	return strings.Join(words, "-")
}
