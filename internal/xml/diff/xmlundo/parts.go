package xmlundo

import (
	"slices"
	"sort"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// Step picks children of an element: all that have a local name and an identity, or else one attribute.
type Step struct {
	Name, Identity string
	IsAttribute    bool
}

// Part is the steps from the root to something that a change touched. No steps is the whole document.
type Part []Step

// Last returns the step that names the part itself.
func (p Part) Last() Step {
	if len(p) == 0 {
		return Step{}
	}
	return p[len(p)-1]
}

// Parts finds the overlaps among many parts, in a time that does not grow with their number.
type Parts struct {
	// isLeaf says that a part of the set ends at this place.
	isLeaf bool
	below  map[Step]*Parts
}

// Add puts a part in the set.
func (s *Parts) Add(part Part) {
	for _, step := range part {
		if s.below == nil {
			s.below = map[Step]*Parts{}
		}
		if s.below[step] == nil {
			s.below[step] = &Parts{}
		}
		s = s.below[step]
	}
	s.isLeaf = true
}

// Overlaps reports whether a part of the set is, holds or lies within another.
func (s *Parts) Overlaps(part Part) bool {
	for _, step := range part {
		if s.isLeaf {
			break
		}
		if s = s.below[step]; s == nil {
			return false
		}
	}
	return s.isLeaf || s.below != nil
}

// wholes are the elements that are changed, and taken back, only as a whole.
var wholes = []string{"entry", "entry-ref", "external", "rule"}

// identifiers are the attributes that tell an element from its siblings, most telling first.
var identifiers = []string{"uri", "id", "anchor", "ref", "name", "index", "enabler"}

func stepTo(e xmldoc.Element) Step {
	step, rank := Step{Name: e.Name().Local}, len(identifiers)
	for a := range e.Attributes() {
		if i := slices.Index(identifiers[:rank], a.Name.Local); i >= 0 {
			step.Identity, rank = xmldoc.Trim(a.Value), i
		}
	}
	if rank == 0 {
		step.Identity = uri.Canonical(step.Identity)
	}
	return step
}

// family is the children of an element, by their steps.
type family struct {
	steps []Step
	// places holds the indexes of each step's children.
	places map[Step][]int
}

func familyOf(parent xmldoc.Element, first, end int) family {
	f := family{places: map[Step][]int{}}
	for i := first; i < end; i++ {
		step := stepTo(parent.Child(i))
		if f.places[step] == nil {
			f.steps = append(f.steps, step)
		}
		f.places[step] = append(f.places[step], i)
	}
	return f
}

// Touched returns the parts whose meaning differs between two versions, in the documents' order. Layout and comments are none.
func Touched(before, after *xmldoc.Document) []Part {
	if stepTo(before.Root()) != stepTo(after.Root()) {
		return []Part{{}}
	}
	return appendTouched(nil, nil, before.Root(), after.Root())
}

func appendTouched(parts []Part, at Part, before, after xmldoc.Element) []Part {
	with := func(step Step) Part { return append(slices.Clip(at), step) }
	for _, name := range differingAttributes(before, after) {
		parts = append(parts, with(Step{Name: name.Local, Identity: name.Space, IsAttribute: true}))
	}
	head, tail := sameEnds(before, after)
	was, is := familyOf(before, head, before.Len()-tail), familyOf(after, head, after.Len()-tail)
	for _, step := range slices.Concat(was.steps, slices.DeleteFunc(is.steps, func(s Step) bool { return was.places[s] != nil })) {
		old, next := was.places[step], is.places[step]
		switch {
		case meanTheSame(before, old, after, next):
		case len(old) == 1 && len(next) == 1 && hasParts(before.Child(old[0])) && hasParts(after.Child(next[0])) && isOnly(before, step):
			parts = appendTouched(parts, with(step), before.Child(old[0]), after.Child(next[0]))
		default:
			parts = append(parts, with(step))
		}
	}
	return parts
}

// sameEnds counts the children at either end that have the same bytes, so that one edit of a long list costs little.
func sameEnds(a, b xmldoc.Element) (head, tail int) {
	most := min(a.Len(), b.Len())
	head = sort.Search(most, func(n int) bool { return a.Run(0, n+1) != b.Run(0, n+1) })
	tail = sort.Search(most-head, func(n int) bool { return a.Run(a.Len()-n-1, a.Len()) != b.Run(b.Len()-n-1, b.Len()) })
	return head, tail
}

func hasParts(e xmldoc.Element) bool { return !e.HasText() && !slices.Contains(wholes, e.Name().Local) }

func isOnly(parent xmldoc.Element, step Step) bool {
	count := 0
	for child := range parent.Children() {
		if child.Name().Local == step.Name && stepTo(child) == step {
			count++
		}
	}
	return count == 1
}

func meanTheSame(a xmldoc.Element, inA []int, b xmldoc.Element, inB []int) bool {
	return slices.EqualFunc(inA, inB, func(i, j int) bool {
		return xmledit.MeanTheSame(schema.Node{Element: a.Child(i)}, schema.Node{Element: b.Child(j)})
	})
}

func differingAttributes(a, b xmldoc.Element) []xmldoc.Name {
	var names []xmldoc.Name
	for _, e := range []xmldoc.Element{a, b} {
		for attribute := range e.Attributes() {
			if !haveSameAttribute(a, b, attribute.Name) && !slices.Contains(names, attribute.Name) {
				names = append(names, attribute.Name)
			}
		}
	}
	return names
}

func haveSameAttribute(a, b xmldoc.Element, name xmldoc.Name) bool {
	inA, aHas := a.Attribute(name)
	inB, bHas := b.Attribute(name)
	return aHas == bHas && inA.Value == inB.Value
}
