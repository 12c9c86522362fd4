package groupedit

import (
	"slices"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// meaning returns what the table declares of an element, in the form that decode gives.
func meaning(n schema.Node, row *schema.Element) piece {
	p, _ := new(editor).decode("", encode(n, row.Type), row)
	return p
}

// merge makes an element mean what is wanted, and keeps its extensions.
func (e *editor) merge(n schema.Node, row *schema.Element, want piece) {
	if meaning(n, row).key() == want.key() {
		return
	}
	if row.Type.Value != nil {
		e.setText(n, want.text)
		return
	}
	fields := map[xmldoc.Name]field{}
	for _, f := range fieldsOf(row.Type) {
		if f.element != nil {
			f.repeated = f.repeated || row.Type.Repeat > 0
			fields[f.element.Name] = f
		} else {
			e.mergeAttribute(n, f.name, want.attrs)
		}
	}
	e.mergeChildren(n, fields, want.children)
}

func (e *editor) mergeAttribute(n schema.Node, name string, wanted []attribute) {
	have, has := n.Attribute(xmldoc.Name{Local: name})
	switch i := slices.IndexFunc(wanted, func(a attribute) bool { return a.name == name }); {
	case i < 0 && has:
		e.splices = append(e.splices, n.RemoveAttribute(have))
	case i < 0, has && n.Attr(name) == wanted[i].value:
	default:
		written := xmldoc.Name{Local: name}
		if has {
			written = have.Name
		}
		e.splices = append(e.splices, n.SetAttribute(written, `"`+xmldoc.Escape(wanted[i].value)+`"`))
	}
}

// mergeChildren puts the wanted children in their order. A single one is known by
// its name; one of many by its meaning, and it takes its bytes along if it moves.
func (e *editor) mergeChildren(n schema.Node, fields map[xmldoc.Name]field, wanted []piece) {
	unclaimed := map[string][]int{}
	stale := make([]bool, n.Len())
	for i := range n.Len() {
		child := n.Child(i)
		if f, ok := fields[child.Name()]; ok {
			key := f.name
			if f.repeated {
				key = meaning(child, f.element).key()
			}
			unclaimed[key], stale[i] = append(unclaimed[key], i), true
		}
	}
	at := place{parent: n.Element}
	for _, want := range wanted {
		f := fields[want.name]
		key := f.name
		if f.repeated {
			key = want.key()
		}
		if found := unclaimed[key]; len(found) > 0 {
			i := found[0]
			unclaimed[key] = found[1:]
			if i >= at.index {
				e.merge(n.Child(i), f.element, want)
				stale[i], at.index = false, i+1
				continue
			}
			want.raw = n.Child(i).String()
		}
		e.insert(at, len(e.inserted[at]), want)
	}
	for i := range stale {
		if stale[i] {
			e.remove(n.Child(i))
		}
	}
}
