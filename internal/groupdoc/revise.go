package groupdoc

import (
	"maps"
	"slices"
	"sort"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// mostRevised is the largest number of changed entries that Revise handles. It parses
// them a second time, so with more it is no quicker than validating the whole document.
const mostRevised = 64

// Revise is Schema.Validate and Read for the next version of a group that had
// no problem at all. It validates a sample: the document without the entries whose bytes
// are unchanged. If that finds a problem it returns false, and the caller must validate
// the whole document to report it.
func (g *Group) Revise(next *xmldoc.Document) (*Group, bool) {
	service, ok := serviceOf(next)
	if !ok || len(g.Members) == 0 {
		return nil, false
	}
	list, ok := service.First(ls.Name("list"))
	if !ok || !maps.Equal(list.Namespaces(), g.list.Namespaces()) {
		return nil, false
	}
	// In a valid list the entries come first. If they do not, the sample will have a problem or too few entries.
	entries := list.Len()
	for entries > 0 && list.Child(entries-1).Name() != ls.Name("entry") {
		entries--
	}
	head, tail := sameEnds(g.list.Element, list.Element, len(g.Members), entries)
	if entries-head-tail > mostRevised {
		return nil, false
	}
	sample, err := next.Apply(list.SetContent(list.Gap(0)+list.Inner(head, entries-tail)+list.Inner(entries, list.Len())), xmldoc.Limits{})
	var report schema.Report
	if err == nil {
		Schema.Validate(sample, &report)
	}
	if err != nil || len(report.Problems) > 0 {
		return nil, false
	}
	fresh := Read(sample, &report).Members
	if len(report.Problems) > 0 || len(fresh) != entries-head-tail {
		return nil, false
	}

	revised := read(next, entries, &report)
	revised.Members = slices.Concat(g.Members[:head], fresh, g.Members[len(g.Members)-tail:])
	for i := range revised.Members {
		revised.Members[i].entry = list.ChildLike(i, g.Members[0].entry)
	}
	revised.collectEnds()
	gone := g.Members[head : len(g.Members)-tail]
	revised.memberOf = g.memberOf
	if !slices.EqualFunc(gone, fresh, Member.SameIDs) {
		ok = revised.reindex(gone, head, head+len(fresh))
	}
	return revised, ok && !revised.Temporary
}

// SameIDs reports whether two entries are of the same user.
func (m Member) SameIDs(other Member) bool { return slices.Equal(m.IDs, other.IDs) }

// sameEnds counts the entries at either end of two lists that have the same bytes, as do the gaps between them.
func sameEnds(old, list xmldoc.Element, oldEntries, entries int) (head, tail int) {
	most := min(oldEntries, entries)
	head = sort.Search(most, func(n int) bool { return old.Run(0, n+1) != list.Run(0, n+1) })
	tail = sort.Search(most-head, func(n int) bool { return old.Run(oldEntries-n-1, oldEntries) != list.Run(entries-n-1, entries) })
	return head, tail
}

// reindex replaces some members in a copy of the index, and reports whether the new members' IDs are all unique.
func (g *Group) reindex(gone []Member, first, end int) bool {
	g.memberOf = maps.Clone(g.memberOf)
	for _, m := range gone {
		for _, id := range m.IDs {
			delete(g.memberOf, id)
		}
	}
	for i := first; i < len(g.Members); i++ {
		for _, id := range g.Members[i].IDs {
			if _, taken := g.memberOf[id]; taken && i < end {
				return false
			}
			g.memberOf[id] = i
		}
	}
	return true
}

// MembersDifferingFrom returns the entries of two versions, less those at either end that have the same bytes.
func (g *Group) MembersDifferingFrom(next *Group) (own, others []Member) {
	if len(g.Members) == 0 || len(next.Members) == 0 {
		return g.Members, next.Members
	}
	head, tail := sameEnds(g.list.Element, next.list.Element, len(g.Members), len(next.Members))
	return g.Members[head : len(g.Members)-tail], next.Members[head : len(next.Members)-tail]
}

// IsSameOutsideList reports whether two versions have the same bytes before and after their member lists.
func (g *Group) IsSameOutsideList(next *Group) bool {
	if g.list == (schema.Node{}) || next.list == (schema.Node{}) {
		return false
	}
	was, is := g.doc.String(), next.doc.String()
	return was[:g.list.Start()] == is[:next.list.Start()] && was[g.list.End():] == is[next.list.End():]
}
