package xmldoc

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Space holds XML's four white space characters.
const Space = " \t\r\n"

const byteOrderMark = "\uFEFF"

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// Trim removes XML white space from both ends of s.
func Trim(s string) string {
	for s != "" && isSpace(s[0]) {
		s = s[1:]
	}
	for s != "" && isSpace(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return s
}

// isChar is the production Char (XML 1.0 §2.2).
func isChar(r rune) bool {
	if r < ' ' {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return utf8.ValidRune(r) && r != 0xFFFE && r != 0xFFFF
}

// Escape makes s safe as character data and as an attribute value in double
// quotes. What XML cannot hold at all becomes U+FFFD.
func Escape(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '&':
			out.WriteString("&amp;")
		case r == '<':
			out.WriteString("&lt;")
		case r == '>':
			out.WriteString("&gt;")
		case r == '"':
			out.WriteString("&quot;")
		case !isChar(r):
			out.WriteRune(utf8.RuneError)
		case r < ' ':
			fmt.Fprintf(&out, "&#%d;", r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

var predefinedEntities = map[string]rune{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}

// reference resolves the reference that s starts with, and gives its size.
func reference(s string) (r rune, size int, err error) {
	name, _, closed := strings.Cut(s[1:], ";")
	digits, numeric := strings.CutPrefix(name, "#")
	if !closed || !numeric && !IsNCName(name) {
		return 0, 0, errors.New("a bare & must be written &amp;")
	}
	if !numeric {
		r = predefinedEntities[name]
		if r == 0 {
			return 0, 0, fmt.Errorf("the entity &%.40s; is not defined; write the character itself", name)
		}
		return r, len(name) + 2, nil
	}
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	code, err := strconv.ParseUint(digits, base, 21)
	if err != nil || !isChar(rune(code)) {
		return 0, 0, fmt.Errorf("&%.40s; is not a character that XML allows", name)
	}
	return rune(code), len(name) + 2, nil
}

// ParseAttValue returns the value of a quoted attribute literal (XML 1.0 §3.3.3).
func ParseAttValue(literal string) (string, error) {
	if err := checkCharacters(literal); err != nil {
		return "", err
	}
	value, size, err := attValue(literal)
	if err == nil && size < len(literal) {
		err = errors.New("text follows the closing quote")
	}
	return value, err
}

// attValue reads the attribute literal that s starts with.
func attValue(s string) (value string, size int, err error) {
	if s == "" || s[0] != '"' && s[0] != '\'' {
		return "", 0, errors.New("an attribute value must be in quotes")
	}
	value, _, closed := strings.Cut(s[1:], s[:1])
	if !closed {
		return "", 0, errors.New("the attribute value has no closing quote")
	}
	size = len(value) + 2
	if !strings.ContainsAny(value, "<&\t\r\n") {
		return value, size, nil
	}
	if strings.Contains(value, "<") {
		return "", 0, errors.New("a < in an attribute value must be written &lt;")
	}
	value, err = resolveReferences(attributeSpace.Replace(value))
	return value, size, err
}

var (
	attributeSpace = strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ", "\t", " ")
	lineEnds       = strings.NewReplacer("\r\n", "\n", "\r", "\n")
)

func resolveReferences(s string) (string, error) {
	var out strings.Builder
	for {
		i := strings.IndexByte(s, '&')
		if i < 0 {
			return out.String() + s, nil
		}
		r, size, err := reference(s[i:])
		if err != nil {
			return "", err
		}
		out.WriteString(s[:i])
		out.WriteRune(r)
		s = s[i+size:]
	}
}

// cutGapToken splits the first run of text, comment, CDATA section or
// processing instruction from a well-formed gap.
func cutGapToken(gap string) (token, rest string) {
	for _, marks := range [...][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}} {
		if inside, ok := strings.CutPrefix(gap, marks[0]); ok {
			end := len(marks[0]) + strings.Index(inside, marks[1]) + len(marks[1])
			return gap[:end], gap[end:]
		}
	}
	if end := strings.IndexByte(gap, '<'); end >= 0 {
		return gap[:end], gap[end:]
	}
	return gap, ""
}

// characterData returns the text that a well-formed gap stands for.
func characterData(gap string) string {
	if !strings.ContainsAny(gap, "<&\r") {
		return gap
	}
	var out strings.Builder
	for rest := lineEnds.Replace(gap); rest != ""; {
		var token string
		token, rest = cutGapToken(rest)
		if data, ok := strings.CutPrefix(token, "<![CDATA["); ok {
			out.WriteString(strings.TrimSuffix(data, "]]>"))
		} else if token[0] != '<' {
			text, _ := resolveReferences(token) // the parser has checked them
			out.WriteString(text)
		}
	}
	return out.String()
}
