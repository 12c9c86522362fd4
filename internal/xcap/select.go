package xcap

import (
	"fmt"
	"iter"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// The media types of nodes (RFC 4825 §15.2).
var nodeTypes = map[Kind]string{
	Element:    "application/xcap-el+xml",
	Attribute:  "application/xcap-att+xml",
	Namespaces: "application/xcap-ns+xml",
}

// Get returns the selected node as a GET gives it (RFC 4825 §8.3, §10).
func (s *Selector) Get(doc *xmldoc.Document) (string, error) {
	element, err := s.Element(doc)
	if err != nil {
		return "", err
	}
	switch s.Kind {
	case Attribute:
		a, err := s.AttributeOf(element)
		return a.Literal, err
	case Namespaces:
		return "<" + element.Tag() + xmldoc.Declarations(element.Namespaces()) + "/>", nil
	default:
		return element.String(), nil
	}
}

// Element returns the selected element, or the one that holds the selected node.
func (s *Selector) Element(doc *xmldoc.Document) (schema.Node, error) {
	element, miss := s.walk(doc, len(s.steps))
	if miss != nil {
		return element, refusal.NotFound.New("%s", s.explain(miss))
	}
	return element, nil
}

// MaySelect reports whether the selector could select an element of a name.
func (s *Selector) MaySelect(name xmldoc.Name) bool {
	last := s.steps[len(s.steps)-1].name
	return s.Kind == Element && (last == name || last.Local == "")
}

// AttributeOf returns the selected attribute of the element that holds it.
func (s *Selector) AttributeOf(element schema.Node) (xmldoc.Attribute, error) {
	a, ok := element.Attribute(s.attribute)
	if !ok {
		return a, refusal.NotFound.New("%.80s has no attribute %.80s", element.Tag(), s.attribute.Local)
	}
	return a, nil
}

// miss is the first step that does not match exactly one element.
type miss struct {
	step      int
	ambiguous bool
}

func (s *Selector) explain(m *miss) string {
	count := "no element"
	if m.ambiguous {
		count = "more than one element"
	}
	return fmt.Sprintf("%s selects %s", s.text[:s.steps[m.step].end], count)
}

// walk follows the first steps. On a miss it returns the last element that it reached.
func (s *Selector) walk(doc *xmldoc.Document, steps int) (schema.Node, *miss) {
	var at schema.Node
	for i := range steps {
		step := &s.steps[i]
		candidates := func(yield func(schema.Node) bool) { yield(s.usage.Schema.Root(doc)) }
		if i > 0 {
			candidates = step.candidatesIn(at)
		}
		found, count := step.choose(candidates)
		if count != 1 {
			return at, &miss{step: i, ambiguous: count > 1}
		}
		at = found
	}
	return at, nil
}

// candidatesIn narrows the children by the index of values, where their positions do not count.
func (s *step) candidatesIn(parent schema.Node) iter.Seq[schema.Node] {
	if s.attribute.Local != "" && !s.positioned {
		return parent.ChildrenWithValue(s.value)
	}
	return parent.Children()
}

// choose returns the element that the step matches, and counts matches up to two.
func (s *step) choose(candidates iter.Seq[schema.Node]) (found schema.Node, count int) {
	position := 0
	for n := range candidates {
		if !isNamed(n, s.name) {
			continue
		}
		position++
		if s.positioned && position < s.position {
			continue
		}
		if s.positioned && position > s.position || count > 1 {
			break
		}
		if s.passesTest(n) {
			found, count = n, count+1
		}
	}
	return found, count
}

func (s *step) passesTest(n schema.Node) bool {
	if s.attribute.Local == "" {
		return true
	}
	a, ok := n.Attribute(s.attribute)
	return ok && a.Value == s.value
}

// isNamed matches the name as written, and the one that it stands for.
func isNamed(n schema.Node, name xmldoc.Name) bool {
	return name.Local == "" || n.Name() == name || n.Element.Name() == name
}
