package schema

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Fix rewrites non-standard XML in the form that the schema requires.
type Fix struct {
	// Done says what the fix does, in the past tense.
	Done    string
	Splices []xmldoc.Splice
	// Moves says that the fix moves a whole element, and so overlaps any fix inside the element.
	Moves bool
}

// offer attaches a fix to the problem that was just reported, if the report is Full.
func (v *validator) offer(fix func() Fix) {
	if v.Full {
		v.Problems[len(v.Problems)-1].Fix = new(fix())
	}
}

func (v *validator) rename(n Node) Fix {
	name, written := n.Name(), n.Tag()
	tag, declaration := name.Local, ""
	if n.Namespaces()[""] != name.Space {
		prefix := "ns"
		for usual, space := range v.Prefixes {
			if space == name.Space {
				prefix = usual
			}
		}
		prefix, declaration = n.Prefix(name.Space, prefix)
		tag = prefix + ":" + tag
	}
	at := n.Start() + len("<")
	splices := []xmldoc.Splice{{Start: at, End: at + len(written), Text: tag + declaration}}
	if text := n.String(); !strings.HasSuffix(text, "/>") {
		at = n.Start() + strings.LastIndex(text, "</") + len("</")
		splices = append(splices, xmldoc.Splice{Start: at, End: at + len(written), Text: tag})
	}
	return Fix{Done: fmt.Sprintf("renamed %s to %s", written, tag), Splices: splices}
}

func unprefix(n Node, a xmldoc.Attribute) Fix {
	prefix, local, _ := xmldoc.CutQName(n.String()[a.Start-n.Start():])
	return Fix{
		Done:    fmt.Sprintf("renamed the attribute %s:%s to %[2]s", prefix, local),
		Splices: []xmldoc.Splice{{Start: a.Start, End: a.Start + len(prefix+":")}},
	}
}

// setText gives an element without children a value, and keeps its comments.
func setText(n Node, value string) Fix {
	splice := n.SetValue(value)
	if content, old := n.Gap(0), xmldoc.Trim(n.Text()); old != "" && xmldoc.Trim(content) == old {
		splice = n.SetContent(strings.Replace(content, old, xmldoc.Escape(value), 1)) // which keeps the white space
	}
	done := fmt.Sprintf("wrote %s as %s", n.Name().Local, value)
	if value == "" {
		done = "emptied " + n.Name().Local
	}
	return Fix{Done: done, Splices: []xmldoc.Splice{splice}}
}

func setAttribute(a xmldoc.Attribute, value string) Fix {
	return Fix{
		Done:    fmt.Sprintf("wrote %s as %s", a.Name.Local, value),
		Splices: []xmldoc.Splice{{Start: a.End - len(a.Literal) + 1, End: a.End - 1, Text: xmldoc.Escape(value)}},
	}
}

// moveUp puts a late child before the first sibling of a later slot, with the comments that belong to it.
func (s *sequence) moveUp(child Node, slot int) Fix {
	before, own := -1, 0
	for ; s.parent.Child(own) != child; own++ {
		if before < 0 && s.slotOf(s.parent.Child(own)) > slot {
			before = own
		}
	}
	from, to, at := s.seam(own), s.seam(own+1), s.seam(before)
	text := s.parent.String()[from-s.parent.Start() : to-s.parent.Start()]
	return Fix{
		Done:    fmt.Sprintf("moved %s before %s", child.Name().Local, s.parent.Child(before).Name().Local),
		Splices: []xmldoc.Splice{{Start: at, End: at, Text: text}, {Start: from, End: to}},
		Moves:   true,
	}
}

var commentToLineEnd = regexp.MustCompile(`^([ \t]*<!--[^\n]*-->[ \t]*)\r?\n`)

// seam returns the offset at which child i starts, counting the comments above it.
// A comment at the end of a line belongs to the element before it.
func (s *sequence) seam(i int) int {
	gap := s.parent.Gap(i)
	var start int
	if i > 0 {
		start = s.parent.Child(i - 1).End()
	} else {
		start = s.parent.Child(0).Start() - len(gap)
	}
	if m := commentToLineEnd.FindStringSubmatch(gap); m != nil && !strings.Contains(m[1], "<?") {
		start += len(m[1])
	}
	return start
}

func (s *sequence) slotOf(child Node) int {
	if child.Known() {
		return child.row.slot
	}
	return slices.IndexFunc(s.slots, func(slot Slot) bool { return slot.Other.admits(child.Name()) })
}
