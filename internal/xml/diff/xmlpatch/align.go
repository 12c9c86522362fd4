package xmlpatch

import "github.com/mcx-gms/gms/internal/xml/diff/rising"

// match pairs a node with what it becomes. Only elements may differ in a pair.
type match struct{ before, after int }

// likeness is how much of two nodes must agree for them to be paired.
type likeness int

const (
	sameBytes likeness = iota
	sameFirstAttribute
	sameTag
)

func (l likeness) key(n node) string {
	if l == sameBytes || n.kind != elementKind {
		return n.markup
	}
	if l == sameFirstAttribute {
		for a := range n.element.Attributes() {
			return n.element.Tag() + " " + a.Value
		}
	}
	return n.element.Tag()
}

// align pairs the old nodes with the new, in order; the last pair is the two end markers.
// It is a patience diff:
// n log n at worst, and shortest when siblings are distinct, as members are.
func align(before, after []node) []match {
	a := alignment{before: before, after: after, matches: make([]match, 0, min(len(before), len(after)))}
	ends := match{len(before) - 1, len(after) - 1}
	a.pair(match{}, ends, sameBytes)
	return append(a.matches, ends)
}

type alignment struct {
	before, after []node
	matches       []match
}

// pair matches the nodes from one place up to another, and what is left
// between those by the next weaker likeness.
func (a *alignment) pair(from, to match, l likeness) {
	open := func() bool { return from.before < to.before && from.after < to.after }
	if l > sameTag {
		return
	}
	for ; open() && l.key(a.before[from.before]) == l.key(a.after[from.after]); from = from.next() {
		a.matches = append(a.matches, from)
	}
	end := to
	for open() && l.key(a.before[to.before-1]) == l.key(a.after[to.after-1]) {
		to = match{to.before - 1, to.after - 1}
	}
	if open() {
		for _, m := range rising.Longest(a.candidates(from, to, l), func(m match) int { return m.before }) {
			a.pair(from, m, l+1)
			a.matches, from = append(a.matches, m), m.next()
		}
		a.pair(from, to, l+1)
	}
	for ; to != end; to = to.next() {
		a.matches = append(a.matches, to)
	}
}

func (m match) next() match { return match{m.before + 1, m.after + 1} }

// candidates pairs old and new nodes that have the same key. A repeated key could
// pair the wrong nodes, so it is used only at the weakest likeness.
func (a *alignment) candidates(from, to match, l likeness) []match {
	places := make(map[string][]int, to.before-from.before)
	for i := from.before; i < to.before; i++ {
		key := l.key(a.before[i])
		places[key] = append(places[key], i)
	}
	var found []match
	for j := from.after; j < to.after; j++ {
		key := l.key(a.after[j])
		if at := places[key]; len(at) == 1 || len(at) > 1 && l == sameTag {
			found, places[key] = append(found, match{at[0], j}), at[1:]
		}
	}
	return found
}
