package mo

import (
	"slices"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// addressLeaf, in Ext/gms, keeps an import from landing on another document, such as the default of all devices.
const addressLeaf = "Address"

// SetAddress records where a configuration object's document is, for one whose content does not tell.
func (n *Node) SetAddress(path string) {
	for _, name := range []string{"Ext", "gms"} {
		if n.named(name) == nil {
			n.Children = append(n.Children, &Node{Name: name, Format: "node"})
		}
		n = n.named(name)
	}
	n.Children = append(n.Children, &Node{Name: addressLeaf, Format: "chr", Value: path})
}

// AddressOf returns the address that a TNDS document records, or "".
func AddressOf(tnds *xmldoc.Document) string {
	top, _ := readTNDS(tnds) // ToConfiguration reports a bad one
	return top.takeAddress()
}

func (n *Node) takeAddress() string {
	ours := n.named("Ext").named("gms")
	leaf := ours.named(addressLeaf)
	if leaf == nil {
		return ""
	}
	// Two are left where they are, to be refused.
	if rest := slices.DeleteFunc(slices.Clone(ours.Children), func(child *Node) bool { return child.Name == addressLeaf }); len(rest) == len(ours.Children)-1 {
		ours.Children = rest
	}
	return leaf.Value
}

// named returns a child, or nil. The node itself may be nil.
func (n *Node) named(name string) *Node {
	if n != nil {
		if i := slices.IndexFunc(n.Children, func(child *Node) bool { return child.Name == name }); i >= 0 {
			return n.Children[i]
		}
	}
	return nil
}
