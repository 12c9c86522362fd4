package schema

import "github.com/mcx-gms/gms/internal/xml/xmldoc"

// NewLax prepares a table whose wildcards are lax (XML Schema Part 1 §3.10.1):
// the root and the other global elements are checked at any depth below one.
func NewLax(root *Element, globals ...*Element) *Schema {
	s := &Schema{globals: map[xmldoc.Name]*row{}}
	prepared := map[*Type]map[xmldoc.Name]*row{}
	s.root = s.prepare(root, "", 0, prepared)
	s.globals[root.Name] = s.root
	for _, e := range globals {
		s.globals[e.Name] = s.prepare(e, "", 0, prepared)
	}
	return s
}

// lax checks an element that a wildcard admitted, and reports whether it is a global one.
func (v *validator) lax(e xmldoc.Element) bool {
	if global := v.globals[e.Name()]; global != nil {
		v.element(Node{Element: e, row: global})
		return true
	}
	for a := range e.Attributes() {
		v.laxAttribute(a)
	}
	for child := range e.Children() {
		v.lax(child)
	}
	return false
}

// laxAttribute checks an attribute that a wildcard admitted, if an imported schema declares it.
func (v *validator) laxAttribute(a xmldoc.Attribute) {
	if a.Name == (xmldoc.Name{Space: xmldoc.XMLNamespace, Local: "lang"}) {
		v.value(Language, "xml:lang", a.Value, a.Start)
	}
}
