package xmldoc

import (
	"cmp"
	"iter"
	"slices"
	"sort"
	"sync/atomic"
)

// valueIndex finds an element's children by their attributes' values. It is
// built only after enough searches to repay its cost, since a version that is being edited is
// searched just once or twice.
type valueIndex struct {
	searches atomic.Int32
	sorted   atomic.Pointer[[]valueEntry]
}

type valueEntry struct {
	value string
	child int
}

const (
	fewestIndexedChildren = 32
	searchesBeforeIndex   = 16
)

// ChildrenWithValue yields, in order, the index of each child that has any attribute of a value.
func (e Element) ChildrenWithValue(value string) iter.Seq[int] {
	return func(yield func(int) bool) {
		if entries := e.node.indexedValues(); entries != nil {
			first := sort.Search(len(entries), func(i int) bool { return entries[i].value >= value })
			for _, entry := range entries[first:] {
				if entry.value != value || !yield(entry.child) {
					return
				}
			}
			return
		}
		for i, c := range e.node.children {
			if c.hasValue(value) && !yield(i) {
				return
			}
		}
	}
}

func (n *node) hasValue(value string) bool {
	for i := range n.attrs {
		if n.attrs[i].value == value {
			return true
		}
	}
	return false
}

// indexedValues is nil while there is no index.
func (n *node) indexedValues() []valueEntry {
	if n.values == nil {
		return nil
	}
	if entries := n.values.sorted.Load(); entries != nil {
		return *entries
	}
	if n.values.searches.Add(1) != searchesBeforeIndex {
		return nil
	}
	entries := make([]valueEntry, 0, len(n.children))
	for i, c := range n.children {
		for _, a := range c.attrs {
			entries = append(entries, valueEntry{a.value, i})
		}
	}
	slices.SortFunc(entries, func(a, b valueEntry) int { return cmp.Or(cmp.Compare(a.value, b.value), a.child-b.child) })
	entries = slices.Compact(entries)
	n.values.sorted.Store(&entries)
	return entries
}
