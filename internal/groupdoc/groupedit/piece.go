package groupedit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const (
	ls  = groupdoc.Namespace
	gi  = groupdoc.InfoNamespace
	rl  = reslist.Namespace
	cp  = rules.CommonPolicy
	ocp = rules.OMACommonPolicy
	oxe = rules.OMAExtensions
)

// piece is an element with no prefixes and no layout yet.
type piece struct {
	name     xmldoc.Name
	attrs    []attribute
	text     string
	children []piece
	// raw, if set, is written as it is.
	raw string
}

type attribute struct{ name, value string }

func element(name xmldoc.Name, children ...piece) piece { return piece{name: name, children: children} }

func (p piece) with(name, value string) piece {
	p.attrs = append(slices.Clip(p.attrs), attribute{name, value})
	return p
}

// key is equal for pieces that mean the same.
func (p piece) key() string {
	var out strings.Builder
	p.writeKey(&out)
	return out.String()
}

func (p piece) writeKey(out *strings.Builder) {
	fmt.Fprintf(out, "(%q%q%q", p.name, p.attrs, p.text)
	for _, child := range p.children {
		child.writeKey(out)
	}
	out.WriteByte(')')
}

// whole returns all that an element says, extensions included, for comparing.
func whole(n schema.Node) piece {
	p := piece{name: n.Name(), text: n.Value()}
	for a := range n.Attributes() {
		p.attrs = append(p.attrs, attribute{a.Name.Space + " " + a.Name.Local, a.Value})
	}
	slices.SortFunc(p.attrs, func(a, b attribute) int { return strings.Compare(a.name, b.name) })
	for child := range n.Children() {
		p.children = append(p.children, whole(child))
	}
	return p
}
