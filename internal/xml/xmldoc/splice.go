package xmldoc

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/overlap"
)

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
	if next, ok := d.spliced(s, text, limits); ok {
		return next, nil
	}
	return Parse(text, limits)
}

// ParseNext is Parse for a text that is likely to be the document's next version. It reads only the elements in which they differ.
func (d *Document) ParseNext(text string, limits Limits) (*Document, error) {
	head, tail := overlap.Ends(d.text, text)
	s := Splice{Start: head, End: len(d.text) - tail, Text: text[head : len(text)-tail]}
	if next, ok := d.spliced(s, text, limits); ok && next.IsWithin(limits) {
		return next, nil
	}
	return Parse(text, limits)
}

// spliced indexes the text that a splice gives. If it fails, only a parse of the whole can tell whether that text is a document.
func (d *Document) spliced(s Splice, text string, limits Limits) (*Document, bool) {
	root := d.Root()
	if !s.isInside(root) {
		return nil, false
	}
	n, ok := s.reindex(text, []Element{root}, limits)
	if !ok || limits.Nodes != 0 && int(n.count) > limits.Nodes {
		return nil, false
	}
	return &Document{text: text, root: child{n, int32(root.start)}, isSpliced: true}, true
}

// ApplyAll returns the document with several splices made at once. All their offsets
// refer to d, and they may come in any order; insertions at one offset keep the order
// given. It fails if two splices overlap. With no splices it returns d.
func (d *Document) ApplyAll(splices []Splice, limits Limits) (*Document, error) {
	if len(splices) == 0 {
		return d, nil
	}
	sorted := slices.Clone(splices)
	slices.SortStableFunc(sorted, func(a, b Splice) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})
	var text strings.Builder
	start := sorted[0].Start
	end := start
	for _, s := range sorted {
		if s.Start < end {
			return nil, fmt.Errorf("two changes overlap at byte %d", s.Start)
		}
		text.WriteString(d.text[end:s.Start])
		text.WriteString(s.Text)
		end = s.End
	}
	return d.Apply(Splice{Start: start, End: end, Text: text.String()}, limits)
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
		fresh, err = p.content(e.start)
		if err != nil || p.rest() != "" {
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
