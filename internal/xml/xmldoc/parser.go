package xmldoc

import (
	"fmt"
	"slices"
	"strings"
)

// parser reads elements and their content. The text's characters are already checked.
type parser struct {
	text   string
	pos    int
	limits Limits
	depth  int
	nodes  int
	// copies keeps the index from pointing into text, which would keep each
	// version of a document alive for as long as an element first read from it.
	copies bool

	scope    map[string]string // namespace by prefix
	shadowed []binding         // what the open elements' declarations replaced
	siblings []child           // children so far of all the open elements
	attrs    []attr            // of the start tag being read
}

type binding struct{ prefix, namespace string }

// newParser returns a parser for content below ancestors.
func newParser(text string, limits Limits, ancestors []Element) *parser {
	p := &parser{text: text, limits: limits, depth: len(ancestors), scope: map[string]string{}}
	if p.depth > 0 {
		p.scope = ancestors[p.depth-1].Namespaces()
	}
	p.scope["xml"] = XMLNamespace
	return p
}

func (p *parser) rest() string     { return p.text[p.pos:] }
func (p *parser) at(s string) bool { return strings.HasPrefix(p.rest(), s) }

// keep returns a part of the text in the form that the index may hold.
func (p *parser) keep(s string) string {
	if p.copies {
		return strings.Clone(s)
	}
	return s
}

func (p *parser) skip(s string) bool {
	found := p.at(s)
	if found {
		p.pos += len(s)
	}
	return found
}

func (p *parser) skipSpace() bool {
	start := p.pos
	for p.pos < len(p.text) && isSpace(p.text[p.pos]) {
		p.pos++
	}
	return p.pos > start
}

func (p *parser) qName() (prefix, local string) {
	prefix, local, rest := CutQName(p.rest())
	p.pos = len(p.text) - len(rest)
	return prefix, local
}

func (p *parser) malformed(message string) error { return p.malformedAt(p.pos, message) }

func (p *parser) malformedAt(offset int, message string) error {
	return errorAt(p.text, offset, Malformed, message)
}

// element reads the element at the current "<". Its offset is absolute.
func (p *parser) element() (child, error) {
	start, outerScope := p.pos, len(p.shadowed)
	p.depth++
	if p.limits.Depth > 0 && p.depth > p.limits.Depth {
		return child{}, errorAt(p.text, start, OverLimit, fmt.Sprintf("elements are nested deeper than the limit of %d levels", p.limits.Depth))
	}
	n, tag, err := p.startTag()
	if err != nil {
		return child{}, err
	}
	p.nodes += 1 + len(n.attrs)
	if p.limits.Nodes > 0 && p.nodes > p.limits.Nodes {
		return child{}, errorAt(p.text, start, OverLimit, fmt.Sprintf("there are more than the limit of %d elements and attributes", p.limits.Nodes))
	}
	if p.text[p.pos-2] != '/' {
		if n.children, err = p.content(start); err != nil {
			return child{}, err
		}
		endTag := p.pos
		if p.skip("</") && p.skip(tag) {
			p.skipSpace()
		}
		if p.pos <= endTag+len("</") || !p.skip(">") {
			line, _ := Position(p.text, start)
			return child{}, p.malformedAt(endTag, fmt.Sprintf("expected </%.80s> to close the element of line %d", tag, line))
		}
		n.endTag = int32(p.pos - endTag)
	}
	n.size = int32(p.pos - start)
	n.recount()
	for _, b := range slices.Backward(p.shadowed[outerScope:]) {
		p.scope[b.prefix] = b.namespace
	}
	p.shadowed = p.shadowed[:outerScope]
	p.depth--
	return child{n, int32(start)}, nil
}

// recount updates the fields that are derived from the node's children.
func (n *node) recount() {
	n.values = nil
	if len(n.children) >= fewestIndexedChildren {
		n.values = &valueIndex{}
	}
	n.count, n.depth, n.mostAttrs = int32(1+len(n.attrs)), 1, int32(len(n.attrs))
	for _, c := range n.children {
		n.count, n.depth, n.mostAttrs = n.count+c.count, max(n.depth, 1+c.depth), max(n.mostAttrs, c.mostAttrs)
	}
}

// content reads up to an end tag or the end of the text. The children's
// offsets are relative to base.
func (p *parser) content(base int) ([]child, error) {
	first := len(p.siblings)
	for p.pos < len(p.text) && !p.at("</") {
		var err error
		switch {
		case p.text[p.pos] != '<':
			err = p.characters()
		case p.at("<!--"):
			err = p.comment()
		case p.at("<![CDATA["):
			err = p.skipPast("]]>", "the CDATA section")
		case p.at("<?"):
			err = p.instruction()
		default:
			var c child
			c, err = p.element()
			p.siblings = append(p.siblings, child{c.node, c.offset - int32(base)})
		}
		if err != nil {
			return nil, err
		}
	}
	children := append([]child(nil), p.siblings[first:]...)
	p.siblings = p.siblings[:first]
	return children, nil
}

func (p *parser) characters() error {
	for ; p.pos < len(p.text); p.pos++ {
		switch p.text[p.pos] {
		case '<':
			return nil
		case '&':
			if _, _, err := reference(p.rest()); err != nil {
				return p.malformed(err.Error())
			}
		case ']':
			if p.at("]]>") {
				return p.malformed("]]> in text must be written ]]&gt;")
			}
		}
	}
	return nil
}

func (p *parser) skipPast(end, what string) error {
	i := strings.Index(p.rest(), end)
	if i < 0 {
		return p.malformed(what + " is never closed")
	}
	p.pos += i + len(end)
	return nil
}

func (p *parser) comment() error {
	p.skip("<!--")
	if err := p.skipPast("--", "the comment"); err != nil {
		return err
	}
	if !p.skip(">") {
		return p.malformed("a comment may not hold --")
	}
	return nil
}

func (p *parser) instruction() error {
	start := p.pos
	p.skip("<?")
	prefix, target := p.qName()
	if strings.EqualFold(target, "xml") {
		return p.malformedAt(start, `the XML declaration must be the very first thing, as <?xml version="1.0"?>`)
	}
	if prefix != "" || target == "" || !p.at("?>") && !p.skipSpace() {
		return p.malformedAt(start, "the processing instruction has no valid target")
	}
	return p.skipPast("?>", "the processing instruction")
}
