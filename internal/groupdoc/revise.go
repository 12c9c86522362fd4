package groupdoc

import (
	"maps"
	"slices"
	"weak"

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
	revised.origin = origin{weak.Make(g), head, tail}
	gone := g.Members[head : len(g.Members)-tail]
	revised.index = g.index
	if !slices.EqualFunc(gone, fresh, Member.SameIDs) {
		revised.index, ok = g.index.revise(revised.Members, replacement{first: head, removed: len(gone), added: len(fresh)})
	}
	return revised, ok && !revised.Temporary
}

// origin is the version that a group was revised from, and what sameEnds found. A write compares the two several times.
type origin struct {
	group      weak.Pointer[Group]
	head, tail int
}

// SameIDs reports whether two entries are of the same user.
func (m Member) SameIDs(other Member) bool { return slices.Equal(m.IDs, other.IDs) }

// sameEnds counts the entries at either end of two lists that have the same bytes, as do the gaps between them.
func sameEnds(old, list xmldoc.Element, oldEntries, entries int) (head, tail int) {
	most := min(oldEntries, entries)
	// Each run begins with the last entry that is known to be the same, to take in the gap after that entry.
	head = longestSame(most, func(known, n int) bool {
		first := max(known-1, 0)
		return old.Run(first, n) == list.Run(first, n)
	})
	tail = longestSame(most-head, func(known, n int) bool {
		skipped := max(known-1, 0)
		return old.Run(oldEntries-n, oldEntries-skipped) == list.Run(entries-n, entries-skipped)
	})
	return head, tail
}

// longestSame is a binary search for the most entries that are the same. It tells isSame how many are known
// to be the same already, so that all the comparisons together read the list about once.
func longestSame(most int, isSame func(known, n int) bool) int {
	known := 0
	for known < most {
		if n := (known + most + 1) / 2; isSame(known, n) {
			known = n
		} else {
			most = n - 1
		}
	}
	return known
}

// MembersDifferingFrom returns the entries of two versions, less those at either end that have the same bytes.
func (g *Group) MembersDifferingFrom(next *Group) (own, others []Member) {
	if len(g.Members) == 0 || len(next.Members) == 0 {
		return g.Members, next.Members
	}
	head, tail := next.origin.head, next.origin.tail
	if next.origin.group.Value() != g {
		head, tail = sameEnds(g.list.Element, next.list.Element, len(g.Members), len(next.Members))
	}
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
