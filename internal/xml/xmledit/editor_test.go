package xmledit_test

import (
	"testing"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

const books = schema.Namespace("urn:books")

var table = xmledit.Table{
	Schema: schema.New(books.Element("book", schema.Sequence(
		schema.Optional(books.Element("title", schema.Sequence())),
		schema.Many(books.Element("page", schema.Sequence())))), books),
	Ranks:    map[xmldoc.Name]int{books.Name("title"): -2, books.Name("page"): -1},
	Prefixes: map[string]string{"n": "urn:notes"},
}

func open(t *testing.T, text string) (xmledit.Editor, schema.Node) {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return xmledit.New(doc, table), table.Schema.Root(doc)
}

func TestNewElementsFollowTheTableAndTheLayout(t *testing.T) {
	e, book := open(t, "<book xmlns='urn:books'>\n\t<page/> <!-- first -->\n</book>")
	for _, namespace := range []schema.Namespace{"urn:notes", "urn:a", "urn:b"} {
		e.Add(book, xmledit.Element(namespace.Name("x")))
	}
	e.Add(book, xmledit.Element(books.Name("page")).With("n", "<2"))
	e.Add(book, xmledit.Element(books.Name("title")))

	const want = `<book xmlns:n="urn:notes" xmlns:ns="urn:a" xmlns:ns2="urn:b" xmlns='urn:books'>
	<title/>
	<page/> <!-- first -->
	<page n="&lt;2"/>
	<n:x/>
	<ns:x/>
	<ns2:x/>
</book>`
	if got, err := e.Apply(); err != nil || got.String() != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
}

func TestOverlappingChangesAreRefused(t *testing.T) {
	e, book := open(t, "<book xmlns='urn:books'><title>a</title></book>")
	e.SetText(book.Child(0), "b")
	e.Remove(book.Child(0))
	if got, err := e.Apply(); err == nil {
		t.Errorf("got %v, want an error", got)
	}
}
