package xmledit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Piece is an element with no prefixes and no layout yet.
type Piece struct {
	Name  xmldoc.Name
	Attrs []Attribute
	// Text is written only if there are no Children.
	Text     string
	Children []Piece
	// Raw, if set, is XML that is written as it is, in place of all the above.
	Raw string
}

// Attribute is an attribute of a Piece. Its Value is not escaped.
type Attribute struct{ Name, Value string }

// Element returns a Piece that holds other pieces, or nothing.
func Element(name xmldoc.Name, children ...Piece) Piece { return Piece{Name: name, Children: children} }

// With returns the piece with one more attribute.
func (p Piece) With(name, value string) Piece {
	p.Attrs = append(slices.Clip(p.Attrs), Attribute{name, value})
	return p
}

// Key is equal for pieces that mean the same.
func (p Piece) Key() string {
	var out strings.Builder
	p.writeKey(&out)
	return out.String()
}

func (p Piece) writeKey(out *strings.Builder) {
	fmt.Fprintf(out, "(%q%q%q", p.Name, p.Attrs, p.Text)
	for _, child := range p.Children {
		child.writeKey(out)
	}
	out.WriteByte(')')
}

// PieceOf returns all that an element says, extensions included. The piece is for
// comparing by Key, not for writing: its attributes' names include their namespaces.
func PieceOf(n schema.Node) Piece {
	p := Piece{Name: n.Name(), Text: n.Value()}
	for a := range n.Attributes() {
		p.Attrs = append(p.Attrs, Attribute{a.Name.Space + " " + a.Name.Local, a.Value})
	}
	slices.SortFunc(p.Attrs, func(a, b Attribute) int { return strings.Compare(a.Name, b.Name) })
	for child := range n.Children() {
		p.Children = append(p.Children, PieceOf(child))
	}
	return p
}
