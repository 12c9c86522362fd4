package mo

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// IsTNDS reports whether a document is a serialised management tree.
func IsTNDS(doc *xmldoc.Document) bool { return doc.Root().Name() == dm("MgmtTree") }

func dm(local string) xmldoc.Name { return xmldoc.Name{Space: dmNamespace, Local: local} }

// readTNDS returns the one object of a serialised tree. Formats are left to the table.
func readTNDS(doc *xmldoc.Document) (*Node, error) {
	if !IsTNDS(doc) {
		return nil, refusal.BadRequest.New("the root must be MgmtTree in the namespace %s", dmNamespace)
	}
	tops := slices.Collect(doc.Root().All(dm("Node")))
	if len(tops) != 1 {
		return nil, refusal.Conflict.New("the tree has %d top nodes; put each object in a file of its own", len(tops))
	}
	top, err := readNode(tops[0])
	if err != nil {
		return nil, err
	}
	top.Identifier = textAt(tops[0], "RTProperties", "Type", "DDFName")
	return top, nil
}

func readNode(e xmldoc.Element) (*Node, error) {
	n := &Node{Name: textAt(e, "NodeName")}
	values := 0
	for child := range e.Children() {
		switch child.Name() {
		case dm("NodeName"), dm("Path"), dm("RTProperties"):
		case dm("Value"):
			values++
			if values > 1 || child.Len() > 0 {
				return nil, refusal.Conflict.New("the node %s must have one Value, of text alone", n.Name)
			}
			n.Value = xmldoc.Trim(child.Text())
		case dm("Node"):
			inner, err := readNode(child)
			if err != nil {
				return nil, err
			}
			n.Children = append(n.Children, inner)
		default:
			return nil, refusal.Conflict.New("the node %s holds %s, which is no element of TNDS", n.Name, child.Tag())
		}
	}
	return n, nil
}

func textAt(e xmldoc.Element, path ...string) string {
	for _, local := range path {
		var ok bool
		if e, ok = e.First(dm(local)); !ok {
			return ""
		}
	}
	return xmldoc.Trim(e.Text())
}

// identifies reports whether a DDFName means the object. The texts give each
// object two, and some print one with a space for a hyphen.
func (o *object) identifies(name string) bool {
	name = strings.ReplaceAll(name, " ", "-")
	return strings.EqualFold(name, o.identifier) || strings.EqualFold(name, o.base)
}
