package xmldoc

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Replace returns the splice that puts text in the element's place.
func (e Element) Replace(text string) Splice { return Splice{e.start, e.End(), text} }

// InsertBefore returns the splice that puts text straight before the element.
func (e Element) InsertBefore(text string) Splice { return Splice{e.start, e.start, text} }

// InsertAfter returns the splice that puts text straight after the element.
func (e Element) InsertAfter(text string) Splice { return Splice{e.End(), e.End(), text} }

// Append returns the splice that puts text just before the end tag.
func (e Element) Append(text string) Splice {
	if e.selfClosed() {
		return e.SetContent(text)
	}
	return Splice{e.contentEnd(), e.contentEnd(), text}
}

// SetContent returns the splice that makes text all that is between the tags.
// A self-closed element is opened up.
func (e Element) SetContent(text string) Splice {
	if e.selfClosed() {
		return Splice{e.End() - len("/>"), e.End(), ">" + text + "</" + e.Tag() + ">"}
	}
	return Splice{e.contentStart(), e.contentEnd(), text}
}

// SetAttribute returns the splice that gives an attribute a quoted literal. If
// the attribute is new and no prefix is bound to its namespace, one is declared.
func (e Element) SetAttribute(name Name, literal string) Splice {
	if a, ok := e.Attribute(name); ok {
		return Splice{a.End - len(a.Literal), a.End, literal}
	}
	written, declaration := name.Local, ""
	if name.Space != "" {
		var prefix string
		prefix, declaration = e.Prefix(name.Space, "ns")
		written = prefix + ":" + name.Local
	}
	at := e.attributesEnd()
	return Splice{at, at, declaration + " " + written + "=" + literal}
}

// RemoveAttribute returns the splice that removes one of the element's
// attributes, with the white space before it.
func (e Element) RemoveAttribute(a Attribute) Splice {
	return Splice{Start: len(strings.TrimRight(e.doc.text[:a.Start], Space)), End: a.End}
}

func (e Element) attributesEnd() int {
	if n := len(e.node.attrs); n > 0 {
		return e.start + int(e.node.attrs[n-1].end)
	}
	return e.start + len("<") + len(e.Tag())
}

// Prefix returns a prefix for a namespace inside the element. If none is bound
// there it picks a free one like wanted, and returns its declaration too.
func (e Element) Prefix(namespace, wanted string) (prefix, declaration string) {
	if namespace == XMLNamespace {
		return "xml", ""
	}
	scope := e.Namespaces()
	for _, bound := range slices.Sorted(maps.Keys(scope)) {
		if bound != "" && scope[bound] == namespace {
			return bound, ""
		}
	}
	prefix = wanted
	for n := 2; scope[prefix] != ""; n++ {
		prefix = wanted + strconv.Itoa(n)
	}
	return prefix, Declarations(map[string]string{prefix: namespace})
}

// Declarations writes bindings as xmlns attributes, each after a space.
func Declarations(bindings map[string]string) string {
	var out strings.Builder
	for _, prefix := range slices.Sorted(maps.Keys(bindings)) {
		out.WriteString(strings.TrimSuffix(" xmlns:"+prefix, ":") + `="` + Escape(bindings[prefix]) + `"`)
	}
	return out.String()
}

// Standalone returns the element's bytes with the bindings that it inherits
// declared on it, so that they mean the same outside the document.
func (e Element) Standalone() string {
	inherited := e.Namespaces()
	if _, bound := inherited[""]; !bound {
		inherited[""] = "" // or it would take the default namespace of its new place
	}
	for _, a := range e.node.attrs {
		if a.name.Space == xmlnsNamespace {
			delete(inherited, a.name.Local)
		}
	}
	at := e.attributesEnd()
	return e.doc.text[e.start:at] + Declarations(inherited) + e.doc.text[at:e.End()]
}

// WithoutComments returns the element's bytes less its comments and processing
// instructions, at any depth.
func (e Element) WithoutComments() string {
	var out strings.Builder
	e.writeWithoutComments(&out)
	return out.String()
}

func (e Element) writeWithoutComments(out *strings.Builder) {
	out.WriteString(e.doc.text[e.start:e.contentStart()])
	for i := range e.Len() + 1 {
		if gap := e.Gap(i); strings.Contains(gap, "<!--") || strings.Contains(gap, "<?") {
			// Joined as they are, the texts around a comment could spell "]]>".
			if text := characterData(gap); Trim(text) != "" || e.Len() == 0 {
				out.WriteString(Escape(text))
			}
		} else {
			out.WriteString(gap)
		}
		if i < e.Len() {
			e.Child(i).writeWithoutComments(out)
		}
	}
	out.WriteString(e.doc.text[e.contentEnd():e.End()])
}

// markup matches a comment, a processing instruction or a CDATA section.
var markup = regexp.MustCompile(`(?s)<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?]]>`)

// SetValue gives an element without children a new text, and keeps the comments in it.
func (e Element) SetValue(text string) Splice {
	var kept strings.Builder
	for _, m := range markup.FindAllString(e.Gap(0), -1) {
		if !strings.HasPrefix(m, "<![") {
			kept.WriteString(m)
		}
	}
	return e.SetContent(Escape(text) + kept.String())
}
