package groupedit

import (
	"slices"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// meaning returns what the table declares of an element, in the form that decode gives.
func meaning(n schema.Node, row *schema.Element) xmledit.Piece {
	p, _ := new(editor).decode("", encode(n, row.Type), row)
	return p
}

// merge makes an element mean what is wanted, and keeps its extensions.
func (e *editor) merge(n schema.Node, row *schema.Element, want xmledit.Piece) {
	if meaning(n, row).Key() == want.Key() {
		return
	}
	if row.Type.Value != nil {
		e.SetText(n, want.Text)
		return
	}
	fields := map[xmldoc.Name]field{}
	for _, f := range fieldsOf(row.Type) {
		if f.element != nil {
			f.repeated = f.repeated || row.Type.Repeat > 0
			fields[f.element.Name] = f
		} else {
			e.mergeAttribute(n, f.name, want.Attrs)
		}
	}
	e.mergeChildren(n, fields, want.Children)
}

func (e *editor) mergeAttribute(n schema.Node, name string, wanted []xmledit.Attribute) {
	have, has := n.Attribute(xmldoc.Name{Local: name})
	switch i := slices.IndexFunc(wanted, func(a xmledit.Attribute) bool { return a.Name == name }); {
	case i < 0 && has:
		e.RemoveAttribute(n, have)
	case i < 0, has && n.Attr(name) == wanted[i].Value:
	default:
		written := xmldoc.Name{Local: name}
		if has {
			written = have.Name
		}
		e.SetAttribute(n, written, wanted[i].Value)
	}
}

// mergeChildren puts the wanted children in their order. A child that occurs once is matched
// by name. A repeated child is matched by meaning, and keeps its bytes if it moves.
func (e *editor) mergeChildren(n schema.Node, fields map[xmldoc.Name]field, wanted []xmledit.Piece) {
	unclaimed := map[string][]int{}
	stale := make([]bool, n.Len())
	for i := range n.Len() {
		child := n.Child(i)
		if f, ok := fields[child.Name()]; ok {
			key := f.name
			if f.repeated {
				key = meaning(child, f.element).Key()
			}
			unclaimed[key] = append(unclaimed[key], i)
			stale[i] = true
		}
	}
	next := 0 // the index of the first child that is not yet passed
	for _, want := range wanted {
		f := fields[want.Name]
		key := f.name
		if f.repeated {
			key = want.Key()
		}
		if found := unclaimed[key]; len(found) > 0 {
			i := found[0]
			unclaimed[key] = found[1:]
			if i >= next {
				e.merge(n.Child(i), f.element, want)
				stale[i], next = false, i+1
				continue
			}
			want.Raw = n.Child(i).String()
		}
		e.InsertAt(n, next, want)
	}
	for i := range stale {
		if stale[i] {
			e.Remove(n.Child(i))
		}
	}
}
