package xmlpatch

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Diff returns the operations that make before equal to after as canonical XML
// with comments, or "" if it is already. They have no prefix, and rely on no
// namespace declaration around them but a default one for their own names.
//
// It fails only if the comments or processing instructions outside the root differ.
func Diff(before, after *xmldoc.Document) (ops string, ok bool) {
	if !slices.Equal(outsideRoot(before), outsideRoot(after)) {
		return "", false
	}
	outer := &scope{bindings: map[string]string{"xml": xmldoc.XMLNamespace}}
	if equal(before.Root(), after.Root(), outer) {
		return "", true
	}
	var p patch
	p.element("*", before.Root(), after.Root(), outer)
	return string(p), true
}

// element patches the element at sel, or replaces it where that is shorter.
func (p *patch) element(sel string, before, after xmldoc.Element, outer *scope) {
	start := len(*p)
	inner, patchable := outer.enterBoth(before, after)
	if patchable {
		p.attributes(sel, before, after)
		p.content(sel, contentOf(before), contentOf(after), inner)
		if len(*p)-start <= len(after.String()) {
			return
		}
	}
	var whole patch
	whole.write("replace", sel, "", outer.portable(after))
	if !patchable || len(whole) < len(*p)-start {
		*p = append((*p)[:start], whole...)
	}
}

func (p *patch) attributes(sel string, before, after xmldoc.Element) {
	if before.StartTag() == after.StartTag() {
		return
	}
	was, is := attributesOf(before), attributesOf(after)
	// Removals go first: an attribute may come back under another prefix.
	for _, name := range slices.Sorted(maps.Keys(was)) {
		if _, kept := is[name]; !kept {
			p.write("remove", sel+"/@"+name, was[name].declaration(name), "")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(is)) {
		a := is[name]
		if old, existed := was[name]; !existed {
			p.write("add", sel, ` type="@`+name+`"`+a.declaration(name), xmldoc.Escape(a.value))
		} else if old != a {
			p.write("replace", sel+"/@"+name, a.declaration(name), xmldoc.Escape(a.value))
		}
	}
}

// cursor walks an element's content from first node to last. The nodes behind it
// are patched already, so positions in selectors count the new content.
type cursor struct {
	*patch
	parent string
	scope  *scope
	passed [kinds]int
}

// next selects the first node of a kind that the cursor has not passed.
func (c *cursor) next(k kind) string {
	return c.parent + "/" + k.test() + "[" + strconv.Itoa(c.passed[k]+1) + "]"
}

func (p *patch) content(sel string, before, after []node, inner *scope) {
	c := cursor{patch: p, parent: sel, scope: inner}
	var i, j int
	for _, m := range align(before, after) {
		c.rewrite(before[i:m.before+1], after[j:m.after+1])
		was, is := before[m.before], after[m.after]
		if was.markup != is.markup {
			p.element(c.next(elementKind), was.element, is.element, inner)
		}
		c.passed[is.kind]++
		i, j = m.before+1, m.after+1
	}
}

// rewrite turns one run of nodes into another. Each ends with a node that
// stays. No operation leaves two text nodes adjacent, so no receiver has to merge them.
func (c *cursor) rewrite(before, after []node) {
	var added strings.Builder
	was, is := before[0].lead, after[0].lead
	switch {
	case was == is:
	case was == "":
		added.WriteString(escapeText(is))
	case is == "":
		c.write("remove", c.next(textKind), "", "")
	default:
		c.write("replace", c.next(textKind), "", escapeText(is))
	}
	if was != "" && is != "" {
		c.passed[textKind]++
	}
	for i, n := range before[:len(before)-1] {
		c.remove(n.kind, before[i+1].lead)
	}

	parent, position := c.parent, ""
	if stays := after[len(after)-1].kind; stays != endKind && (len(after) > 1 || added.Len() > 0) {
		parent, position = c.next(stays), ` pos="before"`
	}
	if added.Len() > 0 {
		c.passed[textKind]++
	}
	for i, n := range after[:len(after)-1] {
		c.passed[n.kind]++
		if n.kind == elementKind {
			added.WriteString(c.scope.portable(n.element))
		} else {
			added.WriteString(n.markup)
		}
		if text := after[i+1].lead; text != "" {
			added.WriteString(escapeText(text))
			c.passed[textKind]++
		}
	}
	if added.Len() > 0 {
		c.write("add", parent, position, added.String())
	}
}

// remove takes out the next node, and the text that follows it.
func (c *cursor) remove(k kind, following string) {
	var space string
	if xmldoc.Trim(following) != "" {
		c.write("remove", c.next(textKind), "", "")
	} else if following != "" {
		space = ` ws="after"`
	}
	c.write("remove", c.next(k), space, "")
}

// patch is a sequence of operations.
type patch []byte

func (p *patch) write(operation, sel, attributes, content string) {
	*p = append(*p, "<"+operation+` sel="`+sel+`"`+attributes...)
	if content == "" {
		*p = append(*p, "/>"...)
	} else {
		*p = append(*p, ">"+content+"</"+operation+">"...)
	}
}

var textEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")

func escapeText(text string) string { return textEscapes.Replace(text) }
