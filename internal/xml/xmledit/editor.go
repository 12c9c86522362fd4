package xmledit

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Table is what an Editor needs to know of one kind of document.
type Table struct {
	Schema *schema.Schema
	// Ranks order the siblings that the schema wants in sequence, lowest first.
	// They are negative: an element with no rank follows all that have one.
	Ranks map[xmldoc.Name]int
	// Prefixes holds namespaces by their usual prefix. A namespace that the document
	// does not bind is declared with that prefix, or with OtherPrefix if it has none.
	Prefixes map[string]string
	// OtherPrefix is "ns" if left empty.
	OtherPrefix string
}

// Editor gathers changes to one version of a document, so that however many
// there are, the text is copied and parsed once. Every node given to its methods
// must be of that version, and no two changes may touch the same bytes.
//
// The zero Editor has no document. It can only check text and record a failure.
type Editor struct {
	doc     *xmldoc.Document
	table   Table
	splices []xmldoc.Splice
	// places holds the keys of inserted, in the order in which they came.
	places   []place
	inserted map[place][]Piece
	// declared holds the namespaces that the root gains, by prefix.
	declared map[string]string
	// err is the first failure.
	err error
}

// place is the gap before child index of parent.
type place struct {
	parent xmldoc.Element
	index  int
}

// New returns an Editor of a document, with no changes yet.
func New(doc *xmldoc.Document, table Table) Editor {
	return Editor{doc: doc, table: table, inserted: map[place][]Piece{}, declared: map[string]string{}}
}

// Apply returns the document with all the changes made, or the first failure.
// It does not validate the result.
func (e *Editor) Apply() (*xmldoc.Document, error) {
	if e.err != nil {
		return nil, e.err
	}
	splices := slices.Clip(e.splices)
	for _, at := range e.places {
		splices = append(splices, e.insertion(at))
	}
	if len(e.declared) > 0 {
		root := e.doc.Root()
		at := root.Start() + len("<") + len(root.Tag())
		splices = append(splices, xmldoc.Splice{Start: at, End: at, Text: xmldoc.Declarations(e.declared)})
	}
	return e.doc.ApplyAll(splices, xmldoc.Limits{})
}

// Err returns the first failure so far, or nil.
func (e *Editor) Err() error { return e.err }

// Fail makes Apply return err, unless err is nil or an earlier failure is recorded.
func (e *Editor) Fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

// Refuse fails the edit as a bad request.
func (e *Editor) Refuse(format string, args ...any) { e.Fail(refusal.BadRequest.New(format, args...)) }

// CheckText returns a user's text as it will read back, and refuses what XML cannot hold (XML 1.0 §2.2).
func (e *Editor) CheckText(field, s string) string {
	if !utf8.ValidString(s) {
		e.Refuse("%s is not UTF-8", field)
	}
	for _, r := range s {
		if r < ' ' && !strings.ContainsRune(xmldoc.Space, r) || r == 0xFFFE || r == 0xFFFF {
			e.Refuse("%s holds the character %U, which XML does not allow", field, r)
			break
		}
	}
	return xmldoc.Trim(s)
}

// Add puts pieces of one rank after the last sibling that may precede them.
func (e *Editor) Add(parent schema.Node, pieces ...Piece) {
	if len(pieces) == 0 {
		return
	}
	index, rank := parent.Len(), e.table.Ranks[pieces[0].Name]
	for ; rank < 0 && index > 0; index-- {
		if sibling := parent.Child(index - 1); sibling.Known() && e.table.Ranks[sibling.Name()] <= rank {
			break
		}
	}
	at := place{parent.Element, index}
	waiting := e.inserted[at]
	i := len(waiting)
	for i > 0 && e.table.Ranks[waiting[i-1].Name] > rank {
		i--
	}
	e.insert(at, i, pieces...)
}

// InsertAt puts pieces before child index of parent, whatever their rank. They follow any that were put there earlier.
func (e *Editor) InsertAt(parent schema.Node, index int, pieces ...Piece) {
	at := place{parent.Element, index}
	e.insert(at, len(e.inserted[at]), pieces...)
}

// insert puts pieces at position i among those that wait for a place.
func (e *Editor) insert(at place, i int, pieces ...Piece) {
	if _, ok := e.inserted[at]; !ok {
		e.places = append(e.places, at)
	}
	e.inserted[at] = slices.Insert(e.inserted[at], i, pieces...)
}

// AddInside adds pieces to a child of parent, which is created if need be.
func (e *Editor) AddInside(parent schema.Node, name xmldoc.Name, pieces []Piece) {
	if child, ok := parent.First(name); ok {
		e.Add(child, pieces...)
	} else if len(pieces) > 0 {
		e.Add(parent, Element(name, pieces...))
	}
}

// Remove takes an element out, and its line if nothing else is on it.
func (e *Editor) Remove(n schema.Node) {
	s := n.Replace("")
	if rest := strings.TrimLeft(e.doc.String()[s.End:], " \t"); strings.HasPrefix(rest, "\n") || strings.HasPrefix(rest, "\r\n") {
		s.Start -= len(e.lead(n.Element))
	}
	e.splices = append(e.splices, s)
}

// SetText changes an element's value, and keeps the comments in it.
func (e *Editor) SetText(n schema.Node, text string) {
	e.splices = append(e.splices, n.SetValue(text))
}

// SetAttribute gives an element's attribute a value, and adds the attribute if need be.
func (e *Editor) SetAttribute(n schema.Node, name xmldoc.Name, value string) {
	if _, has := n.Element.Attribute(name); !has && name.Space != "" && name.Space != xmldoc.XMLNamespace {
		w := writer{scope: n.Namespaces(), table: e.table, declared: e.declared}
		name = xmldoc.Name{Local: w.attributePrefix(name.Space) + name.Local}
	}
	e.splices = append(e.splices, n.SetAttribute(name, `"`+xmldoc.Escape(value)+`"`))
}

// RemoveAttribute takes an attribute out of its element.
func (e *Editor) RemoveAttribute(n schema.Node, a xmldoc.Attribute) {
	e.splices = append(e.splices, n.RemoveAttribute(a))
}
