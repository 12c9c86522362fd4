package schema

import (
	"slices"
	"strings"
)

// sequence follows a parent's children through the slots of its type.
type sequence struct {
	*validator
	parent   Node
	slots    []Slot
	at       int   // the current slot
	counts   []int // of children in each slot
	previous Node  // the last child that was in order
}

func (v *validator) content(parent Node) {
	slots := parent.row.Type.Content
	seq := sequence{validator: v, parent: parent, slots: slots, counts: make([]int, len(slots))}
	var singles []*row
	for i := range parent.Len() {
		child := parent.Child(i)
		if !child.Known() {
			seq.unknown(i)
			continue
		}
		if child.row.Once && slices.Contains(singles, child.row) {
			v.Add(Constraint, child.Start(), "%s is given twice in %s; keep one", child.Name().Local, parent.Name().Local)
		} else if child.row.Once {
			singles = append(singles, child.row)
		}
		seq.place(child, child.row.slot)
		v.element(child)
	}
	seq.requireUpTo(len(slots))
}

func (s *sequence) place(child Node, slot int) {
	if repeat := s.parent.row.Type.Repeat; slot == 0 && s.at < repeat && s.counts[0] > 0 {
		s.requireUpTo(repeat)
		clear(s.counts)
		s.at = 0
	}
	if slot < s.at {
		slot = s.laterSlot(child, slot)
	}
	if s.counts[slot] == s.slots[slot].Max {
		slot = s.wildcardAfter(child, slot)
	}
	s.counts[slot]++
	if excess := s.slots[slot].Excess; excess != "" && s.counts[slot] > s.slots[slot].Max {
		s.Add(NonStandard, child.Start(), "%.80s is out of place in %s; %s", child.Name().Local, s.parent.Name().Local, excess)
	} else if s.counts[slot] > s.slots[slot].Max {
		s.Add(Invalid, child.Start(), "%s may hold at most %d of %s", s.parent.Name().Local, s.slots[slot].Max, s.slots[slot].names())
		return
	}
	if slot >= s.at {
		s.at, s.previous = slot, child
		return
	}
	kind := Invalid
	if child.Known() && child.row.Late {
		kind = NonStandard
	}
	s.Add(kind, child.Start(), "%.80s must come before %.80s in %s", child.Name().Local, s.previous.Name().Local, s.parent.Name().Local)
	if kind == NonStandard {
		s.offer(func() Fix { return s.moveUp(child, slot) })
	}
}

// laterSlot returns a slot that holds a child and that the sequence has not passed, or else the child's first slot.
func (s *sequence) laterSlot(child Node, first int) int {
	isChild := func(e *Element) bool { return e.Name == child.Name() }
	for i := s.at; i < len(s.slots); i++ {
		if slices.ContainsFunc(s.slots[i].Elements, isChild) || !child.Known() && s.slots[i].Other.admits(child.Name()) {
			return i
		}
	}
	return first
}

// wildcardAfter returns a slot after a full one whose wildcard admits a child, or else the full slot.
func (s *sequence) wildcardAfter(child Node, full int) int {
	for i := full + 1; i < len(s.slots); i++ {
		if s.slots[i].Other.admits(child.Name()) {
			return i
		}
	}
	return full
}

func (s *sequence) requireUpTo(end int) {
	for i, slot := range s.slots[:end] {
		if s.counts[i] >= slot.Min {
			continue
		}
		kind := Invalid
		if slot.Omitted {
			kind = NonStandard
		}
		s.Add(kind, s.parent.Start(), "%s needs at least %d of %s", s.parent.Name().Local, slot.Min, slot.names())
	}
}

// names says what a slot holds, for a message.
func (s Slot) names() string {
	if len(s.Elements) == 0 {
		return "any extension"
	}
	names := make([]string, len(s.Elements))
	for i, e := range s.Elements {
		names[i] = e.Name.Local
	}
	return strings.Join(names, " or ")
}

// unknown places child i, which the table lacks at this place.
func (s *sequence) unknown(i int) {
	child := s.parent.Child(i)
	name := child.Name()
	slot := s.slotOf(child)
	if slot >= 0 {
		s.place(child, slot)
		if s.globals != nil && s.lax(child.Element) {
			return
		}
	}
	var kind Kind
	switch {
	case name.Space == s.watched && s.watched != "":
		kind = NonStandard
	case slot >= 0 && s.slots[slot].Other.all && s.parent.unprefixedRow(name) == nil:
		return
	case slot < 0:
		kind = Invalid
	case name.Space == s.root.Name.Space:
		// Valid, but most likely a forgotten prefix, which would silently deny a right.
		kind = Advice
	default:
		return
	}
	var hint string
	s.hints++
	if s.hints <= maxHints || s.Full {
		hint = s.hint(s.parent, name)
	}
	s.Add(kind, child.Start(), "unknown element %.80s in %s%s", child.Tag(), s.parent.Name().Local, hint)
	// An element that is ignored for want of its prefix can still get a Fix that adds the prefix.
	if meant := s.parent.unprefixedRow(name); s.Full && kind == Advice && meant != nil && s.parent.couldBe(i, meant) {
		s.offer(func() Fix { return s.rename(Node{Element: child.Element, row: meant}) })
	}
}
