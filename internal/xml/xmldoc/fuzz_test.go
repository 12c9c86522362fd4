package xmldoc_test

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

var fuzzLimits = xmldoc.Limits{Depth: 8, Attributes: 16}

const nested = `<?xml version="1.0"?><r xmlns:p="urn:p"> <a k='1'>x<!-- c -->&amp;<p:b/></a><![CDATA[<]]><c xmlns="urn:d"><d p:k="2"/>]]</c><?pi?></r>`

// tree is an element as both xmldoc and encoding/xml can give it.
type tree struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Text       string     `xml:",chardata"`
	Children   []tree     `xml:",any"`
}

func treeOf(e xmldoc.Element) tree {
	out := tree{XMLName: xml.Name(e.Name()), Text: e.Text()}
	for a := range e.Attributes() {
		out.Attributes = append(out.Attributes, xml.Attr{Name: xml.Name(a.Name), Value: a.Value})
	}
	for child := range e.Children() {
		out.Children = append(out.Children, treeOf(child))
	}
	return out
}

// String leaves out declarations, and folds the white space in attributes, which encoding/xml does not normalise.
func (e tree) String() string {
	var attributes []string
	for _, a := range e.Attributes {
		if a.Name.Space != "xmlns" && a.Name != (xml.Name{Local: "xmlns"}) {
			attributes = append(attributes, a.Name.Space, a.Name.Local, strings.Join(strings.Fields(a.Value), " "))
		}
	}
	return fmt.Sprintf("(%q %q %q %v)", e.XMLName, attributes, e.Text, e.Children)
}

// encoding/xml misreads a namespace that holds white space or is named xmlns. It refuses
// any version but 1.0, and the names that the fifth edition of XML 1.0 added.
var (
	oddNamespace = regexp.MustCompile(`xmlns[^=]*=\s*(?:"[^"]*[\t\r\n]|'[^']*[\t\r\n]|["']xmlns["'])`)
	olderXML     = regexp.MustCompile(`unsupported version|invalid XML name: .*[^\x00-\x7f]`)
)

func agreesWithEncodingXML(t *testing.T, doc *xmldoc.Document) {
	t.Helper()
	var theirs tree
	switch err := xml.Unmarshal([]byte(doc.String()), &theirs); {
	case err != nil && !olderXML.MatchString(err.Error()):
		t.Fatalf("encoding/xml refuses %q: %v", doc, err)
	case err == nil && !oddNamespace.MatchString(doc.String()) && theirs.String() != treeOf(doc.Root()).String():
		t.Fatalf("%q\n      xmldoc: %v\nencoding/xml: %v", doc, treeOf(doc.Root()), theirs)
	}
}

// FuzzParse requires that a refusal has a position, that encoding/xml reads the same tree,
// and that an element means the same when it is taken out or put back.
func FuzzParse(f *testing.F) {
	for _, text := range slices.Concat(wellFormed, malformed, []string{nested}) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		doc, err := xmldoc.Parse(text, fuzzLimits)
		if err != nil {
			if refused := refusalOf(t, text, fuzzLimits); refused.Line < 1 || refused.Column < 1 {
				t.Fatalf("the error has no position: %v", refused)
			}
			return
		}
		agreesWithEncodingXML(t, doc)
		for _, e := range descendants(doc.Root()) {
			for _, alone := range []string{e.Standalone(), e.Portable()} {
				if moved := parse(t, `<r xmlns="urn:other">`+alone+"</r>").Root().Child(0); treeOf(moved).String() != treeOf(e).String() {
					t.Fatalf("%q means something else as %q", e, alone)
				}
			}
			if same, err := doc.Apply(e.Replace(e.String()), fuzzLimits); err != nil || index(same) != index(doc) {
				t.Fatalf("replacing %q with itself changed the document: %v", e, err)
			}
		}
		bare := descendants(parse(t, doc.Root().WithoutComments()).Root())
		for i, e := range descendants(doc.Root()) {
			if bare[i].Name() != e.Name() || e.Len() == 0 && bare[i].Text() != e.Text() {
				t.Fatalf("without comments, %q is %q", e, bare[i])
			}
		}
	})
}

// FuzzFragment requires that a text is a fragment exactly if, put into its parent, it is one element and no more.
func FuzzFragment(f *testing.F) {
	for _, text := range slices.Concat(wellFormed, malformed, []string{"\n <p:a p:k=''><b/></p:a>\n", "</s><s>"}) {
		f.Add(text)
	}
	const before, after = `<r xmlns:p="urn:p"><s xmlns="urn:d">`, "</s></r>"
	parent := parse(f, before+after).Root().Child(0)
	f.Fuzz(func(t *testing.T, text string) {
		name, fragment, err := xmldoc.ParseFragment(text, parent, fuzzLimits)
		trimmed := xmldoc.Trim(strings.TrimPrefix(text, "\uFEFF"))
		var element xmldoc.Element
		if whole, err := xmldoc.Parse(before+trimmed+after, fuzzLimits); err == nil && whole.Root().Child(0).Len() > 0 {
			element = whole.Root().Child(0).Child(0)
		}
		if isOne := element != (xmldoc.Element{}) && element.String() == trimmed; isOne != (err == nil) {
			t.Fatalf("%q is one element in its parent: %t, but as a fragment: %v", text, isOne, err)
		}
		if err == nil && (name != element.Name() || fragment != trimmed) {
			t.Fatalf("%q gave %v and %q, want %v", text, name, fragment, element.Name())
		}
	})
}

// FuzzSplice requires that any splice gives what parsing the new text gives, be it an index or an error.
func FuzzSplice(f *testing.F) {
	for i, inserted := range []string{"", "<p:e/>", "</a><a>", "<!--", "-->", ">", ` xmlns:p="urn:q"`, "<![CDATA[", "é", "&#x41;"} {
		for start := i; start < len(nested); start += 23 {
			f.Add(nested, uint(start), uint(i%4), inserted)
		}
	}
	f.Fuzz(func(t *testing.T, text string, start, length uint, inserted string) {
		doc, err := xmldoc.Parse(text, fuzzLimits)
		if err != nil {
			return
		}
		s := xmldoc.Splice{Start: int(start % uint(len(text)+1)), Text: inserted}
		s.End = s.Start + int(length%uint(len(text)-s.Start+1))
		before, next := index(doc), text[:s.Start]+inserted+text[s.End:]
		got, err := doc.Apply(s, fuzzLimits)
		want, wantErr := xmldoc.Parse(next, fuzzLimits)
		switch {
		case fmt.Sprint(err) != fmt.Sprint(wantErr):
			t.Fatalf("%q: Apply says %v, Parse %v", next, err, wantErr)
		case index(doc) != before:
			t.Fatalf("%+v changed the document that it was applied to", s)
		case err == nil && (got.String() != next || index(got) != index(want)):
			t.Fatalf("%q has the index\n%swant\n%s", next, index(got), index(want))
		}
	})
}
