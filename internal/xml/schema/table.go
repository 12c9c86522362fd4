package schema

import (
	"math"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Element is a row of a table.
type Element struct {
	Name xmldoc.Name
	Type *Type
	// Spellings are the non-standard names under which deployed clients write the element.
	Spellings []xmldoc.Name
	// Once makes it a constraint failure for the element to occur twice in one parent.
	Once bool
	// Late accepts the element, with a warning, after siblings that should follow it.
	Late bool
	// ReadUnprefixed recognises the element even without its prefix, which leaves it
	// in the root's namespace. Use it only together with Once.
	ReadUnprefixed bool
	// Tolerated makes whatever is wrong within the element only a NonStandard problem.
	Tolerated bool
	// Recognizes tells a global element from a later one of the same name. Nil recognises all.
	Recognizes func(xmldoc.Element) bool
}

// Type is what an element may hold: a Value, or Content, or nothing.
type Type struct {
	Attributes []Attribute
	// OtherAttributes admits undeclared attributes.
	OtherAttributes Wildcard
	Value           *Value
	// Content is a sequence.
	Content []Slot
	// Repeat is the number of leading slots that may come again as a group.
	Repeat int
}

// Attribute is an attribute of a Type.
type Attribute struct {
	Name      xmldoc.Name
	Value     *Value
	Required  bool
	Spellings []xmldoc.Name
}

// Slot is a place in a sequence that holds Min to Max of its elements, in any order.
type Slot struct {
	Elements []*Element
	// Other admits undeclared elements.
	Other    Wildcard
	Min, Max int
	// Omitted says that deployed clients leave the slot empty, which is only a NonStandard problem.
	Omitted bool
	// Excess makes an element beyond Max only a NonStandard problem, and says what the schema asks for.
	Excess string
}

// Wildcard says which undeclared names are admitted. The zero one admits none.
type Wildcard struct {
	all       bool
	otherThan string
}

// Any admits every name, as ##any does.
func Any() Wildcard { return Wildcard{all: true} }

// OtherThan admits the names of all namespaces but one, as ##other does.
func OtherThan(namespace string) Wildcard { return Wildcard{otherThan: namespace} }

func (w Wildcard) admits(name xmldoc.Name) bool {
	return w.all || w.otherThan != "" && name.Space != "" && name.Space != w.otherThan
}

// Unbounded is the Max of a slot that has no limit.
const Unbounded = math.MaxInt

// One is a slot for exactly one element.
func One(e *Element) Slot { return Slot{Elements: []*Element{e}, Min: 1, Max: 1} }

// Optional is a slot for at most one element.
func Optional(e *Element) Slot { return Slot{Elements: []*Element{e}, Max: 1} }

// Many is a slot for any number of the elements.
func Many(elements ...*Element) Slot { return Slot{Elements: elements, Max: Unbounded} }

// Some is a slot for at least one of the elements.
func Some(elements ...*Element) Slot { return Slot{Elements: elements, Min: 1, Max: Unbounded} }

// Or returns the slot with undeclared elements admitted too.
func (s Slot) Or(other Wildcard) Slot {
	s.Other = other
	return s
}

// Simple is the type of an element that holds just a value.
func Simple(v *Value) *Type { return &Type{Value: v} }

// Sequence is the type of an element that holds just other elements.
func Sequence(slots ...Slot) *Type { return &Type{Content: slots} }

// Namespace builds the names and rows of one namespace.
type Namespace string

// Name returns a name in the namespace.
func (ns Namespace) Name(local string) xmldoc.Name {
	return xmldoc.Name{Space: string(ns), Local: local}
}

// Element returns a row for an element of the namespace.
func (ns Namespace) Element(local string, t *Type) *Element {
	return &Element{Name: ns.Name(local), Type: t}
}

// Others admits the names of every other namespace.
func (ns Namespace) Others() Wildcard { return OtherThan(string(ns)) }

// Required is an attribute in no namespace that must be there.
func Required(local string, v *Value, spellings ...xmldoc.Name) Attribute {
	return Attribute{Name: xmldoc.Name{Local: local}, Value: v, Required: true, Spellings: spellings}
}

// Allowed is an attribute in no namespace that may be there.
func Allowed(local string, v *Value, spellings ...xmldoc.Name) Attribute {
	return Attribute{Name: xmldoc.Name{Local: local}, Value: v, Spellings: spellings}
}
