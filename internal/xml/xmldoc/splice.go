package xmldoc

import "slices"

// Splice replaces the bytes from Start up to End with Text.
type Splice struct {
	Start, End int
	Text       string
}

// Apply returns the document with a splice made. The result is that of parsing
// the new text, but only the elements that the splice touches are read again,
// and only they are held to the limits.
func (d *Document) Apply(s Splice, limits Limits) (*Document, error) {
	text := d.text[:s.Start] + s.Text + d.text[s.End:]
	if root := d.Root(); s.isInside(root) {
		if n, ok := s.reindex(text, []Element{root}, limits); ok && (limits.Nodes == 0 || int(n.count) <= limits.Nodes) {
			return &Document{text: text, root: child{n, d.root.offset}}, nil
		}
	}
	return Parse(text, limits)
}

func (s Splice) isInside(e Element) bool {
	return !e.selfClosed() && e.contentStart() <= s.Start && s.End <= e.contentEnd()
}

// reindex returns the new node of the last element of path, whose content holds
// the splice. It fails if the touched part is not well-formed by itself.
func (s Splice) reindex(text string, path []Element, limits Limits) (*node, bool) {
	e := path[len(path)-1]
	growth := len(s.Text) - (s.End - s.Start)

	first := e.firstEndingAfter(s.Start)
	last := max(first, e.firstEndingAfter(s.End))
	if last < e.Len() && e.Child(last).start < s.End {
		last++
	}

	var fresh []child
	if last == first+1 && s.isInside(e.Child(first)) {
		n, ok := s.reindex(text, append(path, e.Child(first)), limits)
		if !ok {
			return nil, false
		}
		fresh = []child{{n, e.node.children[first].offset}}
	} else {
		start, _ := e.gapSpan(first)
		_, end := e.gapSpan(last)
		p := newParser(text[:end+growth], limits, path)
		p.pos, p.copies = start, true
		if checkCharacters(p.rest()) != nil {
			return nil, false
		}
		var err error
		if fresh, err = p.content(e.start); err != nil || p.rest() != "" {
			return nil, false
		}
	}

	n := *e.node
	n.size += int32(growth)
	n.children = slices.Concat(n.children[:first], fresh, n.children[last:])
	for i := first + len(fresh); i < len(n.children); i++ {
		n.children[i].offset += int32(growth)
	}
	n.recount()
	return &n, true
}
