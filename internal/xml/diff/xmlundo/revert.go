package xmlundo

import (
	"slices"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// Conflict says that a part is no longer as the change left it.
type Conflict struct{ Part Part }

func (c *Conflict) Error() string { return c.Part.Last().Name + " has changed since" }

// Revert returns the current document with each part that a change touched as it was before. Its other bytes stay.
func Revert(before, after, current *xmldoc.Document) (*xmldoc.Document, error) {
	if current.String() == after.String() {
		return before, nil
	}
	var touched Parts
	for _, part := range Touched(before, after) {
		if len(part) == 0 {
			return nil, &Conflict{part}
		}
		touched.Add(part)
	}
	r := reverter{xmledit.New(current, xmledit.Table{})}
	r.revert(&touched, nil, before.Root(), after.Root(), current.Root())
	return r.Apply()
}

type reverter struct{ xmledit.Editor }

// revert takes back the parts below three versions of one element.
func (r *reverter) revert(touched *Parts, at Part, before, after, current xmldoc.Element) {
	was, left, is := familyOf(before, 0, before.Len()), familyOf(after, 0, after.Len()), familyOf(current, 0, current.Len())
	for step, below := range touched.below {
		part, now := append(slices.Clip(at), step), is.places[step]
		switch {
		case step.IsAttribute:
			r.revertAttribute(part, before, after, current)
		case !below.isLeaf && len(now) == 1:
			r.revert(below, part, before.Child(was.places[step][0]), after.Child(left.places[step][0]), current.Child(now[0]))
		case below.isLeaf && was.places[step] == nil && now == nil:
			// What the change added is gone already.
		case !below.isLeaf || !meanTheSame(after, left.places[step], current, now):
			r.Fail(&Conflict{part})
		default:
			for _, i := range now {
				r.Remove(schema.Node{Element: current.Child(i)})
			}
		}
	}
	r.bringBack(touched, was, is, before, current)
}

func (r *reverter) revertAttribute(part Part, before, after, current xmldoc.Element) {
	name, n := xmldoc.Name{Space: part.Last().Identity, Local: part.Last().Name}, schema.Node{Element: current}
	old, had := before.Attribute(name)
	switch present, _ := current.Attribute(name); {
	case !haveSameAttribute(after, current, name):
		r.Fail(&Conflict{part})
	case had:
		r.SetAttribute(n, name, old.Value)
	default:
		r.RemoveAttribute(n, present)
	}
}

// bringBack inserts the old form of each touched child, in the old order. A child goes where its present form is;
// or else after the last earlier sibling of its name; or else before the first later sibling that is still there.
func (r *reverter) bringBack(touched *Parts, was, is family, before, current xmldoc.Element) {
	following := make([]int, len(was.steps)+1)
	following[len(was.steps)] = current.Len()
	for i, step := range slices.Backward(was.steps) {
		following[i] = following[i+1]
		if now := is.places[step]; now != nil {
			following[i] = now[0]
		}
	}
	isInScope := holdsAll(current.Namespaces(), before.Namespaces())
	afterLastNamed := map[string]int{}
	for i, step := range was.steps {
		place, hasEarlier := afterLastNamed[step.Name]
		if now := is.places[step]; now != nil {
			place, afterLastNamed[step.Name] = now[0], now[len(now)-1]+1
		} else if !hasEarlier {
			place = following[i]
		}
		if below := touched.below[step]; below == nil || !below.isLeaf {
			continue
		}
		for _, old := range was.places[step] {
			text := before.Child(old).String()
			if !isInScope {
				text = before.Child(old).Portable()
			}
			r.InsertAt(schema.Node{Element: current}, place, xmledit.Piece{Raw: text})
		}
	}
}

func holdsAll(bindings, wanted map[string]string) bool {
	for prefix, namespace := range wanted {
		if bindings[prefix] != namespace {
			return false
		}
	}
	return bindings[""] == wanted[""]
}
