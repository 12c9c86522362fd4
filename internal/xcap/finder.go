package xcap

import (
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Finder evaluates many selectors. It indexes the children of an element that many of them
// pass through, so the time grows with selectors plus document size, and not with their product.
// It is for usages whose attributes have no non-standard names.
type Finder map[xmldoc.Element]*siblings

type siblings struct {
	scans int
	// byTest holds, in order, the children that pass each test of a name and an attribute. Either may be left out.
	byTest map[test][]schema.Node
}

type test struct {
	name, attribute xmldoc.Name
	value           string
}

// Element is Selector.Element.
func (f Finder) Element(s *Selector, doc *xmldoc.Document) (schema.Node, bool) {
	at, miss := s.walk(doc, 1)
	found := miss == nil
	for i := 1; found && i < len(s.steps); i++ {
		at, found = f.child(at, &s.steps[i])
	}
	return at, found
}

func (f Finder) child(parent schema.Node, s *step) (schema.Node, bool) {
	index := f.indexOf(parent)
	if index == nil {
		found, count := s.choose(s.candidatesIn(parent))
		return found, count == 1
	}
	if !s.positioned {
		if matches := index[test{s.name, s.attribute, s.value}]; len(matches) == 1 {
			return matches[0], true
		}
	} else if named := index[test{name: s.name}]; 1 <= s.position && s.position <= len(named) {
		return named[s.position-1], s.passesTest(named[s.position-1])
	}
	return schema.Node{}, false
}

// indexOf returns nil until the element has been scanned often enough to repay an index.
func (f Finder) indexOf(parent schema.Node) map[test][]schema.Node {
	const fewestIndexed, scansBeforeIndex = 32, 64
	if parent.Len() < fewestIndexed {
		return nil
	}
	if f[parent.Element] == nil {
		f[parent.Element] = &siblings{}
	}
	known := f[parent.Element]
	known.scans++
	if known.scans == scansBeforeIndex {
		known.byTest = map[test][]schema.Node{}
		for child := range parent.Children() {
			known.add(child)
		}
	}
	return known.byTest
}

func (s *siblings) add(child schema.Node) {
	names := []xmldoc.Name{{}, child.Name()}
	if written := child.Element.Name(); written != child.Name() {
		names = append(names, written)
	}
	for _, name := range names {
		s.byTest[test{name: name}] = append(s.byTest[test{name: name}], child)
		for a := range child.Attributes() {
			s.byTest[test{name, a.Name, a.Value}] = append(s.byTest[test{name, a.Name, a.Value}], child)
		}
	}
}
