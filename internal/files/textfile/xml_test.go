package textfile_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/mcx-gms/gms/internal/files/textfile"
)

func document(declared, name string) string {
	return "<?xml version='1.0' encoding='" + declared + "'?>\r\n<a>" + name + "</a>\n"
}

func TestOtherEncodingsBecomeUTF8(t *testing.T) {
	for _, c := range []struct {
		declared, name string
		as             encoding.Encoding
	}{
		{"UTF-16", "Zoë 🚒 \uFFFD", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"UTF-8", "Zoë", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"UTF-16LE", "Zoë", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"UTF-16BE", "Zoë", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"UTF-32", "Zoë", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
		{"UTF-32", "Zoë", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"utf-16", "Zoë", unicode.UTF8},
		{"ISO-8859-1", "Zoë €", charmap.Windows1252},
		{"Shift_JIS", "消防", japanese.ShiftJIS},
	} {
		data, err := c.as.NewEncoder().Bytes([]byte(document(c.declared, c.name)))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := textfile.XML(data); err != nil || got != document("UTF-8", c.name) {
			t.Errorf("%s as %v: got %q, %v", c.declared, c.as, got, err)
		}
	}
}

func TestUTF8IsKeptByteForByte(t *testing.T) {
	for _, text := range []string{"", "<a/>", document("utf-8", "Zoë"), "\uFEFF" + document("UTF-8", "\uFFFD")} {
		if got, err := textfile.XML([]byte(text)); err != nil || got != text {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestUndecodableBytesNameTheLineAndTheCure(t *testing.T) {
	for text, want := range map[string]string{
		"<a>\n\nZo\xEB</a>":                "line 3: byte 0xEB is not UTF-8; save the file as UTF-8",
		document("Klingon", ""):            `line 1: the encoding "Klingon" is unknown`,
		document("Shift_JIS", "\x81\x20"):  "line 2: the bytes here are not Shift_JIS",
		"\xFF\xFE<\x00\n\x00\x00\xD8a\x00": "line 2: the bytes here are not UTF-16",
	} {
		if _, err := textfile.XML([]byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
