package xmledit

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// lead returns the line break and indentation before an element, or "" if it does not start a line.
func (e *Editor) lead(n xmldoc.Element) string {
	before := e.doc.String()[:n.Start()]
	rest, ok := strings.CutSuffix(strings.TrimRight(before, " \t"), "\n")
	if !ok {
		return ""
	}
	return before[len(strings.TrimSuffix(rest, "\r")):]
}

// step returns one level of the document's indentation.
func (e *Editor) step() string {
	indentation := func(n xmldoc.Element) string { return strings.TrimLeft(e.lead(n), "\r\n") }
	root := e.table.Schema.Root(e.doc)
	for child := range root.Children() {
		if !child.Known() {
			continue
		}
		step := strings.TrimPrefix(indentation(child.Element), indentation(root.Element))
		if step == "" && child.Len() > 0 {
			// Some documents do not indent the root's children.
			step = strings.TrimPrefix(indentation(child.Element.Child(0)), indentation(child.Element))
		}
		return step
	}
	return ""
}

// trailingComment matches a comment that ends the line of the element before it, and stays there.
var trailingComment = regexp.MustCompile(`^[ \t]*<!--(?:[^-\n]|-[^-\n])*-->`)

// insertion returns the splice that writes the pieces of a place, laid out like their
// neighbours.
func (e *Editor) insertion(at place) xmldoc.Splice {
	parent, pieces := at.parent, e.inserted[at]
	w := writer{scope: parent.Namespaces(), table: e.table, declared: e.declared, prefixes: map[string]string{}, step: e.step()}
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
	offset += len(trailingComment.FindString(gap))
	w.pieces(pieces, e.lead(neighbour))
	return xmldoc.Splice{Start: offset, End: offset, Text: w.out.String()}
}

// writer writes pieces with the prefixes that are bound at one place.
type writer struct {
	out             strings.Builder
	table           Table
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

func (w *writer) pieces(pieces []Piece, lead string) {
	for _, p := range pieces {
		if p.Raw != "" {
			w.write(lead, p.Raw)
			continue
		}
		prefix := w.prefix(p.Name.Space)
		w.write(lead, "<", prefix, p.Name.Local)
		for _, a := range p.Attrs {
			w.write(" ", w.attributePrefix(a.Space), a.Name, `="`, xmldoc.Escape(a.Value), `"`)
		}
		switch {
		case len(p.Children) > 0:
			w.write(">")
			w.pieces(p.Children, w.deeper(lead))
			w.write(lead, "</", prefix, p.Name.Local, ">")
		case p.Text != "":
			w.write(">", xmldoc.Escape(p.Text), "</", prefix, p.Name.Local, ">")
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

// attributePrefix differs from prefix, because the default namespace does not apply to attributes.
func (w *writer) attributePrefix(namespace string) string {
	if namespace == "" {
		return ""
	}
	return w.bind(namespace) + ":"
}

// bind returns a prefix of a namespace. A new one is declared on the root, so
// that a long list does not repeat the declaration in each entry.
func (w *writer) bind(namespace string) string {
	if prefix := prefixIn(w.scope, namespace); prefix != "" {
		return prefix
	}
	usual := cmp.Or(prefixIn(w.table.Prefixes, namespace), w.table.OtherPrefix, "ns")
	prefix := usual
	for n := 2; w.scope[prefix] != "" || w.declaredForAnother(prefix, namespace); n++ {
		prefix = usual + strconv.Itoa(n)
	}
	w.declared[prefix] = namespace
	return prefix
}

func (w *writer) declaredForAnother(prefix, namespace string) bool {
	bound, declared := w.declared[prefix]
	return declared && bound != namespace
}

// prefixIn returns the alphabetically first prefix that is bound to a namespace, or "".
func prefixIn(bindings map[string]string, namespace string) string {
	var least string
	for prefix, bound := range bindings {
		if bound == namespace && prefix != "" && (least == "" || prefix < least) {
			least = prefix
		}
	}
	return least
}
