package groupdoc

// memberIndex finds the position of the entry that has a canonical ID. The index of a revised group holds only
// the new entries, and asks the index of the version before for the rest, so one edit does not copy a long list's index.
type memberIndex struct {
	positions map[string]int

	// earlier is nil if positions holds every entry.
	earlier *memberIndex
	replacement
	// depth counts the earlier indexes.
	depth int
}

// deepestIndex bounds the time of a search.
const deepestIndex = 16

// replacement says that, from one position on, some entries took the place of others.
type replacement struct{ first, removed, added int }

func (x *memberIndex) find(id string) (position int, found bool) {
	if x == nil {
		return 0, false
	}
	if position, found = x.positions[id]; found {
		return position, true
	}
	switch position, found = x.earlier.find(id); {
	case !found || position < x.first:
		return position, found
	case position < x.first+x.removed:
		return 0, false
	default:
		return position - x.removed + x.added, true
	}
}

// revise returns the index of the members after a replacement, and reports whether the added members' IDs are all unique.
func (x *memberIndex) revise(members []Member, r replacement) (_ *memberIndex, areUnique bool) {
	next := &memberIndex{positions: map[string]int{}, earlier: x, replacement: r, depth: x.depth + 1}
	for i := r.first; i < r.first+r.added; i++ {
		for _, id := range members[i].IDs {
			if _, taken := next.find(id); taken {
				return nil, false
			}
			next.positions[id] = i
		}
	}
	if next.depth <= deepestIndex {
		return next, true
	}
	whole := &memberIndex{positions: make(map[string]int, len(members))}
	for i, m := range members {
		for _, id := range m.IDs {
			whole.positions[id] = i
		}
	}
	return whole, true
}
