package xmlpatch

import (
	"maps"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// scope holds the namespace bindings at one place, the same in both documents.
type scope struct {
	outer *scope
	// bindings are nil until they are needed, and then those declared on the element.
	bindings map[string]string
	element  xmldoc.Element
}

func (s *scope) lookup(prefix string) string {
	for ; s != nil; s = s.outer {
		if s.bindings == nil {
			s.bindings = declaredOn(s.element)
		}
		if namespace, ok := s.bindings[prefix]; ok {
			return namespace
		}
	}
	return ""
}

// enterBoth returns the scope inside two elements. It fails if their tags or
// bindings differ, because a patch cannot then turn one element into the other.
func (s *scope) enterBoth(a, b xmldoc.Element) (*scope, bool) {
	if a.StartTag() == b.StartTag() {
		return &scope{outer: s, element: a}, true
	}
	redundant := func(prefix, namespace string) bool { return s.lookup(prefix) == namespace }
	inA, inB := declaredOn(a), declaredOn(b)
	maps.DeleteFunc(inA, redundant)
	maps.DeleteFunc(inB, redundant)
	return &scope{outer: s, bindings: inA}, a.Tag() == b.Tag() && maps.Equal(inA, inB)
}

// portable returns an element's bytes, declaring the inherited prefixes that
// its names use. The destination has the same bindings, so the declarations change nothing.
func (s *scope) portable(e xmldoc.Element) string {
	used := map[string]string{}
	notePrefixes(e, used)
	own := declaredOn(e)
	for prefix := range used {
		used[prefix] = s.lookup(prefix)
		if _, declared := own[prefix]; declared || prefix == "xml" || prefix != "" && used[prefix] == "" {
			delete(used, prefix)
		}
	}
	at := len("<") + len(e.Tag())
	return e.String()[:at] + xmldoc.Declarations(used) + e.String()[at:]
}

func notePrefixes(e xmldoc.Element, used map[string]string) {
	used[prefixOf(e.Tag())] = ""
	for a := range e.Attributes() {
		if a.Name.Space != "" {
			used[prefixOf(writtenName(e, a))] = ""
		}
	}
	for child := range e.Children() {
		notePrefixes(child, used)
	}
}

func prefixOf(name string) string { return name[:max(0, strings.IndexByte(name, ':'))] }

// declaredOn returns the bindings written in an element's start tag.
func declaredOn(e xmldoc.Element) map[string]string {
	bindings := map[string]string{}
	for rest := e.String()[len("<")+len(e.Tag()):]; ; {
		rest = strings.TrimLeft(rest, xmldoc.Space)
		if rest[0] == '/' || rest[0] == '>' {
			return bindings
		}
		name, value, _ := strings.Cut(rest, "=")
		name, value = xmldoc.Trim(name), strings.TrimLeft(value, xmldoc.Space)
		end := strings.IndexByte(value[1:], value[0]) + len(`""`)
		if prefix, ok := strings.CutPrefix(name, "xmlns:"); ok || name == "xmlns" {
			if !ok {
				prefix = ""
			}
			bindings[prefix], _ = xmldoc.ParseAttValue(value[:end]) // the parser has checked it
		}
		rest = value[end:]
	}
}
