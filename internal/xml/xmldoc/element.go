package xmldoc

import (
	"iter"
	"sort"
	"strings"
)

// Element is one element of one Document. Two are equal when they are the same
// element of the same document.
type Element struct {
	doc   *Document
	node  *node
	start int
}

// Attribute is an attribute of an Element.
type Attribute struct {
	Name Name
	// Value has its references resolved and its white space normalised.
	Value string
	// Literal is the value as stored, with its quotes.
	Literal string
	// Start and End are the offsets of name="value" in the document.
	Start, End int
}

// Name returns the element's expanded name.
func (e Element) Name() Name { return e.node.name }

// Tag returns the element's name as written, with its prefix.
func (e Element) Tag() string {
	tag := e.doc.text[e.start+1:]
	return tag[:strings.IndexAny(tag, Space+"/>")]
}

// StartTag returns the stored bytes of the start tag, or of the whole element if it is self-closed.
func (e Element) StartTag() string { return e.doc.text[e.start:e.contentStart()] }

// String returns the element's stored bytes.
func (e Element) String() string { return e.doc.text[e.start:e.End()] }

// Start returns the offset of the element's first byte.
func (e Element) Start() int { return e.start }

// End returns the offset just past the element's last byte.
func (e Element) End() int { return e.start + int(e.node.size) }

func (e Element) contentStart() int { return e.start + int(e.node.startTag) }
func (e Element) contentEnd() int   { return e.End() - int(e.node.endTag) }
func (e Element) selfClosed() bool  { return e.node.endTag == 0 }

// Len returns the number of child elements.
func (e Element) Len() int { return len(e.node.children) }

// Child returns child element i, counted from 0.
func (e Element) Child(i int) Element {
	c := e.node.children[i]
	return Element{doc: e.doc, node: c.node, start: e.start + int(c.offset)}
}

// Children yields the child elements in order.
func (e Element) Children() iter.Seq[Element] {
	return func(yield func(Element) bool) {
		for i := range e.node.children {
			if !yield(e.Child(i)) {
				return
			}
		}
	}
}

// All yields the child elements of one name.
func (e Element) All(name Name) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		for i, c := range e.node.children {
			if c.name == name && !yield(e.Child(i)) {
				return
			}
		}
	}
}

// First returns the first child element of a name.
func (e Element) First(name Name) (Element, bool) {
	for c := range e.All(name) {
		return c, true
	}
	return Element{}, false
}

// firstEndingAfter returns the index of the first child that ends after offset.
func (e Element) firstEndingAfter(offset int) int {
	return sort.Search(e.Len(), func(i int) bool { return e.Child(i).End() > offset })
}

// Path returns the elements from the root down to e itself.
func (e Element) Path() []Element {
	path := []Element{e.doc.Root()}
	for at := path[0]; at != e; path = append(path, at) {
		at = at.Child(at.firstEndingAfter(e.start))
	}
	return path
}

// Attributes yields the attributes in order, without namespace declarations.
func (e Element) Attributes() iter.Seq[Attribute] {
	return func(yield func(Attribute) bool) {
		for i := range e.node.attrs {
			a := &e.node.attrs[i]
			if a.name.Space == xmlnsNamespace {
				continue
			}
			start, quote, end := e.start+int(a.start), e.start+int(a.quote), e.start+int(a.end)
			if !yield(Attribute{a.name, a.value, e.doc.text[quote:end], start, end}) {
				return
			}
		}
	}
}

// Attribute returns the attribute of a name.
func (e Element) Attribute(name Name) (Attribute, bool) {
	for a := range e.Attributes() {
		if a.Name == name {
			return a, true
		}
	}
	return Attribute{}, false
}

// Attr returns the value of an attribute in no namespace, or "".
func (e Element) Attr(local string) string {
	a, _ := e.Attribute(Name{Local: local})
	return a.Value
}

// Namespaces returns the bindings in scope, by prefix; "" is the default one.
func (e Element) Namespaces() map[string]string {
	scope := map[string]string{}
	for _, ancestor := range e.Path() {
		for _, a := range ancestor.node.attrs {
			if a.name.Space == xmlnsNamespace {
				scope[a.name.Local] = a.value
			}
		}
	}
	if scope[""] == "" {
		delete(scope, "")
	}
	return scope
}

// Gap returns the stored bytes between child i-1 and child i: text, comments
// and the like. Gap(0) follows the start tag and Gap(Len()) precedes the end tag.
func (e Element) Gap(i int) string {
	start, end := e.gapSpan(i)
	return e.doc.text[start:end]
}

func (e Element) gapSpan(i int) (start, end int) {
	start, end = e.contentStart(), e.contentEnd()
	if i > 0 {
		start = e.Child(i - 1).End()
	}
	if i < e.Len() {
		end = e.Child(i).start
	}
	return start, end
}

// Run returns the stored bytes from the start of child first to the end of child end-1.
func (e Element) Run(first, end int) string {
	if first >= end {
		return ""
	}
	return e.doc.text[e.Child(first).start:e.Child(end-1).End()]
}

// Inner returns Run with the gaps before and after it.
func (e Element) Inner(first, end int) string {
	start, _ := e.gapSpan(first)
	_, stop := e.gapSpan(end)
	return e.doc.text[start:stop]
}

// Text returns the character data directly inside the element.
func (e Element) Text() string {
	if e.Len() == 0 {
		return characterData(e.Gap(0))
	}
	var text strings.Builder
	for i := range e.Len() + 1 {
		text.WriteString(characterData(e.Gap(i)))
	}
	return text.String()
}

// HasText reports whether Text holds anything but white space.
func (e Element) HasText() bool {
	for i := range e.Len() + 1 {
		if gap := Trim(e.Gap(i)); gap != "" && Trim(characterData(gap)) != "" {
			return true
		}
	}
	return false
}
