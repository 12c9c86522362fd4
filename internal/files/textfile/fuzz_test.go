package textfile_test

import (
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/mcx-gms/gms/internal/files/textfile"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// FuzzXML requires UTF-8 or an error with a position, that a well-formed document is left
// as it is, and that the same document in UTF-16 or UTF-32 reads the same.
func FuzzXML(f *testing.F) {
	for _, text := range []string{
		"<a/>", "\uFEFF" + document("UTF-8", "Zoë 🚒 \uFFFD"), document("utf-16", ""), document("ISO-8859-1", "Zo\xEB \x80"),
		document("Shift_JIS", "\x8f\xc1\x96\x68"), document("GB18030", "\x84\x31\xa4\x37"), document("ISO-2022-JP", "\x1b$B>CKI\x1b(B"),
		document("IBM037", ""), document("Klingon", ""), "\xFF\xFE<\x00a\x00/\x00>\x00", "\x00<\xD8\x00\x00/", "\x00\x00\x00<\x00\x11\x00\x00",
	} {
		f.Add([]byte(text))
	}
	wide := []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.BigEndian, utf32.UseBOM), utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := textfile.XML(data)
		if _, malformed := xmldoc.Parse(string(data), xmldoc.Limits{}); malformed == nil && text != string(data) {
			t.Fatalf("the well-formed %q became %q, %v", data, text, err)
		}
		if err != nil {
			if refused, ok := errors.AsType[*textfile.Error](err); !ok || refused.Line < 1 || refused.Column < 1 {
				t.Fatalf("%q: the error has no position: %v", data, err)
			}
			return
		}
		if !utf8.ValidString(text) {
			t.Fatalf("%q became %q, which is not UTF-8", data, text)
		}
		if _, err := xmldoc.Parse(text, xmldoc.Limits{}); err != nil {
			return
		}
		text = strings.TrimPrefix(text, "\uFEFF")
		for _, as := range wide {
			saved, err := as.NewEncoder().Bytes([]byte(text))
			if err != nil {
				t.Fatal(err)
			}
			if again, err := textfile.XML(saved); err != nil || again != text {
				t.Fatalf("%q as %v reads as %q, %v", text, as, again, err)
			}
		}
	})
}
