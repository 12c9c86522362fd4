package schematest

import (
	"testing"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Variants returns a document and all that are one edit from it: an element
// dropped, doubled or emptied; one of the snippets put before or inside it; an
// attribute dropped, or one of the given ones added.
func Variants(t *testing.T, text string, snippets []string, attributes map[xmldoc.Name]string) []string {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	texts := []string{text}
	add := func(splices ...xmldoc.Splice) {
		for _, s := range splices {
			texts = append(texts, text[:s.Start]+s.Text+text[s.End:])
		}
	}
	var visit func(e xmldoc.Element)
	visit = func(e xmldoc.Element) {
		add(e.SetContent(""))
		for a := range e.Attributes() {
			add(e.RemoveAttribute(a))
		}
		for name, literal := range attributes {
			add(e.SetAttribute(name, literal))
		}
		for _, snippet := range snippets {
			add(e.Append(snippet))
		}
		for child := range e.Children() {
			add(child.Replace(""), child.InsertAfter(child.String()))
			for _, snippet := range snippets {
				add(child.InsertBefore(snippet))
			}
			visit(child)
		}
	}
	visit(doc.Root())
	return texts
}
