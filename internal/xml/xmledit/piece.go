package xmledit

import (
	"cmp"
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
type Attribute struct {
	Name, Value string
	// Space is its namespace, if it has one.
	Space string
}

// Element returns a Piece that holds other pieces, or nothing.
func Element(name xmldoc.Name, children ...Piece) Piece { return Piece{Name: name, Children: children} }

// With returns the piece with one more attribute.
func (p Piece) With(name, value string) Piece {
	p.Attrs = append(slices.Clip(p.Attrs), Attribute{Name: name, Value: value})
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

// PieceOf returns all that an element says, extensions included, for comparing by Key.
func PieceOf(n schema.Node) Piece {
	p := Piece{Name: n.Name(), Text: n.Value()}
	for a := range n.Attributes() {
		p.Attrs = append(p.Attrs, Attribute{Name: a.Name.Local, Value: a.Value, Space: a.Name.Space})
	}
	slices.SortFunc(p.Attrs, func(a, b Attribute) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Space, b.Space)) })
	for child := range n.Children() {
		p.Children = append(p.Children, PieceOf(child))
	}
	return p
}

// MeanTheSame reports whether two elements differ at most in their prefixes, layout and comments.
func MeanTheSame(a, b schema.Node) bool {
	return a.String() == b.String() || PieceOf(a).Key() == PieceOf(b).Key()
}
