package schema

import "github.com/mcx-gms/gms/internal/xml/xmldoc"

// NewLax prepares a table whose wildcards are lax (XML Schema Part 1 §3.10.1):
// the root and the other global elements are checked at any depth below one.
func NewLax(root *Element, globals ...*Element) *Schema {
	s := &Schema{globals: map[xmldoc.Name][]*row{}}
	prepared := map[*Type]map[xmldoc.Name]*row{}
	s.root = s.prepare(root, "", 0, prepared)
	s.globals[root.Name] = []*row{s.root}
	for _, e := range globals {
		s.globals[e.Name] = append(s.globals[e.Name], s.prepare(e, "", 0, prepared))
	}
	return s
}

// DeclaresGlobal reports whether an element of a name is checked below a wildcard.
func (s *Schema) DeclaresGlobal(name xmldoc.Name) bool { return len(s.globals[name]) > 0 }

// lax checks an element that a wildcard admitted, and reports whether it is a global one.
func (v *validator) lax(e xmldoc.Element) bool {
	for _, global := range v.globals[e.Name()] {
		if global.Recognizes == nil || global.Recognizes(e) {
			v.element(Node{Element: e, row: global})
			return true
		}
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
