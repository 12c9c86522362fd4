package xdm

import (
	"cmp"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/store"
)

// memberships returns a document's rows in the store's index: all that it
// names, through which a user could be a member of it. The index finds
// candidates, and the documents decide. It leaves out some entries at either end.
func (d *document) memberships(head, tail int) map[store.Membership]bool {
	rows := map[store.Membership]bool{}
	if d == nil {
		return rows
	}
	add := func(member string) {
		if member != "" && len(member) <= maxPathBytes {
			rows[store.Membership{Member: member, Holder: cmp.Or(d.GroupID, d.Path)}] = true
		}
	}
	for _, r := range d.references {
		add(r.path)
	}
	for _, list := range d.lists {
		for id := range list.Entries {
			add(id)
		}
	}
	if d.group != nil {
		for _, m := range d.group.Members[head : len(d.group.Members)-tail] {
			for _, id := range m.IDs {
				add(id)
			}
		}
		for _, id := range d.group.Constituents {
			add(id)
		}
	}
	return rows
}

func membershipChanges(before, after *document) (left, joined []store.Membership) {
	var head, tail int
	if before != nil && after != nil && after.group != nil && before.GroupID == after.GroupID && !before.group.Temporary && !after.group.Temporary {
		head, tail = sameMembers(before.group.Members, after.group.Members)
	}
	was, is := before.memberships(head, tail), after.memberships(head, tail)
	for m := range was {
		if !is[m] {
			left = append(left, m)
		}
	}
	// An earlier release may have indexed an escaped entry as it is written, so its row is added again.
	if before != nil {
		for _, list := range before.lists {
			for _, id := range list.Escaped {
				delete(was, store.Membership{Member: id, Holder: before.Path})
			}
		}
	}
	for m := range is {
		if !was[m] {
			joined = append(joined, m)
		}
	}
	return left, joined
}

// sameMembers counts the entries at either end of two lists that are of the same users.
func sameMembers(a, b []groupdoc.Member) (head, tail int) {
	most := min(len(a), len(b))
	for head < most && a[head].SameIDs(b[head]) {
		head++
	}
	for head+tail < most && a[len(a)-1-tail].SameIDs(b[len(b)-1-tail]) {
		tail++
	}
	return head, tail
}
