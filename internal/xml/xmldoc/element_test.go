package xmldoc_test

import (
	"maps"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func TestNamesFollowTheBindingsInScope(t *testing.T) {
	root := parse(t, `<a xmlns="urn:d" xmlns:p="urn:p"><p:b xmlns:p="urn:q" p:x="1" x="2"/><p:b/><b xmlns=""/></a>`).Root()
	for i, space := range []string{"urn:q", "urn:p", ""} {
		if got, ok := root.First(xmldoc.Name{Space: space, Local: "b"}); !ok || got != root.Child(i) {
			t.Errorf("child %d is %v, want it in %q", i, root.Child(i).Name(), space)
		}
	}
	if a, _ := root.Child(0).Attribute(xmldoc.Name{Space: "urn:q", Local: "x"}); a.Literal != `"1"` || root.Child(0).Attr("x") != "2" {
		t.Errorf("p:x is %s and x is %s", a.Literal, root.Child(0).Attr("x"))
	}
	if got := root.Child(2).Namespaces(); !maps.Equal(got, map[string]string{"p": "urn:p"}) {
		t.Errorf(`below xmlns="" the bindings are %v`, got)
	}
}

func TestTextIsTheCharacterDataAlone(t *testing.T) {
	for content, want := range map[string]string{
		"tr<!-- x -->u<?pi x?>e":      "true",
		"&lt;<![CDATA[&lt;]]>&#x416;": "<&lt;Ж",
		"a\r\nb\rc&#13;":              "a\nb\nc\r",
		"a<b>hidden</b>c":             "ac",
		" <!-- x --> <b>hidden</b>":   "  ",
	} {
		root := parse(t, "<a>"+content+"</a>").Root()
		if root.Text() != want || root.HasText() != (strings.TrimSpace(want) != "") {
			t.Errorf("%q has the text %q (%t), want %q", content, root.Text(), root.HasText(), want)
		}
	}
}

func TestEscapedTextReadsBackAsTextAndAsAttribute(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune("a&<>]\"' \t\r\n;#№😀"))).Draw(t, "text")
		root := parse(t, `<a b="`+xmldoc.Escape(text)+`">`+xmldoc.Escape(text)+"</a>").Root()
		if root.Text() != text || root.Attr("b") != text {
			t.Fatalf("read back %q and %q", root.Text(), root.Attr("b"))
		}
	})
	if got := xmldoc.Escape("\x00\xff\uFFFE"); got != "\uFFFD\uFFFD\uFFFD" {
		t.Errorf("what XML cannot hold became %q", got)
	}
}

func TestStandaloneElementMeansTheSameOutsideItsDocument(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := rapid.SampledFrom(descendants(parse(t, drawDocument(t)).Root())).Draw(t, "element")
		alone := descendants(parse(t, e.Standalone()).Root())
		for i, want := range descendants(e) {
			if alone[i].Name() != want.Name() || !maps.Equal(alone[i].Namespaces(), want.Namespaces()) {
				t.Fatalf("%s is %v in %s", want.Tag(), alone[i].Name(), alone[0])
			}
		}
	})
}

func TestNewAttributeUsesABoundPrefixOrDeclaresAFreeOne(t *testing.T) {
	doc := parse(t, `<a xmlns="urn:d" xmlns:ns="urn:p"><b /></a>`)
	for space, want := range map[string]string{
		"":                  `<b x='1' />`,
		"urn:p":             `<b ns:x='1' />`,
		"urn:d":             `<b xmlns:ns2="urn:d" ns2:x='1' />`,
		xmldoc.XMLNamespace: `<b xml:x='1' />`,
	} {
		next, err := doc.Apply(doc.Root().Child(0).SetAttribute(xmldoc.Name{Space: space, Local: "x"}, "'1'"), xmldoc.Limits{})
		if err != nil || next.Root().Child(0).String() != want {
			t.Errorf("in %q: %v, %v; want %s", space, next, err, want)
		}
	}
}

func TestWithoutCommentsKeepsValuesAndStaysWellFormed(t *testing.T) {
	for text, want := range map[string]string{
		"<a><!-- x --><b>1<?pi x?>2</b></a>": "<a><b>12</b></a>",
		"<a>]]<!-- x -->></a>":               "<a>]]&gt;</a>",
		"<a><![CDATA[<!-- x -->]]></a>":      "<a>&lt;!-- x --&gt;</a>",
		"<a b='1'>&#65;<c/></a>":             "<a b='1'>&#65;<c/></a>",
	} {
		if got := parse(t, text).Root().WithoutComments(); got != want {
			t.Errorf("%s became %s, want %s", text, got, want)
		}
	}
}
