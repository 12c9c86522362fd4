package configdoc

import (
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// rows builds the shapes that the schemas share, in the namespace of one.
type rows struct{ schema.Namespace }

var (
	index = schema.Allowed("index", schema.String)
	lang  = schema.Attribute{Name: xmldoc.Name{Space: xmldoc.XMLNamespace, Local: "lang"}, Value: schema.Language}
)

func (r rows) leaf(name string, v *schema.Value) *schema.Element {
	return r.Element(name, schema.Simple(v))
}

func (r rows) one(name string, v *schema.Value) schema.Slot { return schema.One(r.leaf(name, v)) }

func (r rows) optional(name string, v *schema.Value) schema.Slot {
	return schema.Optional(r.leaf(name, v))
}

// leaves returns elements of one simple type.
func (r rows) leaves(v *schema.Value, names ...string) []*schema.Element {
	elements := make([]*schema.Element, len(names))
	for i, name := range names {
		elements[i] = r.leaf(name, v)
	}
	return elements
}

// section is an open element that holds an extensible sequence, as most do.
func (r rows) section(name string, slots ...schema.Slot) *schema.Element {
	return r.Element(name, open(r.extensible(slots...)))
}

// entry names a user, a group or a server.
func (r rows) entry(name string, attributes ...schema.Attribute) *schema.Element {
	return r.Element(name, open(r.extensible(
		r.one("uri-entry", anyURI),
		schema.Optional(r.Element("display-name", open(schema.Simple(schema.String), lang))),
	), append(attributes, index)...))
}

// list holds entries.
func (r rows) list(name string, entry *schema.Element) *schema.Element {
	return r.Element(name, open(r.mixture(entry), lang, index))
}

// anyExt holds what later releases add.
func (r rows) anyExt() *schema.Element {
	return r.Element("anyExt", schema.Sequence(schema.Many().Or(schema.Any())))
}

// extensible is a sequence that may end with anyExt, then elements of other namespaces.
func (r rows) extensible(slots ...schema.Slot) *schema.Type {
	return schema.Sequence(append(slots, schema.Optional(r.anyExt()), schema.Many().Or(r.Others()))...)
}

// mixture holds the elements and extensions in any number and order.
func (r rows) mixture(elements ...*schema.Element) *schema.Type {
	return schema.Sequence(schema.Many(append(elements, r.anyExt())...).Or(r.Others()))
}

// either holds one of the elements, or an extension, or nothing. Like xmllint, it
// lets elements of other namespaces come before the choice, though not after it.
func (r rows) either(elements ...*schema.Element) *schema.Type {
	return schema.Sequence(schema.Many().Or(r.Others()), schema.Slot{Elements: append(elements, r.anyExt()), Max: 1})
}

// with gives a type these attributes and no others.
func with(t *schema.Type, attributes ...schema.Attribute) *schema.Type {
	t.Attributes = attributes
	return t
}

// open gives a type these attributes, and admits all others.
func open(t *schema.Type, attributes ...schema.Attribute) *schema.Type {
	t.OtherAttributes = schema.Any()
	return with(t, attributes...)
}

// omitted marks a required element that the MCOP client's document leaves out, or that the standard's prose calls optional.
func omitted(s schema.Slot) schema.Slot {
	s.Omitted = true
	return s
}

// spelled gives an element the name under which the MCOP client or the standard's prose knows it.
func (r rows) spelled(e *schema.Element, spelling string) *schema.Element {
	e.Spellings = []xmldoc.Name{r.Name(spelling)}
	return e
}

func once(e *schema.Element) *schema.Element {
	e.Once = true
	return e
}

// misplaced is a slot for elements that the standard's prose puts here, and its schema elsewhere.
func misplaced(advice string, elements ...*schema.Element) schema.Slot {
	return schema.Slot{Elements: elements, Max: 0, Excess: advice}
}

// tolerated marks elements that gms once stored unchecked, so that only --strict refuses a fault in them.
func tolerated(elements ...*schema.Element) []*schema.Element {
	for _, e := range elements {
		e.Tolerated = true
	}
	return elements
}
