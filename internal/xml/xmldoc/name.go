package xmldoc

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// XMLNamespace is the namespace that the prefix xml is always bound to.
const XMLNamespace = "http://www.w3.org/XML/1998/namespace"

const xmlnsNamespace = "http://www.w3.org/2000/xmlns/"

// Name is an expanded name: prefixes mean nothing.
type Name struct {
	Space, Local string
}

// nameStart is NameStartChar beyond ASCII (XML 1.0 §2.3).
var nameStart = &unicode.RangeTable{
	R16: []unicode.Range16{
		{Lo: 0xC0, Hi: 0xD6, Stride: 1}, {Lo: 0xD8, Hi: 0xF6, Stride: 1},
		{Lo: 0xF8, Hi: 0x2FF, Stride: 1}, {Lo: 0x370, Hi: 0x37D, Stride: 1},
		{Lo: 0x37F, Hi: 0x1FFF, Stride: 1}, {Lo: 0x200C, Hi: 0x200D, Stride: 1},
		{Lo: 0x2070, Hi: 0x218F, Stride: 1}, {Lo: 0x2C00, Hi: 0x2FEF, Stride: 1},
		{Lo: 0x3001, Hi: 0xD7FF, Stride: 1}, {Lo: 0xF900, Hi: 0xFDCF, Stride: 1},
		{Lo: 0xFDF0, Hi: 0xFFFD, Stride: 1},
	},
	R32: []unicode.Range32{{Lo: 0x10000, Hi: 0xEFFFF, Stride: 1}},
}

func startsName(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z' || r == '_'
	}
	return unicode.Is(nameStart, r)
}

func continuesName(r rune) bool {
	return startsName(r) || r == '-' || r == '.' || '0' <= r && r <= '9' ||
		r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

func ncNameLen(s string) int {
	for i, r := range s {
		if !continuesName(r) || i == 0 && !startsName(r) {
			return i
		}
	}
	return len(s)
}

// IsNCName reports whether s is an XML name without a colon.
func IsNCName(s string) bool { return s != "" && ncNameLen(s) == len(s) }

// CutQName splits the qualified name that s starts with from what follows it.
// If s starts with no name, local is empty.
func CutQName(s string) (prefix, local, rest string) {
	n := ncNameLen(s)
	if after, ok := strings.CutPrefix(s[n:], ":"); ok && n > 0 {
		if m := ncNameLen(after); m > 0 {
			return s[:n], after[:m], after[m:]
		}
	}
	return "", s[:n], s[n:]
}
