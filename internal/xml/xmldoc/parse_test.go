package xmldoc_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

var wellFormed = []string{
	"<a/>",
	"\uFEFF<a/>\n",
	`<?xml version="1.0" encoding="utf-8" standalone="no"?><a/>`,
	`<?xml-stylesheet href="a"?><!----><a/><?pi?>`,
	`<a b="/" c='"' d = ">"></a >`,
	"<a>]] ]> &#x10FFFF;&#0000065;&apos;<![CDATA[<&]]]></a>",
	`<p:a p:b="1" b="2" xmlns:p="urn:p"/>`,
	`<a xmlns="urn:p" xmlns:p="urn:p" b="1" p:b="2"/>`,
	`<a xmlns:xml="http://www.w3.org/XML/1998/namespace" xml:lang="en" xmlns=""/>`,
	"<часть·1 _.-='\u0085'/>",
}

var malformed = []string{
	"", " \n", "<!-- only -->", "text<a/>", "<a/>text", "<a/><a/>", "<a/>&amp;", "<![CDATA[]]><a/>",
	"<", "<a", "<a>", "</a>", "<a></b>", "<a></ab>", "<ab></a>", "<a></>", "<a></ a>", "<a/ >", "< a/>", "<1/>", "<a><b></a></b>",
	"<a b/>", "<a b=1/>", `<a b="1/>`, `<a b="1"c="2"/>`, `<a b="<"/>`, `<a b="&"/>`, `<a b="1" b="2"/>`,
	`<a b="" c="" d="" e="" f="" g="" h="" i="" j="" b=""/>`,
	"<a>&</a>", "<a>&amp</a>", "<a>&nbsp;</a>", "<a>&#;</a>", "<a>&#X41;</a>", "<a>&#0;</a>", "<a>&#xD800;</a>", "<a>&#x110000;</a>",
	"<a>]]></a>", "<a>\x01</a>", "<a>\uFFFF</a>", "<a><![CDATA[</a>", "<a><!-- -- --></a>", "<a><!-- ---></a>", "<a><!--></a>",
	` <?xml version="1.0"?><a/>`, `<?xml encoding="UTF-8"?><a/>`, `<?xml version="2.0"?><a/>`, "<a><?XML?></a>", "<a><??></a>", "<a><?p:i?></a>",
	"<p:a/>", `<a p:b="1"/>`, `<a><b xmlns:p="urn:p"/><p:b/></a>`, "<:a/>", "<a:/>", `<p:a:b xmlns:p="urn:p"/>`, "<xmlns:a/>",
	`<a xmlns:p=""/>`, `<a xmlns:xml="urn:p"/>`, `<a xmlns:xmlns="urn:p"/>`, `<a xmlns="urn:p" xmlns="urn:p"/>`,
	`<a xmlns:p="http://www.w3.org/XML/1998/namespace"/>`, `<a xmlns="http://www.w3.org/2000/xmlns/"/>`,
	`<a xmlns:p="urn:p" xmlns:q="urn:p" p:b="1" q:b="2"/>`,
}

func refusalOf(t *testing.T, text string, limits xmldoc.Limits) *xmldoc.Error {
	t.Helper()
	_, err := xmldoc.Parse(text, limits)
	refused, ok := errors.AsType[*xmldoc.Error](err)
	if !ok {
		t.Fatalf("%q gave %v, want an *Error", text, err)
	}
	return refused
}

func TestWellFormedDocumentKeepsItsBytes(t *testing.T) {
	for _, text := range wellFormed {
		if got := parse(t, text).String(); got != text {
			t.Errorf("%q came back as %q", text, got)
		}
	}
}

func TestIllFormedDocumentIsMalformed(t *testing.T) {
	for _, text := range malformed {
		if err := refusalOf(t, text, xmldoc.Limits{}); err.Fault != xmldoc.Malformed {
			t.Errorf("%q has the fault %d: %v", text, err.Fault, err)
		}
	}
}

