package configdoc

import (
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// rows builds the shapes that the four schemas share, in the namespace of one.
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

// either holds one of the elements, or an extension, or nothing.
func (r rows) either(elements ...*schema.Element) *schema.Type {
	t := r.extensible(schema.Slot{Elements: elements, Max: 1})
	t.Choice = true
	return t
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

// omitted marks a required element that the MCOP client's document leaves out.
func omitted(s schema.Slot) schema.Slot {
	s.Omitted = true
	return s
}

// spelled gives an element the name under which the MCOP client knows it.
func (r rows) spelled(e *schema.Element, spelling string) *schema.Element {
	e.Spellings = []xmldoc.Name{r.Name(spelling)}
	return e
}

func once(e *schema.Element) *schema.Element {
	e.Once = true
	return e
}
