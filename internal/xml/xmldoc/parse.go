package xmldoc

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"
)

// Limits bound what the parser accepts. Zero means no limit.
type Limits struct {
	Depth      int // levels of elements
	Attributes int // on one element, namespace declarations included
	Nodes      int // elements and attributes in all, which determine the memory used
}

// maxNamespaceBytes keeps a name cheap to compare: a short prefix can stand for it any number of times.
const maxNamespaceBytes = 512

// Parse checks and indexes a document. Its errors are of type *Error.
func Parse(text string, limits Limits) (*Document, error) {
	p := newParser(text, limits, nil)
	p.skip(byteOrderMark)
	// The declaration comes first, because it names the cause of bad bytes.
	if err := p.declaration(); err != nil {
		return nil, err
	}
	if err := checkCharacters(text); err != nil {
		return nil, err
	}
	if err := p.misc(); err != nil {
		return nil, err
	}
	switch {
	case p.rest() == "":
		return nil, p.malformed("the document is empty: it needs a root element")
	case !p.at("<"):
		return nil, p.malformed("text before the root element")
	}
	root, err := p.element()
	if err != nil {
		return nil, err
	}
	if err := p.misc(); err != nil {
		return nil, err
	}
	if p.rest() != "" {
		return nil, p.malformed("content after the root element")
	}
	return &Document{text: text, root: root}, nil
}

// ParseFragment checks that text is one balanced element that could stand
// inside parent, or as the root if parent is the zero Element. It returns the
// element's name, and its bytes without the white space around them.
func ParseFragment(text string, parent Element, limits Limits) (name Name, fragment string, err error) {
	if err := checkCharacters(text); err != nil {
		return Name{}, "", err
	}
	p := newParser(text, limits, nil)
	if parent != (Element{}) {
		p = newParser(text, limits, parent.Path())
	}
	p.skip(byteOrderMark)
	p.skipSpace()
	if !p.at("<") || p.at("<?") || p.at("<!") {
		return Name{}, "", p.malformed("expected one element, with nothing before it")
	}
	element, err := p.element()
	if err != nil {
		return Name{}, "", err
	}
	p.skipSpace()
	if p.rest() != "" {
		return Name{}, "", p.malformed("expected one element, with nothing after it")
	}
	return element.name, text[element.offset : element.offset+element.size], nil
}

// checkCharacters requires UTF-8 that holds only XML's characters.
func checkCharacters(text string) error {
	if len(text) > math.MaxInt32 {
		return errorAt(text, 0, OverLimit, "the text is over the limit of 2 GiB")
	}
	if strings.HasPrefix(text, "<\x00") || strings.HasPrefix(text, "\x00") && strings.HasPrefix(strings.TrimLeft(text, "\x00"), "<") {
		return errorAt(text, 0, NotUTF8, "the text is UTF-16 or UTF-32; save it as UTF-8")
	}
	for i := 0; i < len(text); {
		if c := text[i]; ' ' <= c && c < utf8.RuneSelf {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size == 1 {
			return errorAt(text, i, NotUTF8, fmt.Sprintf("the byte 0x%02X is not UTF-8; save the text as UTF-8", text[i]))
		}
		if !isChar(r) {
			return errorAt(text, i, Malformed, fmt.Sprintf("XML does not allow the character %U", r))
		}
		i += size
	}
	return nil
}

// xmlDeclaration is the production XMLDecl (XML 1.0 §2.8).
var xmlDeclaration = regexp.MustCompile(strings.NewReplacer(`\s`, `[ \t\r\n]`).Replace(
	`^<\?xml\s+version\s*=\s*(?:"1\.\d+"|'1\.\d+')` +
		`(?:\s+encoding\s*=\s*(?:"([A-Za-z][\w.-]*)"|'([A-Za-z][\w.-]*)'))?` +
		`(?:\s+standalone\s*=\s*(?:"(?:yes|no)"|'(?:yes|no)'))?\s*\?>`))

func (p *parser) declaration() error {
	rest, ok := strings.CutPrefix(p.rest(), "<?xml")
	if !ok || rest == "" || !isSpace(rest[0]) {
		return nil
	}
	match := xmlDeclaration.FindStringSubmatch(p.rest())
	if match == nil {
		return p.malformed(`the XML declaration must read <?xml version="1.0" encoding="UTF-8"?>`)
	}
	if encoding := match[1] + match[2]; encoding != "" && !strings.EqualFold(encoding, "UTF-8") {
		return errorAt(p.text, p.pos, NotUTF8, fmt.Sprintf("the document declares the encoding %.40s; save it as UTF-8", encoding))
	}
	p.pos += len(match[0])
	return nil
}

// misc skips what may stand around the root element.
func (p *parser) misc() error {
	for {
		var err error
		p.skipSpace()
		switch {
		case p.at("<!--"):
			err = p.comment()
		case p.at("<?"):
			err = p.instruction()
		case p.at("<!DOCTYPE"):
			err = p.malformed("a DOCTYPE is not allowed")
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
}
