package xcap

import (
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Put returns the document with the selected element or attribute set to body,
// and whether that node is new (RFC 4825 §8.2).
func (s *Selector) Put(doc *xmldoc.Document, body string, limits xmldoc.Limits) (next *xmldoc.Document, created bool, err error) {
	if s.Kind == Attribute {
		return s.putAttribute(doc, body, limits)
	}
	return s.putElement(doc, body, limits)
}

func (s *Selector) putElement(doc *xmldoc.Document, body string, limits xmldoc.Limits) (*xmldoc.Document, bool, error) {
	last := len(s.steps) - 1
	parent, miss := s.walk(doc, last)
	if miss != nil {
		return nil, false, s.noParent(miss)
	}
	name, fragment, err := xmldoc.ParseFragment(body, parent.Element, limits)
	if err != nil {
		return nil, false, Unparsed(err, NotXMLFrag)
	}

	var splice xmldoc.Splice
	existing, miss := s.walk(doc, len(s.steps))
	switch {
	case miss == nil:
		splice = existing.Replace(fragment)
	case miss.ambiguous:
		return nil, false, CannotInsert.New("%s", s.explain(miss))
	case last == 0:
		return nil, false, CannotInsert.New("%s, and a document has only one root", s.explain(miss))
	default:
		if splice, err = s.steps[last].insertion(parent, name, fragment); err != nil {
			return nil, false, err
		}
	}
	next, err := doc.Apply(splice, limits)
	if err != nil {
		return nil, false, Unparsed(err, NotXMLFrag)
	}

	// A GET must return what was PUT (§8.2.3). If the parent was self-closed, the splice starts with its ">".
	start := splice.Start + strings.IndexByte(splice.Text, '<')
	if found, err := s.Element(next); err != nil || found.Start() != start {
		return nil, false, CannotInsert.New("%s would not select the body, which is %.80s in the namespace %.200q; its name, position and attribute must match the last step",
			s.text, name.Local, name.Space)
	}
	return next, miss != nil, nil
}

// insertion says where a new element goes (§8.2.3).
func (s *step) insertion(parent schema.Node, name xmldoc.Name, fragment string) (xmldoc.Splice, error) {
	counted := s.name
	if !s.positioned {
		counted = parent.ChildName(name)
	}
	var previous schema.Node
	count := 0
	for sibling := range parent.Children() {
		if !isNamed(sibling, counted) {
			continue
		}
		if s.position == 1 {
			return sibling.InsertBefore(fragment), nil
		}
		previous, count = sibling, count+1
		if count == s.position-1 {
			break
		}
	}
	switch {
	case s.positioned && count != s.position-1:
		return xmldoc.Splice{}, CannotInsert.New("%.80s has %d such elements, so the position must be from 1 to %d", parent.Tag(), count, count+1)
	case count == 0:
		return parent.Append(fragment), nil
	default:
		return previous.InsertAfter(fragment), nil
	}
}

func (s *Selector) putAttribute(doc *xmldoc.Document, literal string, limits xmldoc.Limits) (*xmldoc.Document, bool, error) {
	element, miss := s.walk(doc, len(s.steps))
	if miss != nil {
		return nil, false, s.noParent(miss)
	}
	if _, err := xmldoc.ParseAttValue(literal); err != nil {
		return nil, false, Unparsed(err, NotXMLAttValue)
	}
	name := s.attribute
	existing, exists := element.Attribute(name)
	if exists {
		name = existing.Name
	}
	next, err := doc.Apply(element.SetAttribute(name, literal), limits)
	if err != nil {
		return nil, false, Unparsed(err, CannotInsert)
	}
	if got, err := s.Get(next); err != nil || got != literal {
		return nil, false, CannotInsert.New("with that value, %s would not select the attribute", s.text)
	}
	return next, !exists, nil
}

// Delete returns the document without the selected node (§8.4).
func (s *Selector) Delete(doc *xmldoc.Document) (*xmldoc.Document, error) {
	element, err := s.Element(doc)
	if err != nil {
		return nil, err
	}
	splice := element.Replace("")
	if s.Kind == Attribute {
		a, err := s.AttributeOf(element)
		if err != nil {
			return nil, err
		}
		splice = element.RemoveAttribute(a)
	} else if len(s.steps) == 1 {
		return nil, SchemaValidationError.New("a document needs its root element; delete the document instead")
	}
	next, err := doc.Apply(splice, xmldoc.Limits{})
	if err != nil {
		return nil, Unparsed(err, CannotDelete)
	}
	if _, err := s.Get(next); err == nil {
		return nil, CannotDelete.New("%s would then select another node; select by an attribute instead", s.text)
	}
	return next, nil
}

func (s *Selector) noParent(m *miss) error {
	conflict := NoParent.New("%s", s.explain(m))
	conflict.inDocument = true
	if m.step > 0 {
		conflict.ancestor = s.text[:s.steps[m.step-1].end]
	}
	return conflict
}