func TestDoctypeIsRefusedByName(t *testing.T) {
	err := refusalOf(t, `<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>`, xmldoc.Limits{})
	if err.Fault != xmldoc.Malformed || !strings.Contains(err.Message, "DOCTYPE") {
		t.Errorf("got the fault %d: %v", err.Fault, err)
	}
}

func TestOtherEncodingsAreNotUTF8(t *testing.T) {
	for _, text := range []string{
		"<a>caf\xe9</a>", "<a>\xc0\x80</a>", "<a>\xed\xa0\x80</a>", `<?xml version="1.0" encoding="ISO-8859-1"?><a/>`,
		"\xff\xfe<\x00a\x00/\x00>\x00", "<\x00a\x00/\x00>\x00", "\x00<\x00a\x00/\x00>", "\x00\x00\x00<",
	} {
		if err := refusalOf(t, text, xmldoc.Limits{}); err.Fault != xmldoc.NotUTF8 {
			t.Errorf("%q has the fault %d: %v", text, err.Fault, err)
		}
	}
}

func TestErrorCountsLinesAndCharacters(t *testing.T) {
	for text, want := range map[string][2]int{
		"\uFEFF<a>&</a>":         {1, 4},
		"<a>\r\n  часть &\n</a>": {2, 9},
	} {
		if err := refusalOf(t, text, xmldoc.Limits{}); [2]int{err.Line, err.Column} != want {
			t.Errorf("%q: %v, want line and column %v", text, err, want)
		}
	}
}

func TestLimitIsReachedButNotPassed(t *testing.T) {
	limits := xmldoc.Limits{Depth: 3, Attributes: 2}
	if _, err := xmldoc.Parse(`<a><b><c x="" y=""/></b><b><c/></b></a>`, limits); err != nil {
		t.Errorf("at the limits: %v", err)
	}
	for text, named := range map[string]string{
		"<a><b><c><d/></c></b></a>": "limit of 3 levels",
		`<a x="" y="" xmlns=""/>`:   "limit of 2 attributes",
	} {
		if err := refusalOf(t, text, limits); err.Fault != xmldoc.OverLimit || !strings.Contains(err.Message, named) {
			t.Errorf("%q: %v, want the %s", text, err, named)
		}
	}
}

func TestFragmentIsOneElementInItsParentsScope(t *testing.T) {
	parent := parse(t, `<r xmlns:p="urn:p"><s xmlns="urn:d"/></r>`).Root().Child(0)
	for text, want := range map[string]xmldoc.Name{
		"\n <a>x</a>\n":          {Space: "urn:d", Local: "a"},
		"<p:a/>":                 {Space: "urn:p", Local: "a"},
		`<p:a xmlns:p="urn:q"/>`: {Space: "urn:q", Local: "a"},
	} {
		name, fragment, err := xmldoc.ParseFragment(text, parent, xmldoc.Limits{})
		if err != nil || name != want || fragment != strings.TrimSpace(text) {
			t.Errorf("%q gave %v, %q, %v", text, name, fragment, err)
		}
	}
	for _, text := range []string{"", "text", "<a/><a/>", "<a>", "</s><s>", "<!-- c --><a/>", "<a/>x", `<?xml version="1.0"?><a/>`, "<q:a/>", "<a><b/></a>"} {
		if _, _, err := xmldoc.ParseFragment(text, parent, xmldoc.Limits{Depth: 3}); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

// XML 1.0 §3.3.3.
func TestAttributeValueIsNormalised(t *testing.T) {
	for literal, want := range map[string]string{
		`""`: "", `'"'`: `"`, `"a&amp;lt;"`: "a&lt;", "\"a\r\nb\tc\"": "a b c", `"&#10;&#x9;"`: "\n\t", `"  a "`: "  a ",
	} {
		if got, err := xmldoc.ParseAttValue(literal); err != nil || got != want {
			t.Errorf("%q gave %q, %v; want %q", literal, got, err, want)
		}
	}
	for _, literal := range []string{"", "a", `"a`, `"a'`, `"a" b="c"`, `"<"`, `"&"`, "\"\x00\"", "\"\xff\""} {
		if _, err := xmldoc.ParseAttValue(literal); err == nil {
			t.Errorf("%q was accepted", literal)
		}
	}
}
