package xmldoc_test

import (
	"fmt"
	"sort"
	"strings"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func pick(t *rapid.T, label string, choices ...string) string {
	return rapid.SampledFrom(choices).Draw(t, label)
}

// drawDocument draws a well-formed document whose root binds the prefixes p and q.
func drawDocument(t *rapid.T) string {
	return pick(t, "declaration", "", "\uFEFF", `<?xml version="1.0"?>`, "<?xml version='1.0' encoding='utf-8' standalone='yes' ?>\n") +
		pick(t, "prolog", "", "<!-- <a> -->\n", "<?pi <a>?>") +
		`<root xmlns="urn:d" xmlns:p="urn:p" xmlns:q='urn:q'>` + drawContent(t, 3) + "</root>" +
		pick(t, "epilog", "", "\n", "<!--</root>-->")
}

func drawContent(t *rapid.T, depth int) string {
	content := drawGap(t)
	for range rapid.IntRange(0, depth).Draw(t, "children") {
		content += drawElement(t, depth-1) + drawGap(t)
	}
	return content
}

func drawGap(t *rapid.T) string {
	return pick(t, "gap", "", "", "\n  ", "a\r\nb", "text", "№1 &amp; &#x41;&#66;", "<!-- <b/> -->", "<![CDATA[</a>&]]>", "<?pi a?>", "] ", "x>")
}

func drawElement(t *rapid.T, depth int) string {
	name := pick(t, "name", "a", "ab", "p:a", "q:b", "имя")
	tag := "<" + name + pick(t, "binding", "", "", ` xmlns="urn:e"`, ` xmlns=""`, ` xmlns:p="urn:other"`)
	for _, attribute := range []string{"id", "p:id", "xml:lang"} {
		if rapid.Bool().Draw(t, attribute) {
			tag += pick(t, "space", " ", "\n\t") + attribute + pick(t, "equals", "=", " = ") + drawLiteral(t)
		}
	}
	tag += pick(t, "space", "", " ")
	if rapid.Bool().Draw(t, "self-closed") {
		return tag + "/>"
	}
	return tag + ">" + drawContent(t, depth) + "</" + name + pick(t, "space", "", "\n") + ">"
}

func drawLiteral(t *rapid.T) string {
	return pick(t, "literal", `""`, `"v"`, `'"/>'`, `"a/"`, `"&lt;&#9;&quot;"`, `'часть'`)
}

// drawDamage draws a splice that pays no regard to the markup, or even to characters.
func drawDamage(t *rapid.T, text string) xmldoc.Splice {
	// Scattered, since small numbers are drawn most and would stay in the prolog.
	start := rapid.IntRange(0, 1<<16).Draw(t, "start") * 7919 % (len(text) + 1)
	end := min(len(text), start+rapid.SampledFrom([]int{0, 0, 0, 1, 1, 2, 7, 30}).Draw(t, "length"))
	return xmldoc.Splice{Start: start, End: end, Text: pick(t, "text",
		"", "", "<", ">", "/", "&", ";", `"`, "'", "=", ":", " ", "-", "--", "?", "!", "x", "1", "é", "×", "\x01", "\uFFFE", "\r",
		"]]>", "]]", "<![CDATA[", "<!--", "-->", "<?", "?>", "<?xml ?>", "<a>", "</a>", "<a/>", "</a><a>", "<z:a/>", "&#0;", "&#xD800;", "&nbsp;",
		` id="2"`, ` q:id="2"`, ` z:id="2"`, ` xmlns:q="urn:p"`, ` xmlns:p=""`, ` xmlns:xml="urn:x"`, "xmlns", "xml")}
}

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func parse(t fataler, text string) *xmldoc.Document {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return doc
}

// descendants returns e and all below it, in document order.
func descendants(e xmldoc.Element) []xmldoc.Element {
	all := []xmldoc.Element{e}
	for child := range e.Children() {
		all = append(all, descendants(child)...)
	}
	return all
}

// tightestLimits returns the least limits that a document says it is within. Zero is no limit, so each is at least 1.
func tightestLimits(doc *xmldoc.Document) xmldoc.Limits {
	least := func(limited func(n int) xmldoc.Limits) int {
		return 1 + sort.Search(len(doc.String()), func(n int) bool { return doc.IsWithin(limited(n + 1)) })
	}
	return xmldoc.Limits{
		Depth:      least(func(n int) xmldoc.Limits { return xmldoc.Limits{Depth: n} }),
		Attributes: least(func(n int) xmldoc.Limits { return xmldoc.Limits{Attributes: n} }),
		Nodes:      least(func(n int) xmldoc.Limits { return xmldoc.Limits{Nodes: n} }),
	}
}

// index writes out all that a document's index says.
func index(doc *xmldoc.Document) string {
	var out strings.Builder
	fmt.Fprintln(&out, tightestLimits(doc))
	for _, e := range descendants(doc.Root()) {
		fmt.Fprintf(&out, "%v %d-%d depth %d %v %q %q", e.Name(), e.Start(), e.End(), len(e.Path()), e.Namespaces(), e.Gap(0), e.Gap(e.Len()))
		for a := range e.Attributes() {
			fmt.Fprint(&out, a)
		}
		out.WriteString("\n")
	}
	return out.String()
}
