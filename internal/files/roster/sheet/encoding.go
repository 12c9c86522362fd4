package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// otherCodePage is what Cyrillic, Greek or Chinese becomes when taken for
// Windows-1252: no Western word has four accents or signs in a row.
var otherCodePage = regexp.MustCompile(`\x{fffd}|[^\x00-\x7f\x{a0}]{4}`)

func partlyUTF8(line string) bool {
	return strings.ContainsFunc(line, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError })
}

// decode returns a file's text, and the first line that had to be taken for Windows-1252, or 0.
func decode(data []byte) (text string, legacyLine int, err error) {
	if wide := wideEncoding(data); wide != nil {
		if data, err = wide.NewDecoder().Bytes(data); err != nil || bytes.ContainsRune(data, utf8.RuneError) {
			return "", 0, errors.New("the file is cut short or damaged; save it again as CSV UTF-8")
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", 0, errors.New("this is not text; save the roster as CSV UTF-8 or xlsx")
	}
	// DOS tools end a file with Ctrl-Z.
	text = strings.TrimSuffix(strings.TrimLeft(string(data), byteOrderMark), "\x1a")
	if utf8.ValidString(text) {
		return text, 0, nil
	}
	// Line by line, because a file may have been joined from two.
	var out strings.Builder
	number := 0
	for line := range strings.Lines(text) {
		number++
		if utf8.ValidString(line) {
			out.WriteString(line)
			continue
		}
		if legacyLine == 0 {
			legacyLine = number
		}
		western, err := charmap.Windows1252.NewDecoder().String(line)
		if err != nil || otherCodePage.MatchString(western) || partlyUTF8(line) {
			return "", 0, fmt.Errorf("line %d is in neither UTF-8, UTF-16 nor Windows-1252; save the file as CSV UTF-8", number)
		}
		out.WriteString(western)
	}
	return out.String(), legacyLine, nil
}

// wideEncoding knows UTF-16 and UTF-32 by their marks, or by the zeros in a first ASCII letter.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch start := string(data[:4]); {
	case start == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case start[:2] == "\xff\xfe", start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case start[:2] == "\xfe\xff", start[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
