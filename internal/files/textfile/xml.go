package textfile

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Error says where a file cannot be decoded, and what to do about it.
type Error struct {
	Line, Column int
	Message      string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

const byteOrderMark = "\uFEFF"

var declaration = regexp.MustCompile(`^\x{FEFF}?\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']`)

// XML returns a file as UTF-8. UTF-8 comes back byte for byte. Anything else keeps its lines,
// and its declaration then names UTF-8. A failure is an *Error.
func XML(data []byte) (text string, err error) {
	if wide, name := wideEncoding(data); wide != nil {
		return decode(data, wide, name)
	}
	text = string(data)
	name := ""
	if m := declaration.FindStringSubmatch(text); m != nil {
		name = m[1]
	}
	// A byte-order mark overrides the declaration (RFC 7303 §3.2). A declaration that
	// can be read as single bytes is not in UTF-16, whatever it says.
	if name == "" || strings.HasPrefix(strings.ToUpper(name), "UTF") || strings.HasPrefix(text, byteOrderMark) {
		if at := firstInvalid(text); at >= 0 {
			return "", errorAt(text, at, fmt.Sprintf(`byte 0x%02X is not UTF-8; save the file as UTF-8, or name its encoding `+
				`in the first line, like <?xml version="1.0" encoding="windows-1252"?>`, text[at]))
		}
		return declareUTF8(text), nil
	}
	// The WHATWG index first: files that say ISO-8859-1 hold the quotes and the euro sign of Windows-1252.
	legacy, _ := htmlindex.Get(name)
	if legacy == nil || legacy == encoding.Replacement {
		legacy, _ = ianaindex.IANA.Encoding(name)
	}
	if legacy == nil {
		return "", errorAt(text, 0, fmt.Sprintf("the encoding %q is unknown; save the file as UTF-8, and declare that", name))
	}
	return decode(data, legacy, name)
}

// wideEncoding recognises UTF-32 and UTF-16 by a byte-order mark, or by the zeros around the first character (XML 1.0 appendix F).
func wideEncoding(data []byte) (encoding.Encoding, string) {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case len(data) < 4:
		return nil, ""
	case starts("\x00\x00\xFE\xFF"), starts("\x00\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "UTF-32"
	case starts("\xFF\xFE\x00\x00"), string(data[1:4]) == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case starts("\xFE\xFF"), data[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	case starts("\xFF\xFE"), data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

func decode(data []byte, from encoding.Encoding, name string) (string, error) {
	text, err := from.NewDecoder().String(string(data))
	at := strings.IndexRune(text, utf8.RuneError)
	// Decoders write U+FFFD for what they cannot read, but a file may also hold that character.
	if at >= 0 && holdsReplacements(data, text, from) {
		at = -1
	}
	if err != nil || at >= 0 {
		return "", errorAt(text, max(at, 0), fmt.Sprintf("the bytes here are not %s; save the file again as UTF-8, and declare that", name))
	}
	return declareUTF8(text), nil
}

func holdsReplacements(data []byte, text string, in encoding.Encoding) bool {
	one, err := in.NewEncoder().String("\uFFFD")
	if err != nil {
		return false
	}
	two, _ := in.NewEncoder().String("\uFFFD\uFFFD") // the difference leaves out a byte-order mark
	return bytes.Count(data, []byte(two[len(one):])) >= strings.Count(text, "\uFFFD")
}

func declareUTF8(text string) string {
	m := declaration.FindStringSubmatchIndex(text)
	if m == nil || strings.EqualFold(text[m[2]:m[3]], "UTF-8") {
		return text
	}
	return text[:m[2]] + "UTF-8" + text[m[3]:]
}

func firstInvalid(text string) int {
	for at, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[at:], "\uFFFD") {
			return at
		}
	}
	return -1
}

func errorAt(text string, at int, message string) *Error {
	line, column := xmldoc.Position(text, at)
	return &Error{Line: line, Column: column, Message: message}
}
