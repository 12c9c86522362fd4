package xmldoc

import (
	"strings"
	"unicode/utf8"
)

// Document is a well-formed XML document.
type Document struct {
	text string
	root child
}

// node indexes one element. Its offsets are relative to the element's own
// start, so documents share the nodes that a splice did not touch.
type node struct {
	name     Name
	attrs    []attr
	children []child
	values   *valueIndex // nil if there are few children
	size     int32       // of the whole element
	startTag int32       // size of the start tag
	endTag   int32       // size of the end tag; 0 if self-closed
	count    int32       // elements and attributes in the subtree
}

type child struct {
	*node
	offset int32
}

// attr is an attribute or a namespace declaration.
type attr struct {
	name              Name
	value             string
	start, quote, end int32
}

// String returns the document's bytes.
func (d *Document) String() string { return d.text }

// Root returns the document element.
func (d *Document) Root() Element {
	return Element{doc: d, node: d.root.node, start: int(d.root.offset)}
}

// Footprint estimates the bytes of memory that the document and its index hold.
func (d *Document) Footprint() int {
	const bytesPerNode = 112
	// The index may still point into the text that it was first parsed from.
	return 2*len(d.text) + bytesPerNode*int(d.root.count)
}

// Position returns the line and column of a byte offset, counted from 1.
func (d *Document) Position(offset int) (line, column int) {
	return Position(d.text, offset)
}

// Position is Document.Position for any text. A line ends in LF, CRLF or CR (XML 1.0 §2.11).
func Position(text string, offset int) (line, column int) {
	before := strings.TrimPrefix(text[:offset], byteOrderMark)
	ends := strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	return ends + 1, utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:]) + 1
}
