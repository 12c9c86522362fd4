package schema

import (
	"cmp"
	"iter"
	"slices"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Node is an element read through a table: its names and its value have the
// meaning that the table gives them, even if they are written in a non-standard form.
type Node struct {
	xmldoc.Element
	row *row // nil if the table lacks the element
}

// Known reports whether the table has the element at this place.
func (n Node) Known() bool { return n.row != nil }

// Name returns the name that the element stands for.
func (n Node) Name() xmldoc.Name {
	if n.row != nil {
		return n.row.Name
	}
	return n.Element.Name()
}

// ChildName returns the name that a child written under a name stands for.
func (n Node) ChildName(written xmldoc.Name) xmldoc.Name {
	if n.row != nil && n.row.children[written] != nil {
		return n.row.children[written].Name
	}
	if meant := n.unprefixedRow(written); meant != nil && (meant.ReadUnprefixed || n.isUnprefixed()) {
		return meant.Name
	}
	return written
}

// Child returns child element i, counted from 0.
func (n Node) Child(i int) Node {
	child := Node{Element: n.Element.Child(i)}
	if n.row != nil {
		child.row = n.row.children[child.Element.Name()]
		if child.row == nil {
			child.row = n.readUnprefixed(i)
		}
	}
	return child
}

// ChildLike is a quicker Child, for a child that is known to have the same table row as another node.
func (n Node) ChildLike(i int, other Node) Node { return Node{n.Element.Child(i), other.row} }

// Children yields the child elements in order.
func (n Node) Children() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for i := range n.Len() {
			if !yield(n.Child(i)) {
				return
			}
		}
	}
}

// ChildrenWithValue yields the child elements that have any attribute of a value.
func (n Node) ChildrenWithValue(value string) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for i := range n.Element.ChildrenWithValue(value) {
			if !yield(n.Child(i)) {
				return
			}
		}
	}
}

// All yields the child elements that stand for a name.
func (n Node) All(name xmldoc.Name) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for child := range n.Children() {
			if child.Name() == name && !yield(child) {
				return
			}
		}
	}
}

// First returns the first child element that stands for a name.
func (n Node) First(name xmldoc.Name) (Node, bool) {
	for child := range n.All(name) {
		return child, true
	}
	return Node{}, false
}

// Attribute returns the attribute that has a name or stands for it.
func (n Node) Attribute(name xmldoc.Name) (xmldoc.Attribute, bool) {
	if a, ok := n.Element.Attribute(name); ok || n.row == nil {
		return a, ok
	}
	for a := range n.Attributes() {
		if declared := n.row.Type.attribute(a.Name); declared != nil && declared.Name == name {
			return a, true
		}
	}
	return xmldoc.Attribute{}, false
}

// Attr returns the trimmed value of an attribute in no namespace, in its standard form, or "".
func (n Node) Attr(local string) string {
	a, _ := n.Attribute(xmldoc.Name{Local: local})
	text := xmldoc.Trim(a.Value)
	if n.row == nil {
		return text
	}
	if declared := n.row.Type.attribute(a.Name); declared != nil {
		if right, ok := declared.Value.respelled(text); ok {
			return right
		}
	}
	return text
}

// Value returns the element's trimmed text, in its standard form.
func (n Node) Value() string {
	text := xmldoc.Trim(n.Text())
	if n.row != nil && n.row.Type.Value != nil {
		if right, ok := n.row.Type.Value.respelled(text); ok {
			return right
		}
		return cmp.Or(text, n.row.Type.Value.Default)
	}
	return text
}

// True reports whether the element holds the boolean true.
func (n Node) True() bool { return IsTrue(n.Value()) }

func (t *Type) attribute(written xmldoc.Name) *Attribute {
	for i := range t.Attributes {
		if a := &t.Attributes[i]; a.Name == written || slices.Contains(a.Spellings, written) {
			return a
		}
	}
	return nil
}
