package xmlpatch_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// tree is an element, or if it has no tag a leaf of any other markup.
type tree struct {
	leaf, tag  string
	attributes []string
	children   []*tree
}

func (n *tree) String() string {
	if n.tag == "" {
		return n.leaf
	}
	var content strings.Builder
	for _, child := range n.children {
		content.WriteString(child.String())
	}
	return "<" + n.tag + strings.Join(n.attributes, "") + ">" + content.String() + "</" + n.tag + ">"
}

func oneOf(t *rapid.T, choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "choice") }

// drawAttribute fills one of the slots, whose names cannot clash.
func drawAttribute(t *rapid.T, slot int) string {
	return oneOf(t, [][]string{
		{"", ` k="1"`, ` k='1'`, ` k="2"`, ` k=""`, " k = 'a\r\n\tb'", ` k="a&#10;&quot;>&amp;"`},
		{"", "", ` p:k="1"`, ` q:k="1"`, ` p:k="2"`, ` xml:lang="en"`},
		{"", "", "", ` xmlns=""`, ` xmlns="urn:a"`, ` xmlns='urn:p'`},
		{"", "", "", ` xmlns:p="urn:p"`, ` xmlns:p="urn:other"`, ` xmlns:z="urn:z"`},
		// A long element is patched, where a short one would be replaced.
		{"", ` pad="` + strings.Repeat("-", 900) + `"`},
	}[slot]...)
}

const slots = 5

func drawTree(t *rapid.T, depth int) *tree {
	if depth == 0 || rapid.Bool().Draw(t, "leaf") {
		return &tree{leaf: oneOf(t, " ", "\n  ", "\r\n", "text", "&lt;é&#13;", "]]&gt;", "<![CDATA[<!--&]]>", "<![CDATA[]]>",
			"<!--c-->", "<!--<a>\r\n-->", "<?pi?>", "<?pi  a ?>", "<a/>", "<a></a>", "<p:b/>")}
	}
	n := &tree{tag: oneOf(t, "a", "b", "p:a", "q:a")}
	for slot := range slots {
		n.attributes = append(n.attributes, drawAttribute(t, slot))
	}
	for range rapid.IntRange(0, 6).Draw(t, "children") {
		n.children = append(n.children, drawTree(t, depth-1))
	}
	return n
}

func (n *tree) elements() []*tree {
	if n.tag == "" {
		return nil
	}
	all := []*tree{n}
	for _, child := range n.children {
		all = append(all, child.elements()...)
	}
	return all
}

func (n *tree) edit(t *rapid.T) {
	at := rapid.IntRange(0, len(n.children)).Draw(t, "at")
	switch oneOf(t, "insert", "delete", "shuffle", "attribute") {
	case "insert":
		n.children = slices.Insert(n.children, at, drawTree(t, 2))
	case "delete":
		n.children = slices.Delete(n.children, at, min(at+1, len(n.children)))
	case "shuffle":
		n.children = rapid.Permutation(n.children).Draw(t, "order")
	case "attribute":
		slot := rapid.IntRange(0, slots-1).Draw(t, "slot")
		n.attributes[slot] = drawAttribute(t, slot)
	}
}

func TestPatchTurnsAnyDocumentIntoItsEditedForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		bindings := ` xmlns:p="urn:p" xmlns:q="urn:p" long="` + strings.Repeat("-", 3000) + `"`
		root := &tree{tag: "r", attributes: append(make([]string, slots), bindings)}
		for range rapid.IntRange(0, 10).Draw(t, "children") {
			root.children = append(root.children, drawTree(t, 3))
		}
		for range 5 {
			before := root.String()
			for range rapid.IntRange(1, 6).Draw(t, "edits") {
				elements := root.elements()
				elements[rapid.IntRange(0, len(elements)-1).Draw(t, "element")].edit(t)
				root.attributes[3] = "" // the root binds p already
			}
			roundTrip(t, before, root.String())
		}
	})
}
