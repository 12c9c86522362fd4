package xmlpatch

import (
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

type kind int

const (
	endKind kind = iota // of the parent's content
	elementKind
	commentKind
	instructionKind
	textKind
	kinds
)

// test is the XPath node test for the kind.
func (k kind) test() string {
	return [kinds]string{"", "*", "comment()", "processing-instruction()", "text()"}[k]
}

// node is a child that is not text, with the text that leads up to it.
type node struct {
	kind    kind
	lead    string
	markup  string // as stored for an element, else canonical
	element xmldoc.Element
}

// contentOf returns an element's children, and last a node of endKind.
func contentOf(e xmldoc.Element) []node {
	nodes := make([]node, 0, e.Len()+1)
	for i := range e.Len() + 1 {
		var n node
		nodes, n.lead = appendGap(nodes, e.Gap(i))
		if i < e.Len() {
			n.kind, n.element = elementKind, e.Child(i)
			n.markup = n.element.String()
		}
		nodes = append(nodes, n)
	}
	return nodes
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// appendGap appends the comments and processing instructions of a well-formed
// gap between elements, and returns the text after the last.
func appendGap(nodes []node, gap string) (_ []node, text string) {
	for at := 0; ; {
		open := strings.IndexByte(gap[at:], '<')
		if open < 0 {
			return nodes, characterData(gap)
		}
		at += open
		if strings.HasPrefix(gap[at:], "<![CDATA[") {
			at += strings.Index(gap[at:], "]]>")
			continue
		}
		n := node{lead: characterData(gap[:at])}
		var inside string
		if rest, ok := strings.CutPrefix(gap[at:], "<!--"); ok {
			inside, gap, _ = strings.Cut(rest, "-->")
			n.kind, n.markup = commentKind, "<!--"+lineEnds.Replace(inside)+"-->"
		} else {
			inside, gap, _ = strings.Cut(gap[at+len("<?"):], "?>")
			target := inside[:strings.IndexAny(inside+" ", xmldoc.Space)]
			data := strings.TrimLeft(inside[len(target):], xmldoc.Space)
			n.kind, n.markup = instructionKind, "<?"+target+" "+lineEnds.Replace(data)+"?>"
		}
		nodes, at = append(nodes, n), 0
	}
}

// characterData resolves line ends, references and CDATA sections.
func characterData(stored string) string {
	if !strings.ContainsAny(stored, "<&") {
		if strings.Contains(stored, "\r") {
			return lineEnds.Replace(stored)
		}
		return stored
	}
	wrapped, _ := xmldoc.Parse("<t>"+stored+"</t>", xmldoc.Limits{}) // it was cut from a document
	return wrapped.Root().Text()
}

// outsideRoot returns what canonical XML keeps around the root, with "" for the root.
func outsideRoot(d *xmldoc.Document) []string {
	nodes, _ := appendGap(nil, d.String()[:d.Root().Start()])
	nodes, _ = appendGap(append(nodes, node{}), d.String()[d.Root().End():])
	var kept []string
	for _, n := range nodes {
		if !strings.HasPrefix(n.markup, "<?xml ") {
			kept = append(kept, n.markup)
		}
	}
	return kept
}

type attribute struct{ namespace, value string }

// attributesOf is keyed by the names as written, since canonical XML keeps prefixes.
func attributesOf(e xmldoc.Element) map[string]attribute {
	attributes := map[string]attribute{}
	for a := range e.Attributes() {
		attributes[writtenName(e, a)] = attribute{a.Name.Space, a.Value}
	}
	return attributes
}

func writtenName(e xmldoc.Element, a xmldoc.Attribute) string {
	written := e.String()[a.Start-e.Start():]
	return written[:strings.IndexAny(written, xmldoc.Space+"=")]
}

// declaration binds the prefix of the attribute's name, for an operation that names it.
func (a attribute) declaration(name string) string {
	if a.namespace == "" || a.namespace == xmldoc.XMLNamespace {
		return ""
	}
	return xmldoc.Declarations(map[string]string{prefixOf(name): a.namespace})
}

// equal reports whether two elements in one scope have the same canonical form.
func equal(a, b xmldoc.Element, outer *scope) bool {
	if a.String() == b.String() {
		return true
	}
	if a.Len() != b.Len() {
		return false
	}
	inner, alike := outer.enterBoth(a, b)
	return alike && (a.StartTag() == b.StartTag() || maps.Equal(attributesOf(a), attributesOf(b))) &&
		slices.EqualFunc(contentOf(a), contentOf(b), func(x, y node) bool {
			return x.kind == y.kind && x.lead == y.lead &&
				(x.markup == y.markup || x.kind == elementKind && equal(x.element, y.element, inner))
		})
}
