package groupedit

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// lead returns the line break and indentation before an element, or "" if it does not start a line.
func (e *editor) lead(n xmldoc.Element) string {
	before := e.doc.String()[:n.Start()]
	rest, ok := strings.CutSuffix(strings.TrimRight(before, " \t"), "\n")
	if !ok {
		return ""
	}
	return before[len(strings.TrimSuffix(rest, "\r")):]
}

// step returns one level of the document's indentation.
func (e *editor) step() string {
	indentation := func(n xmldoc.Element) string { return strings.TrimLeft(e.lead(n), "\r\n") }
	if step := strings.TrimPrefix(indentation(e.service.Element), indentation(e.doc.Root())); step != "" || e.service.Len() == 0 {
		return step
	}
	return strings.TrimPrefix(indentation(e.service.Element.Child(0)), indentation(e.service.Element))
}

// remark is a comment that ends the line of the element before it, and stays there.
var remark = regexp.MustCompile(`^[ \t]*<!--(?:[^-\n]|-[^-\n])*-->`)

// insertion returns the splice that writes pieces at a place, laid out like their neighbours.
func (e *editor) insertion(at place, pieces []piece) xmldoc.Splice {
	parent := at.parent
	w := writer{scope: parent.Namespaces(), declared: e.declared, prefixes: map[string]string{}, step: e.step()}
	if parent.Len() == 0 {
		outer := e.lead(parent)
		w.pieces(pieces, w.deeper(outer))
		return parent.SetContent(strings.TrimRight(parent.Gap(0), xmldoc.Space) + w.out.String() + outer)
	}
	neighbour, gap := parent.Child(max(at.index-1, 0)), parent.Gap(at.index)
	offset := neighbour.End()
	if at.index == 0 {
		offset = neighbour.Start() - len(gap)
	}
	offset += len(remark.FindString(gap))
	w.pieces(pieces, e.lead(neighbour))
	return xmldoc.Splice{Start: offset, End: offset, Text: w.out.String()}
}

// writer writes pieces with the prefixes that are bound at one place.
type writer struct {
	out             strings.Builder
	scope, declared map[string]string // namespaces by prefix
	prefixes        map[string]string // by namespace, each with its colon
	step            string
}

func (w *writer) deeper(lead string) string {
	if lead == "" {
		return ""
	}
	return lead + w.step
}

func (w *writer) write(texts ...string) {
	for _, text := range texts {
		w.out.WriteString(text)
	}
}

func (w *writer) pieces(pieces []piece, lead string) {
	for _, p := range pieces {
		if p.raw != "" {
			w.write(lead, p.raw)
			continue
		}
		prefix := w.prefix(p.name.Space)
		w.write(lead, "<", prefix, p.name.Local)
		for _, a := range p.attrs {
			w.write(" ", a.name, `="`, xmldoc.Escape(a.value), `"`)
		}
		switch {
		case len(p.children) > 0:
			w.write(">")
			w.pieces(p.children, w.deeper(lead))
			w.write(lead, "</", prefix, p.name.Local, ">")
		case p.text != "":
			w.write(">", xmldoc.Escape(p.text), "</", prefix, p.name.Local, ">")
		default:
			w.write("/>")
		}
	}
}

func (w *writer) prefix(namespace string) string {
	prefix, ok := w.prefixes[namespace]
	if !ok {
		if w.scope[""] != namespace {
			prefix = w.bind(namespace) + ":"
		}
		w.prefixes[namespace] = prefix
	}
	return prefix
}

// bind returns a prefix of a namespace. A new one is declared on the root, so
// that a long list does not repeat the declaration in each entry.
func (w *writer) bind(namespace string) string {
	if prefix := prefixIn(w.scope, namespace); prefix != "" {
		return prefix
	}
	usual := prefixIn(groupdoc.Prefixes, namespace)
	if usual == "" {
		usual = "ls"
	}
	prefix := usual
	for n := 2; w.scope[prefix] != ""; n++ {
		prefix = usual + strconv.Itoa(n)
	}
	w.declared[prefix] = namespace
	return prefix
}

// prefixIn returns the least prefix that is bound to a namespace, or "".
func prefixIn(bindings map[string]string, namespace string) string {
	var least string
	for prefix, bound := range bindings {
		if bound == namespace && prefix != "" && (least == "" || prefix < least) {
			least = prefix
		}
	}
	return least
}
