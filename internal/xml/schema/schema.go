package schema

import "github.com/mcx-gms/gms/internal/xml/xmldoc"

// Schema is a table made ready for use.
type Schema struct {
	root *row
	// watched is a namespace all of whose elements should be in the table, so an unknown one draws a warning.
	watched string
	rows    []*row // all of them, in the table's order
	// globals are checked wherever a wildcard admits them. If there are none, nothing below a wildcard is checked.
	globals map[xmldoc.Name][]*row
}

// row is an Element at its place in a parent.
type row struct {
	*Element
	parent string
	slot   int
	// children are by name, and by each non-standard name.
	children map[xmldoc.Name]*row
	schema   *Schema
}

// New prepares the table below root. An element of the watched namespace that
// the table lacks is kept and ignored, and reported as a NonStandard problem.
func New(root *Element, watched Namespace) *Schema {
	s := &Schema{watched: string(watched)}
	s.root = s.prepare(root, "", 0, map[*Type]map[xmldoc.Name]*row{})
	return s
}

func (s *Schema) prepare(e *Element, parent string, slot int, prepared map[*Type]map[xmldoc.Name]*row) *row {
	r := &row{Element: e, parent: parent, slot: slot, children: prepared[e.Type], schema: s}
	s.rows = append(s.rows, r)
	if r.children != nil {
		return r
	}
	r.children = map[xmldoc.Name]*row{}
	prepared[e.Type] = r.children
	for i, slot := range e.Type.Content {
		for _, element := range slot.Elements {
			if r.children[element.Name] != nil {
				continue // laterSlot finds an element's second slot
			}
			child := s.prepare(element, e.Name.Local, i, prepared)
			r.children[element.Name] = child
			for _, spelling := range element.Spellings {
				r.children[spelling] = child
			}
		}
	}
	return r
}

// Root returns a document's root, read through the table. A nil Schema reads
// every name as it is written.
func (s *Schema) Root(doc *xmldoc.Document) Node {
	root := Node{Element: doc.Root()}
	if s != nil && root.Name() == s.root.Name {
		root.row = s.root
	}
	return root
}
