package xmldoc

import (
	"strings"
	"sync"
	"unicode/utf8"
)

// Document is a well-formed XML document.
type Document struct {
	text string
	root child
	// indexLater, if set, stands in for root.
	indexLater func() child
	// isSpliced says that the index may still point into the text that it was first parsed from.
	isSpliced bool
}

// node indexes one element. Its offsets are relative to the element's own
// start, so documents share the nodes that a splice did not touch.
type node struct {
	name      Name
	attrs     []attr
	children  []child
	values    *valueIndex // nil if there are few children
	size      int32       // of the whole element
	startTag  int32       // size of the start tag
	endTag    int32       // size of the end tag; 0 if self-closed
	count     int32       // elements and attributes in the subtree
	depth     int32       // levels of elements in the subtree
	mostAttrs int32       // on any one element of the subtree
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
	root := d.root
	if d.indexLater != nil {
		root = d.indexLater()
	}
	return Element{doc: d, node: root.node, start: int(root.offset)}
}

// Unindexed returns the same document, holding only its bytes until an element is asked for.
func (d *Document) Unindexed() *Document {
	text := d.text
	return &Document{text: text, indexLater: sync.OnceValue(func() child {
		parsed, _ := Parse(text, Limits{}) // it was parsed before
		return parsed.root
	})}
}

// IsWithin reports whether Parse would accept the document under some limits.
func (d *Document) IsWithin(limits Limits) bool {
	root := d.Root().node
	within := func(n int32, limit int) bool { return limit == 0 || int(n) <= limit }
	return within(root.count, limits.Nodes) && within(root.depth, limits.Depth) && within(root.mostAttrs, limits.Attributes)
}

// Footprint estimates the bytes of memory that the document and its index hold.
func (d *Document) Footprint() int {
	const bytesPerNode = 112
	bytes := len(d.text) + bytesPerNode*int(d.Root().node.count)
	if d.isSpliced {
		bytes += len(d.text)
	}
	return bytes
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
